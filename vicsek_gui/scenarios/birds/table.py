"""Birds from a CSV or .xlsx table: a row for each bird, or for each bird in each frame."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vicsek_gui.scenarios.birds.cells import Cells
from vicsek_gui.scenarios.birds.columns import Column, columns_of, is_header
from vicsek_gui.scenarios.birds.found import Found, Vectors, listed
from vicsek_gui.scenarios.documents import Note, within
from vicsek_gui.spreadsheets.reading import Line, read_lines

SIZE_LIMIT = 200_000_000
_SUMMARY = re.compile(r"(grand |sub)?(totals?|sum|mean|average)\W*", re.IGNORECASE)


def has_birds(path: Path) -> bool:
    """Whether a table has columns x and y, which no sweep's table has."""
    verdicts = []

    def look_only(cells: list[str]) -> bool:
        verdicts.append(is_header(cells))
        return False  # So that no more than the top is parsed.

    with suppress(OSError, ValueError):
        read_lines(path, SIZE_LIMIT, look_only)
    return any(verdicts)


def birds_in_table(path: Path, frame: float | None, note: Note) -> Found:
    lines = read_lines(path, SIZE_LIMIT, is_header)
    with within(path):
        if not lines:
            raise ValueError(
                "A table of birds needs a header that names its columns, such as x,y,heading, "
                "and a row for each bird. No line near the top has both x and y."
            )
        columns = columns_of(lines[0][1])
        return _Table(_bird_rows(lines, columns, note), columns, note).found(frame)


def _bird_rows(lines: list[Line], columns: dict[str, Column], note: Note) -> list[Line]:
    """Without comments, a line of units and sums, and with each cell under its header."""
    header, rows = lines[0][1], [line for line in lines[1:] if not line[1][0].startswith("# ")]
    if rows and all(len(row) == len(header) + 1 and row[0] == str(k) for k, (_, row) in enumerate(rows, 1)):
        rows = [(number, row[1:]) for number, row in rows]  # R writes no header over its row names.
    sums = {number for number, row in rows[-3:] if any(map(_SUMMARY.fullmatch, row))}
    x, y = columns["x"].index, columns["y"].index
    for number, row in rows[:3]:  # TrackMate has three more lines of header.
        if not all(
            re.fullmatch(r"\(\D+\)|\[\D+\]|[XY]|[cmkμµu]?m|px|pixels?", row[index]) for index in (x, y)
        ):
            break
        sums.add(number)
        if "heading" in columns and (unit := row[columns["heading"].index].strip("()[]").lower()):
            columns["heading"] = replace(columns["heading"], unit=unit)
    if sums:
        note(f"There is no bird in {listed('row', list(sums))}, but units or a summary.")
    rows = [line for line in rows if line[0] not in sums]
    width = max(index for index, title in enumerate(header) if title) + 1
    for number, row in rows:
        if any(row[width:]):
            raise ValueError(
                f"row {number} has more cells than the header. If commas are its decimal marks, "
                "separate the cells with semicolons."
            )
    if not rows:
        raise ValueError("There are no birds under the header.")
    return rows


