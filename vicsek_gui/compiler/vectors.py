"""Arithmetic and vectors that work alike on plain numbers, NumPy arrays and tracers.

To keep runs the same on all machines, use these and `elementary`, but never NumPy's sin, exp or log.
"""

import operator
from collections.abc import Callable
from functools import reduce, wraps
from itertools import repeat
from typing import Any, TypeAlias

import numpy as np

from vicsek_gui.compiler.control import cond, tree_map
from vicsek_gui.compiler.tracing import Tracer, promote

Values: TypeAlias = Any
"""A number, a NumPy array or a tracer."""


def _by_axis(function: Callable[..., Values]) -> Callable[..., Any]:
    """Let a function of values take vectors too."""

    @wraps(function)
    def general(*args: Any) -> Any:
        if Vector in map(type, args):
            return Vector(map(function, *[arg if type(arg) is Vector else repeat(arg) for arg in args]))
        return function(*args)

    return general


def _both_ways(operation: Callable[..., Any]) -> tuple[Any, Any]:
    return _by_axis(lambda a, b: operation(a, b)), _by_axis(lambda a, b: operation(b, a))


class Vector(tuple[Values, ...]):
    """The x, y and perhaps z parts of vectors, each of them `Values`. Operators act on each part."""

    __array_ufunc__ = None
    __add__, __radd__ = _both_ways(operator.add)
    __sub__, __rsub__ = _both_ways(operator.sub)
    __mul__, __rmul__ = _both_ways(operator.mul)
    __truediv__, __rtruediv__ = _both_ways(operator.truediv)
    __and__, __rand__ = _both_ways(operator.and_)
    __or__, __ror__ = _both_ways(operator.or_)
    __gt__, __lt__ = _both_ways(operator.gt)
    __lshift__, __rshift__ = _both_ways(operator.lshift)[0], _both_ways(operator.rshift)[0]
    __neg__, __abs__, __invert__ = _by_axis(lambda a: -a), _by_axis(lambda a: abs(a)), _by_axis(lambda a: ~a)


def as_vectors(arrays: Any, dimensions: int) -> Any:
    """A tree of arrays or buffers, with each table of shape (dimensions, n) made a vector of its rows."""
    return tree_map(
        lambda a: Vector(a[axis] for axis in range(dimensions)) if getattr(a, "ndim", 0) == 2 else a, arrays
    )


def _plain(result: Any) -> Values:
    """NumPy's own scalars would force their type on the arrays that they meet; Python's give way."""
    return result if result.ndim else result.item()


def _conversion(dtype: Any) -> Callable[[Values], Values]:
    """As `astype`: floats truncate, and integers wrap round."""
    return _by_axis(
        lambda v: v.astype(dtype) if isinstance(v, Tracer) else _plain(np.asarray(v).astype(dtype))
    )


f32, f64, i32, i64, u32 = map(_conversion, [np.float32, np.float64, np.int32, np.int64, np.uint32])
sqrt = _by_axis(lambda v: v.intrinsic("sqrt") if isinstance(v, Tracer) else _plain(np.sqrt(v)))
floor = _by_axis(lambda v: v.intrinsic("floor") if isinstance(v, Tracer) else _plain(np.floor(v)))
rint = _by_axis(lambda v: v.intrinsic("rint") if isinstance(v, Tracer) else _plain(np.rint(v)))


@_by_axis
def where(mask: Values, yes: Values, no: Values) -> Values:
    if isinstance(mask, Tracer):
        return mask.select(yes, no)
    return np.where(mask, yes, no) if isinstance(mask, np.ndarray) else yes if mask else no


def _extreme(beats: Callable[..., Values], in_numpy: np.ufunc) -> Callable[[Values, Values], Values]:
    def extreme(a: Values, b: Values) -> Values:
        if isinstance(a, Tracer) or isinstance(b, Tracer):
            a, b = promote(a, b)
            return where(beats(a, b), a, b)
        return _plain(in_numpy(a, b))

    return _by_axis(extreme)


minimum, maximum = _extreme(operator.lt, np.minimum), _extreme(operator.gt, np.maximum)


def clip(values: Values, low: Values, high: Values) -> Values:
    return minimum(maximum(values, low), high)


@_by_axis
def round_to_int(values: Values) -> Values:
    """The nearest int64 to a float64."""
    if not (isinstance(values, Tracer) and values.width):
        return i64(rint(values))
    # AVX2 has no such instruction. Adding this leaves a rounded number in a float's last digits.
    shifter = 1.5 * 2**52
    high = values * 2.0**-32 + shifter
    low = values - (high - shifter) * 2.0**32 + shifter
    return (high.view(np.int64) << 32) + low.view(np.int64) - int(np.float64(shifter).view(np.int64))


def any_lane(mask: Values) -> Any:
    """Whether a mask is true anywhere, as a scalar."""
    return mask.bits() != 0 if isinstance(mask, Tracer) else bool(np.any(mask))


def update_where(mask: Values, function: Callable[..., Any], values: Any, *others: Any) -> Any:
    """`where(mask, function(values, *others), values)` for trees, quick if the mask is mostly false."""
    if isinstance(mask, Tracer):
        return cond(
            any_lane(mask), lambda: tree_map(mask.select, function(values, *others), values), lambda: values
        )
    rows, updated = np.flatnonzero(mask), tree_map(np.copy, values)
    new = function(*tree_map(lambda array: array[rows], (values, *others)))
    tree_map(lambda array, part: array.put(rows, part), updated, new)
    return updated


def dot(a: Vector, b: Vector) -> Values:
    return reduce(operator.add, a * b)


def length(a: Vector) -> Values:
    return sqrt(dot(a, a))


def unit(a: Vector, fallback: Vector | None = None) -> Vector:
    """Scaled to length 1. A zero vector stays zero, unless there is a fallback."""
    size = length(a)
    return where(size > 0.0, a / where(size > 0.0, size, 1.0), a if fallback is None else fallback)


def cross(a: Vector, b: Vector) -> Any:
    """A vector in space; in the plane, its z part."""
    z = a[0] * b[1] - a[1] * b[0]
    return z if len(a) == 2 else Vector([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], z])


def xy(a: Any) -> Vector:
    """The horizontal part."""
    return Vector([a[0], a[1]])


def add_xy(a: Vector, flat: Vector) -> Vector:
    """Add a vector of the plane to one of the plane or of space."""
    return Vector([*(xy(a) + flat), *a[2:]])


def left_of(a: Vector) -> Vector:
    """A vector of the plane, turned a quarter anticlockwise."""
    return Vector([-a[1], a[0]])


def across(direction: Vector) -> tuple[Vector, Vector]:
    """Two unit vectors at right angles to a unit vector of space, and to each other."""
    x, y, z = direction
    first = unit(where(abs(z) < 0.7, Vector([-y, x, 0.0]), Vector([0.0, -z, y])))
    return first, cross(direction, first)


def sideways(direction: Vector, toward: Vector) -> Vector:
    """The unit vector at right angles to a unit vector, on the side of `toward`. It is float64."""
    if len(direction) == 2:
        return where(cross(direction, toward) < 0, -1.0, 1.0) * left_of(direction)
    direction = f64(direction)
    return unit(cross(cross(direction, f64(toward)), direction), across(direction)[0])
