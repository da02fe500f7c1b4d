"""The plain model at full speed: the grid and the rules compiled together, stepping in place."""

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.cells import Cells, sort_into_cells, sum_cells
from vicsek_gui.model.compiled import kernel
from vicsek_gui.model.flock import Flock, Sums, packed, unpacked
from vicsek_gui.model.grid import Grid, is_crowded
from vicsek_gui.model.lanes import WIDTH, i64, load, store, total, u32, where
from vicsek_gui.model.rules import Rules, add_noise, attract, order_of, travel, whole
from vicsek_gui.model.state import State
from vicsek_gui.model.stop import Stop
from vicsek_gui.model.team import Team

_BAND = 2048  # Birds whose sums are still in the CPU's cache when they are used.
_BIRD_STEPS_AT_ONCE = 500_000  # Python must get a turn now and then, to notice Ctrl+C.


class FastStep:
    """Steps a flock for as long as its parameters stay the same."""

    def __init__(self, state: State) -> None:
        self._rules = Rules.of(state.parameters, state.seed)
        self._grid = Grid(self._rules.reach, state.parameters.n)
        self._sums = Sums.empty(state.parameters.n)

    def advance(self, state: State, orders: NDArray[np.float64], team: Team, stop: Stop) -> None:
        """Take at least one step and at most as many as `orders` holds, and fill it that far."""
        grid, rules, sums, n = self._grid, self._rules, self._sums, state.parameters.n
        if team.size == 1:
            batch = orders[: max(1, _BIRD_STEPS_AT_ONCE // n)]
            if done := _run(state.flock, grid.sorted, grid.cells, sums, rules, state.step, batch, stop.flag):
                state.step, state.neighbours = state.step + done, sums.n
                return
        crowding = grid.sort(state.flock, team)
        if is_crowded(crowding, n):
            flock, sums = grid.sums(crowding, rules.attraction > 0, team, stop)
            totals = team.run(_turn_and_move, flock, state.flock, sums, rules, state.step)
        else:
            totals = team.run(_step_cells, grid.sorted, state.flock, grid.cells, sums, rules, state.step)
        orders[0] = order_of(sum(x for x, _ in totals), sum(y for _, y in totals), n)
        state.step, state.neighbours = state.step + 1, sums.n


@kernel
def _turn_and_move(
    old: Flock, new: Flock, sums: Sums, rules: Rules, step: int, start: int, stop: int
) -> tuple[int, int]:
    """Write the next state of some rows, and return the sum of their new headings."""
    sum_x = sum_y = i64(load(old.hx, 0, 0))
    for row in range(start, stop, WIDTH):
        ids, n = load(old.ids, row, stop), load(sums.n, row, stop)
        hx, hy = load(old.hx, row, stop), load(old.hy, row, stop)
        ax, ay = load(sums.ax, row, stop), load(sums.ay, row, stop)
        wish = ax, ay
        if rules.attraction > 0:
            wish = attract(ax, ay, load(sums.cx, row, stop), load(sums.cy, row, stop), n, rules)
        x, y = add_noise(wish, (unpacked(hx), unpacked(hy)), (ax, ay), n, ids, step, rules)
        new_hx, new_hy = packed(x), packed(y)
        dx, dy = travel((hx, hy), (new_hx, new_hy), rules)
        store(new.x, row, stop, load(old.x, row, stop) + u32(whole(dx)))
        store(new.y, row, stop, load(old.y, row, stop) + u32(whole(dy)))
        store(new.hx, row, stop, new_hx)
        store(new.hy, row, stop, new_hy)
        store(new.ids, row, stop, ids)
        sum_x += i64(where(n > 0, new_hx, 0))  # Lanes past the last bird have no neighbours.
        sum_y += i64(where(n > 0, new_hy, 0))
    return total(sum_x), total(sum_y)


@kernel
def _step_cells(
    old: Flock, new: Flock, cells: Cells, sums: Sums, rules: Rules, step: int, start: int, stop: int
) -> tuple[int, int]:
    sum_x = sum_y = 0
    for first in range(start, stop, _BAND):
        end = min(first + _BAND, stop)
        sum_cells(old, cells, rules.reach, rules.attraction > 0, sums, first, end)
        x, y = _turn_and_move(old, new, sums, rules, step, first, end)
        sum_x, sum_y = sum_x + x, sum_y + y
    return sum_x, sum_y


@kernel
def _run(
    flock: Flock,
    spare: Flock,
    cells: Cells,
    sums: Sums,
    rules: Rules,
    step: int,
    orders: NDArray[np.float64],
    stop_flag: NDArray[np.uint8],
) -> int:
    """Step on one thread until `orders` is full, the flag is raised or the flock is crowded."""
    n = len(flock.x)
    zero = n - n  # A literal 0 would compile each callee a second time.
    for done in range(len(orders)):
        if stop_flag[0] or is_crowded(sort_into_cells(flock, spare, cells, zero, cells.lines), n):
            return done
        sum_x, sum_y = _step_cells(spare, flock, cells, sums, rules, step + done, zero, n)
        orders[done] = order_of(sum_x, sum_y, n)
    return len(orders)
