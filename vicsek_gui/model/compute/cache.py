"""Compiled code, kept on disk for the next start.

numba's own cache notices an edit only in a kernel's own file, and trusts whatever it reads: an empty file
stops every start, and a garbled one can crash it. This one takes its place, and compiles again instead.
"""

import contextlib
import hashlib
import os
import pickle
import sys
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import platformdirs
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

_MODEL = Path(__file__).parents[1]
_CHECKSUM = hashlib.sha256().digest_size


class CheckedCache(NullCache):
    """One file for each compiled function, which starts with the checksum of the rest."""

    def __init__(self, function: Any) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        for file in self._files(signature, context.codegen()):
            with contextlib.suppress(OSError):
                content = file.read_bytes()
                if content[:_CHECKSUM] == _checksum(file, content[_CHECKSUM:]):
                    rtsys.initialize(context)  # All that loading needs; the whole set-up takes 0.3 s.
                    return CompileResult._rebuild(context, *pickle.loads(content[_CHECKSUM:]))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:
            return
        content = serialize.dumps(result._reduce())
        for file in self._files(signature, result.codegen):
            with contextlib.suppress(OSError):
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_bytes(_checksum(file, content) + content)
                return

    def _files(self, signature: Any, codegen: Any) -> list[Path]:
        function = self._function
        versions = sys.version, numba.__version__, llvmlite.__version__, codegen.magic_tuple()
        key = repr((function.__module__, function.__qualname__, str(signature), versions))
        name = f"{function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:16]}.nbc"
        folder = _folder_name(Path(function.__code__.co_filename).parent)
        homes = os.environ.get("NUMBA_CACHE_DIR"), platformdirs.user_cache_dir("vicsek-gui", False)
        return [Path(home, folder, name) for home in homes if home]


def _checksum(file: Path, content: bytes) -> bytes:
    return hashlib.sha256(file.name.encode() + content).digest()


@cache
def _folder_name(package: Path) -> str:
    """Named after all the source that the kernels of a package can depend on."""
    package = _MODEL if package.is_relative_to(_MODEL) else package
    files = {*package.rglob("*.py"), *_MODEL.rglob("*.py")}
    source = b"".join(path.read_bytes() for path in sorted(files))
    return f"{package.name}-{hashlib.sha256(source).hexdigest()[:16]}"
