"""Sixteen birds at a time: a SIMD vector type for numba, with the manners of a NumPy array.

A function that uses only operators and the helpers below runs unchanged, and to the same bits, on NumPy
arrays from Python and on lanes inside a kernel. So each rule is written once. LLVM maps the lanes to
whatever vector instructions the CPU has; every operation is exactly defined by IEEE 754 on all of them.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

WIDTH = 16
Values: TypeAlias = Any
"""One value for each of several birds: a NumPy array, or lanes."""

_INDEX = ir.IntType(32)


class Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), WIDTH))


def _compiles_as(function: Any, typer: Callable[..., Any], emit: Callable[..., Any], *patterns: Any) -> None:
    """Teach numba a function. Emitting LLVM directly compiles far sooner than an overload for each type."""
    type_callable(function)(lambda _: typer)
    for pattern in patterns:
        lower_builtin(function, *pattern)(emit)


def _common(a: Any, b: Any) -> Lanes | None:
    """As in NumPy, a plain number takes the type of the lanes that it meets."""
    lanes = {kind for kind in (a, b) if isinstance(kind, Lanes)}
    return lanes.pop() if len(lanes) == 1 else None


def _spread(context: Any, builder: Any, value: Any, kind: Any, lanes: Lanes) -> Any:
    if isinstance(kind, Lanes):
        return value
    empty = context.get_value_type(lanes)(ir.Undefined)
    first = builder.insert_element(empty, context.cast(builder, value, kind, lanes.dtype), _INDEX(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(_INDEX, WIDTH)(None))


def _llvm(builder: Any, name: str, vector: Any, result: Any, *args: Any) -> Any:
    name = f"llvm.{name}.v{WIDTH}{vector.element.intrinsic_name}"
    shape = ir.FunctionType(result, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), args)


def _operator(functions: list[Any], real: str, signed: str, unsigned: str = "", sign: str = "") -> None:
    def typer(a: Any, b: Any) -> Lanes | None:
        lanes = _common(a, b)
        return Lanes(types.boolean) if lanes is not None and sign else lanes

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes = _common(*signature.args)
        assert lanes is not None
        a, b = (_spread(context, builder, *pair, lanes) for pair in zip(args, signature.args, strict=True))
        whole = unsigned if unsigned and lanes.dtype == types.uint32 else signed
        instruction = getattr(builder, real if isinstance(lanes.dtype, types.Float) else whole)
        return instruction(sign, a, b) if sign else instruction(a, b)

    for function in functions:
        _compiles_as(function, typer, emit, (Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes))


_operator([operator.add, operator.iadd], "fadd", "add")
_operator([operator.sub], "fsub", "sub")
_operator([operator.mul], "fmul", "mul")
_operator([operator.truediv], "fdiv", "")
_operator([operator.and_], "", "and_")
_operator([operator.or_], "", "or_")
_operator([operator.xor], "", "xor")
_operator([operator.lshift], "", "shl")
_operator([operator.rshift], "", "ashr", "lshr")
_operator([operator.lt], "fcmp_ordered", "icmp_signed", "icmp_unsigned", "<")
_operator([operator.gt], "fcmp_ordered", "icmp_signed", "icmp_unsigned", ">")


def _unary(function: Any, emit: Callable[[Any, Any, Any, Any], Any], result: Any = None) -> Any:
    """`emit` gets the builder, the vector, its numba element type and the LLVM type of the result."""

    def typer(values: Any) -> Any:
        return (result or values) if isinstance(values, Lanes) else None

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return emit(builder, args[0], signature.args[0].dtype, context.get_value_type(signature.return_type))

    _compiles_as(function, typer, lower, (Lanes,))
    return function


def _elementwise(function: Any, name: str) -> Callable[[Values], Values]:
    return _unary(function, lambda builder, vector, _, to: _llvm(builder, name, to, to, vector))


def _conversion(name: str) -> Callable[[Values], Values]:
    """As `astype`: floats truncate, and integers wrap round."""
    target = getattr(types, name)

    def emit(builder: Any, vector: Any, source: Any, to: Any) -> Any:
        if isinstance(source, types.Float):
            return (
                builder.fpext(vector, to) if isinstance(target, types.Float) else builder.fptosi(vector, to)
            )
        if isinstance(target, types.Float):
            return (builder.sitofp if source.signed else builder.uitofp)(vector, to)
        if source.bitwidth >= target.bitwidth:
            return builder.trunc(vector, to)
        return (builder.sext if source.signed else builder.zext)(vector, to)

    return _unary(lambda values: values.astype(name), emit, Lanes(target))


def _reinterpretation(name: str) -> Callable[[Values], Values]:
    result = Lanes(getattr(types, name))
    return _unary(lambda values: values.view(name), lambda b, vector, _, to: b.bitcast(vector, to), result)


sqrt = _elementwise(lambda values: np.sqrt(values), "sqrt")
rint = _elementwise(lambda values: np.rint(values), "rint")
_elementwise(abs, "fabs")
f32, f64, i32, i64, u32 = map(_conversion, ["float32", "float64", "int32", "int64", "uint32"])
bits_of, from_bits = _reinterpretation("int32"), _reinterpretation("float32")
total = _unary(
    lambda values: values.sum(),
    lambda builder, vector, _, to: _llvm(builder, "vector.reduce.add", vector.type, to, vector),
    types.int64,
)


def where(mask: Values, yes: Values, no: Values) -> Values:
    return np.where(mask, yes, no)


def _emit_where(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    yes, no = (_spread(context, builder, args[k], signature.args[k], signature.return_type) for k in (1, 2))
    return builder.select(args[0], yes, no)


_compiles_as(where, lambda mask, yes, no: _common(yes, no), _emit_where, (Lanes, types.Any, types.Any))


def item(array: Any, index: int) -> int:
    """`array[index]` as an int64, without the test for a negative index."""
    return int(array[index])


def peek(array: Any, index: int) -> int:
    """`array[index]`, read afresh each time, since another thread may write it."""
    return int(array[index])


def load(array: Any, start: int, stop: int) -> Values:
    """Up to WIDTH values from `array[start:stop]`; lanes past the end hold zero."""
    return array[start:stop][:WIDTH]


def store(array: Any, start: int, stop: int, values: Values) -> None:
    array[start:stop][:WIDTH] = values


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    return builder.gep(array.data, [context.cast(builder, args[1], signature.args[1], types.intp)])


def _emit_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    value = builder.load(_address(context, builder, signature, args))
    return context.cast(builder, value, signature.args[0].dtype, types.int64)


def _emit_peek(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.load_atomic(_address(context, builder, signature, args), "monotonic", 8)


def _emit_transfer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    lanes = Lanes(signature.args[0].dtype)
    vector = context.get_value_type(lanes)
    pointer = builder.bitcast(_address(context, builder, signature, args), vector.as_pointer())
    start, stop = (context.cast(builder, args[k], signature.args[k], types.int32) for k in (1, 2))
    count = _spread(context, builder, builder.sub(stop, start), types.int32, Lanes(types.int32))
    mask = builder.icmp_signed("<", ir.VectorType(_INDEX, WIDTH)(list(range(WIDTH))), count)
    if len(args) == 3:
        return _llvm(builder, "masked.load", vector, vector, pointer, _INDEX(4), mask, vector(None))
    _llvm(builder, "masked.store", vector, ir.VoidType(), args[3], pointer, _INDEX(4), mask)
    return context.get_dummy_value()


_AT = (types.Array, types.Integer)
_compiles_as(item, lambda array, index: types.int64, _emit_item, _AT)
_compiles_as(peek, lambda array, index: array.dtype, _emit_peek, _AT)
_compiles_as(load, lambda array, start, stop: Lanes(array.dtype), _emit_transfer, (*_AT, types.Integer))
_compiles_as(
    store,
    lambda array, start, stop, values: types.none if values == Lanes(array.dtype) else None,
    _emit_transfer,
    (*_AT, types.Integer, Lanes),
)
