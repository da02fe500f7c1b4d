"""Compile functions with numba, and cache the result wherever that is possible."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# No `fastmath`: it would let each CPU round in its own way. No `parallel`: it aborts under two callers.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the GIL."""
    folder = _cache_folder(Path(function.__code__.co_filename).parent)
    configured, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder or ""
    try:
        return cast(Function, numba.njit(nogil=True, cache=folder is not None, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = configured


def inlined(function: Function) -> Function:
    """Let kernels call a function, at no cost. Called from Python it stays plain Python."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


@cache
def _cache_folder(package: Path) -> str | None:
    """A writable folder named after the package's source.

    numba notices an edit only in a kernel's own file, and would go on running the old form of a rule.
    """
    source = b"".join(path.read_bytes() for path in sorted(package.glob("*.py")))
    name = f"{package.name}-{hashlib.sha256(source).hexdigest()[:16]}"
    for home in (os.environ.get("NUMBA_CACHE_DIR"), platformdirs.user_cache_dir("vicsek-gui", False)):
        if home:
            try:
                Path(home, name).mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=Path(home, name)).close()
            except OSError:
                continue
            return str(Path(home, name))
    return None
