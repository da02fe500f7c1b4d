"""A bird that is turning tends to go on turning. With ĥ₋ its heading a step ago, and w the one that it
would take without inertia, the new heading is unit((1 − m)·w + m·c), where c = 2(ĥ·ĥ₋)ĥ − ĥ₋.

It is a discrete form of the inertial spin model (Cavagna et al., "Flocking and turning", arXiv:1403.1202).
"""

from vicsek_gui.compiler.control import cond
from vicsek_gui.compiler.vectors import Vector, dot, unit, where
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import Birds
from vicsek_gui.model.rules.remembering import memory

LAST_HEADING = memory("inertia", steps=lambda p: 1)


def carry_on_turning(wanted: Vector, birds: Birds, p: Parameters) -> Vector:
    def mixed() -> Vector:
        return unit((1 - p.inertia) * wanted + p.inertia * same_turn_again(birds, p), wanted)

    return cond(LAST_HEADING.is_on(p), mixed, lambda: wanted)


def same_turn_again(birds: Birds, p: Parameters) -> Vector:
    """c, the heading that the last turn would give if it were made again."""
    last = last_heading(birds, p)
    return 2 * dot(birds.heading, last) * birds.heading - last


def last_heading(birds: Birds, p: Parameters) -> Vector:
    """ĥ₋. It is scaled to length 1, since it may have been flattened on leaving space."""
    return unit(LAST_HEADING.recall(birds, (birds.heading, birds.n), p)[0], birds.heading)


def remember_heading(birds: Birds, bounced: Vector, p: Parameters) -> None:
    """A wall mirrors ĥ₋ along with the heading, so that the bounce is no turn."""
    is_on, heading = LAST_HEADING.is_on(p), birds.heading
    cond(is_on, lambda: LAST_HEADING.store(birds, (where(bounced, -heading, heading), 0.0)))
