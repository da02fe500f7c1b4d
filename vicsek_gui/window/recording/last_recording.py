"""The path of a recording that ended as the window closed, kept for the next window to report."""

import os
from contextlib import suppress
from pathlib import Path

from vicsek_gui.storage.folders import data_folder
from vicsek_gui.window.jobs import Outcome

_NAME = "last-recording.txt"


def save(outcome: Outcome) -> None:
    if outcome.path:
        with suppress(OSError):
            data_folder().mkdir(parents=True, exist_ok=True)
            (data_folder() / _NAME).write_bytes(os.fsencode(outcome.path.absolute()))


def take() -> Outcome | None:
    """The saved outcome, once only, if its file still exists."""
    with suppress(OSError, ValueError):
        path = Path(os.fsdecode((data_folder() / _NAME).read_bytes()))
        (data_folder() / _NAME).unlink()
        if path.is_file():
            return Outcome(f"What was being recorded when the window last closed is kept in {path}", path)
    return None
