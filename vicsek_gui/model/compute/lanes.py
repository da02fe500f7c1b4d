"""Several birds at a time in a vector register, with the manners of a NumPy array.

A function is compiled by running it once on `Lanes`: each operator then writes its LLVM instruction. Types
combine as in NumPy, and IEEE 754 defines every operation, so the function gives the same bits on arrays
and, compiled, on every CPU.
"""

import operator
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils

writing = SimpleNamespace(builder=None)
"""Where instructions go. numba compiles one function at a time."""

INDEX = ir.IntType(32)
_PYTHON_KINDS = {np.dtype(bool): False, np.dtype(np.int64): 0, np.dtype(np.float64): 0.0}


def _operator(real: str, signed: str, unsigned: str = "", swapped: bool = False) -> Callable[..., "Lanes"]:
    def method(self: "Lanes", other: Any) -> "Lanes":
        if isinstance(other, tuple):
            return NotImplemented
        a, b = alike(other, self) if swapped else alike(self, other)
        if not signed and a.dtype.kind != "f":
            a, b = a.astype(np.float64), b.astype(np.float64)
        name = {"f": real, "u": unsigned or signed}.get(a.dtype.kind, signed)
        return Lanes(getattr(writing.builder, name)(a.ir, b.ir), a.dtype)

    return method


def _comparison(sign: str) -> Callable[..., Any]:
    def method(self: "Lanes", other: Any) -> "Lanes":
        a, b = alike(self, other)
        name = {"f": "fcmp_ordered", "i": "icmp_signed"}.get(a.dtype.kind, "icmp_unsigned")
        return Lanes(getattr(writing.builder, name)(sign, a.ir, b.ir), bool)

    return method


class Lanes:
    """One value for each of `width` birds; or, with a width of 0, a plain number known only at run time."""

    __array_ufunc__ = None

    def __init__(self, value: Any, dtype: Any) -> None:
        self.ir, self.dtype, self.width = value, np.dtype(dtype), getattr(value.type, "count", 0)

    __add__ = __radd__ = _operator("fadd", "add")
    __mul__ = __rmul__ = _operator("fmul", "mul")
    __sub__, __rsub__ = _operator("fsub", "sub"), _operator("fsub", "sub", swapped=True)
    __truediv__, __rtruediv__ = _operator("fdiv", ""), _operator("fdiv", "", swapped=True)
    __and__ = __rand__ = _operator("", "and_")
    __or__ = __ror__ = _operator("", "or_")
    __xor__ = __rxor__ = _operator("", "xor")
    __lshift__, __rlshift__ = _operator("", "shl"), _operator("", "shl", swapped=True)
    __rshift__ = _operator("", "ashr", "lshr")
    __lt__, __le__, __gt__, __ge__ = map(_comparison, ["<", "<=", ">", ">="])
    __eq__, __ne__ = _comparison("=="), _comparison("!=")

    def __neg__(self) -> "Lanes":
        return Lanes(writing.builder.fneg(self.ir), self.dtype) if self.dtype.kind == "f" else 0 - self

    def __invert__(self) -> "Lanes":
        return self ^ (True if self.dtype.kind == "b" else -1)

    def __abs__(self) -> "Lanes":
        return self.intrinsic("fabs") if self.dtype.kind == "f" else (self < 0).select(-self, self)

    def __bool__(self) -> bool:
        raise TypeError("This value is not known while compiling. Use `where` or `when` instead of `if`.")

    def astype(self, dtype: Any) -> "Lanes":
        old, new = self.dtype, np.dtype(dtype)
        if old == new:
            return self
        if self.width and old == np.int64 and new.kind == "f":
            return _wide_to_float(self, new)
        grows = new.itemsize > old.itemsize or old.kind == "b"
        if old.kind == "f":
            name = "fptosi" if new.kind != "f" else "fpext" if grows else "fptrunc"
        elif new.kind == "f":
            name = "sitofp" if old.kind == "i" else "uitofp"
        else:
            name = "trunc" if not grows else "sext" if old.kind == "i" else "zext"
        return Lanes(getattr(writing.builder, name)(self.ir, llvm_type(new, self.width)), new)

    def view(self, dtype: Any) -> "Lanes":
        return Lanes(writing.builder.bitcast(self.ir, llvm_type(np.dtype(dtype), self.width)), dtype)

    def select(self, yes: Any, no: Any) -> "Lanes":
        yes, no = alike(yes, no, self.width)
        return Lanes(writing.builder.select(self.ir, yes.ir, no.ir), yes.dtype)

    def bits(self) -> "Lanes":
        """A mask as one number, with bit k for lane k."""
        packed = writing.builder.bitcast(self.ir, ir.IntType(self.width))
        return Lanes(writing.builder.zext(packed, ir.IntType(64)), np.int64)

    def intrinsic(self, name: str) -> "Lanes":
        suffix = f"{f'v{self.width}' if self.width else ''}f{8 * self.dtype.itemsize}"
        shape = ir.FunctionType(self.ir.type, [self.ir.type])
        function = cgutils.get_or_insert_function(writing.builder.module, shape, f"llvm.{name}.{suffix}")
        return Lanes(writing.builder.call(function, [self.ir]), self.dtype)


