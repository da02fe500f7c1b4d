"""The box: how far apart two places are, and what its edges do. Places are vectors of int64 ticks."""

from typing import Any

from vicsek_gui.compiler.control import cond
from vicsek_gui.compiler.vectors import Values, Vector, clip, i32, i64, minimum, round_to_int, where
from vicsek_gui.model.flock import TICKS
from vicsek_gui.model.parameters import Parameters


def tick_size(p: Parameters) -> Vector:
    return Vector(side / TICKS for side in p.sides)


def speed_in_ticks(speed: Values, p: Parameters) -> Vector:
    """A speed in ticks a step. It stops at a million boxes a step, where places are long since arbitrary."""
    return Vector(minimum(speed / side, 1e6) * TICKS for side in p.sides)


def to_ticks(point: Any, p: Parameters) -> Vector:
    """A point, given in the model's units, in ticks. Open space extends a billion boxes."""
    ticks = Vector(point[axis] / tick for axis, tick in enumerate(tick_size(p)[: len(point)]))
    return Vector(round_to_int(clip(ticks, -1e9 * TICKS, 1e9 * TICKS)))


def in_box(ticks: Vector, p: Parameters) -> Vector:
    """Without the laps that a bird has made of a periodic box."""
    return Vector(cond(p.boundary == "periodic", lambda: ticks & (TICKS - 1), lambda: ticks))


def position_of(ticks: Vector, p: Parameters) -> Vector:
    return in_box(ticks, p) * tick_size(p)


def offset(start: Vector, end: Vector, p: Parameters) -> Vector:
    """From start to end in ticks, by the minimum image if the box is periodic."""
    return Vector(cond(p.boundary == "periodic", lambda: i64(i32(end - start)), lambda: end - start))


def away_from(point: Vector, ticks: Vector, p: Parameters) -> Vector:
    """From a point to each place, in the model's units. With x and y alone, it is from an upright line."""
    axes = len(point)
    return offset(to_ticks(point, p), Vector(ticks[:axes]), p) * Vector(tick_size(p)[:axes])


def reflected(ticks: Vector) -> tuple[Vector, Vector]:
    """Places folded back between the walls, and along which axes that turned them round."""
    bounced = ticks & TICKS > 0
    return where(bounced, ~ticks, ticks) & (TICKS - 1), bounced


def squared(radius: Values) -> Values:
    """A hair short of R², so that birds exactly R apart are not neighbours whichever way rounding goes."""
    radius = minimum(radius, 1e15)  # Its square must fit a float32.
    return radius * radius * (1 - 1e-6)
