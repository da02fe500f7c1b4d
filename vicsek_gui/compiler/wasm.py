"""The driver for WebAssembly. An object file needs no linker: its host supplies the memory and the stack."""

import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite.binding as llvm
import numpy as np

from vicsek_gui.compiler.arguments import Packed
from vicsek_gui.compiler.cache import cached, source_digest
from vicsek_gui.compiler.codegen import object_code
from vicsek_gui.compiler.control import tree_map
from vicsek_gui.compiler.jit import Kernel

STACK_BYTES = 1 << 20
"""The stack lies at the start of memory, and grows downward from here."""
_ALIGNMENT = 64
_tracing = threading.Lock()
_LARGE = 600_000  # Characters of IR, which take some seconds.


class Layout(NamedTuple):
    """Where a tree of arrays lies in a module's memory."""

    addresses: Any
    """The same tree, with an address for each array."""
    words: list[int]
    """The packed arguments. The host writes them as int64 at STACK_BYTES, and passes that address."""
    size: int


def layout_of(arrays: Any) -> Layout:
    words: list[int] = []
    end = STACK_BYTES + len(Packed(arrays).words)

    def place(array: np.ndarray[Any, Any]) -> int:
        nonlocal end
        address = end + -end % _ALIGNMENT
        words.extend((address, *array.shape))
        end = address + array.nbytes
        return address

    return Layout(tree_map(place, arrays), words, end + _ALIGNMENT)


def compile_module(kernel: Kernel, arguments: tuple[Any, ...], uses: Path) -> bytes:
    """A module that exports `kernel`. Several may share one memory. It may call the package in `uses`.

    llvmlite compiles one thing at a time, so a large module goes to a process of its own.
    """

    def compile() -> bytes:
        # No jump tables or lookup tables: they would be data at an address that all modules share.
        attributes = '"wasm-export-name"="kernel" "no-jump-tables"="true"'
        with _tracing:  # Tracing holds the GIL. One at a time lets the first process start early.
            text = kernel.llvm_ir(*arguments).replace("\n{\n", f" {attributes}\n{{\n", 1)
        if len(text) > _LARGE and not getattr(sys, "frozen", False):
            with suppress(OSError, subprocess.CalledProcessError):
                command, path = [sys.executable, "-P", "-m", __name__], os.pathsep.join(map(str, sys.path))
                env = os.environ | {"PYTHONPATH": path}
                done = subprocess.run(command, input=text.encode(), capture_output=True, check=True, env=env)
                return done.stdout
        return _generate(text)

    key = f"{kernel.key} {Packed(arguments).signature} {source_digest(uses)}"
    return cached(kernel.function, key, compile)


def _generate(text: str) -> bytes:
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    machine = llvm.Target.from_triple("wasm32-unknown-unknown").create_target_machine(
        "generic", "+simd128,+nontrapping-fptoint,+bulk-memory", opt=2, codemodel="default"
    )
    return object_code(text, machine)


if __name__ == "__main__":
    sys.stdout.buffer.write(_generate(sys.stdin.buffer.read().decode()))
