"""Tracers, which stand in for NumPy arrays while a function is compiled, and the LLVM IR that they emit.

Types are promoted as in NumPy and IEEE 754 defines every operation, so a function gives the same bits on
arrays and, compiled, on every CPU.
"""

import threading
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from llvmlite import ir

current = threading.local()
"""Its `builder` is the IRBuilder of the function that this thread is tracing."""

_WEAK = {np.dtype(bool): False, np.dtype(np.int64): 0, np.dtype(np.float64): 0.0}


def _operator(real: str, signed: str, unsigned: str = "", swapped: bool = False) -> Callable[..., "Tracer"]:
    def method(self: "Tracer", other: Any) -> "Tracer":
        if isinstance(other, tuple):
            return NotImplemented
        a, b = promote(other, self) if swapped else promote(self, other)
        if not signed and a.dtype.kind != "f":
            a, b = a.astype(np.float64), b.astype(np.float64)
        if not (name := {"f": real, "u": unsigned or signed}.get(a.dtype.kind, signed)):
            raise TypeError("In compiled code, //, % and the bitwise operators take only integers.")
        return Tracer(getattr(current.builder, name)(a.ir, b.ir), a.dtype)

    return method


def _comparison(sign: str) -> Callable[..., Any]:
    def method(self: "Tracer", other: Any) -> "Tracer":
        a, b = promote(self, other)
        name = {"f": "fcmp_ordered", "i": "icmp_signed"}.get(a.dtype.kind, "icmp_unsigned")
        return Tracer(getattr(current.builder, name)(sign, a.ir, b.ir), bool)

    return method


class Tracer:
    """A value that is known only at run time: a SIMD vector of `width` lanes, or a scalar if that is 0."""

    __array_ufunc__ = __iter__ = None

    def __init__(self, value: Any, dtype: Any) -> None:
        self.ir, self.dtype, self.width = value, np.dtype(dtype), getattr(value.type, "count", 0)

    __add__ = __radd__ = _operator("fadd", "add")
    __mul__ = __rmul__ = _operator("fmul", "mul")
    __sub__, __rsub__ = _operator("fsub", "sub"), _operator("fsub", "sub", swapped=True)
    __truediv__, __rtruediv__ = _operator("fdiv", ""), _operator("fdiv", "", swapped=True)
    __floordiv__, __mod__ = _operator("", "udiv"), _operator("", "urem")  # Not for negative numbers.
    __and__ = __rand__ = _operator("", "and_")
    __or__ = __ror__ = _operator("", "or_")
    __xor__ = __rxor__ = _operator("", "xor")
    __lshift__, __rlshift__ = _operator("", "shl"), _operator("", "shl", swapped=True)
    __rshift__ = _operator("", "ashr", "lshr")
    __lt__, __le__, __gt__, __ge__ = map(_comparison, ["<", "<=", ">", ">="])
    __eq__, __ne__ = _comparison("=="), _comparison("!=")

    def __neg__(self) -> "Tracer":
        return Tracer(current.builder.fneg(self.ir), self.dtype) if self.dtype.kind == "f" else 0 - self

    def __invert__(self) -> "Tracer":
        return self ^ (True if self.dtype.kind == "b" else -1)

    def __abs__(self) -> "Tracer":
        return self.intrinsic("fabs") if self.dtype.kind == "f" else (self < 0).select(-self, self)

    def __bool__(self) -> bool:
        raise TypeError("This value is not known while compiling. Use `where` or `cond` instead of `if`.")

    def __getitem__(self, lane: Any) -> "Tracer":
        return Tracer(current.builder.extract_element(self.ir, broadcast(lane, np.int32, 0).ir), self.dtype)

    def with_lane(self, lane: int, item: "Tracer") -> "Tracer":
        return Tracer(current.builder.insert_element(self.ir, item.ir, ir.IntType(32)(lane)), self.dtype)

    def take(self, lanes: Iterable[int], then: "Tracer | None" = None) -> "Tracer":
        """These lanes. Their numbers run on into those of `then`."""
        mask = broadcast(np.array(lanes), np.int32, 0)
        other = self if then is None else then
        return Tracer(current.builder.shuffle_vector(self.ir, other.ir, mask.ir), self.dtype)

    def astype(self, dtype: Any) -> "Tracer":
        old, new = self.dtype, np.dtype(dtype)
        if old == new:
            return self
        if new.kind == "b":
            return self != 0
        if self.width and old == np.int64 and new.kind == "f":
            return _int64_to_float(self, new)
        grows = new.itemsize > old.itemsize or old.kind == "b"
        if old.kind == "f":
            name = "fptosi" if new.kind != "f" else "fpext" if grows else "fptrunc"
        elif new.kind == "f":
            name = "sitofp" if old.kind == "i" else "uitofp"
        else:
            name = "trunc" if not grows else "sext" if old.kind == "i" else "zext"
        return Tracer(getattr(current.builder, name)(self.ir, llvm_type(new, self.width)), new)

    def view(self, dtype: Any) -> "Tracer":
        """The same bits as another type; as in NumPy, a narrower one gives more lanes."""
        width = self.width * self.dtype.itemsize // np.dtype(dtype).itemsize
        return Tracer(current.builder.bitcast(self.ir, llvm_type(np.dtype(dtype), width)), dtype)

    def select(self, yes: Any, no: Any) -> "Tracer":
        yes, no = promote(yes, no, self.width)
        return Tracer(current.builder.select(self.astype(bool).ir, yes.ir, no.ir), yes.dtype)

    def bits(self) -> "Tracer":
        """A mask as one integer, with bit k for lane k."""
        packed = current.builder.bitcast(self.ir, ir.IntType(self.width or 1))
        return Tracer(current.builder.zext(packed, ir.IntType(64)), np.int64)

    def intrinsic(self, name: str) -> "Tracer":
        """Apply one of LLVM's functions of a float, such as sqrt."""
        module, kind = current.builder.module, self.ir.type
        name = f"llvm.{name}.{f'v{self.width}' if self.width else ''}f{8 * self.dtype.itemsize}"
        function = module.globals.get(name) or ir.Function(module, ir.FunctionType(kind, [kind]), name)
        return Tracer(current.builder.call(function, [self.ir]), self.dtype)


