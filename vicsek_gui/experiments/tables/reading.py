"""Opening a saved sweep, also after a spreadsheet has saved it again in its own way."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice, takewhile
from pathlib import Path
from typing import Any

import numpy as np

from vicsek_gui.experiments.axes import AXES, axis_name, checked_axis, spec_of
from vicsek_gui.experiments.ranges import MOST_POINTS
from vicsek_gui.experiments.tables.journal import SUFFIX, Journal, read_journal
from vicsek_gui.experiments.tables.points import ASKED_DENSITY, Table, Tables, Tally, as_table, groups
from vicsek_gui.experiments.tables.saving import file_hash, main_table
from vicsek_gui.experiments.tables.wording import MEASURES, measures_among
from vicsek_gui.model.parameters import LATER, SIDES, SPECS
from vicsek_gui.runtime.progress import no_progress
from vicsek_gui.scenarios.files.documents import within
from vicsek_gui.storage.file_kinds import JOURNAL, kind_of
from vicsek_gui.storage.spreadsheets.blocks import Line
from vicsek_gui.storage.spreadsheets.cells import MISSING, has_decimal_commas, number_in
from vicsek_gui.storage.spreadsheets.layout import layout_of

_NUMERIC = {*MEASURES, *(f"{name}_error" for name in MEASURES), "discarded", "runs", "unsettled"}
_NUMERIC.add(ASKED_DENSITY)
_WRITTEN_BY_US = {"order", "runs", "unsettled"}
_NUMBER = re.compile(r"[-+]?[\d.,]+([eE][-+]?\d+)?")
_COUNTS = {"n", "step", "runs", "discarded"}
_DERIVED_FROM = {"noise": {"noise_rad"}, "n": {"density", *SIDES}} | {side: {"n"} for side in SIDES}
"""The columns from which another may be derived. A sweep writes the derived one after them."""
_ROUNDED_ORDER = 0.006
"""How far the order may move when a spreadsheet keeps two decimals."""


def load_sweep(path: Path, note: Callable[[str], object] = lambda text: None) -> Tables:
    """A sweep's table, with the plan and runs of the journal beside it; or all from the journal itself."""
    if path.suffix.lower() == SUFFIX or kind_of(path) == JOURNAL:
        return _tables_of(read_journal(path))
    path, recorded = main_table(path), None
    try:
        journal = read_journal(path.with_suffix(SUFFIX))
        recorded = replace(_tables_of(journal), source=path.name)
        # Tables are written only now and then, so after a kill they lag behind the journal.
        if not path.exists() or file_hash(path) in journal.tables:
            return recorded
    except FileNotFoundError:
        pass
    except (OSError, ValueError) as error:  # A table is worth showing even without its journal.
        note(str(error))
    user_axes = [name for name in recorded.axes if name not in AXES] if recorded else []
    titles, lines = _titles_and_lines(path, user_axes)
    user_axes = user_axes if recorded else _user_axes(titles, lines)
    own = _user_measure_columns(titles, lines)
    names = [_column_name(title, user_axes) or own.get(title, "") for title in titles]
    with within(path):
        table = _table_of(names, lines)
    if recorded and _snap_to_journal(table, recorded):
        runs = table["runs"].sum() if "runs" in table else math.inf
        if len(table["order"]) < len(recorded.table["order"]) or runs < len(recorded.runs["order"]):
            name = journal.path.name
            note(f"{path.name} was edited, and has fewer runs than {name}. Open that to see all.")
        return replace(recorded, table=table)
    return Tables(table, {}, _axes_of(table, path, user_axes), None, {}, path.name)


def is_table_of_a_run(path: Path) -> bool:
    """Whether a table has measures against time, as `vicsek run` writes them, and not a sweep's points."""
    titles = layout_of(main_table(path), lambda cells: cells[:1] == ["step"]).titles
    return titles[:1] == ["step"] and "runs" not in titles


def _tables_of(journal: Journal) -> Tables:
    if not journal.runs:
        raise ValueError(f"{journal.path} holds no finished run yet.")
    return replace(Tally(journal.plan, journal.runs).result(), version=journal.version)


def _snap_to_journal(table: Table, recorded: Tables) -> bool:
    """Whether the table's points are the journal's. If so, digits that a spreadsheet dropped are restored."""
    rounded = ASKED_DENSITY in recorded.table
    columns = []
    for name in recorded.axes:
        if name not in table:
            return False
        ours, known = table[name], np.unique(recorded.table[name])
        if name == "density" and rounded:  # In the tables of 1.0.0, `density` is the one asked for.
            ours, known = table.get(ASKED_DENSITY, ours), np.unique(recorded.table[ASKED_DENSITY])
        if known.dtype.kind != "U":
            exact = known[np.searchsorted((known[1:] + known[:-1]) / 2, ours)]
            if not np.allclose(exact, ours, rtol=1e-3, atol=0):
                return False
            ours = exact
        columns.append(ours.tolist())
    places = groups(recorded.table, recorded.axes)
    points = list(zip(*columns, strict=True))
    if not places.keys() >= set(points):
        return False
    rows = [places[point][0] for point in points]
    # Another sweep may have the same points. It has other results, though, from the same number of runs.
    runs, order = recorded.table["runs"][rows], recorded.table["order"][rows]
    differs = (table.get("runs", runs) == runs) & (abs(table["order"] - order) > _ROUNDED_ORDER)
    if differs.mean() > 0.5:
        return False
    table.update({name: recorded.table[name][rows] for name in (*recorded.axes, *[ASKED_DENSITY] * rounded)})
    return True


