"""A fast parser for timelines as we write them: the pointer adds an entry a step, and TOML is slow."""

import json
import re
from typing import Any

from vicsek_gui.model.parameters import SPECS
from vicsek_gui.scenarios.files.syntax import parse_toml
from vicsek_gui.scenarios.timeline import Change

_HEADING = re.compile(r"^\[\[timeline\]\]\n", re.MULTILINE)
_PLAIN = re.compile(r"step = (\d{1,15})\nset = \{ ([a-z_0-9 =\[\],.+-]+) \}\s*", re.ASCII)
_POINTER = re.compile(r"step = (\d{1,15})\nset = \{ (\w+) = \[(-?\d+\.\d+), (-?\d+\.\d+)\] \}\s*", re.ASCII)
_NAME = re.compile(r"(?:^|, )(\w+) = ")
_NAMES = {name: name for name in SPECS}
"""So that all entries share one string for each name."""
_POINTS = {name for name, spec in SPECS.items() if spec.kind == "point"}


def parse_with_timeline(text: str) -> dict[str, Any]:
    """As `parse_toml`, but the plain entries of a timeline that ends the text are `Change`s already."""
    try:
        if first := _HEADING.search(text):
            table = parse_toml(text[: first.start()])
            if not any(key.lower() == "timeline" for key in table):
                return table | {"timeline": _entries(text, first.end())}
    except (ValueError, RecursionError):
        pass  # The text is laid out otherwise, or has a mistake, whose line the parser will name.
    return parse_toml(text)


def _entries(text: str, start: int) -> list[Change | dict[str, Any]]:
    entries = []
    for heading in _HEADING.finditer(text, start):
        entries.append(_entry(text[start : heading.start()]))
        start = heading.end()
    return [*entries, _entry(text[start:])]


def _entry(text: str) -> Change | dict[str, Any]:
    if (pointer := _POINTER.fullmatch(text)) and pointer[2] in _POINTS:
        return Change(int(pointer[1]), {_NAMES[pointer[2]]: (float(pointer[3]), float(pointer[4]))})
    if (plain := _PLAIN.fullmatch(text)) and (values := _values(plain[2])):
        return Change(int(plain[1]), values)
    table = parse_toml(f"[[timeline]]\n{text}")
    if len(table) > 1 or len(table["timeline"]) > 1:
        raise ValueError("Another table follows.")
    return dict(table["timeline"][0])


def _values(text: str) -> dict[str, Any] | None:
    """Numbers and lists of numbers under their proper names; None for anything that needs more care."""
    before, *parts = _NAME.split(text)
    try:
        values = {
            _NAMES[name]: json.loads(value) for name, value in zip(parts[::2], parts[1::2], strict=True)
        }
    except (KeyError, ValueError):
        return None
    for name, value in values.items():
        if value is None or (SPECS[name].kind == "integer" and type(value) is not int):  # 1.000 birds
            return None
    return None if before or 2 * len(values) < len(parts) else values