def llvm_type(dtype: np.dtype[Any], width: int = 0) -> Any:
    if dtype.kind == "f":
        element = ir.FloatType() if dtype.itemsize == 4 else ir.DoubleType()
    else:
        element = ir.IntType(1 if dtype.kind == "b" else 8 * dtype.itemsize)
    return ir.VectorType(element, width) if width else element


def spread(value: Any, dtype: Any, width: int) -> Lanes:
    """A number or lanes as lanes of a given type and width."""
    dtype = np.dtype(dtype)
    if not isinstance(value, Lanes):
        number = np.array(value).astype(dtype).item()
        element = llvm_type(dtype)(number if dtype.kind == "f" else int(number))
        return Lanes(llvm_type(dtype, width)([element] * width) if width else element, dtype)
    value = value.astype(dtype)
    if value.width == width:
        return value
    empty = llvm_type(dtype, width)(ir.Undefined)
    first = writing.builder.insert_element(empty, value.ir, INDEX(0))
    return Lanes(writing.builder.shuffle_vector(first, empty, ir.VectorType(INDEX, width)(None)), dtype)


def common(*values: Any) -> tuple[np.dtype[Any], int]:
    """The type and width in which values meet. As in NumPy, a plain number gives way to an array."""
    kinds = [
        (v.dtype if v.width else _PYTHON_KINDS.get(v.dtype, v.dtype)) if isinstance(v, Lanes) else v
        for v in values
    ]
    return np.result_type(*kinds), max(getattr(value, "width", 0) for value in values)


def alike(a: Any, b: Any, least_width: int = 0) -> tuple[Lanes, Lanes]:
    dtype, width = common(a, b)
    return spread(a, dtype, max(width, least_width)), spread(b, dtype, max(width, least_width))


def lane_numbers(width: int) -> Lanes:
    return Lanes(ir.VectorType(INDEX, width)(list(range(width))), np.int32)


def squared_halves(a: Lanes, b: Lanes) -> Lanes:
    """Each lane holds two numbers of 16 bits. This adds the squares of their differences, which wrap."""
    builder, width = writing.builder, a.width
    halves = (
        Lanes(builder.bitcast(v.ir, llvm_type(np.dtype(np.int16), 2 * width)), np.int16) for v in (a, b)
    )
    apart = operator.sub(*halves).astype(np.int32)
    squares = (apart * apart).ir
    even, odd = (ir.VectorType(INDEX, width)(list(range(k, 2 * width, 2))) for k in (0, 1))
    return Lanes(
        builder.add(*(builder.shuffle_vector(squares, squares, part) for part in (even, odd))), np.int32
    )


def _wide_to_float(whole: Lanes, dtype: np.dtype[Any]) -> Lanes:
    """Rounded as a CPU would, but AVX2 has no such instruction: each half is laid into a float's digits."""
    if dtype == np.float32:  # Make digits that a float64 would drop sticky, or it is rounded twice.
        whole = (abs(whole) < 1 << 53).select(whole, (whole | ((whole & 0x7FF) + 0x7FF)) & ~0x7FF)
    low = ((whole & 0xFFFFFFFF) | 0x4330000000000000).view(np.float64)
    high = ((whole.view(np.uint64) >> 32) ^ 0x4530000080000000).view(np.float64)
    return ((high - float(2**84 + 2**63 + 2**52)) + low).astype(dtype)
