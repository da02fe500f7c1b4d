"""The draft's files in the data folder.

Each is an ordinary lesson in which every page is a cut. A comment in its first line lists the glides.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QLockFile

from vicsek_gui.model.user_rules.defining.errors import MissingRules
from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.scenarios.files.documents import SIZE_LIMIT, Note
from vicsek_gui.scenarios.files.lesson_reading import parse_document
from vicsek_gui.scenarios.files.lesson_writing import lesson_text
from vicsek_gui.scenarios.files.newest_rules import page_under
from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.user_rules import OptionalRules
from vicsek_gui.storage.files import atomic_path, message_for, read_text, unused_name
from vicsek_gui.storage.folders import data_folder
from vicsek_gui.window.jobs import BackgroundJob, Outcome
from vicsek_gui.window.storyboard.draft import Draft

_GLIDES = "# Pages that glide:"
_MOST_WINDOWS = 20


def draft_text(draft: Draft) -> str:
    glides = "".join(f" {number}" for number, page in enumerate(draft.pages, 1) if page.glide)
    cuts = Lesson(draft.title, tuple(replace(page, glide=False) for page in draft.pages))
    return f"{_GLIDES}{glides}\n{lesson_text(cuts)}"


def parse_draft(text: str, rules: OptionalRules, note: Note = lambda _: None) -> Draft:
    lesson = parse_document(text, "", rules, note)
    if not isinstance(lesson, Lesson):
        raise ValueError("It has no [[page]].")
    return replace(Draft.of(lesson).with_glides(glides_in(text)), selected=len(lesson.pages) - 1)


def glides_in(text: str) -> set[int]:
    listed = text.partition("\n")[0] if text.startswith(_GLIDES) else ""
    return set(map(int, re.findall(r"\d{1,3}", listed)))


def write_draft(draft: Draft, newest: Sequence[Rule], path: Path | None, _job: BackgroundJob) -> Outcome:
    """A draft that would not read back leaves the last good one in place."""
    if path is None:
        raise ValueError(f"{data_folder()} cannot be used.")
    if not draft.pages:
        path.unlink(missing_ok=True)
        return Outcome("")
    draft = replace(draft, pages=tuple(page_under(newest, page) for page in draft.pages))
    text = draft_text(draft)
    parse_draft(text, OptionalRules(newest))
    with atomic_path(path, overwrite=True) as temporary:
        temporary.write_bytes(text.encode())
    return Outcome("")


def read_draft(path: Path, rules: OptionalRules) -> Outcome:
    """Its value is the draft, or `MissingRules`; or, if the file is damaged and set aside, its glides."""
    text, remarks = "", list[str]()
    try:
        draft = parse_draft(text := read_text(path, SIZE_LIMIT), rules, remarks.append)
        return Outcome(" ".join(dict.fromkeys(remarks)), value=draft)
    except MissingRules as error:
        return Outcome("", value=error)
    except ValueError as error:
        aside = path.rename(unused_name(path.with_name("earlier-storyboard.toml")))
        return Outcome(message_for(error), aside, value=glides_in(text))


def waiting_path(path: Path) -> Path:
    return path.with_stem(f"{path.stem}-needs-rules")


def draft_paths(folder: Path) -> list[Path]:
    """Each open window has a file of its own."""
    return [folder / "storyboard.toml", *(folder / f"storyboard-{k}.toml" for k in range(2, _MOST_WINDOWS))]


def waiting_files(path: Path) -> list[Path]:
    return sorted(path.parent.glob(f"{waiting_path(path).stem}*.toml"))


def locked(path: Path) -> QLockFile | None:
    """A lock until it is dropped, unless another window has it. That of one that crashed is stale."""
    lock = QLockFile(f"{path}.lock")
    lock.setStaleLockTime(0)
    return lock if lock.tryLock(0) else None
