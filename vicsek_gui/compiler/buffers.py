"""Arrays as traced code sees them. Nothing checks their bounds."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir

from vicsek_gui.compiler.control import Variable, allocate, cond, for_loop, tree_map
from vicsek_gui.compiler.tracing import Tracer, broadcast, concatenate, current, lane_indices, llvm_type
from vicsek_gui.compiler.vectors import i64, minimum, where


class Buffer:
    """A C-ordered array. An item is read as an int64 or float64 scalar, and a row as another buffer."""

    def __init__(self, data: Any, dtype: Any, shape: tuple[Any, ...]) -> None:
        self.data, self.dtype, self.shape, self.ndim = data, np.dtype(dtype), shape, len(shape)

    @classmethod
    def on_stack(cls, size: int, dtype: Any) -> "Buffer":
        return cls(allocate(llvm_type(np.dtype(dtype)), size), dtype, (size,))

    def __getitem__(self, index: Any) -> Any:
        if self.ndim == 2:
            return Buffer(self.address(index * self.shape[1]), self.dtype, self.shape[1:])
        return self.load(index).astype(np.float64 if self.dtype.kind == "f" else np.int64)

    def __setitem__(self, index: Any, values: Any) -> None:
        """Store a scalar, or all lanes of a vector from this index on."""
        values = broadcast(values, self.dtype, getattr(values, "width", 0))
        current.builder.store(values.ir, self.address(index, values.width), align=self.dtype.itemsize)

    def load(self, start: Any, width: int = 0) -> Tracer:
        """`width` items from `start` on, or one as a scalar, in the buffer's own type."""
        return Tracer(current.builder.load(self.address(start, width), align=self.dtype.itemsize), self.dtype)

    def view(self, dtype: Any) -> "Buffer":
        """The same memory as items of another type."""
        pointer = llvm_type(np.dtype(dtype)).as_pointer()
        return Buffer(current.builder.bitcast(self.data, pointer), dtype, (0,))

    def splat(self, index: Any, width: int) -> Tracer:
        """One 32-bit item in every lane. Read as a float, it takes LLVM one instruction, not two."""
        return broadcast(self.view(np.float32).load(index), np.float32, width).view(self.dtype)

    def gather(self, indices: list[Tracer]) -> Tracer:
        """These items, one in each lane."""
        lanes = broadcast(0, self.dtype, len(indices))
        for lane, index in enumerate(indices):
            lanes = lanes.with_lane(lane, self.load(index))
        return lanes

    def put(self, indices: Tracer, values: Any) -> None:
        """As in NumPy, for a vector of indices."""
        values = broadcast(values, self.dtype, indices.width)
        for lane in range(indices.width):
            self[indices[lane]] = values[lane]

    def prefetch(self, index: Any) -> None:
        """Start to fetch an item into the cache."""
        module, pointer, flag = current.builder.module, ir.IntType(8).as_pointer(), ir.IntType(32)
        shape, name = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag]), "llvm.prefetch.p0"
        function = module.globals.get(name) or ir.Function(module, shape, name)
        address = current.builder.bitcast(self.address(index), pointer)
        current.builder.call(function, [address, flag(0), flag(3), flag(1)])

    def atomic_load(self) -> Tracer:
        """The first item, which another thread may write."""
        return Tracer(current.builder.load_atomic(self.data, "acquire", self.dtype.itemsize), self.dtype)

    def fetch_add(self, amount: Any) -> Tracer:
        """Add to the first item atomically, and return what it was."""
        step = broadcast(amount, self.dtype, 0).ir
        return Tracer(current.builder.atomic_rmw("add", self.data, step, "acq_rel"), self.dtype)

    def address(self, index: Any, width: int = 0) -> Any:
        address = current.builder.gep(self.data, [broadcast(index, np.int64, 0).ir], inbounds=True)
        return current.builder.bitcast(address, llvm_type(self.dtype, width).as_pointer())


def either(condition: Tracer, yes: Any, no: Any) -> Any:
    """`where` for two trees of buffers."""

    def one(a: Buffer, b: Buffer) -> Buffer:
        shape = tree_map(lambda x, y: where(condition, x, y), a.shape, b.shape)
        return Buffer(current.builder.select(condition.ir, a.data, b.data), a.dtype, shape)

    return tree_map(one, yes, no)


def get_item(arrays: Any, index: Any) -> Any:
    """`array[index]` for each of a tree of buffers or NumPy arrays."""
    return tree_map(lambda array: array[index], arrays)


def set_item(arrays: Any, index: Any, values: Any) -> None:
    """`array[index] = value` for each of a tree of buffers or NumPy arrays."""
    tree_map(lambda array, value: array.__setitem__(index, value), arrays, values)


def load(buffers: Any, start: Tracer, stop: Any, width: int) -> Any:
    """`width` lanes from each of a tree of buffers. Lanes at `stop` and beyond repeat the last item.

    Masked loads and stores would be shorter, but are slow on AMD's CPUs and missing on ARM.
    """

    def one_by_one() -> Any:
        lanes = Variable(tree_map(lambda buffer: broadcast(0, buffer.dtype, width), buffers))
        for lane in for_loop(0, width):
            row, here = minimum(start + lane, stop - 1), lane_indices(width) == lane
            lanes.value = tree_map(lambda b, old: where(here, b[row], old), buffers, lanes.value)
        return lanes.value

    return cond(start + width <= stop, lambda: tree_map(lambda b: b.load(start, width), buffers), one_by_one)


def store(buffers: Any, start: Tracer, stop: Any, width: int, values: Any) -> None:
    """`width` lanes into each of a tree of buffers, but none at `stop` or beyond."""
    values = tree_map(lambda buffer, lanes: broadcast(lanes, buffer.dtype, width), buffers, values)

    def one_by_one() -> None:
        for row in for_loop(start, stop):
            set_item(buffers, row, get_item(values, row - start))

    cond(start + width <= stop, lambda: set_item(buffers, start, values), one_by_one)


def map_lanes(function: Callable[..., Any], inputs: Any, out: Any, start: Any, stop: Any, width: int) -> None:
    """`out[start:stop] = function(*inputs[start:stop])`, for trees of buffers, `width` items at a time."""
    for first in for_loop(start, stop, width):
        store(out, first, stop, width, function(*load(inputs, first, stop, width)))


def take_records(array: Any, rows: Any, size: int) -> list[Any]:
    """For a flat buffer or NumPy array of records of `size` items: each field of these records."""
    if not isinstance(array, Buffer):
        return list(array.reshape(-1, size)[rows].T)
    records = concatenate([array.load(i64(rows[lane]) * size, size) for lane in range(rows.width)])
    return [records.take(range(field, records.width, size)) for field in range(size)]


def prefetch_records(array: Any, rows: Any, size: int) -> None:
    """A hint that these records will soon be used."""
    for lane in range(rows.width) if isinstance(array, Buffer) else ():
        array.prefetch(i64(rows[lane]) * size)


def put_records(array: Any, rows: Any, fields: list[Any]) -> None:
    """The reverse of `take_records`."""
    size = len(fields)
    if not isinstance(array, Buffer):
        array.reshape(-1, size)[rows] = np.transpose(np.broadcast_arrays(*fields))
        return
    table = concatenate([broadcast(field, array.dtype, rows.width) for field in fields])
    for lane in range(rows.width):
        array[i64(rows[lane]) * size] = table.take(range(lane, table.width, rows.width))
