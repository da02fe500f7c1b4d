"""A bird knows its own heading at once, but acts on what it saw of the others τ steps ago:

A(t) = ĥ(t) + S(t − τ), where S = A − ĥ is what its neighbours gave. It remembers S and n.
"""

from vicsek_gui.compiler.control import cond
from vicsek_gui.compiler.vectors import Values, Vector, i32
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import Birds, SensingBirds
from vicsek_gui.model.rules.remembering import memory

SEEN = memory("delay", steps=lambda p: p.delay)


def delayed_alignment(birds: SensingBirds, p: Parameters) -> Vector:
    def delayed() -> Vector:
        now = birds.alignment - birds.heading, birds.n
        seen, _ = SEEN.recall(birds, now, p)
        SEEN.store(birds, now)
        return birds.heading + seen

    return cond(SEEN.is_on(p), delayed, lambda: birds.alignment)


def birds_in_alignment(birds: Birds, p: Parameters) -> Values:
    """The number of headings in A: the n of τ steps ago."""
    now = birds.alignment, birds.n
    return cond(SEEN.is_on(p), lambda: i32(SEEN.recall(birds, now, p)[1]), lambda: birds.n)
