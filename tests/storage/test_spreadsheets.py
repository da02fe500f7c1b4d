import math
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from vicsek_gui.runtime.progress import no_progress
from vicsek_gui.storage.spreadsheets import blocks, writing
from vicsek_gui.storage.spreadsheets.layout import layout_of
from vicsek_gui.storage.spreadsheets.writing import SUFFIXES, table_writer, write_table

both = pytest.mark.parametrize("suffix", SUFFIXES)


def lines_of(path):
    layout = layout_of(path, lambda cells: "x" in cells)
    lines = [line for block in layout.blocks(no_progress) for line in layout.lines_in(block)]
    return [(layout.first_line - 1, layout.titles), *layout.padded(lines)]


@both
def test_every_digit_and_every_gap_comes_back(tmp_path, suffix):
    rows = [(0.1 + 0.2, 2**63 - 1), (np.float64(1e-300), np.int64(7)), (math.nan, 3), (5.0, None)]
    write_table(path := tmp_path / f"a{suffix}", ["x", "y"], rows)
    assert [cells for _, cells in lines_of(path)] == [
        ["x", "y"], ["0.30000000000000004", str(2**63 - 1)], ["1e-300", "7"], ["", "3"], ["5.0", ""],
    ]  # fmt: skip
    frame = pd.read_excel(path) if suffix == ".xlsx" else pd.read_csv(path)
    assert frame["x"].dtype == float


@both
def test_an_interrupted_table_holds_its_rows(tmp_path, suffix):
    with pytest.raises(KeyboardInterrupt), table_writer(path := tmp_path / f"a{suffix}", ["x"]) as add:
        add([1])
        raise KeyboardInterrupt
    assert lines_of(path) == [(1, ["x"]), (2, ["1"])]


def test_text_is_never_a_formula_or_an_error(tmp_path):
    write_table(path := tmp_path / "a.xlsx", ["=1+1"], [["#N/A"], ["=A1\x07"]])
    cells = [(cell.value, cell.data_type) for (cell,) in openpyxl.load_workbook(path).active]
    assert cells == [("=1+1", "s"), ("#N/A", "s"), ("=A1\ufffd", "s")]


def test_a_full_sheet_goes_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "_SHEET_ROWS", 3)
    write_table(path := tmp_path / "a.xlsx", ["x"], [[1], [2], [3]], "steps")
    sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}
    assert sheets == {"steps": [("x",), (1,), (2,)], "steps 2": [("x",), (3,)]}


def test_a_table_is_found_under_a_title_on_a_later_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["My notes"])
    sheet = book.create_sheet()
    for row in ["Title"], [], ["x", "y"], [1], [], [2, 0.5]:
        sheet.append(row)
    book.save(path := tmp_path / "a.xlsx")
    assert lines_of(path) == [(3, ["x", "y"]), (4, ["1", ""]), (6, ["2", "0.5"])]


def test_a_damaged_or_swollen_workbook_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "_MOST_UNPACKED", 10_000)
    (path := tmp_path / "a.xlsx").write_text("x,y\n1,2")
    with pytest.raises(ValueError, match=r"not an \.xlsx workbook"):
        lines_of(path)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", bytes(100_000))
    with pytest.raises(ValueError, match="unpacks to more"):
        lines_of(path)
