"""What scenario and lesson files have in common: where they are found, their size and their version."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from vicsek_gui.model.user_rules.defining.errors import MissingRules
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.model.validation.suggestions import suggestion
from vicsek_gui.scenarios.files.long_timelines import parse_with_timeline
from vicsek_gui.scenarios.files.values import value_from
from vicsek_gui.storage.file_kinds import ADVICE, kind_of
from vicsek_gui.storage.files import read_text

FORMAT = 2
SIZE_LIMIT = 64_000_000
PRESETS = Path(__file__).parents[1] / "shipped" / "presets"
LESSONS = PRESETS.with_name("lessons")

_FORMAT = Spec("Format", "", kind="integer", limits=(1, 10**9))
_FORMAT_LINE = re.compile(r"(?:\s++|#.*+)*+format\s*=\W{0,3}(\d{1,9})\b", re.IGNORECASE)

Note = Callable[[str], object]
"""A callback for warnings."""


def shipped_files(folder: Path) -> dict[str, Path]:
    """The files that come with the program, by name. The number before a name sets its place in menus."""
    prefix = "lesson-" if folder == LESSONS else ""
    return {prefix + path.stem.partition("_")[2]: path for path in sorted(folder.glob("*/*.toml"))}


def warn(note: str) -> None:
    warnings.warn(note, stacklevel=2)


@contextmanager
def opened_document(path_or_name: str | Path, note: Note) -> Iterator[str]:
    """Yield the text. A warning about its encoding goes to `note`, or is prefixed to any ValueError."""
    notes: list[str] = []
    text = document_text(path_or_name, notes.append)
    try:
        yield text
    except ValueError as error:
        raise _with_message(error, " ".join([*notes, str(error)])) from None
    for each in notes:
        note(each)


def document_text(path_or_name: str | Path, note: Note = warn) -> str:
    """The text of a file; or, if there is no such file, of the preset or lesson with that name."""
    path, name = Path(path_or_name), str(path_or_name).strip().lower().replace("_", "-")
    if not path.is_file():
        shipped = shipped_files(PRESETS) | shipped_files(LESSONS)
        if name in shipped:
            path = shipped[name]
        elif not path.exists() and path.name == str(path_or_name) and not path.suffix:
            hint = suggestion(name, shipped) or " `vicsek presets` lists them."
            if path.with_suffix(".toml").is_file():
                hint = f" Did you mean {path.name}.toml?"
            raise ValueError(f"There is no file, preset or lesson called {path.name!r:.80}.{hint}")
    if advice := ADVICE.get(kind_of(path)):
        raise ValueError(f"{path} is {advice}")
    return read_text(path, SIZE_LIMIT, note)


def document_table(text: str) -> tuple[dict[str, Any], int]:
    """The keys of a file without `format`, and its format, which must be one that we can read."""
    # A newer file may not even parse, so its first line is looked at alone.
    if line := _FORMAT_LINE.match(text):
        _checked_format(line[1])
    table = parse_with_timeline(text)
    if not table:
        raise ValueError("The file has no settings in it.")
    versions = [_checked_format(table.pop(key)) for key in list(table) if key.lower() == "format"]
    return table, max(versions, default=FORMAT)


@contextmanager
def within(place: object) -> Iterator[None]:
    """Begin the message of any ValueError with the place where it arose."""
    try:
        yield
    except ValueError as error:
        raise _with_message(error, f"{place}: {error}") from None


def _with_message(error: ValueError, message: str) -> ValueError:
    if not isinstance(error, MissingRules):
        return ValueError(message)
    error.args = (message,)
    return error


def _checked_format(value: Any) -> int:
    if (version := value_from("format", value, _FORMAT)) > FORMAT:
        raise ValueError(
            f"The file has format {version}, and this version reads up to format {FORMAT}. "
            "Open it with a newer version of the program."
        )
    return int(version)