class _Table:
    """Rows are told by their index in `rows`."""

    def __init__(self, rows: list[Line], columns: dict[str, Column], note: Note) -> None:
        self._rows, self._columns, self._note = rows, columns, note
        self._cells = Cells(rows, (columns[role] for role in columns if role != "id"), note)
        self._place = [columns[axis] for axis in "xyz" if axis in columns]
        self._velocity = [columns[axis] for axis in ("vx", "vy", "vz") if axis in columns]
        everyone = range(len(rows))
        self._frames = np.zeros(len(rows))
        if "frame" in columns:
            self._frames = self._cells.numbers(columns["frame"], everyone, whole=True)
            self._refuse_gaps(columns["frame"].title, list(everyone), np.isnan(self._frames))

    def found(self, frame: float | None) -> Found:
        rows = self._in_order_of_ids(np.flatnonzero(self._frames == self._chosen(frame)).tolist())
        positions = self._cells.vectors(self._place, rows)
        lost = np.isnan(positions).any(axis=1)
        if lost.any() and not lost.all() and np.ptp(self._frames):  # Trackers lose a bird now and then.
            self._note(f"There is no place in {self._named(rows, lost)}, so that is left out.")
            rows, positions = np.array(rows)[~lost].tolist(), positions[~lost]
        for column, values in zip(self._place, positions.T, strict=True):
            self._refuse_gaps(column.title, rows, np.isnan(values))

        span = (self._frames.min(), self._frames.max()) if np.ptp(self._frames) else None
        found = Found(positions, [self._rows[row][0] for row in rows], frames=span)
        may_climb = len(self._velocity) == 3
        if "heading" in self._columns and not (may_climb and np.ptp(positions, axis=0)[2:].any()):
            found = replace(found, headings=self._cells.angles(self._columns["heading"], rows))
            if not may_climb:
                return found
        if {"vx", "vy"} <= self._columns.keys():
            return replace(found, velocities=self._cells.vectors(self._velocity, rows))
        if "id" in self._columns and np.ptp(self._frames):
            return replace(found, moves=self._moves(rows, positions))
        return found

    def _chosen(self, frame: float | None) -> float:
        frames = np.unique(self._frames)
        if "frame" not in self._columns:
            if frame is not None:
                raise ValueError("A frame cannot be chosen, since there is no column called frame.")
            return 0
        title, span = self._columns["frame"].title, f"{frames[0]:.12g} to {frames[-1]:.12g}"
        if frame is not None and frame not in frames:
            raise ValueError(f"There is no {title} {frame:.12g}. That column goes from {span}.")
        return frames[-1] if frame is None else frame

    def _in_order_of_ids(self, rows: list[int]) -> list[int]:
        if "id" not in self._columns:
            return rows
        by_id: dict[tuple[float, str], int] = {}
        for row in rows:
            if (first := by_id.setdefault(self._id(row), row)) != row:
                column = self._columns["id"]
                raise ValueError(
                    f"rows {self._rows[first][0]} and {self._rows[row][0]} both have {column.title} = "
                    f"{self._rows[row][1][column.index]!r:.40}. Tracks need a column called frame."
                )
        return [by_id[key] for key in sorted(by_id)]

    def _id(self, row: int) -> tuple[float, str]:
        """A key by which 2 and 2.0 are alike and come before 10. Rows with no id are each on their own."""
        cell = self._rows[row][1][self._columns["id"].index]
        if re.fullmatch(r"\d{1,15}([.,]0)?", cell):
            return float(cell.replace(",", ".")), ""
        return math.inf, cell or f"\0{row:012}"

    def _moves(self, rows: list[int], positions: Vectors) -> Vectors:
        """From where each bird was last seen before; failing that, to where it is next seen."""
        now, moves = self._frames[rows[0]], np.full_like(positions, np.nan)
        waiting = {self._id(row): bird for bird, row in enumerate(rows)}
        for row in np.lexsort((np.abs(self._frames - now), self._frames > now)).tolist():
            if self._frames[row] != now and (bird := waiting.get(key := self._id(row))) is not None:
                move = positions[bird] - self._cells.vectors(self._place, [row])[0]
                if not np.isnan(move).any():
                    moves[bird] = move * np.sign(now - self._frames[row])
                    del waiting[key]
            if not waiting:
                break
        return moves

    def _refuse_gaps(self, title: str, rows: list[int], missing: NDArray[np.bool_]) -> None:
        if missing.any():
            raise ValueError(
                f"{title} is missing in {self._named(rows, missing)}. Fill it in, or delete the row."
            )

    def _named(self, rows: list[int], which: ArrayLike) -> str:
        return listed("row", [self._rows[rows[index]][0] for index in np.flatnonzero(which)])
