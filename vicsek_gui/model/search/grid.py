"""The compiled search as Python sees it: cells for most flocks, boxes for crowds and for the k nearest."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.compute.compiling import traced
from vicsek_gui.model.compute.room import Room
from vicsek_gui.model.compute.team import Team, tickets
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search import loops
from vicsek_gui.model.search.boxes import Boxes
from vicsek_gui.model.search.builds import Build, numbers_of
from vicsek_gui.model.search.cells import Cells, is_crowded
from vicsek_gui.model.search.curve import Extent, along_curve
from vicsek_gui.model.search.neighbours import Arrays, Near
from vicsek_gui.model.stop import Stop

_WORK_FOR_A_THREAD = 20_000  # With less, waking it costs more than it saves.


class NotCompiled(Exception):
    """The code is being compiled on another thread, and the caller would rather not wait."""


class Grid:
    """`radius` is the furthest that a rule looks. It waits `patience` seconds for the compiler, if given."""

    def __init__(
        self, p: Parameters, radius: float, room: Room, team: Team, stop: Stop, patience: float | None = None
    ) -> None:
        self._p, self._radius, self._team, self._stop, self._patience = p, radius, team, stop, patience
        self.room, self.build, self._numbers = room, Build.of(p), numbers_of(p)
        self._general = Build(p.dimensions, plain=False)
        self._cells = Cells.covering(p, radius, room)
        self.marks = room.array("marks", (p.n,))

    def arrange(self, flock: Flock) -> None:
        p, cells = self._p, self._cells
        suits = not p.nearest and Cells.can_hold(flock, p, self._radius)
        crowded = not suits or is_crowded(self._call(loops.count, (p.dimensions,), flock, cells), p.n)
        self._layout = self._sort_along_curve(flock) if crowded else cells
        self.flock = Flock.empty(p.n, p.dimensions, self.room)
        self._share(loops.gather, (self._general,), flock, cells, self.flock)
        if crowded:
            self._call(loops.fit, (self._general,), self._numbers, self.flock, self._layout)

    def _sort_along_curve(self, flock: Flock) -> Boxes:
        p, self.flock = self._p, flock
        extent, column_bits = Extent.of(flock, p), p.n.bit_length()
        bits = min((64 - column_bits) // p.dimensions, 20)
        keys = self.each(along_curve, self.room.array("keys", (p.n,), np.uint64), (extent, bits))
        keys <<= np.uint64(column_bits)
        keys |= np.arange(p.n, dtype=np.uint32)
        keys.sort()
        np.bitwise_and(keys, np.uint64((1 << column_bits) - 1), self._cells.order[: p.n], casting="unsafe")
        return Boxes.empty(p, extent, self.room)

    def each(self, function: Callable[..., Any], results: Arrays, extra: Any, *inputs: Any) -> Arrays:
        build = self.build._replace(nearest=False) if inputs else self._general
        self._share(loops.each, (function, build), self.flock, results, extra, inputs)
        return results

    def look(
        self, function: Callable[..., Any], results: Arrays, extra: Any, ids: range | None = None
    ) -> Arrays:
        self._look(
            loops.look, function, results, extra, ids or range(self._p.n), self._members(self._look_cost())
        )
        return results

    def pairs(self, function: Callable[..., Near], extra: Any, ids: range, most: int) -> NDArray[np.int64]:
        found, count = np.empty(most + 1, np.int64), np.zeros(1, np.int64)
        self._look(loops.list_pairs, function, (found, count), extra, ids, 1)
        found[: count[0]].sort()
        return found[: count[0]]

    def repeat(
        self, look: Any, each: Any, flock: Flock, between: Any, extra: Any, steps: int
    ) -> tuple[Flock, Any]:
        """Take many plain steps in one call, which spares a small flock the cost of Python.

        Returns the new flock, and the sum of its headings after each step. It stops short of a crowd.
        """
        p, cells = self._p, self._cells
        new, spare = (Flock.empty(p.n, p.dimensions, self.room) for _ in range(2))
        for source, target in zip(flock, new, strict=True):
            target[:] = source
        sums, scratch = np.empty((p.dimensions, steps), np.int64), cells.scratch(p, self.room, 0)
        arguments = self._numbers, new, spare, cells, scratch, between, extra, sums, self._stop.flag
        return new, sums[:, : self._call(loops.repeat, (look, each, self.build), *arguments)]

    def _look_cost(self) -> int:
        return (
            16
            if self._layout is not self._cells
            else (self._p.dimensions - 1) * (1 if self.build.plain else 2)
        )

    def _members(self, cost: int) -> int:
        """How many threads pay, for work that costs each bird so many times the lightest."""
        return max(1, min(self._team.size, self._p.n * cost // _WORK_FOR_A_THREAD))

    def _look(self, loop: Any, function: Any, results: Any, extra: Any, ids: range, members: int) -> None:
        layout = self._layout
        build = self.build if layout is self._cells else self.build._replace(plain=False)
        scratch = [(layout.scratch(self._p, self.room, member),) for member in range(members)]
        arguments = self.flock, layout, self.marks, results, extra, (ids.start, ids.stop), self._stop.flag
        self._share(loop, (function, type(layout), build), *arguments, own=scratch)

    def _share(
        self, loop: Any, fixed: tuple[Any, ...], *arguments: Any, own: list[Any] | None = None
    ) -> None:
        common = self._numbers, tickets(), *arguments
        each = [(*common, *more) for more in own or [()] * self._members(1)]
        self._team.share(self._compiled(loop, fixed, each[0]), each)
        self._stop.check()

    def _call(self, loop: Any, fixed: tuple[Any, ...], *arguments: Any) -> int:
        return int(self._compiled(loop, fixed, arguments)(*arguments))

    def _compiled(self, loop: Any, fixed: tuple[Any, ...], arguments: tuple[Any, ...]) -> Any:
        code, left = traced(loop, *fixed), self._patience
        while left is not None and not code.ready_within(min(left, 0.02), arguments):
            self._stop.check()
            if (left := left - 0.02) <= 0:
                raise NotCompiled
        return code
