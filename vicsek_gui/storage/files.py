"""Reading text as people really save it, and writing files so that nothing is lost."""

import codecs
import errno
import itertools
import os
import re
import shutil
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_STRAY = re.compile("[\udc80-\udcff]")
_IN_USE = "another program, such as Excel, has it open. Close it there"
_REASONS = {
    errno.EACCES: "you have no permission for that file or folder",
    errno.EPERM: "you have no permission for that file or folder",
    errno.EROFS: "the folder is read-only",
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "your share of the disk is used up",
    errno.EFBIG: "the file is too large for this disk",
    errno.EBUSY: _IN_USE,
    errno.EISDIR: "it is a folder",
    errno.ENOTDIR: "a part of its path is a file, not a folder",
    errno.ENAMETOOLONG: "its name is too long",
    errno.EIO: "the disk or the network drive does not answer",
}
# Windows' own numbers, which Python reports all as "Permission denied".
_ACCESS_DENIED, _WRITE_PROTECTED, _SHARING_VIOLATIONS = 5, 19, (32, 33)
_RETRY_DELAYS = (0.02, 0.05, 0.1, 0.3)
"""Seconds. On Windows a virus scanner or a sync client holds each new file for a moment."""


class FileInUse(PermissionError):
    """Another program holds the file, so a later attempt may succeed."""


def read_bytes(path: str | Path, limit: int) -> bytes:
    try:
        if not stat.S_ISREG(Path(path).stat().st_mode):
            raise OSError("it is a folder" if Path(path).is_dir() else "it is not an ordinary file")
        if Path(path).stat().st_size > limit:
            raise ValueError(f"{path} is larger than the limit of {limit / 1e6:g} MB.")
        return Path(path).read_bytes()
    except OSError as error:
        raise explained(error, f"Cannot read {path}") from error


def read_text(path: str | Path, limit: int, note: Callable[[str], object] = lambda text: None) -> str:
    """The text of a UTF-8, UTF-16, UTF-32 or Windows-1252 file of at most `limit` bytes, with \\n endings.

    Nothing in a file tells Windows-1252 from other code pages, so `note` is told when that is assumed.
    """
    data, guessed = read_bytes(path, limit), False
    try:
        text, guessed = _decoded(data)
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        raise ValueError(
            f"{path} is not a text file, is damaged, or has an unknown encoding. Save it as text in UTF-8."
        )
    if guessed:
        note(
            f"{path} is not in UTF-8, so letters outside English may be misread. "
            "In your editor, choose Save As and the encoding UTF-8."
        )
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def check_writable(path: str | Path, overwrite: bool) -> None:
    """Raise OSError now if writing this file would fail later, or would replace one unasked."""
    _temporary_beside(Path(path), overwrite).unlink()


def unused_name(path: Path) -> Path:
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(name for name in itertools.chain([path], numbered) if not name.exists())


def partial_name(path: Path) -> Path:
    """A free name for the unfinished output of long work, which the user can find after a crash."""
    return unused_name(path.with_stem(f"{path.stem}.partial"))


def reason_for(error: BaseException) -> str:
    """The cause of a failure to read or write, in plain words, without a number or the file's name."""
    while isinstance(error.__cause__, OSError):  # It has been explained before.
        error = error.__cause__
    if (windows := getattr(error, "winerror", None)) in _SHARING_VIOLATIONS:
        return _IN_USE
    number = errno.EROFS if windows == _WRITE_PROTECTED else getattr(error, "errno", None)
    reason = _REASONS.get(number or 0) or (getattr(error, "strerror", None) or str(error)).rstrip(".")
    return reason[:1].lower() + reason[1:]


def explained(error: OSError, failure: str) -> OSError:
    """The same kind of error as one sentence, such as "Cannot write a.csv: the disk is full".

    Raise it `from error`, so that `reason_for` still finds the cause alone.
    """
    reason = reason_for(error)
    kind = type(error) if type(error).__module__ == "builtins" else OSError
    return (FileInUse if reason == _IN_USE else kind)(f"{failure}: {reason}.")


