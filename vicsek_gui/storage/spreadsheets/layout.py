"""Where a table is in a file: its sheet, delimiter, header and first row. All tables are read through it."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from vicsek_gui.runtime.progress import Progress
from vicsek_gui.storage.spreadsheets.blocks import (
    SPACES,
    Line,
    TextBlock,
    cells_in,
    is_comment,
    sheets_of,
    text_blocks,
)
from vicsek_gui.storage.spreadsheets.cells import MISSING
from vicsek_gui.storage.spreadsheets.writing import is_workbook

TOP_LINES = 100
NUMBER = re.compile(r"[-−+]?(\d[\d.,]*|[.,]\d+)(?<!,)([eE][-+]?\d+)?")
_LONGEST_LINE = 100_000
_DELIMITERS = (";", "\t", "|", ",", SPACES)
_UNIT = re.compile(r"\(\D+\)|\[\D+\]|[XY]|[cmkμµu]?m|px|pixels?")
_SPACED_TITLE = re.compile(r'"[^"]*"|\S+(?:\s+[(\[][^)\]]*[)\]])?')
"""A unit in brackets belongs to the name before it."""


@dataclass(frozen=True)
class TableLayout:
    path: Path
    titles: list[str]
    """One for each column. They are empty where there is no header."""
    sample: list[list[str]]
    """The cells of its first rows."""
    first_line: int = 1
    delimiter: str = SPACES
    sheet: int = 0
    header: tuple[str, ...] = ()
    """Its cells as they stand in the file."""
    unit_lines: tuple[Line, ...] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    """By title, the usual name of a column that its format calls otherwise."""

    def blocks(self, progress: Progress) -> Iterator[TextBlock]:
        return text_blocks(self.path, self.sheet, self.first_line, self.delimiter, progress)

    def lines_in(self, block: TextBlock) -> list[Line]:
        """Without empty lines and repeats of the header."""
        header = " ".join(self.header)
        return [line for line in block.lines() if any(line[1]) and " ".join(line[1]) != header]

    def padded(self, lines: list[Line]) -> list[Line]:
        """With a cell for each column. Raises ValueError if a line's cells do not fit the header."""
        width = len(self.titles)
        for number, cells in lines:
            mismatch = f"row {number}: {len(cells)} values stand under {width} headings."
            if len(cells) < width and self.delimiter == SPACES:
                # Spaces leave no trace of an empty cell, so those after it would slip under the wrong names.
                remedy = "Between spaces, each heading must be one word and a missing value NaN."
                raise ValueError(f"{mismatch} {remedy}")
            if any(cells[max(width, len(self.header)) :]):
                raise ValueError(f"{mismatch} If commas are decimal marks, separate cells with semicolons.")
        return [(number, cells + [""] * (width - len(cells))) for number, cells in lines]


class _Split(NamedTuple):
    """One of a sheet's first lines, split at one of the possible delimiters."""

    sheet: int
    number: int
    delimiter: str
    cells: list[str]
    comment: bool = False

    @property
    def numbers(self) -> int:
        return 0 if self.comment else sum(bool(NUMBER.fullmatch(cell)) for cell in self.cells)


def layout_of(path: Path, is_header: Callable[[list[str]], bool]) -> TableLayout:
    """The header is a line near the top that `is_header`; failing that, the one above the numbers, if any."""
    previews = _previews(path)
    named = [
        (lines, line)
        for lines in previews
        for line in lines
        if is_header([cell for cell in line.cells if not NUMBER.fullmatch(cell)])
        and not (line.comment and ": " in "".join(line.cells) and not _fits(lines, line))  # That is prose.
    ]
    # The header of a comment or between spaces may be a mere title, with the true one under it.
    if sure := [(lines, line) for lines, line in named if not line.comment and line.delimiter != SPACES]:
        return _layout(path, *min(sure, key=lambda each: (each[1].sheet, each[1].number)))
    if named:
        lines, last = max(named, key=lambda each: (_fits(*each), each[1].number))
        return _layout(path, lines, next(line for line in lines if line.cells == last.cells))
    lines = max(previews, key=lambda lines: sum(line.numbers for line in lines), default=[])
    if not (rows := [line for line in lines if line.numbers > 1]):
        return TableLayout(path, [], [])
    widths = [len(line.cells) for line in rows]
    first = rows[widths.index(max(widths, key=widths.count))]
    above = [line for line in lines if line.number < first.number and not (line.numbers or _has_units(line))]
    if above and _fits(lines, above[-1]):
        return _layout(path, lines, above[-1])
    return _layout(path, lines, first._replace(number=first.number - 1, cells=[""] * len(first.cells)))


