"""Discs, or in space upright pillars, that birds steer round and never enter. Each is (x, y, radius)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.compute.control import folded
from vicsek_gui.model.compute.randomness import RELOCATION, random_words
from vicsek_gui.model.compute.vectors import (
    Values,
    Vector,
    clip,
    dot,
    length,
    level,
    maximum,
    plus_level,
    sideways,
    unit,
    where,
    whole,
)
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import Birds
from vicsek_gui.model.rules.switches import closeness, for_each, if_within, only_if
from vicsek_gui.model.space import away_from, reflected, tick_size


@only_if("obstacles")
@for_each("obstacles")
def steer_round(wish: Vector, birds: Birds, p: Parameters, disc: Any) -> Any:
    """D + n·(1 − gap/margin)·max(0, −ĥ·r̂)·(r̂ + t̂), where margin = radius/2 + 5·v.

    r̂ points away from the disc, and t̂ round it on the side to which the heading ĥ already leans.
    """
    away, heading, margin = (
        away_from(level(disc), birds.places, p),
        level(birds.heading),
        disc[2] / 2 + 5 * p.speed,
    )

    def turned() -> Vector:
        outward = unit(away)
        urge = closeness(length(away) - disc[2], margin) * (birds.n * maximum(-dot(heading, outward), 0))
        return plus_level(wish, urge * (outward + sideways(outward, heading)))

    return if_within(disc[2] + margin, away, turned, wish)


def slide_along(move: Vector, places: Vector, p: Parameters, discs: Any) -> Vector:
    """A move (in ticks) that would touch a disc loses its part toward the centre: m − (m·r̂)·r̂."""
    move = move * tick_size(p)
    furthest = length(level(move))

    def slide(move: Vector, disc: Any) -> Any:
        away, flat = away_from(level(disc), places, p), level(move)

        def slid() -> Vector:
            closest = clip(-dot(away, flat) / maximum(dot(flat, flat), 1e-100), 0, 1)
            hit = (closest > 0) & (length(away + closest * flat) < _rim(disc, p))
            return Vector(where(hit, plus_level(move, -dot(flat, unit(away)) * unit(away)), move))

        return if_within(_rim(disc, p) + furthest, away, slid, move)

    return Vector(folded(slide, discs, move) / tick_size(p))


def inside_any(places: Vector, p: Parameters, discs: Any) -> Values:
    def or_inside(inside: Values, disc: Any) -> Values:
        away = away_from(level(disc), places, p)
        return if_within(_rim(disc, p), away, lambda: inside | (length(away) < _rim(disc, p)), inside)

    return folded(or_inside, discs, places[0] != places[0])


def evicted(places: NDArray[np.int64], p: Parameters, seed: int, to_rim: bool) -> NDArray[np.int64]:
    """Whoever is inside a disc goes straight to its rim if asked and free, else to a random free place."""
    places, discs = places.copy(), np.array(p.obstacles)
    for disc in p.obstacles if to_rim else ():
        caught = np.flatnonzero(inside_any(Vector(places), p, np.array([disc])))
        flat = level(places[:, caught])
        away = away_from(level(disc), flat, p)
        flat += whole((unit(away) * _rim(disc, p) * 1.001 - away) / level(tick_size(p)))
        places[:2, caught] = reflected(flat)[0] if p.boundary == "walls" else flat
    caught, attempt = np.flatnonzero(inside_any(Vector(places), p, discs)), 0
    while len(caught):  # This ends soon: Parameters leaves a fifth of the box free.
        places[:2, caught] = random_words(seed, RELOCATION, attempt, caught.astype(np.uint32))
        caught, attempt = caught[inside_any(Vector(places[:, caught]), p, discs)], attempt + 1
    return places


def _rim(disc: Any, p: Parameters) -> Values:
    """The radius and a hair, so that rounding never shows a bird inside."""
    return disc[2] + 1e-6 * maximum(*p.sides[:2])
