"""Whom a bird notices: those within its radius or the k nearest, and of them those in its field of view."""

from vicsek_gui.model.compute.control import when
from vicsek_gui.model.compute.elementary import wider_than
from vicsek_gui.model.compute.randomness import VARIETY, centred, random_words
from vicsek_gui.model.compute.vectors import Values, minimum
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import World
from vicsek_gui.model.rules.switches import in_use
from vicsek_gui.model.search.neighbours import Around, Near, Pair


def neighbours_of(flock: Flock, p: Parameters, world: World, around: Around) -> Near:
    def in_view(pair: Pair) -> Values:
        """angle(ĥ, r_j − r_i) ≤ view_angle / 2. A bird on the very same spot is seen."""
        return ~wider_than(pair.own(flock.headings), pair.offset, p.view_angle / 2)

    def own_radius() -> Values:
        factor = radius_factors(flock.ids, p, world.seed)
        return factor * factor * squared(p.radius)

    if p.nearest:
        near = around.nearest(p.nearest)
    else:
        limit = when(in_use(p, "radius_spread"), own_radius, lambda: squared(p.radius))
        near = around.within(limit, offsets=in_use(p, "attraction"))
    return near.only(in_view, provided=in_use(p, "view_angle"))


def squared(radius: Values) -> Values:
    """A hair short of R², so that birds exactly R apart are not neighbours whichever way rounding goes."""
    radius = minimum(radius, 1e15)  # Its square must fit a float32.
    return radius * radius * (1 - 1e-6)


def radius_factors(ids: Values, p: Parameters, seed: int) -> Values:
    """R_i = R·(1 + spread·u_i), where each bird keeps its own u, uniform from −1 to 1."""
    return 1 + centred(random_words(seed, VARIETY, 0, ids)[0]) * (2 * p.radius_spread)


def widest_radius(p: Parameters) -> float:
    """The furthest that any rule looks, `nearest` aside."""
    return max(p.radius * (1 + p.radius_spread), p.repulsion_radius if p.repulsion else 0)
