"""Whom a bird notices: those within its radius or the k nearest, and of them those in its field of view."""

from vicsek_gui.compiler.control import cond
from vicsek_gui.compiler.elementary import wider_than
from vicsek_gui.compiler.vectors import Values
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.randomness import VARIETY, centred, random_words
from vicsek_gui.model.rules.attraction import attract
from vicsek_gui.model.rules.birds import World
from vicsek_gui.model.rules.switches import switch
from vicsek_gui.model.search.interface import NeighbourList, NeighbourQuery, Pair
from vicsek_gui.model.space import squared

has_view = switch("view_angle")
has_own_radius = switch("radius_spread", reach=lambda p: p.radius * (1 + p.radius_spread))


def neighbours_of(flock: Flock, world: World, p: Parameters, query: NeighbourQuery) -> NeighbourList:
    def in_view(pair: Pair) -> Values:
        """angle(ĥ, r_j − r_i) ≤ view_angle / 2. A bird on the very same spot is seen."""
        return ~wider_than(pair.own(flock.headings), pair.offset, p.view_angle / 2)

    def own_radius() -> Values:
        factor = radius_factors(flock.ids, p, world.seed)
        return factor * factor * squared(p.radius)

    limit = cond(has_own_radius(p), own_radius, lambda: squared(p.radius))
    return query.within(limit, attract.is_on(p), p.nearest, filters=[(has_view(p), in_view)])


def radius_factors(ids: Values, p: Parameters, seed: int) -> Values:
    """R_i = R·(1 + spread·u_i), where each bird keeps its own u, uniform from −1 to 1."""
    return 1 + centred(random_words(seed, VARIETY, 0, ids)[0]) * (2 * p.radius_spread)
