"""Predators chase the nearest bird, and birds flee from them."""

from typing import Any

import numpy as np

from vicsek_gui.model.compute.vectors import Values, Vector, dot, length, unit
from vicsek_gui.model.flock import Flock, Predators
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import Birds, World
from vicsek_gui.model.rules.motion import moved
from vicsek_gui.model.rules.switches import closeness, for_each, if_within, only_if
from vicsek_gui.model.search.neighbours import Search
from vicsek_gui.model.space import away_from, in_box, in_ticks, offset, tick_size

_AGILITY = 0.15


@only_if("predators", "pointer_predator")
@for_each("predators")
def flee(wish: Vector, birds: Birds, p: Parameters, predator: Any) -> Any:
    """D + 4·n·(1 − d/fear_radius)·r̂ within `fear_radius`, with r̂ pointing away from the predator."""
    away = away_from(Vector(predator[axis] for axis in range(p.dimensions)), birds.places, p)

    def fled() -> Vector:
        return wish + 4 * birds.n * closeness(length(away), p.fear_radius) * unit(away)

    return if_within(p.fear_radius, away, fled, wish)


def chase(predators: Predators, p: Parameters, world: World, search: Search) -> Predators:
    """ĥ ← unit(ĥ + 0.15·r̂), with r̂ toward the nearest bird. A predator has weight, and so it swoops."""
    places, headings = predators
    toward = [_toward_nearest(tuple(place), p, search) for place in places.T.tolist()]
    heading = unit(Vector(headings) + _AGILITY * unit(Vector(np.transpose(toward))))
    arrived, heading = moved(Vector(places), heading, heading * in_ticks(p.predator_speed, p), p, world)
    return Predators(np.array(in_box(arrived, p)), np.array(heading))


def _toward_nearest(place: tuple[int, ...], p: Parameters, search: Search) -> Vector:
    """Of several birds equally near, it is the one with the lowest id."""
    distances = search.each(_distance, search.room.array("distances", (p.n,), np.float64), place)
    first, flock = distances.argmin(), search.flock
    tied = first + np.flatnonzero(distances[first:] == distances[first])
    prey = Flock._make(array[..., tied[flock.ids[tied].argmin()]] for array in flock)
    return offset(Vector(place), Vector(prey.places().tolist()), p) * tick_size(p)


def _distance(flock: Flock, p: Parameters, place: tuple[int, ...]) -> Values:
    toward = offset(Vector(place), flock.places(), p) * tick_size(p)
    return dot(toward, toward)
