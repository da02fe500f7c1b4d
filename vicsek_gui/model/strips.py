"""The compiled search for crowded flocks, where each bird has hundreds of neighbours or more.

Birds are sorted into strips much thinner than R, and along x within each. For sixteen birds side by side,
the middle of each nearby strip lies within R of them all: running totals add it at once, exactly. Only
the two ends of the strip are tested bird by bird.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.cells import Cells, sort_into_cells
from vicsek_gui.model.compiled import inlined, kernel
from vicsek_gui.model.flock import TICKS, Flock, Sums
from vicsek_gui.model.lanes import WIDTH, Values, i64, item, load
from vicsek_gui.model.rules import Reach
from vicsek_gui.model.tally import Tally, add_near, empty_tally, store_tally

_HALF = TICKS // 2
_SHIFT = 16  # Within a strip, birds are in the order of x >> _SHIFT, their column.
_COLUMNS = TICKS >> _SHIFT


class Strips(NamedTuple):
    flock: Flock
    cells: Cells
    running: NDArray[np.int64]
    """The totals of hx, hy, x and y over all rows before each."""

    @classmethod
    def of(cls, flock: Flock, reach: Reach, density: float, offsets: bool) -> "Strips":
        n = len(flock.x)
        thickness = min(math.sqrt(12 / density), reach.radius)  # Sixteen birds then make about a square.
        lines = int(min(n, reach.tick_y * TICKS / max(thickness, 1e-30))) or 1
        cells, along_x, in_strips = Cells.shaped(1, lines, n), Flock.empty(n), Flock.empty(n)
        sort_into_cells(flock, along_x, Cells.shaped(_COLUMNS, 1, n), 0, 1)
        sort_into_cells(along_x, in_strips, cells, 0, lines)
        del along_x
        running = np.zeros((4 if offsets else 2, n + 1), np.int64)
        for totals, column in zip(
            running, [in_strips.hx, in_strips.hy, in_strips.x, in_strips.y], strict=False
        ):
            totals[1:] = column
            np.cumsum(totals, out=totals)
        return cls(in_strips, cells, running)


@inlined
def _first_row_from(column: int, x: NDArray[np.uint32], start: int, stop: int) -> int:
    """A binary search without branches, which the CPU could not predict."""
    if column <= 0 or column >= _COLUMNS:
        return start if column <= 0 else stop
    count = stop - start
    while count > 1:
        half = count >> 1
        start += half * (item(x, start + half - 1) >> _SHIFT < column)
        count -= half
    return start + (item(x, start) >> _SHIFT < column)


@inlined
def _half_chord(dy: int, reach: Reach, margin: float) -> int:
    """How far the circle extends along x at a height dy, in ticks; negative where it does not get there."""
    y = dy * reach.tick_y
    room = reach.radius * reach.radius * margin - y * y
    return int(min(math.sqrt(room) / reach.tick_x, _HALF - 1.0)) if room >= 0 else -TICKS


@inlined
def _extent(values: NDArray[np.uint32], start: int, stop: int) -> tuple[int, int]:
    low, high = TICKS, 0
    for row in range(start, stop):
        low, high = min(low, item(values, row)), max(high, item(values, row))
    return low, high


@inlined
def _add_all(
    tally: Tally, x: Values, y: Values, running: NDArray[np.int64], start: int, stop: int, offsets: bool
) -> Tally:
    n, ax, ay, cx, cy = tally
    if offsets:
        cx += running[2, stop] - running[2, start] - x * (stop - start)
        cy += running[3, stop] - running[3, start] - y * (stop - start)
    ax += running[0, stop] - running[0, start]
    ay += running[1, stop] - running[1, start]
    return n + (stop - start), ax, ay, cx, cy


@inlined
def _tally(strips: Strips, reach: Reach, offsets: bool, start: int, end: int) -> Tally:
    flock, (_, lines, starts), running = strips
    x, y = load(flock.x, start, end), load(flock.y, start, end)
    (left, right), (bottom, top) = _extent(flock.x, start, end), _extent(flock.y, start, end)
    tally = empty_tally(x)
    up = int(min(reach.radius / reach.tick_y, float(_HALF))) + 1
    lowest = ((bottom - up) * lines) >> 32
    for line in range(lowest, min((((top + up) * lines) >> 32) + 1, lowest + lines)):
        strip = line % lines
        first, last = item(starts, strip), item(starts, strip + 1)
        if first == last:
            continue
        # The least and greatest height of this strip above or below the birds, by the minimum image.
        apart = ((2 * strip + 1) * _HALF) // lines - (bottom + top) // 2
        lap_y = (apart + _HALF) & -TICKS
        slack = _HALF // lines + (top - bottom) // 2 + 4
        nearest, farthest = max(0, abs(apart - lap_y) - slack), abs(apart - lap_y) + slack
        maybe = _half_chord(nearest, reach, 1 + 1e-5) + 1
        surely = (
            -TICKS if offsets and farthest >= _HALF else _half_chord(min(farthest, _HALF), reach, 1 - 1e-5)
        )
        outer, outer_end = (left - maybe) >> _SHIFT, ((right + maybe) >> _SHIFT) + 1
        inner, inner_end = ((right - surely) >> _SHIFT) + 1, (left + surely) >> _SHIFT
        if surely == _HALF - 1 and not offsets:  # The circle covers the whole strip.
            outer, inner, inner_end, outer_end = 0, 0, _COLUMNS, _COLUMNS
        elif outer_end - outer > _COLUMNS:
            outer = (right - _HALF) >> _SHIFT
            outer_end = outer + _COLUMNS
        if inner >= inner_end:
            inner = inner_end = outer
        for lap in range(outer // _COLUMNS, (outer_end - 1) // _COLUMNS + 1 if maybe > 0 else -2):
            a = _first_row_from(outer - lap * _COLUMNS, flock.x, first, last)
            b = _first_row_from(inner - lap * _COLUMNS, flock.x, first, last)
            c = _first_row_from(inner_end - lap * _COLUMNS, flock.x, first, last)
            d = _first_row_from(outer_end - lap * _COLUMNS, flock.x, first, last)
            tally = add_near(tally, x, y, flock, a, b, reach, offsets)
            tally = _add_all(tally, i64(x) - lap * TICKS, i64(y) + lap_y, running, b, c, offsets)
            tally = add_near(tally, x, y, flock, c, d, reach, offsets)
    return tally


@kernel
def sum_strips(
    strips: Strips,
    reach: Reach,
    offsets: bool,
    sums: Sums,
    stop_flag: NDArray[np.uint8],
    start: int,
    stop: int,
) -> None:
    """Add up the neighbours of the sorted rows from start to stop, unless the flag is raised first."""
    _, lines, starts = strips.cells
    while start < stop and not stop_flag[0]:
        strip = (item(strips.flock.y, start) * lines) >> 32
        end = min(start + WIDTH, stop, item(starts, strip + 1))
        store_tally(_tally(strips, reach, offsets, start, end), strips.flock, sums, start, end, offsets)
        start = end
