"""Share work among threads."""

import math
import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from vicsek_gui.model.compute.control import Variable, as_long_as, loop
from vicsek_gui.model.compute.lanes import Lanes
from vicsek_gui.model.compute.vectors import i64, minimum, where

_MOST_THREADS = 8  # One thread counts the birds into cells, so more would gain little.
_PIECE = 512
_SPINS = 300_000  # A tenth of a millisecond or two.


def available_cores() -> int:
    """As many as this process may use: by its affinity, a container's quota, and VICSEK_THREADS."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("VICSEK_THREADS", "")
    return max(1, int(min(cores, _quota(), int(asked) if asked.isdecimal() else cores)))


@cache
def _quota(groups: Path = Path("/sys/fs/cgroup"), membership: Path = Path("/proc/self/cgroup")) -> float:
    """The cores' worth of time that Linux's control groups allow; beyond it, all threads are stopped."""
    folders = [groups, groups / "cpu"]
    with suppress(OSError, IndexError):
        own = Path(membership.read_text().partition("0::/")[2].strip())
        folders += [groups / folder for folder in (own, *own.parents)]
    least = math.inf
    for folder in folders:
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):
                allowed, period = map(int, " ".join((folder / name).read_text() for name in names).split())
                least = min(least, allowed / period) if allowed > 0 else least
    return least


class Team:
    """The calling thread and its helpers, which live only as long as a `with` block.

    Each takes the next piece of work when it is free, so a helper that starts late holds nobody up.
    """

    def __init__(self, threads: int, n: int) -> None:
        self.size = max(1, min(threads, n // _PIECE, _MOST_THREADS))
        self._helpers = ThreadPoolExecutor(self.size - 1, "step") if self.size > 1 else None

    def __enter__(self) -> "Team":
        return self

    def __exit__(self, *_: object) -> None:
        if self._helpers:
            self._helpers.shutdown()

    def share(self, work: Callable[..., Any], arguments: list[tuple[Any, ...]]) -> None:
        """Call `work` with each member's arguments. It takes `Tickets.pieces`, and returns `all_done`."""
        began, helpers = time.perf_counter(), self._helpers
        if not helpers or began < _Patience.alone_until:
            work(*arguments[0])
            return
        helping = [helpers.submit(work, *each) for each in arguments[1:]]
        done, ended = work(*arguments[0]), time.perf_counter()
        for future in helping:
            if not future.cancel() and not done:
                future.result()
        _Patience.note(worked=ended - began, waited=time.perf_counter() - ended)


class _Patience:
    """Beside busy programs a helper can lose its core in mid-piece. Where that costs more than the helper
    saves, all teams go without for a while."""

    credit = alone_until = 0.0

    @classmethod
    def note(cls, worked: float, waited: float) -> None:
        cls.credit = min(cls.credit + worked / 3 - waited, 0.01)
        if cls.credit < 0:
            cls.credit, cls.alone_until = 0.0, time.perf_counter() + min(-30 * cls.credit, 1)


class Tickets(NamedTuple):
    """Each member has a stretch of rows, which stays in its cache. After that, it helps the next."""

    counts: Any
    """A cache line for each stretch, with the rows handed out; then one with the rows that are done."""
    member: int

    @classmethod
    def for_team(cls, members: int) -> list["Tickets"]:
        counts = np.zeros((members + 1, 16), np.int64)
        return [cls(counts, member) for member in range(members)]

    def pieces(self, n: Lanes) -> Iterator[tuple[Lanes, Lanes]]:
        """In compiled code, the ranges of rows that fall to this member."""
        members = self.counts.shape[0] - 1
        length = (i64(n / members / _PIECE) + 1) * _PIECE
        for turn in loop(self.member, self.member + members):
            stretch, done = where(turn < members, turn, turn - members), Variable(0)
            first, end, count = stretch * length, minimum((stretch + 1) * length, n), self.counts[stretch]
            start = Variable(first + count.claim(_PIECE))
            for _ in as_long_as(lambda: start.value < end):
                stop = minimum(start.value + _PIECE, end)
                yield start.value, stop
                done.value += stop - start.value
                start.value = first + count.claim(_PIECE)
            self.counts[members].claim(done.value)

    def all_done(self, n: Lanes) -> Lanes:
        """Give the others about a piece's time to finish. A thread that sleeps takes longer to wake."""
        spins, done = Variable(0), self.counts[self.counts.shape[0] - 1]
        for _ in as_long_as(lambda: (done.peek() < n) & (spins.value < _SPINS)):
            spins.value += 1
        return done.peek() >= n
