"""A table of any size as blocks of lines. A workbook's sheet is read as text with tabs."""

import codecs
import csv
import io
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.runtime.progress import Progress
from vicsek_gui.storage.files import explained, read_bytes, read_text
from vicsek_gui.storage.spreadsheets.cells import MISSING
from vicsek_gui.storage.spreadsheets.writing import is_workbook

Line = tuple[int, list[str]]
"""The number of a line or row in the file, and its cells."""

SPACES = " "
"""As a delimiter: any run of spaces and tabs."""
BLOCK_SIZE = 1_000_000
"""In characters."""
WHOLE_FILE_LIMIT = 200_000_000
"""In bytes, for what is read in one piece: workbooks, and text in UTF-16 or UTF-32."""
WORTH_PANDAS = 100_000
"""A block with fewer characters is read cell by cell in less time than pandas takes to import."""

_MOST_UNPACKED = 10 * WHOLE_FILE_LIMIT
_SHEET_BLOCK_ROWS = 500
_MOST_LINES_IN_A_CELL = 100
_MISSING = sorted({"NaN", "None"} | MISSING | {word.upper() for word in MISSING})


def _as_windows_1252(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("vicsek-windows-1252", _as_windows_1252)


@contextmanager
def opened_text(path: Path) -> Iterator[TextIO]:
    """What `read_text` gives, as a stream, so that a large file is never in memory whole."""
    try:
        large = path.is_file() and path.stat().st_size > BLOCK_SIZE
        if large:
            with path.open("rb") as raw:
                large = b"\0" not in raw.read(400)
        if large:
            with path.open(encoding="utf-8-sig", errors="vicsek-windows-1252") as file:
                yield file
            return
    except OSError as error:
        raise explained(error, f"Cannot read {path}") from error
    data = read_text(path, WHOLE_FILE_LIMIT).encode()
    yield io.TextIOWrapper(io.BytesIO(data), "utf-8")


def sheets_of(path: Path) -> Iterator[Iterator[str]]:
    """For each sheet, its text in pieces of whole lines. A text file has one sheet."""
    if not is_workbook(path):
        yield _file_text(path)
        return
    from openpyxl import load_workbook

    data = io.BytesIO(read_bytes(path, WHOLE_FILE_LIMIT))
    with _workbook_errors(path), zipfile.ZipFile(data) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > _MOST_UNPACKED:
        raise ValueError(f"{path} unpacks to more than the limit of {_MOST_UNPACKED / 1e6:g} MB.")
    # It warns of styles and extensions that it skips, none of which holds a value.
    warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
    with _workbook_errors(path), closing(load_workbook(data, read_only=True, data_only=True)) as book:
        yield from (_sheet_text(path, sheet) for sheet in book.worksheets)


def cells_in(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return [cell.strip('"') for cell in line.split()]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]


def is_comment(line: str, delimiter: str) -> bool:
    """Between delimiters, #1 may be a name, and #N/A is an empty cell."""
    line = line.lstrip()
    return line[:1] == "#" and (line[1:2] == " " or delimiter == SPACES or delimiter not in line)


@dataclass(frozen=True)
class TextBlock:
    text: str
    line_numbers: NDArray[np.int64]
    delimiter: str

    def lines(self) -> list[Line]:
        numbers, texts = self.line_numbers.tolist(), self.text.removesuffix("\n").split("\n")
        if self.delimiter == SPACES:
            return [(number, cells_in(text, SPACES)) for number, text in zip(numbers, texts, strict=False)]
        reader = csv.reader(texts[: len(numbers)], delimiter=self.delimiter, skipinitialspace=True)
        try:
            return [(numbers[reader.line_num - 1], [cell.strip() for cell in row]) for row in reader]
        except csv.Error as error:
            raise ValueError(f"line {numbers[reader.line_num - 1]}: {error}.") from None

    def parsed(self, width: int, types: Mapping[int, type], decimal_comma: bool) -> Any:
        """A DataFrame from pandas' C parser, with these `types` of columns. It gives the bits of `float`.

        None if the block is small, or if any line is irregular. `lines` has the cells then.
        """
        if len(self.text) < WORTH_PANDAS or (decimal_comma and self.delimiter == ","):
            return None
        import pandas as pd

        exact = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)  # Before, it missed the last bit.
        try:
            table = pd.read_csv(
                io.BytesIO(self.text.encode()),
                sep=r"\s+" if self.delimiter == SPACES else self.delimiter,
                header=None,
                skipinitialspace=" " in self.text,  # It is quicker without.
                low_memory=False,
                dtype=types,
                decimal="," if decimal_comma else ".",
                na_values=_MISSING,
                keep_default_na=False,
                **({} if exact else {"float_precision": "round_trip"}),
            )
        except ValueError:
            return None
        if len(table) != len(self.line_numbers) or table.shape[1] < width:
            return None
        first = cells_in(self.text[: self.text.find("\n")].lower(), self.delimiter)
        gaps, numeric = table.isna().to_numpy(), [index for index in types if types[index] is not object]
        irregular = (
            not gaps[:, width:].all()
            or (gaps[:, 0].any() and gaps.all(axis=1).any())
            or (self.delimiter == SPACES and gaps[:, width - 1].any())  # Perhaps a line is too short.
            or any(np.isinf(table[index].to_numpy()).any() for index in numeric)
            # pandas would take these for 1 and 0.
            or any(first[index] in ("true", "false") for index in numeric if index < len(first))
        )
        return None if irregular else table


