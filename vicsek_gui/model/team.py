"""Share one step among threads."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.compiled import kernel
from vicsek_gui.model.lanes import peek

Result = TypeVar("Result")

_BIRDS_PER_THREAD = 20_000  # With fewer, waking a thread costs more than it saves.
_MOST_THREADS = 8  # Each thread scans all birds while sorting, so more would gain little.
_SPINS = 3_000_000  # About a millisecond.


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Team:
    """The calling thread and its helpers, which live only as long as a `with` block."""

    def __init__(self, threads: int, n: int) -> None:
        self.size = max(1, min(threads, n // _BIRDS_PER_THREAD, _MOST_THREADS))
        self.even_shares = [n * k // self.size for k in range(self.size + 1)]
        self._helpers = ThreadPoolExecutor(self.size - 1, "step") if self.size > 1 else None
        self._rounds = np.zeros(1, np.int64)

    def __enter__(self) -> "Team":
        return self

    def __exit__(self, *_: object) -> None:
        if self._helpers:
            self._rounds += 1
            self._helpers.shutdown()

    def run(self, work: Callable[..., Result], *args: Any, shares: list[int] | None = None) -> list[Result]:
        """Call `work(*args, start, stop)` for each share; by default, even shares of the birds."""
        own, *others = pairwise(shares or self.even_shares)
        if not self._helpers:
            return [work(*args, *own)]
        done = np.zeros(1, np.int64)
        waiting = [self._helpers.submit(work, *args, *share) for share in others]
        self._rounds += 1
        for future in waiting:
            future.add_done_callback(lambda _: np.add(done, 1, out=done))
            self._helpers.submit(_stay_awake, self._rounds, int(self._rounds[0]) + 1)
        result = work(*args, *own)
        _stay_awake(done, len(waiting))
        return [result, *(future.result() for future in waiting)]


@kernel
def _stay_awake(count: NDArray[np.int64], until: int) -> None:
    """Spin a little before waiting. A core that falls asleep can take as long to wake as a step takes."""
    for _ in range(_SPINS):
        if peek(count, 0) >= until:
            return
