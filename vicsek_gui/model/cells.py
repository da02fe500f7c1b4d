"""The compiled grid: sort birds into cells at least R wide, then search the cells round each."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.compiled import inlined, kernel
from vicsek_gui.model.flock import TICKS, Flock, Sums
from vicsek_gui.model.lanes import WIDTH, item, load
from vicsek_gui.model.rules import Reach
from vicsek_gui.model.tally import add_near, empty_tally, store_tally

_BLOCK = 1024


class Cells(NamedTuple):
    columns: int
    lines: int
    starts: NDArray[np.uint32]
    """The first row of each cell, line after line, and then the number of birds."""

    @classmethod
    def shaped(cls, columns: int, lines: int, n: int) -> "Cells":
        return cls(columns, lines, np.full(columns * lines + 1, n, np.uint32))

    @classmethod
    def covering(cls, reach: Reach, n: int) -> "Cells":
        """Cells as small as the radius allows, but no more of them than birds."""
        width, height = reach.tick_x * TICKS, reach.tick_y * TICKS
        side = max(reach.radius, math.sqrt(width * height / n))
        columns, lines = (max(1, min(n, int(length / side))) for length in (width, height))
        return cls.shaped(columns, lines, n)


@inlined
def part_of(position: int, parts: int) -> int:
    """In which of so many equal parts of the box a position lies."""
    return (position * parts) >> 32


@inlined
def _count_outside(y: NDArray[np.uint32], start: int, stop: int, bottom: int, top: int) -> tuple[int, int]:
    """How many rows lie below and above a thread's share. This vectorises, so others' rows pass quickly."""
    below = above = 0
    if top - bottom < TICKS:
        for row in range(start, stop):
            below += item(y, row) < bottom
            above += item(y, row) >= top
    return below, above


@kernel
def sort_into_cells(flock: Flock, target: Flock, cells: Cells, first_line: int, end_line: int) -> int:
    """A stable counting sort of the birds in some lines of cells; threads can share out the lines.

    Returns the crowding: the number of ordered pairs of birds that share a cell.
    """
    columns, lines, starts = cells
    n, filled = len(flock.x), 0
    bottom, top = (first_line * TICKS + lines - 1) // lines, (end_line * TICKS + lines - 1) // lines
    starts[first_line * columns : end_line * columns] = 0
    for block in range(0, n, _BLOCK):
        end = min(block + _BLOCK, n)
        below, above = _count_outside(flock.y, block, end, bottom, top)
        filled += below
        for row in range(block, end if below + above < end - block else block):
            line = part_of(item(flock.y, row), lines)
            if first_line <= line < end_line:
                starts[np.uint32(line * columns + part_of(item(flock.x, row), columns))] += 1
    crowding = 0
    for cell in range(first_line * columns, end_line * columns):
        count = item(starts, cell)
        crowding += count * count
        filled += count
        starts[np.uint32(cell)] = filled
    for end in range(n, 0, -_BLOCK):
        block = max(end - _BLOCK, 0)
        below, above = _count_outside(flock.y, block, end, bottom, top)
        for row in range(end - 1, block - 1 if below + above < end - block else end, -1):
            x, y = item(flock.x, row), item(flock.y, row)
            line = part_of(y, lines)
            if first_line <= line < end_line:
                home = np.uint32(line * columns + part_of(x, columns))
                to = np.uint32(starts[home] - 1)
                starts[home] = to
                target.x[to], target.y[to] = x, y
                target.hx[to], target.hy[to] = item(flock.hx, row), item(flock.hy, row)
                target.ids[to] = item(flock.ids, row)
    return crowding


@inlined
def rows_around(cells: Cells, line: int, left: int, right: int, k: int) -> tuple[int, int, int, int]:
    """Two runs of rows: the k-th of the three lines round some cells, and the bit beyond the periodic edge.

    No cell comes twice, however few there are, as long as k stays below the number of lines.
    """
    columns, lines, starts = cells
    left, right = (0, columns) if right - left + 3 >= columns else (left - 1, right + 2)
    line += k - 1
    first = (lines - 1 if line < 0 else 0 if line == lines else line) * columns
    beyond = first + columns - 1 if left < 0 else first
    wraps = left < 0 or right > columns
    return (
        item(starts, first + max(left, 0)),
        item(starts, first + min(right, columns)),
        item(starts, beyond),
        item(starts, beyond + wraps),
    )


@kernel
def sum_cells(
    flock: Flock, cells: Cells, reach: Reach, offsets: bool, sums: Sums, start: int, stop: int
) -> None:
    """Add up the neighbours of the sorted rows from start to stop."""
    columns, lines, starts = cells
    while start < stop:
        line = part_of(item(flock.y, start), lines)
        end = min(start + WIDTH, stop, item(starts, (line + 1) * columns))
        left, right = part_of(item(flock.x, start), columns), part_of(item(flock.x, end - 1), columns)
        x, y = load(flock.x, start, end), load(flock.y, start, end)
        tally = empty_tally(x)
        for k in range(min(3, lines)):
            first, last, first_beyond, last_beyond = rows_around(cells, line, left, right, k)
            tally = add_near(tally, x, y, flock, first, last, reach, offsets)
            tally = add_near(tally, x, y, flock, first_beyond, last_beyond, reach, offsets)
        store_tally(tally, flock, sums, start, end, offsets)
        start = end
