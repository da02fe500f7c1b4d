"""Tables as CSV or, for spreadsheets that read 0.5 as a date, as .xlsx. The file's suffix decides."""

import csv
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

SUFFIXES = (".csv", ".xlsx")
FILTERS = "CSV table (*.csv);;Excel workbook (*.xlsx)"
"""For a file dialog."""

_SHEET_ROWS = 1_048_576
_EXACT_DIGITS = 15
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

Row = Sequence[Any]


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


@contextmanager
def table_writer(path: Path, header: Row, sheet: str = "table") -> Iterator[Callable[[Row], object]]:
    """Give a function that adds a row. The file holds all rows so far once the block ends, however it ends.

    None and NaN are empty cells, which pandas, R and spreadsheets all read as missing.
    """
    if is_workbook(path):
        with _workbook(path) as book:
            yield _Sheets(book, sheet, header).add
        return
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        yield lambda row: writer.writerow([value if value == value else "" for value in row])


def write_table(path: Path, header: Row, rows: Iterable[Row], sheet: str = "table") -> None:
    with table_writer(path, header, sheet) as add:
        for row in rows:
            add(row)


def write_workbook(path: Path, sheets: Mapping[str, tuple[Row, Iterable[Row]]]) -> None:
    """Several tables, each a header and its rows, by the name of their sheet."""
    with _workbook(path) as book:
        for name, (header, rows) in sheets.items():
            sheet = _Sheets(book, name, header)
            for row in rows:
                sheet.add(row)


@contextmanager
def _workbook(path: Path) -> Iterator[Any]:
    from openpyxl import Workbook

    with path.open("wb") as file:
        book = Workbook(write_only=True)
        try:
            yield book
        finally:
            book.save(file)


class _Sheets:
    """One table, which goes on in "name 2" when a sheet is full."""

    def __init__(self, book: Any, name: str, header: Row) -> None:
        from openpyxl.cell import WriteOnlyCell

        self._book, self._name, self._header, self._new_cell = book, name, header, WriteOnlyCell
        self._count = 0
        self._begin()

    def add(self, row: Row) -> None:
        if self._rows == _SHEET_ROWS:
            self._begin()
        self._sheet.append([self._cell(value) for value in row])
        self._rows += 1

    def _begin(self) -> None:
        from openpyxl.utils import get_column_letter

        self._count, self._rows = self._count + 1, 0
        self._sheet = self._book.create_sheet(self._name + f" {self._count}" * (self._count > 1))
        self._sheet.freeze_panes = "A2"
        for column, name in enumerate(self._header, 1):
            self._sheet.column_dimensions[get_column_letter(column)].width = max(12, len(str(name)) + 2)
        self.add(self._header)

    def _cell(self, value: Any) -> Any:
        value = value.item() if hasattr(value, "item") else value
        if value is None or value == "" or value != value:
            return None
        if type(value) is int and abs(value) < 10**_EXACT_DIGITS:
            return value
        # The type is set by hand. Left to itself, openpyxl drops a float's 17th digit, and takes text that
        # starts with = for a formula. A longer integer is text, since a spreadsheet would round it.
        cell = self._new_cell(self._sheet, _NOT_IN_XML.sub("\ufffd", str(value)))
        cell.data_type = "n" if isinstance(value, float) and math.isfinite(value) else "s"
        return cell
