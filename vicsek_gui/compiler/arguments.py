"""The calling convention. A compiled function takes one pointer, to its arguments as 64-bit words.

Arguments are numbers, C-ordered NumPy arrays and nested tuples of them. A number is one word, and an array
is its address followed by its shape. The function returns an int64.
"""

import struct
from collections.abc import Callable
from ctypes import addressof, c_char
from functools import cache
from itertools import count
from typing import Any

import numpy as np
from llvmlite import ir

from vicsek_gui.compiler.buffers import Buffer
from vicsek_gui.compiler.control import tree_map
from vicsek_gui.compiler.tracing import Tracer, broadcast, current, llvm_type

_WORD = ir.IntType(64)
_INTEGERS = [struct.Struct(f"{count}q").pack for count in (1, 2, 3)]


class Packed:
    """An argument with its words, which are worked out once and may serve many calls."""

    __slots__ = ("signature", "value", "words")

    def __init__(self, value: Any) -> None:
        words: list[bytes] = []
        signature: list[Any] = []
        _pack((value,), words, signature)
        self.value, self.words = value, b"".join(words)
        self.signature: str = _described(tuple(signature))
        """All that the compiled code depends on."""


_described = cache(repr)  # Text keeps its hash, which a tuple works out anew each time.


def _pack(values: tuple[Any, ...], words: list[bytes], signature: list[Any]) -> None:
    for value in values:
        kind = type(value)
        if kind is Packed:
            words.append(value.words)
            signature.append(value.signature)
        elif kind is np.ndarray:
            try:  # Three times as quick as `ctypes.data`.
                address = addressof(c_char.from_buffer(value)) if value.size else 0
            except TypeError:
                if not value.flags.c_contiguous:
                    raise TypeError("Compiled code takes only C-contiguous arrays.") from None
                address = value.ctypes.data
            words.append(_INTEGERS[value.ndim](address, *value.shape))
            signature += value.dtype, value.ndim
        elif isinstance(value, tuple):
            signature += kind, len(value)
            _pack(value, words, signature)
        elif kind is int or not isinstance(value, float | np.floating):
            words.append(_INTEGERS[0](value))
            signature.append(int)
        else:
            words.append(struct.pack("d", value))
            signature.append(np.float32 if kind is np.float32 else float)


def trace(module: ir.Module, name: str, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    """Add a function to a module, by running it on tracers of the same types as these arguments."""
    compiled = ir.Function(module, ir.FunctionType(_WORD, [_WORD.as_pointer()]), name)
    entry, body = compiled.append_basic_block("entry"), compiled.append_basic_block("start")
    ir.IRBuilder(entry).branch(body)
    builder = current.builder = ir.IRBuilder(body)
    words, indices = Buffer(compiled.args[0], np.int64, (0,)), count()

    def symbolic(value: Any) -> Any:
        if isinstance(value, Packed):
            return tree_map(symbolic, value.value)
        word: Tracer = words[next(indices)]
        if isinstance(value, np.ndarray):
            data = builder.inttoptr(word.ir, llvm_type(value.dtype).as_pointer())
            return Buffer(data, value.dtype, tuple(words[next(indices)] for _ in value.shape))
        if isinstance(value, float | np.floating):
            return word.view(np.float64).astype(np.float32 if type(value) is np.float32 else np.float64)
        return word

    try:
        result = function(*tree_map(symbolic, arguments))
    except TypeError as error:
        if "Tracer" in str(error):
            error.add_note("Instead of **, NumPy or math, use compiler/vectors.py and elementary.py.")
        raise
    builder.ret(broadcast(0 if result is None else result, np.int64, 0).ir)
