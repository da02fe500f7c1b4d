"""Worker threads for the parallel stages of compiled code."""

import math
import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path

MOST_THREADS = 8  # Some stages are serial, so more would gain little.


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


class WorkerPool:
    """Threads that help the calling one. They start when first needed, and end with `close`."""

    def __init__(self, threads: int) -> None:
        self.size = min(threads, MOST_THREADS)
        self._workers: ThreadPoolExecutor | None = None

    def close(self) -> None:
        if self._workers:
            self._workers.shutdown()
            self._workers = None

    def share(self, work: Callable[[int], int], threads: int) -> None:
        """Call `work(0)` here and `work(k)` on the others. `work` returns whether all is done."""
        began = time.perf_counter()
        if began < _Backoff.until:
            work(0)
            return
        self._workers = self._workers or ThreadPoolExecutor(self.size - 1, "step")
        helping = [self._workers.submit(work, worker) for worker in range(1, threads)]
        done, ended = work(0), time.perf_counter()
        for future in helping:
            if not future.cancel() and not done:
                future.result()
        _Backoff.note(worked=ended - began, waited=time.perf_counter() - ended)


class _Backoff:
    """Beside busy programs a worker can lose its core in mid-chunk. Where waiting for it costs more than
    it saves, all pools go without workers for a while."""

    credit = until = 0.0

    @classmethod
    def note(cls, worked: float, waited: float) -> None:
        cls.credit = min(cls.credit + worked / 3 - waited, 0.01)
        if cls.credit < 0:
            cls.credit, cls.until = 0.0, time.perf_counter() + min(-30 * cls.credit, 1)
