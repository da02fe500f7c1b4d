"""The box: how far apart two places are, and what its edges do. Places are vectors of int64 ticks."""

from typing import Any

from vicsek_gui.model.compute.control import when
from vicsek_gui.model.compute.vectors import Values, Vector, clip, i32, i64, minimum, where, whole
from vicsek_gui.model.flock import TICKS
from vicsek_gui.model.parameters import Parameters


def tick_size(p: Parameters) -> Vector:
    return Vector(side / TICKS for side in p.sides)


def in_ticks(speed: Values, p: Parameters) -> Vector:
    """A speed in ticks a step. It stops at a million boxes a step, where places are long since arbitrary."""
    return Vector(minimum(speed / side, 1e6) * TICKS for side in p.sides)


def place_of(point: Any, p: Parameters) -> Vector:
    """A point, given in the model's units, in ticks. Open space extends a billion boxes."""
    ticks = Vector(point[axis] / tick for axis, tick in enumerate(tick_size(p)[: len(point)]))
    return Vector(whole(clip(ticks, -1e9 * TICKS, 1e9 * TICKS)))


def in_box(places: Vector, p: Parameters) -> Vector:
    """Without the laps that a bird has made of a periodic box."""
    return Vector(when(p.boundary == "periodic", lambda: places & (TICKS - 1), lambda: places))


def position_of(places: Vector, p: Parameters) -> Vector:
    return in_box(places, p) * tick_size(p)


def offset(start: Vector, end: Vector, p: Parameters) -> Vector:
    """From start to end in ticks, by the minimum image if the box is periodic."""
    return Vector(when(p.boundary == "periodic", lambda: i64(i32(end - start)), lambda: end - start))


def away_from(point: Vector, places: Vector, p: Parameters) -> Vector:
    """From a point to each place, in the model's units. With x and y alone, it is from an upright line."""
    axes = len(point)
    return offset(place_of(point, p), Vector(places[:axes]), p) * Vector(tick_size(p)[:axes])


def reflected(places: Vector) -> tuple[Vector, Vector]:
    """Places folded back between the walls, and along which axes that turned them round."""
    bounced = places & TICKS > 0
    return where(bounced, ~places, places) & (TICKS - 1), bounced