def _user_axes(header: list[str], lines: list[Line]) -> list[str]:
    """The axes that are user rules' parameters, guessed from the leading columns, lacking a journal."""
    if not _WRITTEN_BY_US.issubset(header):
        return []
    names = takewhile(lambda name: name not in _NUMERIC, header)
    unknown = [name for name in names if name.isidentifier() and name not in AXES]
    known = [place for place, name in enumerate(header) if name in AXES]
    points = {tuple(cells[place] for place in known) for _, cells in lines}
    # Where the known columns tell the rows apart, any other is a user's note.
    return unknown if len(points) < len(lines) or not known else []


def _axes_of(table: Table, path: Path, user_axes: list[str]) -> tuple[str, ...]:
    """The parameters' columns, but for those that only follow from others."""
    names = [name for name in table if name in AXES or name in (*user_axes, "direction")]
    rows = len(table["order"])
    if not names:
        raise ValueError(f"{path} is not a sweep's table: it has no column of a parameter.")
    if len(groups(table, names)) < rows:
        raise ValueError(f"{path} has several rows with the same {', '.join(names)}, unlike a sweep's table.")
    for derived in sorted(names, key=lambda name: _follows_from_density(table, name))[::-1]:
        rest = [name for name in names if name != derived]
        if _DERIVED_FROM.get(derived, set()).intersection(rest) and len(groups(table, rest)) == rows:
            names = rest
    return tuple(names)


def _follows_from_density(table: Table, name: str) -> bool:
    """Whether a side of the box was computed from N and the density, judging by its many digits."""
    if name not in SIDES or "n" not in table or all(float(f"{side:.4g}") == side for side in table[name]):
        return False
    volumes = table["n"] / table.get(ASKED_DENSITY, table.get("density", 1))
    return any(np.ptp(np.log(volumes / table[name] ** dimensions)) < 1e-4 for dimensions in (2, 3))


def _titles_and_lines(path: Path, user_axes: list[str]) -> tuple[list[str], list[Line]]:
    def is_header(cells: list[str]) -> bool:
        if "order" not in (cell.lower().strip("'") for cell in cells):
            return False
        names = {_column_name(cell, user_axes) for cell in cells}
        return _WRITTEN_BY_US.issubset(cells) or not names.isdisjoint({*AXES, *user_axes})

    if not is_header((layout := layout_of(path, is_header)).titles):
        raise ValueError(f"{path} is not a sweep's table: no header names both a parameter and order.")
    with within(path):
        every = (line for block in layout.blocks(no_progress) for line in layout.lines_in(block))
        lines = layout.padded(list(islice(every, MOST_POINTS + 1)))
    if not 0 < len(lines) <= MOST_POINTS:
        raise ValueError(f"{path} has {'too many' if lines else 0} rows; a sweep has 1 to {MOST_POINTS:,}.")
    return layout.titles, lines


def _table_of(names: list[str], lines: list[Line]) -> Table:
    """The columns that have a name."""
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise ValueError(f"It has two columns named {twice[0]}.")
    places = {name: place for place, name in enumerate(names) if name}
    numeric = [place for name, place in places.items() if not _is_text(name)]
    decimal_comma, rows = has_decimal_commas(cells[place] for _, cells in lines for place in numeric), []
    for number, cells in lines:
        with within(f"row {number}"):
            rows.append({name: _value(name, cells[place], decimal_comma) for name, place in places.items()})
    if np.isnan((table := as_table(rows))["order"]).all():
        raise ValueError("It has no value of order.")
    return table


def _user_measure_columns(titles: list[str], lines: list[Line]) -> dict[str, str]:
    """By title, the names of pairs such as `alarmed` and `alarmed_error` that hold numbers, unlike notes."""
    numeric = {
        _spelt_plainly(title).lower(): title
        for place, title in enumerate(titles)
        if all(cells[place].lower() in MISSING or _NUMBER.fullmatch(cells[place]) for _, cells in lines)
    }
    names: dict[str, str] = {}
    for key in measures_among(numeric):
        if key not in MEASURES and (name := _spelt_plainly(numeric[key])).isidentifier():
            names |= {numeric[key]: name, numeric[f"{key}_error"]: f"{name}_error"}
    return names


def _spelt_plainly(title: str) -> str:
    return title.strip().strip("\"'").strip().replace(" ", "_").replace("-", "_")


def _column_name(written: str, user_axes: list[str]) -> str:
    """A heading's canonical name; empty for a column that is not ours, such as a user's notes."""
    name = _spelt_plainly(written).lower()
    if name in _NUMERIC or name == "direction":
        return name
    with suppress(ValueError):
        return axis_name(name, SPECS | {each: spec_of(each) for each in user_axes})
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
    if name not in AXES and cell.lower() in MISSING:
        return math.nan
    number = number_in(name, cell, decimal_comma, whole=name in _COUNTS)
    # A column with a later parameter's name may be that of a user's rule, which has another range.
    return AXES[name].check(name, number) if name in AXES and name not in LATER else number
