"""Predators chase the nearest bird, and birds flee from them."""

from vicsek_gui.compiler.buffers import get_item, set_item
from vicsek_gui.compiler.control import cond, fori_loop
from vicsek_gui.compiler.vectors import Values, Vector, dot, f64, length, unit, xy
from vicsek_gui.model.flock import Flock, Predators
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import Birds
from vicsek_gui.model.rules.falloff import falloff, if_within
from vicsek_gui.model.rules.motion import moved
from vicsek_gui.model.rules.switches import only_if, switch
from vicsek_gui.model.search.interface import Search
from vicsek_gui.model.space import away_from, in_box, offset, speed_in_ticks, tick_size

has_predators, has_pointer = switch("predators"), switch("pointer_predator")
_AGILITY = 0.15


@only_if("predators", "pointer_predator")
def flee(wish: Vector, birds: Birds, p: Parameters) -> Vector:
    """D + 4·n·(1 − d/fear_radius)·r̂ for each predator within `fear_radius`, with r̂ pointing away from it."""

    def flee_from(wish: Vector, point: Vector) -> Vector:
        away = away_from(point, birds.ticks, p)

        def fled() -> Vector:
            return wish + 4 * birds.n * falloff(length(away), p.fear_radius) * unit(away)

        return if_within(p.fear_radius, away, fled, wish)

    def flee_predator(wish: Vector, k: Values) -> Vector:
        return flee_from(wish, get_item(birds.world.predators.ticks, k) * tick_size(p))

    wish = fori_loop(p.predators, flee_predator, f64(wish))
    return cond(has_pointer(p), lambda: flee_from(wish, xy(p.pointer_predator)), lambda: wish)


def chase(predators: Predators, p: Parameters, search: Search, out: Predators) -> None:
    def move_all() -> None:
        for k in search.each(p.predators):
            set_item(out, k, _swoop(get_item(predators, k), p, search))

    cond(has_predators(p), move_all)


def _swoop(predator: Predators, p: Parameters, search: Search) -> Predators:
    """ĥ ← unit(ĥ + 0.15·r̂), with r̂ toward the nearest bird. A predator turns slowly, and so it swoops."""

    def toward(birds: Flock) -> Vector:
        return offset(predator.ticks, birds.ticks(), p) * tick_size(p)

    def squared_distance(birds: Flock) -> Values:
        return dot(apart := toward(birds), apart)

    heading = unit(predator.headings + _AGILITY * unit(toward(search.minimum_by(squared_distance))))
    arrived, heading = moved(predator.ticks, heading, heading * speed_in_ticks(p.predator_speed, p), p)
    return Predators(in_box(arrived, p), heading)
