"""The Hilbert curve. Points that are near along it are near in space."""

import numpy as np

from vicsek_gui.compiler.control import Variable, for_loop
from vicsek_gui.compiler.vectors import Values, Vector, i64


def hilbert_index(point: Vector, bits: Values) -> Values:
    """The int64 distance along the curve of int32 points below 2^bits, in traced code.

    The method is that of Skilling (AIP Conf. Proc. 707, 381, 2004).
    """
    rest, code = Variable(point), Variable(i64(point[0] & 0))
    for level in for_loop(0, bits):
        bit, parts, digits = bits - 1 - level, list(rest.value), 0
        lower = (1 << bit) - 1
        for axis in range(len(point)):
            digit = (parts[axis] >> bit) & 1
            swapped = (parts[0] ^ parts[axis]) & lower & (digit - 1)
            parts[0] = parts[0] ^ (swapped | (lower & -digit))
            parts[axis] = parts[axis] ^ swapped
            digits = digits + digits + digit
        rest.value, code.value = Vector(parts), (code.value << len(point)) | digits
    distance = code.value.view(np.uint64)
    for step in (1, 2, 4, 8, 16, 32):  # From a Gray code.
        distance = distance ^ (distance >> step)
    return distance.view(np.int64)
