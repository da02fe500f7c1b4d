"""A text table of any size, read a block of lines at a time."""

import codecs
import csv
import io
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.runtime.progress import Progress
from vicsek_gui.storage.files import explained, read_text
from vicsek_gui.storage.spreadsheets.reading import MISSING, Line

SPACES = " "
"""As a delimiter: any run of spaces and tabs."""
BLOCK_SIZE = 1_000_000
"""In characters."""
WHOLE_FILE_LIMIT = 200_000_000
"""In bytes, for what is read in one piece: workbooks, and text in UTF-16 or UTF-32."""
WORTH_PANDAS = 100_000
"""A block with fewer characters is read cell by cell in less time than pandas takes to import."""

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

    def parsed(self, width: int, numeric: Collection[int], decimal_comma: bool) -> Any:
        """A DataFrame from pandas' C parser, with the bits that `float` gives in the `numeric` columns.

        None if the block is small, or if any line is irregular. `lines` has the cells then.
        """
        if len(self.text) < WORTH_PANDAS or (decimal_comma and self.delimiter == ","):
            return None
        try:
            table = self._read_csv(
                dtype=dict.fromkeys(numeric, np.float64),
                decimal="," if decimal_comma else ".",
                na_values=_MISSING,
                keep_default_na=False,
            )
        except ValueError:
            return None
        if len(table) != len(self.line_numbers) or table.shape[1] < width:
            return None
        first = cells_in(self.text[: self.text.find("\n")].lower(), self.delimiter)
        gaps = table.isna().to_numpy()
        irregular = (
            not gaps[:, width:].all()
            or (gaps[:, 0].any() and gaps.all(axis=1).any())
            or (self.delimiter == SPACES and gaps[:, width - 1].any())  # Perhaps a line is too short.
            or any(np.isinf(table[index].to_numpy()).any() for index in numeric)
            # pandas would take these for 1 and 0.
            or any(first[index] in ("true", "false") for index in numeric if index < len(first))
        )
        return None if irregular else table

    def categories(self, index: int) -> tuple[list[str], NDArray[np.integer]]:
        """The different texts in a column of a block that `parsed` accepts, and which each line has."""
        codes, texts = self._read_csv(usecols=[index], dtype=object, na_filter=False)[index].factorize()
        return [text.strip() for text in texts.tolist()], codes

    def _read_csv(self, **options: Any) -> Any:
        import pandas as pd

        if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1):  # Its default could miss the last bit.
            options["float_precision"] = "round_trip"
        return pd.read_csv(
            io.BytesIO(self.text.encode()),
            sep=r"\s+" if self.delimiter == SPACES else self.delimiter,
            header=None,
            skipinitialspace=" " in self.text,  # It is quicker without.
            low_memory=False,
            **options,
        )


def text_blocks(path: Path, first_line: int, delimiter: str, progress: Progress) -> Iterator[TextBlock]:
    """From a line on, without comments and empty lines."""
    with opened_text(path) as file:
        done, size = sum(len(file.readline()) for _ in range(first_line - 1)), path.stat().st_size
        while text := _next_lines(file):
            progress(min(done, size), size)
            done += len(text)
            if "\0" in text:
                raise ValueError(f"It is damaged after line {first_line:,}: it has bytes that are no text.")
            ends = np.frombuffer(text.encode(), np.uint8) == ord("\n")
            numbers = first_line + np.arange(np.count_nonzero(ends))
            first_line += len(numbers)
            if "#" in text or ends[0] or (ends[1:] & ends[:-1]).any():
                lines = text.split("\n")
                kept = [
                    index
                    for index, line in enumerate(lines)
                    if line and not ("#" in line and is_comment(line, delimiter))
                ]
                text, numbers = "\n".join([lines[index] for index in kept]), numbers[kept]
            yield TextBlock(text, numbers, delimiter)


def _next_lines(file: TextIO) -> str:
    """About a block of whole lines, which does not end within quotes."""
    text = file.read(BLOCK_SIZE) + file.readline()
    quotes = text.count('"') if '"' in text else 0
    for _ in range(_MOST_LINES_IN_A_CELL):
        if quotes % 2 == 0:
            break
        line = file.readline()
        text, quotes = text + line, quotes + line.count('"')
    text = text.removesuffix("\x1a")
    return text if text[-1:] in ("", "\n") else text + "\n"
