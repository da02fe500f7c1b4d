"""Opening a saved sweep, also after a spreadsheet has saved it again in its own way."""

import csv
import io
import math
import re
import unicodedata
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from vicsek_gui.experiments.axes import AXES, MOST_POINTS, axis_name, checked_axis
from vicsek_gui.experiments.tables.journal import SUFFIX, read_journal
from vicsek_gui.experiments.tables.points import Table, Tables, Tally, groups
from vicsek_gui.experiments.tables.saving import main_table
from vicsek_gui.experiments.tables.wording import MEASURES
from vicsek_gui.files import read_text

_LARGEST = 50_000_000
_NUMERIC = {*MEASURES, *(f"{name}_error" for name in MEASURES), "discarded", "runs", "unsettled"}
_COUNTS = {"n", "step", "runs", "discarded"}
_MISSING = {"", "nan", "na", "n/a", "#n/a", "null", "none", "-"}
_LEADERS = {"noise": {"noise_rad"}, "box_height": {"n"}, "box": {"n"}, "n": {"density", "box", "box_height"}}
"""The columns from which another may follow. A sweep writes the follower after them."""
_TITLE_LINES = 20

Line = tuple[int, list[str]]


def load_sweep(path: Path) -> Tables:
    """A sweep's table, with the plan and runs of the journal beside it; or all from the journal itself."""
    if path.suffix.lower() == SUFFIX:
        journal = read_journal(path)
        if not journal.runs:
            raise ValueError(f"{path} holds no finished run yet.")
        return Tally(journal.plan, journal.runs).result()
    path = main_table(path)
    table = _read_table(path)
    with suppress(OSError, ValueError):  # A table is worth showing even without its journal.
        recorded = load_sweep(path.with_suffix(SUFFIX))
        if _snapped(table, recorded):
            return replace(recorded, table=table, source=path.name)
    return Tables(table, {}, _axes_of(table, path), None, {}, path.name)


def _snapped(table: Table, recorded: Tables) -> bool:
    """Whether the table's points are the journal's. If so, digits that a spreadsheet dropped are restored."""
    exact = {}
    for name in recorded.axes:
        known = np.unique(recorded.table[name])
        if name not in table:
            return False
        if known.dtype.kind == "U":
            if not np.isin(table[name], known).all():
                return False
            continue
        exact[name] = known[np.searchsorted((known[1:] + known[:-1]) / 2, table[name])]
        if not np.allclose(exact[name], table[name], rtol=1e-3, atol=0):
            return False
    table.update(exact)
    return True


def _axes_of(table: Table, path: Path) -> tuple[str, ...]:
    """The parameters' columns, but for those that only follow from others."""
    names = [name for name in table if name in AXES or name == "direction"]
    rows = len(table["order"])
    if len(groups(table, names)) < rows:
        raise ValueError(f"{path} has several rows with the same {', '.join(names)}, unlike a sweep's table.")
    for follower in names[::-1]:
        rest = [name for name in names if name != follower]
        if _LEADERS.get(follower, set()).intersection(rest) and len(groups(table, rest)) == rows:
            names = rest
    return tuple(names)


def _read_table(path: Path) -> Table:
    names, lines = _split(read_text(path, _LARGEST), path)
    columns: dict[str, list[str]] = {}
    for place, name in enumerate(names):
        if name in columns:
            raise ValueError(f"{path} has two columns named {name}.")
        if name:
            columns[name] = [cells[place] if place < len(cells) else "" for _, cells in lines]
    for number, cells in lines:
        if any(cells[len(names) :]):
            raise ValueError(f"{path}, line {number}: {len(cells)} values stand under {len(names)} headings.")
    numbers = [cell for name, cells in columns.items() if not _is_text(name) for cell in cells]
    # A comma that cannot be a thousands mark is a decimal one.
    decimal_comma = any(
        re.fullmatch(r"[-−]?(0,\d+|[\d.]*\d,(\d{1,2}|\d{4,}))([eE].*)?", cell) for cell in numbers
    )
    table = {}
    for name, cells in columns.items():
        values = []
        for (number, _), cell in zip(lines, cells, strict=True):
            try:
                values.append(_value(name, cell, decimal_comma))
            except ValueError as error:
                raise ValueError(f"{path}, line {number}: {error}") from None
        table[name] = np.array(values)
    if np.isnan(table["order"]).all():
        raise ValueError(f"{path} has no value of order.")
    return table


def _split(text: str, path: Path) -> tuple[list[str], list[Line]]:
    """Find the header, under any title, and with it the delimiter."""
    for skipped, line in enumerate(text.split("\n", _TITLE_LINES)[:_TITLE_LINES]):
        for delimiter in ",;\t|":
            names = [_column_name(cell) for cell in line.split(delimiter)]
            if "order" not in names or not AXES.keys() & names:
                continue
            reader = csv.reader(
                io.StringIO(text.split("\n", skipped)[-1]), delimiter=delimiter, skipinitialspace=True
            )
            try:
                header, *lines = [
                    (skipped + reader.line_num, [cell.strip() for cell in row]) for row in reader
                ]
            except csv.Error as error:
                raise ValueError(f"{path}, line {skipped + reader.line_num}: {error}.") from None
            lines = [line for line in lines if any(line[1]) and line[1] != header[1]]
            if not 0 < len(lines) <= MOST_POINTS:
                raise ValueError(f"{path} has {len(lines):,} rows; a sweep has 1 to {MOST_POINTS:,}.")
            return [_column_name(cell) for cell in header[1]], lines
    raise ValueError(f"{path} is not a sweep's table: no header names both a parameter and order.")


def _column_name(written: str) -> str:
    """Empty for a column that is not ours, such as a user's notes."""
    name = written.strip().strip("\"'").strip().lower().replace(" ", "_").replace("-", "_")
    if name in _NUMERIC or name == "direction":
        return name
    with suppress(ValueError):
        return axis_name(name)
    return ""


def _is_text(name: str) -> bool:
    return name == "direction" or (name in AXES and AXES[name].kind in ("choice", "discs", "point"))


def _value(name: str, cell: str, decimal_comma: bool) -> Any:
    if name == "direction":
        if cell.lower() not in ("up", "down"):
            raise ValueError(f"direction must be up or down, not {cell!r:.40}.")
        return cell.lower()
    if _is_text(name):
        return checked_axis(name, cell)[1][0]
    if name not in AXES and cell.lower() in _MISSING:
        return math.nan
    number = _number(name, cell, decimal_comma)
    return AXES[name].check(name, number) if name in AXES else number


def _number(name: str, cell: str, decimal_comma: bool) -> float:
    decimal, thousands = (",", ".") if decimal_comma else (".", ",")
    plain = re.sub(r"[\s'’]", "", unicodedata.normalize("NFKC", cell)).replace("−", "-")
    if re.fullmatch(rf"-?[1-9]\d{{0,2}}(\{thousands}\d{{3}})+(\{decimal}\d*)?", plain):
        if decimal_comma and decimal not in plain and name not in _COUNTS:
            raise ValueError(f"{name} = {cell} is ambiguous among decimal commas. Write it with a comma.")
        plain = plain.replace(thousands, "")
    with suppress(ValueError):
        if math.isfinite(number := float(plain.replace(decimal, "."))):
            return number
    raise ValueError(f"{name} must be a number, not {cell!r:.40}.")
