"""The driver for this computer's CPU: it compiles a module, and loads the result into the process."""

import ctypes
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import llvmlite.binding as llvm

from vicsek_gui.compiler.codegen import object_code

_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p)  # A call through it releases the GIL.
_engines: list[Any] = []  # Each owns the memory of one function.


class Target(NamedTuple):
    triple: str
    cpu: str
    features: str


@cache
def host() -> Target:
    """This CPU, unless NUMBA_CPU_NAME and NUMBA_CPU_FEATURES name another, as they do for numba."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, cpu, features = llvm.get_process_triple(), os.environ.get("NUMBA_CPU_NAME"), ""
    if cpu is None:
        cpu = usable_cpu(triple, llvm.get_host_cpu_name())
        with suppress(RuntimeError):
            features = llvm.get_host_cpu_features().flatten()
    return Target(triple, cpu, os.environ.get("NUMBA_CPU_FEATURES", features))


def usable_cpu(triple: str, name: str) -> str:
    """On ARM a name only picks a scheduling model, and LLVM aborts in incomplete ones such as oryon-1's."""
    return name if triple.startswith("x86") else "generic"


def compile_for(target: Target, text: str) -> bytes:
    return object_code(text, _machine(target))


def load(code: bytes, name: str) -> Callable[[bytes], int]:
    """The function of this name in an object file. It takes its arguments' words."""
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly("", llvm.create_context()), _machine(host()))
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append((engine, code))
    return _SIGNATURE(engine.get_function_address(name))


def _machine(target: Target) -> Any:
    relocation = "static" if target.triple.startswith("x86") else "default"
    return llvm.Target.from_triple(target.triple).create_target_machine(
        target.cpu, target.features, opt=3, reloc=relocation, codemodel="jitdefault", jit=True
    )
