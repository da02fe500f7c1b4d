"""The compiled search as Python sees it: cells for most flocks, boxes for crowds and for the k nearest."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.compute.compiling import Traced, traced
from vicsek_gui.model.compute.room import Room
from vicsek_gui.model.compute.team import Team, Tickets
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
(_NO_TEAM,) = Tickets.for_team(1)


class NotCompiled(Exception):
    """The code is being compiled on another thread, and the caller would rather not wait."""


class Grid:
    """`radius` is the furthest that a rule looks. It waits `patience` seconds for the compiler, if given."""

    flock: Flock

    def __init__(
        self, p: Parameters, radius: float, room: Room, team: Team, stop: Stop, patience: float | None = None
    ) -> None:
        self._p, self._radius, self._team, self._stop, self._patience = p, radius, team, stop, patience
        self.room, self.build, self._numbers = room, Build.of(p), numbers_of(p)
        self._general = Build(p.dimensions, plain=False)
        self._cells = Cells.covering(p, radius, room)
        self._layout: Cells | Boxes = self._cells
        self.marks = room.array("marks", (p.n,))

    def arrange(self, flock: Flock) -> None:
        p, cells, self.flock = self._p, self._cells, flock
        suits = not p.nearest and Cells.can_hold(flock, p, self._radius)
        crowded = not suits or is_crowded(self._alone(traced(loops.take_census, self._general), cells), p.n)
        self._layout = self._sort_along_curve() if crowded else cells
        target = Flock.empty(p.n, p.dimensions, self.room)
        self._shared(traced(loops.gather, self._general), [(cells, target)] * self._members())
        self.flock = target
        if crowded:
            self._alone(traced(loops.fit, self._general), self._layout)

    def each(self, function: Callable[..., Any], results: Arrays, extra: Any, *inputs: Any) -> Arrays:
        build = self.build._replace(nearest=False) if inputs else self._general
        self._shared(traced(loops.each, function, build), [(results, extra, inputs)] * self._members(2))
        return results

    def apply(self, function: Callable[..., Any], results: Arrays, extra: Any, *inputs: Any) -> Arrays:
        self._alone(
            traced(loops.apply, function, self._general), results, extra, inputs, inputs[-1].shape[-1]
        )
        return results

    def look(
        self, function: Callable[..., Any], results: Arrays, extra: Any, ids: range | None = None
    ) -> Arrays:
        cost = (
            (self._p.dimensions - 1) * (1 if self.build.plain else 2) if self._layout is self._cells else 16
        )
        views = (self._view(ids, member) for member in range(self._members(cost)))
        self._shared(self._looking(loops.look, function), [(results, extra, view) for view in views])
        return results

    def pairs(self, function: Callable[..., Near], extra: Any, ids: range, most: int) -> NDArray[np.int64]:
        found = np.empty(most + 1, np.int64)
        found = found[: self._alone(self._looking(loops.list_pairs, function), found, extra, self._view(ids))]
        self._stop.check()
        found.sort()
        return found

    def repeat(
        self, look: Any, each: Any, flock: Flock, between: Any, extra: Any, steps: int
    ) -> tuple[Flock, Any]:
        """Take many plain steps in one call, which spares a small flock the cost of Python.

        Returns the new flock, and the sum of its headings after each step. It stops short of a crowd.
        """
        p, self._layout = self._p, self._cells
        self.flock, spare = (Flock.empty(p.n, p.dimensions, self.room) for _ in range(2))
        for source, target in zip(flock, self.flock, strict=True):
            target[:] = source
        sums, code = np.empty((p.dimensions, steps), np.int64), traced(loops.repeat, look, each, self.build)
        return self.flock, sums[:, : self._alone(code, (spare, between), extra, self._view(None), sums)]

    def _sort_along_curve(self) -> Boxes:
        p = self._p
        extent, column_bits = Extent.of(self.flock, p), p.n.bit_length()
        bits = min((64 - column_bits) // p.dimensions, 20)
        keys = self.each(along_curve, self.room.array("keys", (p.n,), np.uint64), (extent, bits))
        keys <<= np.uint64(column_bits)
        keys |= np.arange(p.n, dtype=np.uint32)
        keys.sort()
        np.bitwise_and(keys, np.uint64((1 << column_bits) - 1), self._cells.order[: p.n], casting="unsafe")
        return Boxes.empty(p, extent, self.room)

    def _looking(self, loop: Any, function: Any) -> Traced:
        build = self.build if self._layout is self._cells else self.build._replace(plain=False)
        return traced(loop, function, type(self._layout).__name__, build)

    def _view(self, ids: range | None, member: int = 0) -> loops.View:
        ids, scratch = (
            range(self._p.n) if ids is None else ids,
            self._layout.scratch(self._p, self.room, member),
        )
        return loops.View(self._layout, self.marks, ids.start, ids.stop, scratch)

    def _members(self, cost: int = 1) -> int:
        """How many threads pay, for work that costs each bird so many times the lightest."""
        return max(1, min(self._team.size, self._p.n * cost // _WORK_FOR_A_THREAD))

    def _alone(self, code: Traced, *arguments: Any) -> int:
        return code(self._job(code, arguments), *arguments)

    def _shared(self, code: Traced, arguments: list[tuple[Any, ...]]) -> None:
        job = self._job(code, arguments[0])
        jobs = (job._replace(tickets=tickets) for tickets in Tickets.for_team(len(arguments)))
        self._team.share(code, [(job, *each) for job, each in zip(jobs, arguments, strict=True)])
        self._stop.check()

    def _job(self, code: Traced, arguments: tuple[Any, ...]) -> loops.Job:
        """The job, once the code is ready for it or may be waited for."""
        job, left = loops.Job(self._numbers, self.flock, _NO_TEAM, self._stop.flag), self._patience
        while left is not None and not code.ready_within(min(left, 0.02), (job, *arguments)):
            self._stop.check()
            if (left := left - 0.02) <= 0:
                raise NotCompiled
        return job
