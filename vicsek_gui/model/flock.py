"""How birds are stored. It is all integers, whose sums come out alike in any order.

A place counts ticks, 2³² to the side of the box, so wrapping round and the minimum image are plain
overflow, and precision is the same everywhere. A heading is a unit vector times 2²³.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.compute.room import Room
from vicsek_gui.model.compute.vectors import Values, f32, i32, i64, rint

TICKS = 1 << 32
ONE = 1 << 23


class Flock(NamedTuple):
    """Column k is the bird `ids[k]`; the searches order birds as suits them.

    A table has a row for each axis. A rule gets the same fields for some birds, as values and vectors.
    """

    ids: Any
    spots: Any
    """The place within the box, as uint32."""
    laps: Any
    """The whole boxes to add: in open space, or where a bird has wrapped round."""
    headings: Any

    @classmethod
    def empty(cls, n: int, dimensions: int, room: Room | None = None) -> "Flock":
        rows = 1 + 3 * dimensions
        block = (room or Room()).fresh("flock", rows * n).reshape(rows, n)
        spots, laps, headings = block[1:].reshape(3, dimensions, n)
        return cls(block[0].view(np.uint32), spots.view(np.uint32), laps, headings)

    @classmethod
    def of(cls, places: NDArray[np.int64], headings: NDArray[np.int32]) -> "Flock":
        """Birds in the order of their ids."""
        ids, laps = np.arange(places.shape[1], dtype=np.uint32), places >> 32
        parts = (places, np.uint32), (laps, np.int32), (headings, np.int32)
        return cls(ids, *(np.ascontiguousarray(values, kind) for values, kind in parts))

    def places(self) -> Any:
        """In ticks, as int64."""
        return (i64(self.laps) << 32) | i64(self.spots)

    def taken(self, columns: NDArray[Any]) -> "Flock":
        flock = Flock.empty(len(columns), len(self.spots))
        for source, target in zip(self, flock, strict=True):
            source.take(columns, axis=-1, out=target, mode="wrap")
        return flock


class Predators(NamedTuple):
    places: NDArray[np.int64]
    headings: NDArray[np.float64]


def packed(direction: Values) -> Values:
    return i32(rint(direction * ONE))


def unpacked(heading: Values) -> Values:
    return f32(heading) * (1 / ONE)


def columns_by_id(ids: NDArray[np.uint32]) -> NDArray[np.intp]:
    """The column of bird 0, of bird 1, and so on."""
    columns = np.empty(len(ids), np.intp)
    columns[ids] = np.arange(len(ids))
    return columns
