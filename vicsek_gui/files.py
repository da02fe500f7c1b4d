"""Reading text as people really save it, and writing files so that nothing is lost."""

import codecs
import os
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def read_text(path: str | Path, limit: int) -> str:
    """The text of a UTF-8, UTF-16, UTF-32 or Windows-1252 file of at most `limit` bytes, with \\n endings."""
    try:
        if not stat.S_ISREG(Path(path).stat().st_mode):
            raise OSError("it is a folder" if Path(path).is_dir() else "it is not an ordinary file")
        if Path(path).stat().st_size > limit:
            raise ValueError(f"{path} is larger than the limit of {limit / 1e6:g} MB.")
        data = Path(path).read_bytes()
    except OSError as error:
        raise _explained(error, f"Cannot read {path}") from None
    try:
        text = _decoded(data)
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        raise ValueError(f"{path} is not a text file, or is damaged. Save it as plain text in UTF-8.")
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def check_writable(path: str | Path, overwrite: bool) -> None:
    """Raise OSError now if writing this file would fail later, or would replace one unasked."""
    _reserve_beside(Path(path), overwrite).unlink()


@contextmanager
def atomic_path(path: str | Path, overwrite: bool) -> Iterator[Path]:
    """Give an empty file with the same suffix to write to. It becomes `path` only if the block succeeds."""
    path = Path(path)
    temporary = _reserve_beside(path, overwrite)
    try:
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        _check_target(path, overwrite)  # Another program may have made it meanwhile.
        with suppress(OSError):
            shutil.copymode(path, temporary)
        temporary.replace(os.path.realpath(path))
    except OSError as error:
        raise _explained(error, f"Cannot write {path}") from None
    finally:
        temporary.unlink(missing_ok=True)


def _decoded(data: bytes) -> str:
    for marks, encoding in _MARKS:
        if data.startswith(marks):
            return data.decode(encoding)
    # Unmarked UTF-16 shows itself by a zero in every other byte.
    head = data[:400]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) / 4:
            return data.decode(encoding)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252")


def _reserve_beside(path: Path, overwrite: bool) -> Path:
    temporary = Path(os.path.realpath(path)).parent / f".vicsek-{os.urandom(4).hex()}{path.suffix}"
    try:
        _check_target(path, overwrite)
        if not temporary.parent.is_dir():
            raise FileNotFoundError(f"there is no folder {path.parent}")
        temporary.touch(exist_ok=False)
    except OSError as error:
        raise _explained(error, f"Cannot write {path}") from None
    return temporary


def _check_target(path: Path, overwrite: bool) -> None:
    if not path.exists():
        return
    if not path.is_file():
        raise OSError("it is a folder" if path.is_dir() else "it is not an ordinary file")
    if not overwrite:
        raise FileExistsError("it exists already. Choose another name, or replace it with --overwrite")
    if not os.access(path, os.W_OK):
        raise PermissionError("it is read-only")


def _explained(error: OSError, failure: str) -> OSError:
    """The same kind of error, as one sentence without an error number."""
    kind = type(error) if type(error).__module__ == "builtins" else OSError
    reason = (error.strerror or str(error)).rstrip(".")
    return kind(f"{failure}: {reason[:1].lower()}{reason[1:]}.")
