"""Where birds and predators are put, at the start and after a change of parameters.

Like a rule, each function works on arrays and on tracers. Positions are int64 ticks, and headings float64.
"""

from functools import reduce
from typing import Any, NamedTuple

from vicsek_gui.compiler.control import cond
from vicsek_gui.compiler.elementary import cos_sin
from vicsek_gui.compiler.vectors import Values, Vector, f64, i64, maximum, round_to_int, sqrt, unit, where, xy
from vicsek_gui.model import randomness
from vicsek_gui.model.flock import TICKS
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.randomness import random_words
from vicsek_gui.model.rules.obstacles import moved_to_rims, relocated


class Streams(NamedTuple):
    """The purposes of the random numbers that place birds, or predators."""

    position: int
    depth: int
    heading: int


BIRDS = Streams(randomness.POSITION, randomness.DEPTH, randomness.HEADING)
PREDATORS = Streams(randomness.PREDATOR_POSITION, randomness.PREDATOR_DEPTH, randomness.PREDATOR_HEADING)


def first_birds(ids: Values, p: Parameters, seed: int) -> tuple[Vector, Vector]:
    """Positions and headings at step 0, as `start` asks."""
    ticks, heading = _at_random(ids, p, seed, 0, BIRDS)
    radius = reduce(maximum, f64(ticks)) * (0.999 / 2)  # The largest of d draws is uniform in a d-ball.
    ticks = cond(p.start == "cloud", lambda: round_to_int(heading * radius) + TICKS // 2, lambda: ticks)
    east = Vector([*cos_sin(heading[0] * 0), heading[0] * 0][: p.dimensions])
    return relocated(ids, ticks, p, seed), cond(p.start == "random", lambda: heading, lambda: east)


def newcomers(ids: Values, p: Parameters, seed: int, step: int, streams: Streams) -> tuple[Vector, Vector]:
    """Random positions outside the obstacles, and random headings."""
    ticks, heading = _at_random(ids, p, seed, step, streams)
    return relocated(ids, ticks, p, seed), heading


def carried_over(
    ids: Values, old: tuple[Vector, Vector], was: Any, p: Parameters, seed: int, step: int, streams: Streams
) -> tuple[Vector, Vector]:
    """Positions and headings under new parameters. `old` has three parts each, with z = 0 in the plane.

    `was` says whether the flock was in space, and whether it had the same boundary.
    """
    (ticks, heading), (in_space, same_boundary) = old, was
    ticks = Vector(where(same_boundary, ticks, ticks & (TICKS - 1)))
    if p.dimensions == 3:
        z = cond(in_space, lambda: ticks[2], lambda: i64(random_words(seed, streams.depth, step, ids)[0]))
        ticks = Vector([*xy(ticks), z])
    else:
        ticks, heading = (
            xy(ticks),
            cond(in_space, lambda: unit(xy(heading), Vector([1.0, 0.0])), lambda: xy(heading)),
        )
    return relocated(ids, moved_to_rims(ticks, p), p, seed), heading


def _at_random(ids: Values, p: Parameters, seed: int, step: int, streams: Streams) -> tuple[Vector, Vector]:
    ticks = i64(Vector(random_words(seed, streams.position, step, ids)))
    around, up = f64(Vector(random_words(seed, streams.heading, step, ids)))
    heading = cos_sin(around / TICKS)
    if p.dimensions == 2:
        return ticks, heading
    z, depth = (up + 0.5) * (2 / TICKS) - 1, i64(random_words(seed, streams.depth, step, ids)[0])
    return Vector([*ticks, depth]), Vector([*(heading * sqrt(1 - z * z)), z])
