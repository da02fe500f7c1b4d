"""Turn functions into machine code that runs without the GIL."""

import hashlib
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, register_jitable

from vicsek_gui.model.compute.buffers import Buffer
from vicsek_gui.model.compute.cache import CheckedCache
from vicsek_gui.model.compute.lanes import Lanes, spread, writing

Function = TypeVar("Function", bound=Callable[..., Any])

# No `fastmath`: it would let each CPU round in its own way. No `parallel`: it aborts under two callers.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Have numba compile a function of plain loops, which Python calls."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = CheckedCache(function)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """Let such kernels call a function, at no cost. Called from Python it stays plain Python."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


class Traced:
    """A function that is compiled by running it on `Lanes`, which is many times quicker than numba's way.

    It takes arrays, numbers and tuples of them, after some arguments that are `fixed` while compiling. It
    may return a whole number. Types must stay as in the first call.
    """

    def __init__(self, function: Callable[..., Any], fixed: tuple[Any, ...]) -> None:
        def write(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            writing.builder = builder
            result = function(*fixed, *_symbolic(context, signature.args[0], args[0]))
            return spread(0 if result is None else result, np.int64, 0).ir

        body = intrinsic(lambda _, args: (types.int64(args), write))

        def entry(args: Any) -> int:
            return body(args)

        # The name is the code's key in the cache, and its symbol once loaded.
        parts = [(part.__module__, part.__name__) if callable(part) else part for part in (function, *fixed)]
        entry.__name__ = function.__name__.lstrip("_")
        entry.__qualname__ = f"{entry.__name__}_{hashlib.sha256(repr(parts).encode()).hexdigest()[:16]}"
        self._kernel: Any = kernel(entry)
        self._compiler: threading.Thread | None = None

    def __call__(self, *args: Any) -> int:
        return self._kernel(args)

    def ready_within(self, seconds: float, args: tuple[Any, ...]) -> bool:
        """Whether a call would start at once. If not, another thread now compiles it."""
        if not self._kernel.overloads and self._compiler is None:
            signature = (numba.typeof(args),)
            self._compiler = threading.Thread(target=self._kernel.compile, args=(signature,), name="compiler")
            self._compiler.start()
        if self._compiler and not self._kernel.overloads:
            self._compiler.join(seconds)
            return not self._compiler.is_alive()
        return True


@cache
def traced(function: Callable[..., Any], *fixed: Any) -> Traced:
    return Traced(function, fixed)


def _symbolic(context: Any, kind: Any, value: Any) -> Any:
    builder = writing.builder
    if isinstance(kind, types.Array):
        assert kind.layout == "C"
        array = context.make_array(kind)(context, builder, value)
        shape = tuple(Lanes(size, np.int64) for size in cgutils.unpack_tuple(builder, array.shape))
        return Buffer(array.data, kind.dtype.name, shape)
    if isinstance(kind, types.BaseTuple):
        parts = [_symbolic(context, each, builder.extract_value(value, k)) for k, each in enumerate(kind)]
        return kind.instance_class(*parts) if isinstance(kind, types.BaseNamedTuple) else tuple(parts)
    return Lanes(value, kind.name)
