"""Object code, kept on disk for the next start. A file starts with a checksum, so damage is noticed."""

import hashlib
import inspect
import os
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import platformdirs

_COMPILER = Path(__file__).parent
_IMPORTED_AT = time.time()
_CHECKSUM = hashlib.sha256().digest_size


def cached(function: Callable[..., Any], key: str, compile: Callable[[], bytes]) -> bytes:
    """The code of a function: from the cache, or compiled and saved. `key` tells its variants apart."""
    source = Path(inspect.getfile(function))
    if not source.is_file():
        return compile()
    digest = hashlib.sha256(f"{key} {llvmlite.__version__}".encode()).hexdigest()[:16]
    name = Path(source_digest(source.parent), f"{function.__name__}-{digest}.o")
    homes = os.environ.get("NUMBA_CACHE_DIR"), platformdirs.user_cache_dir("vicsek-gui", False)
    files = [Path(home, name) for home in homes if home]
    for file in files:
        with suppress(OSError):
            content = file.read_bytes()
            if content[:_CHECKSUM] == _checksum(file, content[_CHECKSUM:]):
                return content[_CHECKSUM:]
    code = compile()
    for file in files:
        with suppress(OSError):
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(_checksum(file, code) + code)
            break
    return code


def _checksum(file: Path, content: bytes) -> bytes:
    return hashlib.sha256(file.name.encode() + content).digest()


@cache
def source_digest(folder: Path) -> str:
    """A name that hashes the source of the compiler, and of the package beside it that holds this folder."""
    package = next((each for each in folder.parents if each.parent == _COMPILER.parent), folder)
    files = sorted([*package.rglob("*.py"), *_COMPILER.rglob("*.py")])
    if any(_IMPORTED_AT < file.stat().st_mtime <= time.time() for file in files):
        return f"{package.name}-{_IMPORTED_AT}"  # Edited or upgraded since: the files are not what runs.
    return f"{package.name}-{hashlib.sha256(b''.join(map(Path.read_bytes, files))).hexdigest()[:16]}"
