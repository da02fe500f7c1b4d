"""How birds are stored: as fixed-point integers, whose sums come out alike in any order.

A position counts ticks, 2³² to the side of the box, so wrapping round and the minimum image are plain
overflow, and precision is the same everywhere. A heading is a unit vector times 2²³.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.vectors import Values, f32, i32, i64, rint, u32

TICKS = 1 << 32
ONE = 1 << 23


class Flock(NamedTuple):
    """Column k is the bird `ids[k]`; a search orders the birds as suits it.

    `ids` has shape (n,) and the rest (dimensions, n). A rule gets some birds, as `Values` and `Vector`s.
    """

    ids: Any
    wrapped: Any
    """The position within the box, as uint32 ticks."""
    images: Any
    """The whole boxes to add: in open space, or where a bird has wrapped round."""
    headings: Any

    @classmethod
    def empty(cls, n: int, dimensions: int, memory: Any = None) -> "Flock":
        """`memory` is an int32 array of (1 + 3 × dimensions) × n items, or None to allocate one."""
        d = dimensions
        table = np.empty((1 + 3 * d, n), np.int32) if memory is None else memory.reshape(1 + 3 * d, n)
        unsigned = table.view(np.uint32)
        return cls(unsigned[0], unsigned[1 : 1 + d], table[1 + d : 1 + 2 * d], table[1 + 2 * d :])

    @classmethod
    def of(cls, ticks: NDArray[np.int64], headings: NDArray[np.int32]) -> "Flock":
        """Birds in the order of their ids."""
        parts = (ticks, np.uint32), (ticks >> 32, np.int32), (headings, np.int32)
        ids = np.arange(ticks.shape[1], dtype=np.uint32)
        return cls(ids, *(np.ascontiguousarray(values, kind) for values, kind in parts))

    def ticks(self) -> Any:
        """The unwrapped positions, as int64."""
        return (i64(self.images) << 32) | i64(self.wrapped)

    def moved_to(self, ticks: Any, headings: Any) -> "Flock":
        return Flock(self.ids, u32(ticks), i32(ticks >> 32), headings)

    def taken(self, columns: NDArray[Any]) -> "Flock":
        flock = Flock.empty(len(columns), len(self.wrapped))
        for source, target in zip(self, flock, strict=True):
            source.take(columns, axis=-1, out=target, mode="wrap")
        return flock


class Predators(NamedTuple):
    """Both have shape (dimensions, predators): int64 positions, and float64 unit headings."""

    ticks: Any
    headings: Any

    @classmethod
    def empty(cls, count: int, dimensions: int) -> "Predators":
        return cls(np.empty((dimensions, count), np.int64), np.empty((dimensions, count)))


def encode_heading(direction: Values) -> Values:
    return i32(rint(direction * ONE))


def decode_heading(heading: Values) -> Values:
    return f32(heading) * (1 / ONE)


def columns_by_id(ids: NDArray[np.uint32]) -> NDArray[np.intp]:
    """The column of bird 0, of bird 1, and so on."""
    columns = np.empty(len(ids), np.intp)
    columns[ids] = np.arange(len(ids))
    return columns
