"""The grid search as Python sees it: cells for most flocks, strips for crowded ones."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.cells import Cells, part_of, rows_around, sort_into_cells, sum_cells
from vicsek_gui.model.compiled import inlined, kernel
from vicsek_gui.model.flock import TICKS, Flock, Sums
from vicsek_gui.model.lanes import item
from vicsek_gui.model.rules import Reach
from vicsek_gui.model.stop import Stop
from vicsek_gui.model.strips import Strips, sum_strips
from vicsek_gui.model.team import Team

Indices = NDArray[np.intp]
PAIRS_AT_ONCE = 1 << 16


@inlined
def is_crowded(crowding: int, n: int) -> bool:
    """Whether strips beat cells. Both give the same sums."""
    return crowding > max(80 * n, 500_000)


class Grid:
    """Room to sort a flock of n birds, again and again."""

    def __init__(self, reach: Reach, n: int) -> None:
        self.reach = reach
        self.cells = Cells.covering(reach, n)
        self.sorted = Flock.empty(n)

    def sort(self, flock: Flock, team: Team) -> int:
        """Fill `sorted` and `cells`, and return the crowding."""
        # The flock is mostly still in the last step's order, so these lines share the birds out evenly.
        lines = sorted(int(flock.y[row]) * self.cells.lines >> 32 for row in team.even_shares[1:-1])
        shares = [0, *lines, self.cells.lines]
        return sum(team.run(sort_into_cells, flock, self.sorted, self.cells, shares=shares))

    def sums(self, crowding: int, offsets: bool, team: Team, stop: Stop) -> tuple[Flock, Sums]:
        """The sorted flock in some order, and its neighbours' sums in the same."""
        n = len(self.sorted.x)
        if not is_crowded(crowding, n):
            sums = Sums.empty(n)
            team.run(sum_cells, self.sorted, self.cells, self.reach, offsets, sums)
            return self.sorted, sums
        cell_area = self.reach.tick_x * TICKS * self.reach.tick_y * TICKS / (len(self.cells.starts) - 1)
        strips = Strips.of(self.sorted, self.reach, crowding / n / cell_area, offsets)
        sums = Sums.empty(n)
        team.run(sum_strips, strips, self.reach, offsets, sums, stop.flag)
        stop.check()
        return strips.flock, sums


def grid_candidates(flock: Flock, reach: Reach, birds: Indices) -> Iterator[tuple[Indices, Indices]]:
    """Pairs (bird, other) that include all within reach, a bounded number at a time. Rows are ids."""
    n = len(flock.x)
    grid = Grid(reach, n)
    grid.sort(flock, Team(1, n))
    found = np.empty((2, PAIRS_AT_ONCE + n), np.intp)
    done = 0
    while done < len(birds):
        done, count = _list_pairs(flock, birds, done, grid.sorted, grid.cells, reach, found)
        yield found[0, :count], found[1, :count]


@kernel
def _list_pairs(
    flock: Flock, birds: Indices, done: int, others: Flock, cells: Cells, reach: Reach, found: Indices
) -> tuple[int, int]:
    count = tried = 0
    while done < len(birds) and tried < PAIRS_AT_ONCE:
        bird = birds[done]
        x, y = item(flock.x, bird), item(flock.y, bird)
        line, column = part_of(y, cells.lines), part_of(x, cells.columns)
        for k in range(min(3, cells.lines)):
            runs = rows_around(cells, line, column, column, k)
            for start, stop in (runs[:2], runs[2:]):
                tried += stop - start
                for row in range(start, stop):
                    dx = np.int32(item(others.x, row) - x) * reach.tick_x
                    dy = np.int32(item(others.y, row) - y) * reach.tick_y
                    found[0, count], found[1, count] = bird, item(others.ids, row)
                    count += int(dx * dx + dy * dy < reach.radius * reach.radius)
        done += 1
    return done, count