def llvm_type(dtype: np.dtype[Any], width: int = 0) -> Any:
    if dtype.kind == "f":
        element = ir.FloatType() if dtype.itemsize == 4 else ir.DoubleType()
    else:
        element = ir.IntType(1 if dtype.kind == "b" else 8 * dtype.itemsize)
    return ir.VectorType(element, width) if width else element


def broadcast(value: Any, dtype: Any, width: int) -> Tracer:
    """A number or a tracer as a tracer of this type and width. A NumPy array gives one lane for each item."""
    dtype = np.dtype(dtype)
    if not isinstance(value, Tracer):
        array, element = np.array(value).astype(dtype), llvm_type(dtype)
        items = [element(item if dtype.kind == "f" else int(item)) for item in array.ravel().tolist()]
        items = items if array.ndim else items * max(width, 1)
        return Tracer(llvm_type(dtype, len(items))(items) if width or array.ndim else items[0], dtype)
    value = value.astype(dtype)
    if value.width == width:
        return value
    return Tracer(llvm_type(dtype, width)(ir.Undefined), dtype).with_lane(0, value).take([0] * width)


def result_type(*values: Any) -> tuple[np.dtype[Any], int]:
    """The type and width of a result. A 64-bit scalar adopts the other's type, as Python's numbers do."""
    kinds = [
        (v.dtype if v.width else _WEAK.get(v.dtype, v.dtype)) if isinstance(v, Tracer) else v for v in values
    ]
    widths = [len(v) if isinstance(v, np.ndarray) else getattr(v, "width", 0) for v in values]
    return np.result_type(*kinds), max(widths)


def promote(a: Any, b: Any, least_width: int = 0) -> tuple[Tracer, Tracer]:
    """Both values in their common type and width."""
    dtype, width = result_type(a, b)
    return broadcast(a, dtype, max(width, least_width)), broadcast(b, dtype, max(width, least_width))


def concatenate(parts: list[Tracer]) -> Tracer:
    """The lanes of 2, 4, 8 or so on vectors of one width, one after another."""
    while len(parts) > 1:
        parts = [a.take(range(2 * a.width), b) for a, b in zip(parts[::2], parts[1::2], strict=True)]
    return parts[0]


def lane_indices(width: int) -> Tracer:
    """0, 1, 2 and so on, as int32."""
    return broadcast(np.arange(width), np.int32, width)


def _int64_to_float(integers: Tracer, dtype: np.dtype[Any]) -> Tracer:
    """Correctly rounded. AVX2 has no such instruction, so each half is laid into a float's mantissa."""
    if dtype == np.float32:  # Make the bits that a float64 would drop sticky, or it is rounded twice.
        sticky = (integers | ((integers & 0x7FF) + 0x7FF)) & ~0x7FF
        integers = (abs(integers) < 1 << 53).select(integers, sticky)
    low = ((integers & 0xFFFFFFFF) | 0x4330000000000000).view(np.float64)
    high = ((integers.view(np.uint64) >> 32) ^ 0x4530000080000000).view(np.float64)
    return ((high - float(2**84 + 2**63 + 2**52)) + low).astype(dtype)
