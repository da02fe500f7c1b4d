"""Which of the user's files a file of rules imports, and how they come to be read afresh."""

import ast
import importlib
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib.util import cache_from_source, decode_source
from pathlib import Path

from vicsek_gui.model.user_rules.defining.source import is_installed, is_user_module, tree_of, user_modules

Stamp = tuple[int, int, int] | None
"""It changes whenever a file is saved. None if there is no such file."""

_imported: dict[Path, dict[Path, Stamp]] = {}


def stamp_of(path: Path) -> Stamp:
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_mtime_ns, found.st_size, found.st_ino


def imported_by(path: Path) -> dict[Path, Stamp]:
    """The files that the last load of `path` imported or tried to, even if it failed."""
    return _imported.get(path, {})


@contextmanager
def fresh_imports(path: Path, text: str) -> Iterator[None]:
    """The file may import its neighbours. All the user's modules that it loads are forgotten afterwards."""
    _forget_if_edited(imported_by(path))
    importlib.invalidate_caches()
    before, writes, folder = set(sys.modules), sys.dont_write_bytecode, str(path.parent)
    # Last, so that a neighbour called random.py hides nothing from the threads that import meanwhile.
    sys.path.append(folder)
    sys.dont_write_bytecode = True
    try:
        yield
    finally:
        sys.dont_write_bytecode = writes
        loaded = {name: file for name, file in user_modules().items() if name not in before}
        _imported[path] = _with_their_imports([*_imported_files(text, path), *filter(None, loaded.values())])
        with suppress(ValueError):  # The file may have removed it.
            del sys.path[-1 - sys.path[::-1].index(folder)]
        for name in loaded:
            sys.modules.pop(name, None)


def _forget_if_edited(files: dict[Path, Stamp]) -> None:
    """Unload edited modules that outlive a load: those imported by a script, or by a running rule."""
    if edited := [file for file, stamp in files.items() if stamp_of(file) != stamp]:
        modules = user_modules()
        packages = {name.partition(".")[0] for name, file in modules.items() if file in files}
        for name in modules:
            if name.partition(".")[0] in packages:
                sys.modules.pop(name, None)
    for file in edited:
        with suppress(OSError):  # Python would trust it after an edit of equal length in the same second.
            Path(cache_from_source(str(file))).unlink()


def _with_their_imports(files: Iterable[Path]) -> dict[Path, Stamp]:
    stamps: dict[Path, Stamp] = {}
    waiting = list(files)
    while waiting:
        if (file := waiting.pop()) not in stamps:
            stamps[file] = stamp_of(file)
            with suppress(OSError, SyntaxError, ValueError):
                waiting += _imported_files(decode_source(file.read_bytes()), file)
    return stamps


def _imported_files(text: str, path: Path) -> Iterator[Path]:
    """The user's files that its import statements mean, whether or not those have run, or could."""
    searched = {Path(entry).resolve() for entry in sys.path if not is_installed(str(entry))}
    for node in ast.walk(tree_of(text)):
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        level, package = getattr(node, "level", 0), getattr(node, "module", None) or ""
        for alias in node.names:
            parts = f"{package}.{alias.name}".strip(".").split(".")
            if not level and parts[0] in sys.modules and not is_user_module(sys.modules[parts[0]]):
                continue
            for folder in path.parents[level - 1 : level] if level else searched:
                for end in range(1, len(parts) + 1):
                    place = folder.joinpath(*parts[:end])
                    if is_installed(str(place)) or not place.parent.is_dir():
                        break
                    yield place.with_suffix(".py")  # Even if it is missing: writing it may mend an error.
                    if place.is_dir():
                        yield place / "__init__.py"
