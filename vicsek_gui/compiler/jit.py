"""`jit`: compile a function at its first call, and run it without the GIL."""

import threading
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from llvmlite import ir

from vicsek_gui.compiler import native
from vicsek_gui.compiler.arguments import Packed, trace
from vicsek_gui.compiler.cache import cached


class Kernel:
    """A function with its static arguments. It is compiled once for each signature of the others."""

    def __init__(self, function: Callable[..., Any], static: tuple[Any, ...] = ()) -> None:
        self.function, self._static, self._lock = function, static, threading.Lock()
        self.variants: dict[str, Callable[[bytes], int]] = {}
        self._compilers: dict[str, threading.Thread] = {}

    @property
    def key(self) -> str:
        """Names the function and its static arguments."""
        parts = (self.function, *self._static)
        return repr([(part.__module__, part.__qualname__) if callable(part) else part for part in parts])

    def __call__(self, *arguments: Any) -> int:
        packed = Packed(arguments)
        compiled = self.variants.get(packed.signature) or self._compile(packed.signature, arguments)
        return compiled(packed.words)

    def ready_within(self, seconds: float, *arguments: Any) -> bool:
        """Whether a call would start at once. If not, a background thread goes on compiling it."""
        signature = Packed(arguments).signature
        if signature in self.variants:
            return True
        if signature not in self._compilers:
            thread = threading.Thread(target=self._compile, args=(signature, arguments), name="compiler")
            thread.start()
            self._compilers[signature] = thread
        self._compilers[signature].join(seconds)
        return not self._compilers[signature].is_alive()

    def llvm_ir(self, *arguments: Any) -> str:
        """The traced function, before it is optimised."""
        module = ir.Module()
        trace(module, "kernel", partial(self.function, *self._static), arguments)
        return str(module)

    def _compile(self, signature: str, arguments: tuple[Any, ...]) -> Callable[[bytes], int]:
        def compile() -> bytes:
            return native.compile_for(native.host(), self.llvm_ir(*arguments))

        with self._lock:
            if signature not in self.variants:
                code = cached(self.function, f"{self.key} {signature} {native.host()}", compile)
                self.variants[signature] = native.load(code, "kernel")
        return self.variants[signature]


@cache
def jit(function: Callable[..., Any], *static: Any) -> Kernel:
    """The kernel of a function, whose first arguments are `static`: fixed while it is traced."""
    return Kernel(function, static)
