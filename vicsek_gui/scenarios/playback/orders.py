"""The order at every step of a run, in bounded memory: recent steps exactly, older ones thinned."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

EXACT_STEPS = 2**20
"""At least this many of the latest steps are kept exactly. A power of two."""


@dataclass(frozen=True, eq=False)
class OrderHistory:
    """Indexed by step like a read-only array. Immutable, so any thread may keep reading one.

    A step that was thinned out reads as the nearest kept step before it.
    """

    _old: NDArray[np.float64]
    """Every `_stride`-th of the steps before `_first`."""
    _stride: int
    _first: int
    _recent: NDArray[np.float64]
    """The steps from `_first` on, and room for more."""
    _length: int

    @classmethod
    def starting_at(cls, order: float, step: int = 0) -> "OrderHistory":
        """Any steps before this one are not known, and read as NaN."""
        stride = 1 << (2 * step // EXACT_STEPS).bit_length()
        return cls(np.full(-(-step // stride), np.nan), stride, step, np.array([order]), step + 1)

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> "OrderHistory":
        stride, first = map(int, arrays["layout"])
        old, recent = (np.array(arrays[name], float).ravel() for name in ("old", "recent"))
        if stride < 1 or len(old) != -(-first // stride):
            raise ValueError("These are not the orders of a run.")
        return cls(old, stride, first, recent, first + len(recent))

    def arrays(self) -> dict[str, Any]:
        layout = np.array([self._stride, self._first])
        return {"layout": layout, "old": self._old, "recent": self.detached()._recent}

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            start, stop, stride = index.indices(self._length)
            if stride > 0 and self._first <= start <= stop:
                view = self._recent[start - self._first : stop - self._first : stride]
                view.flags.writeable = False
                return view
            index = np.arange(start, stop, stride)
        steps = np.asarray(index)
        if ((steps < -self._length) | (steps >= self._length)).any():
            raise IndexError(f"The run has reached only step {self._length - 1}.")
        steps = steps % self._length
        values = self._recent[np.maximum(steps - self._first, 0)]
        if self._first:
            old = self._old[np.minimum(steps, self._first - 1) // self._stride]
            values = np.where(steps < self._first, old, values)
        return values[()]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self[:], dtype=dtype, copy=copy or None)

    def branched(self, step: int, order: float) -> "OrderHistory":
        """Steps 0 to `step`, with a new value at the last."""
        if step == self._length - 1 and self[step] == order:
            return self
        first = min(self._first, step)
        recent = np.append(self._recent[: step - first], order)
        return OrderHistory(self._old[: -(-first // self._stride)], self._stride, first, recent, step + 1)

    def detached(self) -> "OrderHistory":
        """The same values with no spare room, so that another run may extend them too."""
        return replace(self, _recent=self._recent[: self._length - self._first])

    def extended(self, values: NDArray[np.float64]) -> "OrderHistory":
        """With more steps. They go into the spare room, where no earlier reader looks."""
        used = self._length - self._first
        if used + len(values) > len(self._recent):
            return self._with_room(np.concatenate([self._recent[:used], values]))
        self._recent[used : used + len(values)] = values
        return OrderHistory(self._old, self._stride, self._first, self._recent, self._length + len(values))

    def _with_room(self, recent: NDArray[np.float64]) -> "OrderHistory":
        aged = max(len(recent) - EXACT_STEPS, 0)
        stride = self._stride
        old = np.concatenate([self._old, recent[-self._first % stride : aged : stride]])
        while len(old) > EXACT_STEPS // 2:
            old, stride = old[::2].copy(), 2 * stride
        kept = len(recent) - aged
        room = np.empty(kept + min(kept, EXACT_STEPS // 2))
        room[:kept] = recent[aged:]
        return OrderHistory(old, stride, self._first + aged, room, self._first + len(recent))
