"""Birds from a table in text or .xlsx, whose rows are birds, birds in frames, or frames."""

from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path

from vicsek_gui.model.measures.table import CURVES
from vicsek_gui.runtime.progress import Progress
from vicsek_gui.scenarios.birds.columns import GivenColumns, Roles, columns_of, is_header, roles_of
from vicsek_gui.scenarios.birds.dumps import dump_layout, frames_around, in_its_box, is_dump
from vicsek_gui.scenarios.birds.file_birds import FileBirds
from vicsek_gui.scenarios.birds.rows import BirdRows
from vicsek_gui.scenarios.birds.tracks import Tracks
from vicsek_gui.scenarios.files.documents import Note, within
from vicsek_gui.storage.spreadsheets.cells import MISSING
from vicsek_gui.storage.spreadsheets.layout import NUMBER, TableLayout, layout_of

_OUR_OWN_COLUMNS = {"order", "runs", "run", "critical_noise"}
"""The tables of a sweep or a run have one of these."""


def table_layout(path: Path) -> TableLayout:
    """The layout of a table or a dump, from its first lines alone."""
    if is_dump(path):
        with within(path):
            return dump_layout(path)
    if not (layout := layout_of(path, is_header)).titles:
        raise ValueError(f"{path} has no rows of numbers near its top. A table of birds has x,y for each.")
    return layout


def may_have_birds(path: Path) -> bool:
    """Whether a file has columns x and y, or else columns of numbers and is not one of ours."""
    with suppress(OSError, ValueError):
        columns = columns_of(layout := table_layout(path))
        filled = [[cell for cell in column.sample if cell.lower() not in MISSING] for column in columns]
        numeric = [cells for cells in filled if cells and all(map(NUMBER.fullmatch, cells))]
        is_scenario = any("=" in cell for cells in filled for cell in cells)
        is_curve = any(curve.columns == tuple(layout.titles[-2:]) for curve in CURVES.values())
        ours = is_scenario or is_curve or any(column.name in _OUR_OWN_COLUMNS for column in columns)
        return is_header(list(layout.header)) or (len(numeric) > 1 and not ours)
    return False


def birds_in_table(
    layout: TableLayout, frame: float | None, columns: GivenColumns, note: Note, progress: Progress
) -> FileBirds:
    """The birds of one frame, by default the last. `progress` may raise, to cancel."""
    roles = roles_of(columns_of(layout), columns)
    if roles.error:
        raise ValueError(roles.error)
    if is_dump(layout.path):
        return _birds_in_dump(layout, roles, frame, note, progress)
    found = Tracks(BirdRows(layout, roles, layout.blocks(progress), note), roles, note).found(frame)
    no_headings = all(each is None for each in (found.headings, found.velocities, found.moves))
    has_unused_column = sum(map(len, roles.columns.values())) < len(layout.titles)
    if no_headings and has_unused_column and not columns and not found.warning:
        return replace(found, warning="Another column may say which way the birds head.")
    return found


def _birds_in_dump(
    layout: TableLayout, roles: Roles, frame: float | None, note: Note, progress: Progress
) -> FileBirds:
    chosen, other, span = frames_around(layout.path, frame, note, progress)
    if not chosen.lines:
        raise ValueError("There are no birds in that frame.")
    blocks = chain(chosen.blocks(progress), other.blocks(progress) if other else ())
    found = Tracks(BirdRows(layout, roles, blocks, note), roles, note).found(chosen.number)
    found = replace(found, frame=chosen.number, frames=span if span[0] != span[1] else None)
    return in_its_box(found, roles, chosen)