def text_blocks(
    path: Path, sheet: int, first_line: int, delimiter: str, progress: Progress
) -> Iterator[TextBlock]:
    """From a line on, without comments and empty lines."""
    size = 0 if is_workbook(path) else path.stat().st_size  # A sheet's length is not known before its end.
    sheets, done, line = sheets_of(path), 0, 1
    for text in next(islice(sheets, sheet, None)):
        progress(min(done, size), size)
        if "\0" in text:
            raise ValueError(f"It is damaged after line {line:,}: it has bytes that are no text.")
        ends = np.frombuffer(text.encode(), np.uint8) == ord("\n")
        numbers = line + np.arange(np.count_nonzero(ends))
        done, line = done + len(text), line + len(numbers)
        if numbers[0] < first_line or "#" in text or ends[0] or (ends[1:] & ends[:-1]).any():
            lines = np.array(text.split("\n")[:-1], object)
            filled = [bool(each) and not ("#" in each and is_comment(each, delimiter)) for each in lines]
            kept = (numbers >= first_line) & filled
            text, numbers = "\n".join(lines[kept]), numbers[kept]
        yield TextBlock(text, numbers, delimiter)


def _file_text(path: Path) -> Iterator[str]:
    """No piece ends within quotes."""
    with opened_text(path) as file:
        while text := (file.read(BLOCK_SIZE) + file.readline()).removesuffix("\x1a"):
            quotes = text.count('"') if '"' in text else 0
            for _ in range(_MOST_LINES_IN_A_CELL):
                if quotes % 2 == 0:
                    break
                line = file.readline()
                text, quotes = text + line, quotes + line.count('"')
            yield text if text.endswith("\n") else text + "\n"


def _sheet_text(path: Path, sheet: Any) -> Iterator[str]:
    def text_of(value: Any) -> str:
        return "" if value is None else " ".join(str(value).split()).replace('"', "'")

    with _workbook_errors(path):
        sheet.reset_dimensions()  # Some programs record a wrong size, which would cut the table short.
        lines = ("\t".join(map(text_of, row)) + "\n" for row in sheet.values)
        while text := "".join(islice(lines, _SHEET_BLOCK_ROWS)):
            yield text


@contextmanager
def _workbook_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception:  # A damaged workbook can fail in zipfile, in the XML parser or anywhere in openpyxl.
        raise ValueError(
            f"{path} is not an .xlsx workbook, is damaged, or has a password. Save it again as .xlsx or CSV."
        ) from None
