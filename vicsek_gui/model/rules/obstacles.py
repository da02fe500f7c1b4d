"""Discs, or in space upright pillars, that birds steer round and never enter. Each is (x, y, radius)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.control import fold
from vicsek_gui.compiler.vectors import (
    Values,
    Vector,
    add_xy,
    clip,
    dot,
    f64,
    length,
    maximum,
    round_to_int,
    sideways,
    unit,
    where,
    xy,
)
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.randomness import RELOCATION, random_words
from vicsek_gui.model.rules.birds import Birds
from vicsek_gui.model.rules.falloff import falloff, if_within
from vicsek_gui.model.rules.switches import only_if
from vicsek_gui.model.space import away_from, reflected, tick_size


@only_if("obstacles")
def steer_round(wish: Vector, birds: Birds, p: Parameters) -> Vector:
    """D + n·(1 − gap/margin)·max(0, −ĥ·r̂)·(r̂ + t̂) for each disc, where margin = radius/2 + 5·v.

    r̂ points away from the disc, and t̂ round it on the side to which the heading ĥ already leans.
    """
    heading = xy(birds.heading)

    def avoid(wish: Vector, disc: Any) -> Vector:
        away, margin = away_from(xy(disc), birds.ticks, p), disc[2] / 2 + 5 * p.speed

        def turned() -> Vector:
            outward = unit(away)
            urge = falloff(length(away) - disc[2], margin) * (birds.n * maximum(-dot(heading, outward), 0))
            return add_xy(wish, urge * (outward + sideways(outward, heading)))

        return if_within(disc[2] + margin, away, turned, wish)

    return fold(avoid, p.obstacles, f64(wish))


def slide_along(move: Vector, ticks: Vector, p: Parameters, discs: Any) -> Vector:
    """A move (in ticks) that would touch a disc loses its part toward the centre: m − (m·r̂)·r̂."""
    move = move * tick_size(p)
    furthest = length(xy(move))

    def slide(move: Vector, disc: Any) -> Any:
        away, flat = away_from(xy(disc), ticks, p), xy(move)

        def slid() -> Vector:
            closest = clip(-dot(away, flat) / maximum(dot(flat, flat), 1e-100), 0, 1)
            hit = (closest > 0) & (length(away + closest * flat) < _rim(disc, p))
            return Vector(where(hit, add_xy(move, -dot(flat, unit(away)) * unit(away)), move))

        return if_within(_rim(disc, p) + furthest, away, slid, move)

    return Vector(fold(slide, discs, move) / tick_size(p))


def inside_any(ticks: Vector, p: Parameters, discs: Any) -> Values:
    def or_inside(inside: Values, disc: Any) -> Values:
        away = away_from(xy(disc), ticks, p)
        return if_within(_rim(disc, p), away, lambda: inside | (length(away) < _rim(disc, p)), inside)

    return fold(or_inside, discs, ticks[0] != ticks[0])


def evicted(ticks: NDArray[np.int64], p: Parameters, seed: int, to_rim: bool) -> NDArray[np.int64]:
    """Whoever is inside a disc goes straight to its rim if asked and free, else to a random free place."""
    ticks, discs = ticks.copy(), p.obstacles
    for disc in p.obstacles if to_rim else ():
        caught = np.flatnonzero(inside_any(Vector(ticks), p, [disc]))
        flat = xy(ticks[:, caught])
        away = away_from(xy(disc), flat, p)
        flat += round_to_int((unit(away) * _rim(disc, p) * 1.001 - away) / xy(tick_size(p)))
        ticks[:2, caught] = reflected(flat)[0] if p.boundary == "walls" else flat
    caught, attempt = np.flatnonzero(inside_any(Vector(ticks), p, discs)), 0
    while len(caught):  # This ends soon: Parameters leaves a fifth of the box free.
        ticks[:2, caught] = random_words(seed, RELOCATION, attempt, caught.astype(np.uint32))
        caught, attempt = caught[inside_any(Vector(ticks[:, caught]), p, discs)], attempt + 1
    return ticks


def _rim(disc: Any, p: Parameters) -> Values:
    """The radius and a hair, so that rounding never shows a bird inside."""
    return disc[2] + 1e-6 * maximum(*p.sides[:2])