def _previews(path: Path) -> list[list[_Split]]:
    """For each sheet and each possible delimiter, the first lines that are not empty."""
    previews = []
    for sheet, pieces in enumerate(sheets_of(path)):
        texts = list(islice((text for piece in pieces for text in piece.split("\n")[:-1]), TOP_LINES))
        for delimiter in ("\t",) if is_workbook(path) else _DELIMITERS:
            lines = (_split(sheet, k, delimiter, text[:_LONGEST_LINE]) for k, text in enumerate(texts, 1))
            previews.append([line for line in lines if any(line.cells)])
    return previews


def _split(sheet: int, number: int, delimiter: str, text: str) -> _Split:
    line = _Split(sheet, number, delimiter, cells_in(text, delimiter), is_comment(text, delimiter))
    only_units = all(_UNIT.fullmatch(cell) or not cell.strip("()[]-") for cell in line.cells[1:])
    if delimiter != SPACES or line.numbers > 1 or (only_units and text.lstrip()[:1] in '(["'):
        return line
    return line._replace(cells=[name.strip('"') for name in _SPACED_TITLE.findall(text[:5000].lstrip("#% "))])


def _fits(lines: list[_Split], header: _Split) -> bool:
    """Whether the first numbers under a line are as many as its cells."""
    row = next((line for line in lines if line.number > header.number and line.numbers > 1), header)
    return len(row.cells) == len(header.cells) or _has_row_names(header, _rows_under(lines, header))


def _rows_under(lines: list[_Split], header: _Split) -> list[_Split]:
    return [
        row for row in lines if row.number > header.number and not row.comment and row.cells != header.cells
    ]


def _has_row_names(header: _Split, rows: list[_Split]) -> bool:
    """Whether rows start with their number, in a column without a title, as R writes them."""
    width = len(header.cells) + 1
    return bool(rows) and all(len(r.cells) == width and r.cells[0] == str(k) for k, r in enumerate(rows, 1))


def _has_units(line: _Split) -> bool:
    only_dashes = set(line.cells) <= {"-", ""}
    return only_dashes or (line.numbers < 2 and sum(bool(_UNIT.fullmatch(cell)) for cell in line.cells) > 1)


def _has_only_words(line: _Split) -> bool:
    cells = [cell for cell in line.cells if cell.lower() not in MISSING]
    return bool(cells) and not any(re.match(r"[-−+.,']*\d", cell) for cell in cells)


def _layout(path: Path, lines: list[_Split], header: _Split) -> TableLayout:
    rows, units = _rows_under(lines, header), list[Line]()
    titles = [""] * _has_row_names(header, rows) + _titles(lines, header)
    while rows and len(units) < 3 and (_has_units(rows[0]) or _has_only_words(rows[0])):  # TrackMate has 3.
        units.append((rows[0].number, rows.pop(0).cells))
    while any(titles) and not titles[-1]:
        titles.pop()
    first_line, sample = 1 + (units[-1][0] if units else header.number), [row.cells for row in rows]
    return TableLayout(
        path, titles, sample, first_line, header.delimiter, header.sheet, tuple(header.cells), tuple(units)
    )


def _titles(lines: list[_Split], header: _Split) -> list[str]:
    """DeepLabCut names the animal and its body part in lines above. An animal's first part stands for it."""
    above = {line.cells[0]: line.cells for line in lines if line.number < header.number}
    if header.cells[0] != "coords" or "bodyparts" not in above:
        return [title.removeprefix("#").strip() or title for title in header.cells]
    animals = above.get("individuals", ["animal"] * len(header.cells))
    titles, first_parts = ["frame"], dict[str, str]()
    for animal, part, axis in list(zip(animals, above["bodyparts"], header.cells, strict=False))[1:]:
        stands_for_it = first_parts.setdefault(animal, part) == part and animal != "single"
        titles.append(f"{animal} {part} {axis}" if stands_for_it else f"{animal} {axis} of {part}")
    return titles
