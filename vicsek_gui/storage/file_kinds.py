"""Telling our files apart, so that one that is given in the wrong place is named for what it is."""

import re
from contextlib import suppress
from pathlib import Path

TABLE, JOURNAL, DUMP = "table", "journal", "dump"

ADVICE = {
    TABLE: "a table, not a scenario. `vicsek open` shows a sweep's table, and --birds takes birds.",
    JOURNAL: "a sweep's journal, not a scenario. `vicsek open` shows it, and `vicsek sweep` repeats it.",
    "trajectory": "a trajectory. Open it in OVITO, or start from its last frame with --birds.",
    DUMP: "a LAMMPS dump or an XYZ file. Start from its last frame with --birds.",
    "arrays": "a file of NumPy arrays, such as a trajectory or a run's saved state. Read it with numpy.load.",
    "video": "a video. Open it in a video player.",
    "picture": "a picture. Open it in a picture viewer.",
    "settings": "the window's settings, which it reads by itself.",
}
"""By kind, the end of a sentence that starts "a.gsd is". A scenario or lesson has no kind."""

_SUFFIXES = {
    TABLE: ".csv .tsv .xlsx",
    JOURNAL: ".journal",
    "trajectory": ".gsd",
    DUMP: ".xyz .extxyz",
    "arrays": ".npz .npy",
    "video": ".mp4 .webm .mkv .mov .gif",
    "picture": ".png .svg .pdf .jpg .jpeg",
    "settings": ".json",
}
_STARTS = {
    JOURNAL: rb'\{"format": \d+, "version"',
    DUMP: rb"ITEM: [A-Z]",
    TABLE: rb'[\w" ]+([,;\t][\w" ]+)+[\r\n]',
    "trajectory": rb"\xdfe\xdfe",
    "video": rb"....ftyp|\x1aE\xdf\xa3|GIF8",
    "picture": rb"\x89PNG|%PDF",
}
_SCENARIO = rb"(?m)^\s*(format\s*=\s*\d|\[parameters\]|\[\[page\]\])"


def kind_of(path: Path) -> str:
    """By its first bytes, else by its suffix. Empty for a scenario, and for what is not ours or not there."""
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                head = file.read(4096).removeprefix(b"\xef\xbb\xbf")
            if b"\0" not in head and re.search(_SCENARIO, head):
                return ""
            kinds = [kind for kind, start in _STARTS.items() if re.match(start, head, re.DOTALL)]
            kinds += [kind for kind, suffixes in _SUFFIXES.items() if path.suffix.lower() in suffixes.split()]
            return kinds[0] if kinds else ""
    return ""
