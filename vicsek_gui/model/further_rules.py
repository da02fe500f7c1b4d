"""Further rules on where a bird wants to go, and how far it gets.

Each is a function from the vectors so far, shape (2, birds), to new ones. To add a rule, add its parameter
to the table in `parameters` and a function here. They apply in the order in which they stand. To keep runs
alike on all machines use + − × ÷, square roots and `elementary`, but not NumPy's sin, exp or log.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.elementary import cos_sin_of
from vicsek_gui.model.flock import TICKS
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.randomness import VARIETY, centred, random_words
from vicsek_gui.model.space import (
    Places,
    Vectors,
    away_from,
    cross,
    dot,
    left_of,
    length,
    tick_size,
    unit,
    wider_than,
)
from vicsek_gui.model.world import stir_radius, wind_at


@dataclass(frozen=True)
class Birds:
    """What a rule may know about some birds at the start of a step."""

    ids: NDArray[np.uint32]
    places: Places
    heading: Vectors
    alignment: Vectors
    """A, the sum of the neighbours' headings."""
    n: NDArray[np.int32]
    crowd: Vectors | None
    """The unit vector toward the centre of the birds that are too near, if repulsion is on."""
    predators: list[tuple[float, ...]]
    seed: int
    step: int


Rule = Callable[[Vectors, Birds, Parameters], Vectors]
Book = list[tuple[Callable[[Parameters], Any], Rule]]
STEERING: Book = []
"""Rules on the wish D, before noise."""
MOVING: Book = []
"""Rules on the move, which is in ticks."""


def rule(book: Book, when: Callable[[Parameters], Any]) -> Callable[[Rule], Rule]:
    def enter(function: Rule) -> Rule:
        book.append((when, function))
        return function

    return enter


def _closeness(distance: NDArray[Any], radius: float) -> NDArray[Any]:
    """1 at distance zero, falling evenly to 0 at the radius."""
    return np.maximum(0, 1 - distance / max(radius, 1e-30))


@rule(STEERING, when=lambda p: p.repulsion)
def repel(wish: Vectors, birds: Birds, p: Parameters) -> Vectors:
    """D − |A|·repulsion·ĉ, with ĉ toward the centre of all birds nearer than `repulsion_radius`."""
    return wish - length(birds.alignment) * p.repulsion * birds.crowd


@rule(STEERING, when=lambda p: p.predators or p.pointer_predator)
def flee(wish: Vectors, birds: Birds, p: Parameters) -> Vectors:
    """D + 4·n·(1 − d/fear_radius)·r̂ for each predator within `fear_radius`, with r̂ pointing away from it."""
    for predator in birds.predators:
        away = away_from(predator, birds.places, p)
        wish = wish + 4 * birds.n * _closeness(length(away), p.fear_radius) * unit(away)
    return wish


@rule(STEERING, when=lambda p: p.stir)
def whirl(wish: Vectors, birds: Birds, p: Parameters) -> Vectors:
    """D + 3·n·(1 − d/radius)·t̂, with t̂ anticlockwise round the point that is stirred."""
    away = away_from(p.stir, birds.places, p)
    return wish + 3 * birds.n * _closeness(length(away), stir_radius(p)) * left_of(unit(away))


@rule(STEERING, when=lambda p: p.obstacles)
def steer_round(wish: Vectors, birds: Birds, p: Parameters) -> Vectors:
    """D + n·(1 − gap/margin)·max(0, −ĥ·r̂)·(r̂ + t̂) for each disc, where margin = radius/2 + 5·v.

    r̂ points away from the disc, and t̂ round it on the side to which the heading ĥ already leans.
    """
    for disc in p.obstacles:
        away = away_from(disc, birds.places, p)
        outward = unit(away)
        urge = _closeness(length(away) - disc[2], disc[2] / 2 + 5 * p.speed)
        urge *= birds.n * np.maximum(0, -dot(birds.heading, outward))
        wish = wish + urge * (outward + np.where(cross(outward, birds.heading) < 0, -1, 1) * left_of(outward))
    return wish


@rule(STEERING, when=lambda p: p.max_turn < math.pi)
def limit_turn(wish: Vectors, birds: Birds, p: Parameters) -> Vectors:
    """Where angle(ĥ, D) > max_turn, D keeps its length but points `max_turn` from ĥ, on the same side."""
    cos, sin = cos_sin_of(p.max_turn)
    side = np.where(cross(birds.heading, wish) < 0, -sin, sin)
    limited = length(wish) * (cos * birds.heading + side * left_of(birds.heading))
    return np.where(wider_than(birds.heading, wish, p.max_turn), limited, wish)


@rule(MOVING, when=lambda p: p.speed_spread)
def vary_speed(move: Vectors, birds: Birds, p: Parameters) -> Vectors:
    """v·(1 + spread·u_i), where each bird keeps its own u, uniform from −1 to 1."""
    return move * (1 + centred(random_words(birds.seed, VARIETY, 0, birds.ids)[1]) * (2 * p.speed_spread))


@rule(MOVING, when=lambda p: p.hesitation)
def hesitate(move: Vectors, birds: Birds, p: Parameters) -> Vectors:
    """v·(1 − hesitation·(1 − |A|/n))."""
    return move * (1 - p.hesitation * (1 - length(birds.alignment) / birds.n))


@rule(MOVING, when=lambda p: p.wind or p.gusts)
def drift(move: Vectors, birds: Birds, p: Parameters) -> Vectors:
    """move + wind(r, t). It carries a bird without turning it."""
    wind = np.array(wind_at(p, birds.seed, birds.step, *birds.places * tick_size(p)))
    return move + np.clip(wind / tick_size(p), -1e6 * TICKS, 1e6 * TICKS)
