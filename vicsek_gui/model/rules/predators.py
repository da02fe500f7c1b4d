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
    prey = [_nearest_bird(tuple(place), p, search) for place in predators.places.T.tolist()]
    moved_on = Predators(np.empty_like(predators.places, order="C"), np.empty(predators.headings.shape))
    given = Predators._make(map(np.ascontiguousarray, predators)), np.array(prey).T.copy()
    return search.apply(_swoop, moved_on, world, *given)


def _swoop(p: Parameters, world: World, predators: Any, prey: Vector) -> Predators:
    """ĥ ← unit(ĥ + 0.15·r̂), with r̂ toward the nearest bird. A predator has weight, and so it swoops."""
    heading = unit(predators.headings + _AGILITY * unit(offset(predators.places, prey, p) * tick_size(p)))
    arrived, heading = moved(predators.places, heading, heading * in_ticks(p.predator_speed, p), p, world)
    return Predators._make([in_box(arrived, p), heading])


def _nearest_bird(place: tuple[int, ...], p: Parameters, search: Search) -> Any:
    """Its place. Of several birds equally near, it is the one with the lowest id."""
    distances = search.each(_distance, search.room.array("distances", (p.n,), np.float64), place)
    first, flock = distances.argmin(), search.flock
    tied = first + np.flatnonzero(distances[first:] == distances[first])
    column = tied[flock.ids[tied].argmin()]
    return flock.laps[:, column].astype(np.int64) << 32 | flock.spots[:, column]


def _distance(flock: Flock, p: Parameters, place: tuple[int, ...]) -> Values:
    toward = offset(Vector(place), flock.places(), p) * tick_size(p)
    return dot(toward, toward)
