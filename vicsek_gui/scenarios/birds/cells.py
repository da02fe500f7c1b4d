"""The numbers in a table of birds. An empty cell is NaN, and any other that is no number is refused."""

import math
import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.notation import quantity_in
from vicsek_gui.scenarios.birds.columns import Column
from vicsek_gui.scenarios.documents import Note
from vicsek_gui.spreadsheets.reading import MISSING, Line, has_decimal_commas, number_in

_PLAIN = re.compile(r"-?\d{1,20}(\.\d*)?")
_TURN = 2 * math.pi + 0.01


class Cells:
    def __init__(self, rows: list[Line], columns: Iterable[Column], note: Note) -> None:
        self.rows, self._note = rows, note
        cells = [(number, row[column.index]) for column in columns for number, row in rows]
        commas = [(number, cell) for number, cell in cells if "," in cell]
        self._decimal_comma = has_decimal_commas(cell for _, cell in commas)
        if commas and not self._decimal_comma and not any("." in cell for _, cell in cells):
            self._decimal_comma = True
            note(f"The comma in {commas[0][1]} (row {commas[0][0]}) is taken for a decimal mark.")

    def numbers(self, column: Column, rows: Iterable[int], whole: bool = False) -> NDArray[np.float64]:
        return np.array([self._number(column, row, whole) for row in rows], float)

    def vectors(self, columns: list[Column], rows: list[int]) -> NDArray[np.float64]:
        return np.column_stack([self.numbers(column, rows) for column in columns])

    def angles(self, column: Column, rows: list[int]) -> NDArray[np.float64]:
        """In radians. The unit is that of the cell, else of the header, else plain from the sizes."""
        values, units = (
            np.array(each) for each in zip(*(self._angle(column, row) for row in rows), strict=True)
        )
        sizes = np.where(units == "", np.nan_to_num(np.abs(values)), 0)
        unit = column.angle_unit or ("deg" if "deg" in units else "rad" if "rad" in units else "")
        if not unit and sizes.max() > _TURN:
            number, cells = self.rows[rows[sizes.argmax()]]
            finding = f"{column.title} is {cells[column.index]} in row {number}, which is over 2π"
            # Radians that were never wrapped are mostly within a few turns.
            if not 3 * _TURN < sizes.max() <= 360.5:
                raise ValueError(f"{finding}. Call the column heading_rad or heading_deg to say its unit.")
            self._note(f"{finding}, so the column is read as degrees. For radians, call it heading_rad.")
            unit = "deg"
        return np.where(np.where(units == "", unit, units) == "deg", np.radians(values), values)

    def _angle(self, column: Column, row: int) -> tuple[float, str]:
        cell = self.rows[row][1][column.index]
        quantity = quantity_in(cell) if re.search("°|deg|rad|π|pi", cell, re.IGNORECASE) else None
        return (quantity.number, quantity.unit or "rad") if quantity else (self._number(column, row), "")

    def _number(self, column: Column, row: int, whole: bool = False) -> float:
        number, cells = self.rows[row]
        cell = cells[column.index]
        if cell.lower() in MISSING:
            return math.nan
        if not self._decimal_comma and _PLAIN.fullmatch(cell):  # The usual case, and far quicker.
            return float(cell)
        try:
            return number_in(column.title, cell, self._decimal_comma, whole)
        except ValueError as error:
            raise ValueError(f"row {number}: {error}") from None
