"""What the top of a table shows: its delimiter, its columns, and where its rows begin."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from vicsek_gui.runtime.progress import Progress
from vicsek_gui.scenarios.birds.columns import Column, is_header
from vicsek_gui.storage.spreadsheets.blocks import (
    SPACES,
    WHOLE_FILE_LIMIT,
    TextBlock,
    cells_in,
    is_comment,
    opened_text,
    text_blocks,
)
from vicsek_gui.storage.spreadsheets.reading import (
    MISSING,
    Line,
    spaced_header,
    worksheet_lines,
    worksheet_tops,
)
from vicsek_gui.storage.spreadsheets.writing import is_workbook

TOP_LINES = 100
_LONGEST_LINE = 100_000
_WORKBOOK_BLOCK = 2000
_DELIMITERS = (";", "\t", "|", ",", SPACES)
_NUMBER = re.compile(r"[-−+]?(\d[\d.,]*|[.,]\d+)(?<!,)([eE][-+]?\d+)?")
_UNIT = re.compile(r"\(\D+\)|\[\D+\]|[XY]|[cmkμµu]?m|px|pixels?")


@dataclass(frozen=True)
class TableLayout:
    path: Path
    columns: list[Column]
    first_line: int = 1
    delimiter: str = SPACES
    sheet: int | None = None
    header: tuple[str, ...] = ()
    """Its cells as they stand in the file, if it has one."""
    unit_lines: tuple[Line, ...] = ()

    def blocks(self, progress: Progress) -> Iterator[TextBlock | list[Line]]:
        if self.sheet is None:
            yield from text_blocks(self.path, self.first_line, self.delimiter, progress)
            return
        lines = islice(worksheet_lines(self.path, WHOLE_FILE_LIMIT, self.sheet), self.first_line - 1, None)
        while block := list(islice(lines, _WORKBOOK_BLOCK)):
            progress(0, 0)  # A sheet's length is not known before its end.
            yield [line for line in block if not "".join(line[1][:1]).startswith("# ")]


class _PreviewLine(NamedTuple):
    number: int
    cells: list[str]
    comment: bool

    @property
    def numbers(self) -> int:
        return 0 if self.comment else sum(bool(_NUMBER.fullmatch(cell)) for cell in self.cells)


class _Preview(NamedTuple):
    """One way to split the first lines into cells."""

    lines: list[_PreviewLine]
    delimiter: str
    sheet: int | None = None


def layout_of(path: Path) -> TableLayout:
    """The header is a line that names x and y; failing that, the line above the numbers, if any."""
    previews = _sheet_previews(path) if is_workbook(path) else _text_previews(path)
    named = [(preview, line) for preview in previews for line in preview.lines if _may_be_header(line)]
    if named := [candidate for candidate in named if not _is_prose(*candidate)]:
        # The header of a comment or between spaces may be a mere title, with the true one under it.
        sure = [
            (preview, line) for preview, line in named if not line.comment and preview.delimiter != SPACES
        ]
        if sure:
            return _layout(path, *min(sure, key=lambda each: (each[0].sheet, each[1].number)))
        preview, last = max(named, key=lambda each: (_fits(*each), each[1].number))
        return _layout(path, preview, next(line for line in preview.lines if line.cells == last.cells))
    preview = max(previews, key=lambda preview: sum(line.numbers for line in preview.lines))
    if not (rows := [line for line in preview.lines if line.numbers > 1]):
        raise ValueError(f"{path} has no rows of numbers near its top. A table of birds has x,y for each.")
    widths = [len(line.cells) for line in rows]
    width = max(widths, key=widths.count)
    first = rows[widths.index(width)]
    above = [line for line in preview.lines if line.number < first.number and not _has_units(line)]
    header = next((line for line in above[::-1] if not line.numbers), None)
    if header and _fits(preview, header):
        return _layout(path, preview, header)
    return _layout(path, preview, _PreviewLine(first.number - 1, [""] * width, False))


def with_samples(titles: list[str], rows: list[list[str]]) -> list[Column]:
    return [
        replace(Column.titled(index, title), sample=tuple("".join(row[index : index + 1]) for row in rows))
        for index, title in enumerate(titles)
    ]


def is_numeric(column: Column) -> bool:
    cells = [cell for cell in column.sample if cell.lower() not in MISSING]
    return bool(cells) and all(map(_NUMBER.fullmatch, cells))


def _text_previews(path: Path) -> list[_Preview]:
    with opened_text(path) as file:
        texts = [text[:_LONGEST_LINE].rstrip("\n") for text in islice(file, TOP_LINES)]
    previews = []
    for delimiter in _DELIMITERS:
        lines = []
        for number, text in enumerate(texts, 1):
            line = _PreviewLine(number, cells_in(text, delimiter), is_comment(text, delimiter))
            only_units = all(_UNIT.fullmatch(cell) or not cell.strip("()[]-") for cell in line.cells[1:])
            if delimiter == SPACES and line.numbers < 2 and not (only_units and text.lstrip()[:1] in '(["'):
                line = line._replace(cells=spaced_header(text))
            lines.append(line)
        previews.append(_Preview([line for line in lines if any(line.cells)], delimiter))
    return previews


def _sheet_previews(path: Path) -> list[_Preview]:
    return [
        _Preview(
            [_PreviewLine(number, row, row[0].startswith("# ")) for number, row in rows if any(row)],
            "",
            sheet,
        )
        for sheet, rows in enumerate(worksheet_tops(path, WHOLE_FILE_LIMIT, TOP_LINES) or [[]])
    ]


def _may_be_header(line: _PreviewLine) -> bool:
    words = [cell for cell in line.cells if not _NUMBER.fullmatch(cell)]
    return len(words) > 1 and is_header(words)


def _fits(preview: _Preview, header: _PreviewLine) -> bool:
    """Whether the first numbers under a line are as many as its cells."""
    row = next((line for line in preview.lines if line.number > header.number and line.numbers > 1), header)
    return len(row.cells) == len(header.cells) or _has_row_names(header, _rows_under(preview, header))


def _rows_under(preview: _Preview, header: _PreviewLine) -> list[_PreviewLine]:
    lines = [line for line in preview.lines if line.number > header.number]
    return [line for line in lines if not line.comment and line.cells != header.cells]


def _is_prose(preview: _Preview, line: _PreviewLine) -> bool:
    return line.comment and ": " in "".join(line.cells) and not _fits(preview, line)


def _has_row_names(header: _PreviewLine, rows: list[_PreviewLine]) -> bool:
    """Whether rows start with their number, in a column without a title, as R writes them."""
    width = len(header.cells) + 1
    return bool(rows) and all(len(r.cells) == width and r.cells[0] == str(k) for k, r in enumerate(rows, 1))


def _has_units(line: _PreviewLine) -> bool:
    return line.numbers < 2 and sum(bool(_UNIT.fullmatch(cell)) for cell in line.cells) > 1


def _layout(path: Path, preview: _Preview, header: _PreviewLine) -> TableLayout:
    rows = _rows_under(preview, header)
    titles = [title.removeprefix("#").strip() or title for title in _titles(preview, header)]
    if any(titles):
        titles = titles[: max(index for index, title in enumerate(titles) if title) + 1]
    titles = [""] * _has_row_names(header, rows) + titles
    units: list[Line] = []
    while rows and len(units) < 3 and _has_units(rows[0]):  # TrackMate has three more lines of header.
        line = rows.pop(0)
        units.append((line.number, line.cells))
    columns = with_samples(titles, [line.cells for line in rows])
    first_line = 1 + (units[-1][0] if units else header.number)
    return TableLayout(
        path, columns, first_line, preview.delimiter, preview.sheet, tuple(header.cells), tuple(units)
    )


def _titles(preview: _Preview, header: _PreviewLine) -> list[str]:
    """DeepLabCut names the animal and its body part in lines above. An animal's first part stands for it."""
    above = {line.cells[0]: line.cells for line in preview.lines if line.number < header.number}
    if header.cells[0] != "coords" or "bodyparts" not in above:
        return header.cells
    animals = above.get("individuals", ["animal"] * len(header.cells))
    titles, first_parts = ["frame"], dict[str, str]()
    for animal, part, axis in list(zip(animals, above["bodyparts"], header.cells, strict=False))[1:]:
        stands_for_it = first_parts.setdefault(animal, part) == part and animal != "single"
        titles.append(f"{animal} {part} {axis}" if stands_for_it else f"{animal} {axis} of {part}")
    return titles
