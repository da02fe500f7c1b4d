"""Discs, or in space upright pillars, that birds steer round and never enter. Each is (x, y, radius)."""

from typing import Any

from vicsek_gui.compiler.control import fold, iterate
from vicsek_gui.compiler.vectors import (
    Values,
    Vector,
    add_xy,
    any_lane,
    clip,
    dot,
    f64,
    i64,
    length,
    maximum,
    round_to_int,
    sideways,
    unit,
    update_where,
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


def moved_to_rims(ticks: Vector, p: Parameters) -> Vector:
    """Whoever is inside a disc goes straight to its rim."""

    def push_out(ticks: Vector, disc: Any) -> Vector:
        def pushed(ticks: Vector) -> Vector:
            away = away_from(xy(disc), ticks, p)
            flat = xy(ticks) + round_to_int((unit(away) * _rim(disc, p) * 1.001 - away) / xy(tick_size(p)))
            return Vector([*where(p.boundary == "walls", reflected(flat)[0], flat), *ticks[2:]])

        return update_where(inside_any(ticks, p, [disc]), pushed, ticks)

    return fold(push_out, p.obstacles, ticks)


def relocated(ids: Values, ticks: Vector, p: Parameters, seed: int) -> Vector:
    """Whoever is inside a disc goes to a random free place. `Parameters` leaves a fifth of the box free."""

    def try_again(birds: Any, attempt: Any) -> Any:
        def thrown(birds: Any, ids: Values) -> Any:
            ticks = Vector([*i64(Vector(random_words(seed, RELOCATION, attempt, ids))), *birds[0][2:]])
            return ticks, inside_any(ticks, p, p.obstacles)

        return update_where(birds[1], thrown, birds, ids)

    return iterate(try_again, (ticks, inside_any(ticks, p, p.obstacles)), lambda birds: any_lane(birds[1]))[0]


def _rim(disc: Any, p: Parameters) -> Values:
    """The radius and a hair, so that rounding never shows a bird inside."""
    return disc[2] + 1e-6 * maximum(*p.sides[:2])
