"""A Hilbert curve through the flock. Birds that are near along it are near in the box."""

from typing import NamedTuple

import numpy as np

from vicsek_gui.model.compute.control import Variable, loop
from vicsek_gui.model.compute.vectors import Values, Vector, f64, i32, i64
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.space import in_box, tick_size


class Extent(NamedTuple):
    """The whole boxes that hold all birds."""

    corner: tuple[int, ...]
    longest: float
    shift: int
    """With so many bits dropped, any offset fits 32 bits."""

    @classmethod
    def of(cls, flock: Flock, p: Parameters) -> "Extent":
        laps = flock.laps if p.boundary == "open" else np.zeros((p.dimensions, 1), int)
        low = laps.min(axis=1).astype(np.int64)
        sizes = laps.max(axis=1) - low + 1
        shift = 0 if p.boundary == "periodic" else int(sizes.max()).bit_length() + 1
        return cls(tuple((low << 32).tolist()), float((sizes * p.sides).max()), shift)


def along_curve(flock: Flock, p: Parameters, extra: tuple[Extent, int]) -> Values:
    """How far along the curve each bird is, by the method of Skilling (AIP Conf. Proc. 707, 381, 2004)."""
    extent, bits = extra
    scale = tick_size(p) * ((1 << bits) * (1 - 1e-9) / extent.longest)
    point = Variable(i32(f64(in_box(flock.places(), p) - Vector(extent.corner)) * scale))
    code = Variable(i64(flock.ids & 0))
    for level in loop(0, bits):
        bit, parts, digits = bits - 1 - level, list(point.value), 0
        lower = (1 << bit) - 1
        for axis in range(p.dimensions):
            digit = (parts[axis] >> bit) & 1
            swapped = (parts[0] ^ parts[axis]) & lower & (digit - 1)
            parts[0] = parts[0] ^ (swapped | (lower & -digit))
            parts[axis] = parts[axis] ^ swapped
            digits = digits + digits + digit
        point.value, code.value = Vector(parts), (code.value << p.dimensions) | digits
    distance = code.value.view(np.uint64)
    for step in (1, 2, 4, 8, 16, 32):  # From a Gray code.
        distance = distance ^ (distance >> step)
    return distance