def message_for(error: BaseException) -> str:
    """What to show of any error: our own words as they are, and the system's without "[Errno 30]"."""
    if not (isinstance(error, OSError) and error.errno):
        return str(error)
    return str(explained(error, f"Cannot use {error.filename}" if error.filename else "Cannot go on"))


def make_folder(folder: Path) -> Path:
    try:
        if any(part.is_file() for part in (folder, *folder.parents)):  # Windows says only that it exists.
            raise NotADirectoryError(errno.ENOTDIR, "")
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise explained(error, f"Cannot make the folder {folder}") from error
    return folder


@contextmanager
def atomic_path(path: str | Path, overwrite: bool) -> Iterator[Path]:
    """Give an empty file with the same suffix to write to. It becomes `path` only if the block succeeds."""
    path = Path(path)
    temporary = _temporary_beside(path, overwrite)
    try:
        yield temporary
        put_in_place(temporary, path, overwrite)
    except OSError as error:
        raise explained(error, f"Cannot write {path}") from error
    finally:
        with suppress(OSError):
            temporary.unlink(missing_ok=True)


def put_in_place(finished: Path, path: Path, overwrite: bool) -> None:
    """Rename a finished file to `path` in one stroke. If that fails, both files are as they were.

    Every writer ends here. `shutil.move` would not do: on Windows it copies over an existing file.
    """
    with finished.open("rb+") as written:
        os.fsync(written.fileno())
    _check_target(path, overwrite)  # Another program may have made it meanwhile.
    with suppress(OSError):
        shutil.copymode(path, finished)
    for pause in (*_RETRY_DELAYS, None):
        try:
            finished.replace(os.path.realpath(path))
            return
        except OSError as error:
            if error.errno == errno.EXDEV:  # `path` is a link to another disk.
                with atomic_path(path, overwrite) as copy:
                    shutil.copyfile(finished, copy)
                return finished.unlink()
            if getattr(error, "winerror", None) not in (_ACCESS_DENIED, *_SHARING_VIOLATIONS):
                raise
            if pause is None:
                raise FileInUse(_IN_USE) from None
            time.sleep(pause)


def _decoded(data: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding is only a guess."""
    for marks, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(marks):
            return data.decode(encoding), False
    # Unmarked UTF-16 shows itself by a zero in every other byte.
    head = data[:400]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) / 4:
            return data.decode(encoding), False
    try:
        return data.decode("utf-8"), False
    except UnicodeDecodeError:
        return _decoded_loosely(data.removeprefix(codecs.BOM_UTF8)), True


def _decoded_loosely(data: bytes) -> str:
    """Windows-1252, or UTF-8 into which a few of its letters have strayed."""
    text = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY.findall(text))
    if len(text) - len(text.encode("ascii", "ignore")) > 2 * strays:
        return _STRAY.sub(lambda stray: stray[0].encode("utf-8", "surrogateescape").decode("cp1252"), text)
    if re.search(rb"[\xa1-\xff]{5}", data):
        raise UnicodeError("No Western language has five accents in a row: this is another alphabet.")
    return data.decode("cp1252")


def _temporary_beside(path: Path, overwrite: bool) -> Path:
    temporary = Path(os.path.realpath(path)).parent / f".vicsek-{os.urandom(4).hex()}{path.suffix}"
    try:
        _check_target(path, overwrite)
        if not temporary.parent.is_dir():
            raise FileNotFoundError(f"there is no folder {path.parent}")
        temporary.touch(exist_ok=False)
    except OSError as error:
        raise explained(error, f"Cannot write {path}") from error
    return temporary


def _check_target(path: Path, overwrite: bool) -> None:
    if not path.exists():
        return
    if not path.is_file():
        raise OSError("it is a folder" if path.is_dir() else "it is not an ordinary file")
    if not overwrite:
        raise FileExistsError(
            "it exists already. Choose another name, or pass --overwrite (in Python, overwrite=True)"
        )
    if not os.access(path, os.W_OK):
        raise PermissionError("it is read-only")
