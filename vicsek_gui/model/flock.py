"""How birds are stored. It is all integers, whose sums come out alike in any order.

A position counts ticks, 2³² to the side of the box, so wrapping round and the minimum image are plain
overflow, and precision is the same everywhere. A heading is a unit vector times 2²³.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.compiled import inlined
from vicsek_gui.model.lanes import Values, f32, i32, rint

TICKS = 1 << 32
ONE = 1 << 23


class Flock(NamedTuple):
    """Row k is the bird `ids[k]`. The searches reorder rows as suits them."""

    x: NDArray[np.uint32]
    y: NDArray[np.uint32]
    hx: NDArray[np.int32]
    hy: NDArray[np.int32]
    ids: NDArray[np.uint32]

    @classmethod
    def empty(cls, n: int) -> "Flock":
        kinds: list[Any] = [np.uint32, np.uint32, np.int32, np.int32, np.uint32]
        return cls(*(np.empty(n, kind) for kind in kinds))

    def rows(self, which: Any) -> "Flock":
        columns: list[Any] = list(self)
        return Flock(*(column[which] for column in columns))


class Sums(NamedTuple):
    """What each bird's neighbours add up to, itself included."""

    n: NDArray[np.int32]
    ax: NDArray[np.float32]
    """With `ay`, the alignment A: the sum of their headings."""
    ay: NDArray[np.float32]
    cx: NDArray[np.float32]
    """With `cy`, the sum of the offsets to them, in ticks. Filled in only when asked for."""
    cy: NDArray[np.float32]

    @classmethod
    def empty(cls, n: int) -> "Sums":
        return cls(np.ones(n, np.int32), *(np.zeros(n, np.float32) for _ in range(4)))

    def rows(self, which: Any) -> "Sums":
        columns: list[Any] = list(self)
        return Sums(*(column[which] for column in columns))


@inlined
def packed(component: Values) -> Values:
    return i32(rint(component * ONE))


@inlined
def unpacked(component: Values) -> Values:
    return f32(component) * (1 / ONE)


def rows_by_id(ids: NDArray[np.uint32]) -> NDArray[np.int32]:
    """The row of bird 0, of bird 1, and so on."""
    rows = np.empty(len(ids), np.int32)
    rows[ids] = np.arange(len(ids), dtype=np.int32)
    return rows
