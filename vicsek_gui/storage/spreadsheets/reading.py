"""The cells of a table as a spreadsheet saves it: under a title, with any delimiter and decimal mark."""

import csv
import io
import itertools
import math
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from vicsek_gui.storage.files import read_bytes, read_text
from vicsek_gui.storage.spreadsheets.writing import is_workbook

MISSING = {"", "nan", "na", "n/a", "#n/a", "<na>", "null", "none", "-", "–", "—", "?"}
"""How people and programs write that a cell has no value, in lower case."""
_TITLE_LINES = 20
_MOST_UNPACKED = 10
"""How many times larger than the limit a workbook may be once it is unpacked."""

Line = tuple[int, list[str]]
"""The number of a line or row in the file, and its cells."""
IsHeader = Callable[[list[str]], bool]


def read_lines(path: Path, limit: int, is_header: IsHeader) -> list[Line]:
    """The first header near the top of a text file or of any sheet, and the lines under it; else nothing.

    Empty lines and repeats of the header are left out. Each line is at least as long as the header.
    """
    lines = (_workbook_lines if is_workbook(path) else _text_lines)(path, limit, is_header)
    if not lines:
        return []
    header = lines[0][1]
    padded = ((number, cells + [""] * (len(header) - len(cells))) for number, cells in lines[1:])
    return [lines[0], *(line for line in padded if any(line[1]) and line[1] != header)]


def has_decimal_commas(cells: Iterable[str]) -> bool:
    """A comma that cannot be a thousands mark is a decimal one."""
    decimal = re.compile(r"[-−+]?(0,\d+|[\d.]*\d,(\d{1,2}|\d{4,})|\d+,\d+(?=[eE]))([eE].*)?")
    return any(map(decimal.fullmatch, cells))


def number_in(name: str, cell: str, decimal_comma: bool, whole: bool = False) -> float:
    """The number in a cell. Unlike typed text, it has the rest of its table to settle what 1,500 means."""
    decimal, thousands = (",", ".") if decimal_comma else (".", ",")
    plain = re.sub(r"[\s'’]", "", unicodedata.normalize("NFKC", cell)).replace("−", "-")
    if re.fullmatch(rf"-?[1-9]\d{{0,2}}(\{thousands}\d{{3}})+(\{decimal}\d*)?", plain):
        if decimal_comma and decimal not in plain and not whole:
            raise ValueError(f"{name} = {cell} is ambiguous among decimal commas. Write it with a comma.")
        plain = plain.replace(thousands, "")
    with suppress(ValueError):
        if math.isfinite(number := float(plain.replace(decimal, "."))):
            return number
    raise ValueError(f"{name} must be a number, not {cell!r:.40}.")


def _text_lines(path: Path, limit: int, is_header: IsHeader) -> list[Line]:
    text = read_text(path, limit)
    for skipped, line in enumerate(text.split("\n", _TITLE_LINES)[:_TITLE_LINES]):
        for delimiter in ",;\t|":
            if not is_header([cell.strip().strip("\"'").strip() for cell in line.split(delimiter)]):
                continue
            rest = io.StringIO(text.split("\n", skipped)[-1])
            reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True)
            try:
                return [(skipped + reader.line_num, [cell.strip() for cell in row]) for row in reader]
            except csv.Error as error:
                raise ValueError(f"{path}, line {skipped + reader.line_num}: {error}.") from None
    lines = _spaced_lines(text.split("\n"), is_header)
    for number, cells in lines[1:]:
        # Spaces leave no trace of an empty cell, so those after it would slip under the wrong names.
        if 0 < len(cells) < len(lines[0][1]):
            raise ValueError(
                f"{path}, row {number}: {len(cells)} values stand under {len(lines[0][1])} headings. "
                "Between spaces, each heading must be one word and a missing value NaN."
            )
    return lines


def _spaced_lines(lines: list[str], is_header: IsHeader) -> list[Line]:
    """Columns set apart by spaces, as NumPy and R write them. The header is the last, under any title."""
    tops = [number for number, line in enumerate(lines[:_TITLE_LINES]) if is_header(spaced_header(line))]
    if not tops:
        return []
    rows = enumerate(lines[tops[-1] + 1 :], tops[-1] + 2)
    cells = ((number, [cell.strip('"') for cell in row.split()]) for number, row in rows if row[:1] != "#")
    return [(tops[-1] + 1, spaced_header(lines[tops[-1]])), *cells]


def spaced_header(line: str) -> list[str]:
    """A unit in brackets belongs to the name before it."""
    return [
        name.strip('"')
        for name in re.findall(r'"[^"]*"|\S+(?:\s+[(\[][^)\]]*[)\]])?', line[:5000].lstrip("#% "))
    ]


def _workbook_lines(path: Path, limit: int, is_header: IsHeader) -> list[Line]:
    with _worksheets(path, limit) as sheets:
        for lines in map(_sheet_lines, sheets):
            for line in itertools.islice(lines, _TITLE_LINES):
                if is_header(line[1]):
                    return [line, *lines]
    return []


def worksheet_tops(path: Path, limit: int, count: int) -> list[list[Line]]:
    """The first `count` rows of each sheet."""
    with _worksheets(path, limit) as sheets:
        return [list(itertools.islice(_sheet_lines(sheet), count)) for sheet in sheets]


def worksheet_lines(path: Path, limit: int, sheet: int) -> Iterator[Line]:
    with _worksheets(path, limit) as sheets:
        yield from _sheet_lines(sheets[sheet])


@contextmanager
def _worksheets(path: Path, limit: int) -> Iterator[list[Any]]:
    from openpyxl import load_workbook

    data = io.BytesIO(read_bytes(path, limit))
    try:
        with zipfile.ZipFile(data) as archive:
            unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked <= _MOST_UNPACKED * limit:
            # It warns of styles and extensions that it skips, none of which holds a value.
            warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
            with closing(load_workbook(data, read_only=True, data_only=True)) as book:
                yield book.worksheets
            return
    except MemoryError:
        raise
    except Exception:  # A damaged workbook can fail in zipfile, in the XML parser or anywhere in openpyxl.
        raise ValueError(
            f"{path} is not an .xlsx workbook, is damaged, or has a password. Save it again as .xlsx or CSV."
        ) from None
    raise ValueError(f"{path} unpacks to more than the limit of {_MOST_UNPACKED * limit / 1e6:g} MB.")


def _sheet_lines(sheet: Any) -> Iterator[Line]:
    sheet.reset_dimensions()  # Some programs record a wrong size, which would cut the table short.
    for number, row in enumerate(sheet.values, 1):
        yield number, ["" if value is None else str(value).strip() for value in row]
