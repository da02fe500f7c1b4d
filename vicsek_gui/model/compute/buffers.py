"""A NumPy array as compiled code sees it. Nothing checks its bounds."""

from typing import Any

import numpy as np

from vicsek_gui.model.compute.control import Variable, leafwise, loop, when
from vicsek_gui.model.compute.lanes import INDEX, Lanes, lane_numbers, llvm_type, spread, writing
from vicsek_gui.model.compute.vectors import Vector, minimum, where

_FLOAT_POINTER = llvm_type(np.dtype(np.float32)).as_pointer()


class Buffer:
    """An item comes out as a plain int64 or float64, and a row of a table as another buffer."""

    def __init__(self, data: Any, dtype: Any, shape: tuple[Lanes, ...]) -> None:
        self._data, self.dtype, self.shape = data, np.dtype(dtype), shape

    def __getitem__(self, index: Any) -> Any:
        if len(self.shape) == 2:
            return Buffer(self._address(index * self.shape[1]), self.dtype, self.shape[1:])
        item = Lanes(writing.builder.load(self._address(index)), self.dtype)
        return item.astype(np.float64 if self.dtype.kind == "f" else np.int64)

    def __setitem__(self, index: Any, values: Any) -> None:
        """Store a number, or all of some lanes from this index on."""
        values = spread(values, self.dtype, getattr(values, "width", 0))
        writing.builder.store(values.ir, self._address(index, values.width), align=self.dtype.itemsize)

    def lanes(self, start: Any, width: int) -> Lanes:
        return Lanes(writing.builder.load(self._address(start, width), align=self.dtype.itemsize), self.dtype)

    def repeated(self, index: Any, width: int) -> Lanes:
        """One item of 32 bits in every lane. Read as a float, it takes LLVM one instruction, not two."""
        item = writing.builder.load(writing.builder.bitcast(self._address(index), _FLOAT_POINTER))
        return spread(Lanes(item, np.float32), np.float32, width).view(self.dtype)

    def picked(self, indices: list[Lanes]) -> Lanes:
        """These items, one in each lane."""
        lanes = spread(0, self.dtype, len(indices)).ir
        for lane, index in enumerate(indices):
            item = writing.builder.load(self._address(index))
            lanes = writing.builder.insert_element(lanes, item, INDEX(lane))
        return Lanes(lanes, self.dtype)

    def vector(self, dimensions: int) -> Vector:
        """The rows of a table, one for each axis."""
        return Vector(self[axis] for axis in range(dimensions))

    def peek(self) -> Lanes:
        """The first item, read afresh each time, since another thread may write it."""
        value = writing.builder.load_atomic(self._data, "acquire", self.dtype.itemsize)
        return Lanes(value, self.dtype)

    def claim(self, amount: Any) -> Lanes:
        """Add to the first item, and return what it was. No two threads get the same."""
        step = spread(amount, self.dtype, 0).ir
        return Lanes(writing.builder.atomic_rmw("add", self._data, step, "acq_rel"), self.dtype)

    def _address(self, index: Any, width: int = 0) -> Any:
        address = writing.builder.gep(self._data, [spread(index, np.int64, 0).ir], inbounds=True)
        return writing.builder.bitcast(address, llvm_type(self.dtype, width).as_pointer())


def load(buffers: Any, start: Lanes, stop: Lanes, width: int) -> Any:
    """Lanes from each buffer. Lanes at `stop` and beyond repeat the last item.

    Masked loads and stores would be shorter, but are slow on AMD's CPUs and missing on ARM.
    """

    def one_by_one() -> Any:
        lanes = Variable(leafwise(lambda buffer: spread(0, buffer.dtype, width), buffers))
        for lane in loop(0, width):
            row, here = minimum(start + lane, stop - 1), lane_numbers(width) == lane
            lanes.value = leafwise(lambda b, old: where(here, b[row], old), buffers, lanes.value)
        return lanes.value

    return when(start + width <= stop, lambda: leafwise(lambda b: b.lanes(start, width), buffers), one_by_one)


def store(buffers: Any, start: Lanes, stop: Lanes, width: int, values: Any) -> None:
    """Lanes into each buffer, but none at `stop` or beyond."""
    values = leafwise(lambda buffer, lanes: spread(lanes, buffer.dtype, width), buffers, values)

    def at_once() -> None:
        leafwise(lambda buffer, lanes: buffer.__setitem__(start, lanes), buffers, values)

    def one_by_one() -> None:
        for row in loop(start, stop):
            leafwise(lambda b, lanes: b.__setitem__(row, lane_of(lanes, row - start)), buffers, values)

    when(start + width <= stop, at_once, one_by_one)


def lane_of(lanes: Lanes, lane: Any) -> Lanes:
    return Lanes(writing.builder.extract_element(lanes.ir, spread(lane, np.int32, 0).ir), lanes.dtype)
