"""The numbers in a table of birds, an array for each role. An empty cell is NaN."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.validation.notation import quantity_in
from vicsek_gui.scenarios.birds.columns import Column, Roles
from vicsek_gui.scenarios.birds.file_birds import Vectors, listed
from vicsek_gui.scenarios.files.documents import Note
from vicsek_gui.storage.spreadsheets.blocks import Line, TextBlock
from vicsek_gui.storage.spreadsheets.cells import MISSING, has_decimal_commas, number_in
from vicsek_gui.storage.spreadsheets.layout import TableLayout

Indices = NDArray[np.intp]
Numbers = NDArray[np.float64]

_PLAIN = re.compile(r"-?\d{1,20}(\.\d*)?")
_WHOLE_ID = re.compile(r"\d{1,15}([.,]0)?")
_SUMMARY_WORDS = r"(grand |sub)?(totals?|sum|mean|average)"
_SUMMARY = re.compile(rf"{_SUMMARY_WORDS}\W*", re.IGNORECASE)
_TURN = 2 * math.pi + 0.01
_MOST_TEXTS = 100_000
"""In a column of numbers. With more it is the wrong column, and not worth the memory."""


class BirdRows:
    """A table's numbers, with a row for each bird in each frame, even where a line has several birds.

    In `values`, a cell with other text than a number is infinite. It is refused only if it is used.
    An id is a whole number, or else minus its place in `id_texts`, counted from 1.
    """

    def __init__(self, layout: TableLayout, roles: Roles, blocks: Iterable[TextBlock], note: Note) -> None:
        self._layout, self._roles, self._note = layout, roles, note
        self._numeric = [c for role, each in roles.columns.items() if role != "id" for c in each]
        samples = (cell for column in self._numeric for cell in column.sample)
        self._decimal_comma: bool | None = has_decimal_commas(samples) or None  # None is not known yet.
        self._texts: dict[tuple[int, int], str] = {}  # By line and column.
        self._id_codes: dict[str, float] = {}
        self._skipped = [number for number, _ in layout.unit_lines]
        lines, values = [], {role: list[Numbers]() for role in roles.columns}
        for block in blocks:
            numbers, columns = self._read(block)
            lines.append(numbers.astype(np.uint32).repeat(roles.birds_per_row))
            for role, each in roles.columns.items():
                repeats = roles.birds_per_row // len(each)  # A line's birds share its frame.
                values[role].append(np.column_stack([columns[c.index] for c in each] * repeats).ravel())
        if self._skipped:
            note(f"There is no bird in {listed('row', self._skipped)}, but units or a summary.")
        if not any(map(len, lines)):
            raise ValueError("There are no birds under the header.")
        self.lines = np.concatenate(lines)
        # Role by role, so that the whole table is never held twice.
        self.values = {role: np.concatenate(values.pop(role)) for role in roles.columns}
        self.id_texts = list(self._id_codes)

    def numbers(self, role: str, rows: Indices | None = None) -> Numbers:
        values = self.values[role] if rows is None else self.values[role][rows]
        if len(texts := np.flatnonzero(np.isinf(values))):
            self._raise_bad_cell(role, *self._cell(role, texts[0] if rows is None else rows[texts[0]]))
        return values

    def vectors(self, roles: list[str], rows: Indices) -> Vectors:
        vectors = np.empty((len(rows), len(roles)))
        for axis, role in enumerate(roles):
            vectors[:, axis] = self.numbers(role, rows)
        return vectors

    def angles(self, rows: Indices) -> Numbers:
        """In radians. The unit is that of the cell, else of the header, else plain from the sizes."""
        values, column = self.values["heading"][rows], self._roles.columns["heading"][0]
        bare, in_degrees = ~np.isinf(values), np.zeros(len(rows), bool)
        for bird in np.flatnonzero(~bare):
            cell = self._cell("heading", rows[bird])
            text = self._texts[cell[0], cell[1].index]
            if not (quantity := re.search("°|deg|rad|π|pi", text, re.IGNORECASE) and quantity_in(text)):
                self._raise_bad_cell("heading", *cell)
            else:
                values[bird], in_degrees[bird] = quantity.number, quantity.unit == "deg"
        unit = column.angle_unit or ("deg" if in_degrees.any() else "" if bare.all() else "rad")
        sizes = np.abs(values)
        if not unit and (largest := np.fmax.reduce(sizes)) > _TURN:
            bird = np.nanargmax(sizes)
            finding = f"{column.title} is {values[bird]:.12g} in row {self.lines[rows[bird]]}"
            finding += ", which is over 2π"
            # Radians that were never wrapped are mostly within a few turns.
            if not 3 * _TURN < largest <= 360.5:
                raise ValueError(f"{finding}. Call the column heading_rad or heading_deg to say its unit.")
            self._note(f"{finding}, so the column is read as degrees. For radians, call it heading_rad.")
            unit = "deg"
        return np.radians(values, out=values, where=in_degrees | (bare & (unit == "deg")))

    def _cell(self, role: str, row: int) -> tuple[int, Column]:
        columns = self._roles.columns[role]
        return int(self.lines[row]), columns[row % len(columns)]

    def _raise_bad_cell(self, role: str, line: int, column: Column) -> None:
        try:
            number_in(column.title, self._texts[line, column.index], bool(self._decimal_comma))
        except ValueError as error:
            raise ValueError(f"row {line}: {error}") from None

    def _read(self, block: TextBlock) -> tuple[NDArray[np.int64], dict[int, Numbers]]:
        """The numbers of the lines with birds, and their values by column."""
        if columns := self._parsed(block):
            return block.line_numbers, columns
        lines = self._layout.padded(self._without_totals(self._layout.lines_in(block)))
        if self._decimal_comma is None:
            self._detect_decimal_comma(lines)
        columns = {}
        for role, each in self._roles.columns.items():
            for column in each:
                columns[column.index] = np.array([self._value(role, column, line) for line in lines], float)
        return np.array([number for number, _ in lines], np.int64), columns

    def _parsed(self, block: TextBlock) -> dict[int, Numbers] | None:
        """A block's columns from pandas; None if it has anything but birds, and must be read by cell."""
        last_lines = "\n".join(block.text[-30_000:].rsplit("\n", 4)[-4:])
        if re.search(rf"\b{_SUMMARY_WORDS}\b", last_lines, re.IGNORECASE):
            return None
        ids = self._roles.columns.get("id", [])
        types: dict[int, type] = {column.index: float for column in (*self._numeric, *ids)}
        if self._id_codes or not all(_WHOLE_ID.fullmatch(cell) for column in ids for cell in column.sample):
            types |= {column.index: object for column in ids}
        table = block.parsed(len(self._layout.titles), types, bool(self._decimal_comma))
        if table is None:
            return None
        columns = {index: table[index].to_numpy() for index in types}
        for column in ids:
            if (values := columns[column.index]).dtype == object:
                codes, texts = table[column.index].fillna("").factorize()
                columns[column.index] = np.array([self._id(text.strip()) for text in texts])[codes]
            elif ((values < 0) | (values >= 1e15) | (values > np.floor(values))).any():  # Those are names.
                return None
        return columns

    def _without_totals(self, lines: list[Line]) -> list[Line]:
        sums = [number for number, cells in lines[-3:] if any(map(_SUMMARY.fullmatch, cells))]
        if not sums or (len(lines) > 3 and any(map(_SUMMARY.fullmatch, lines[0][1]))):
            return lines
        self._skipped += sums
        return [line for line in lines if line[0] not in sums]

    def _detect_decimal_comma(self, lines: list[Line]) -> None:
        """The first block with commas in its numbers decides what they mean."""
        cells = [(number, row[column.index]) for column in self._numeric for number, row in lines]
        if commas := [(number, cell) for number, cell in cells if "," in cell]:
            self._decimal_comma = has_decimal_commas(cell for _, cell in commas)
            if not self._decimal_comma and not any("." in cell for _, cell in cells):
                self._decimal_comma = True
                self._note(f"The comma in {commas[0][1]} (row {commas[0][0]}) is taken for a decimal mark.")

    def _value(self, role: str, column: Column, line: Line) -> float:
        cell = line[1][column.index]
        if role == "id":
            return self._id(cell)
        if not self._decimal_comma and _PLAIN.fullmatch(cell):  # The usual case, and far quicker.
            return float(cell)
        if cell.lower() in MISSING:
            return math.nan
        with suppress(ValueError):
            return number_in(column.title, cell, bool(self._decimal_comma), whole=role == "frame")
        if role == "frame":
            with suppress(ValueError):
                moment = datetime.fromisoformat(cell)
                return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        self._texts[line[0], column.index] = cell
        if role != "heading" and len(self._texts) > _MOST_TEXTS:
            self._raise_bad_cell(role, line[0], column)
        return math.inf

    def _id(self, cell: str) -> float:
        if _WHOLE_ID.fullmatch(cell):  # So that 2 and 2.0 are alike, and come before 10.
            return float(cell.replace(",", "."))
        if cell.lower() in MISSING:
            return math.nan
        return self._id_codes.setdefault(cell, -1.0 - len(self._id_codes))
