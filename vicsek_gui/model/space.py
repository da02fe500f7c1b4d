"""Geometry for the further rules. Vectors are arrays of shape (2, birds); places are int64 ticks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model import elementary
from vicsek_gui.model.flock import TICKS
from vicsek_gui.model.parameters import Parameters

Places = NDArray[np.int64]
Vectors = NDArray[Any]


def tick_size(p: Parameters) -> NDArray[np.float64]:
    return np.array([[p.box / TICKS], [p.height / TICKS]])


def place_of(points: Any, p: Parameters) -> Places:
    """Points of shape (2, m), in the model's units, as ticks. Open space extends a billion boxes."""
    return np.rint(np.clip(points / tick_size(p), -1e9 * TICKS, 1e9 * TICKS)).astype(np.int64)


def offset(start: Places, end: Places, p: Parameters) -> NDArray[Any]:
    """From start to end in ticks, by the minimum image if the box is periodic."""
    return (end - start).astype(np.int32) if p.boundary == "periodic" else end - start


def away_from(point: tuple[float, ...], places: Places, p: Parameters) -> Vectors:
    """From a point to each place, in the model's units."""
    return offset(place_of(np.array([[point[0]], [point[1]]]), p), places, p) * tick_size(p)


def confined(places: Places, p: Parameters) -> tuple[Places, NDArray[np.bool_]]:
    """Places brought back into the box, and along which axes a wall turned them round."""
    if p.boundary == "walls":
        bounced = places & TICKS > 0
        return np.where(bounced, ~places, places) & (TICKS - 1), bounced
    return places & (TICKS - 1) if p.boundary == "periodic" else places, np.zeros(places.shape, bool)


def dot(a: Vectors, b: Vectors) -> NDArray[Any]:
    return a[0] * b[0] + a[1] * b[1]


def cross(a: Vectors, b: Vectors) -> NDArray[Any]:
    return a[0] * b[1] - a[1] * b[0]


def length(a: Vectors) -> NDArray[Any]:
    return np.sqrt(dot(a, a))


def unit(a: Vectors, fallback: Vectors | None = None) -> Vectors:
    """Each vector scaled to length 1; a zero vector stays zero unless there is a fallback."""
    fallback = a if fallback is None else fallback
    return np.array(elementary.unit(a[0], a[1], fallback[0], fallback[1]))


def left_of(a: Vectors) -> Vectors:
    return np.array([-a[1], a[0]])


def wider_than(a: Vectors, b: Vectors, angle: float) -> NDArray[np.bool_]:
    """Whether the angle between a and b exceeds the given one, which is below π."""
    cos, sin = elementary.cos_sin_of(angle)
    along, across = dot(a, b), abs(cross(a, b))
    return (across * cos > along * sin) | ((across == 0) & (along < 0))
