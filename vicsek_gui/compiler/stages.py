"""Stages: consecutive parts of one compiled function, between which it can pause and resume.

On one thread the function runs straight through. With more it pauses before each parallel stage, which
`run_stages` has all threads run, and then resumes after it. It can also pause for a Python callback.
A resumed function skips the earlier stages, so stages must hand their results on in buffers.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from vicsek_gui.compiler.arguments import Packed
from vicsek_gui.compiler.buffers import Buffer
from vicsek_gui.compiler.control import Variable, for_loop, if_then, while_loop
from vicsek_gui.compiler.threads import MOST_THREADS, WorkerPool
from vicsek_gui.compiler.vectors import minimum, where

WORK_FOR_A_THREAD = 20_000
"""Items times their cost. With less, waking a thread costs more than it saves."""
_CHUNK = 512
_SPINS = 300_000  # A tenth of a millisecond or two.
_CACHE_LINE = 16  # In counters.


class Schedule(NamedTuple):
    """What one call of a staged function is to do."""

    first: int
    """The stage to resume at, counted from 1."""
    threads: int
    callbacks: int
    """Whether to pause where the function asks for a callback."""
    worker: int
    """-1 to run until the next pause. Else run only stage `first`, as this one of `threads` workers."""
    counters: Any
    """The work queue: a row for each worker's share, with the items handed out; then one with those done."""

    @classmethod
    def start(cls, threads: int = 1, callbacks: bool = False) -> "Schedule":
        return cls(1, threads, int(callbacks), -1, np.zeros((threads + 1, _CACHE_LINE), np.int64))


def run_stages(
    call: Callable[[Packed, int], int], start: Packed, pool: WorkerPool, callback: Callable[[], None] | None
) -> int:
    """Repeat `call(schedule, worker)` until a staged function has finished, and return its result."""
    result = call(start, 0)
    while result < 0:
        stage, threads = divmod(-result, MOST_THREADS + 1)  # A pause. No threads means a callback.
        if threads:
            pool.share(partial(_work, call, Schedule.start(threads)._replace(first=stage)), threads)
        elif callback:
            callback()
        result = call(Packed(start.value._replace(first=stage + 1)), 0)
    return result


def _work(call: Callable[[Packed, int], int], schedule: Schedule, worker: int) -> int:
    return call(Packed(schedule._replace(worker=worker)), worker)


class Stages:
    """The traced side of a `Schedule`. Only code within a stage may write to buffers."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._count = schedule, 0
        self.running = Variable(True)
        """Once it is false, the remaining stages are skipped."""
        self._paused, self._outcome = Variable(False), Variable(0)

    def serial(self) -> AbstractContextManager[Any]:
        """A stage for one thread, written `with stages.serial():`."""
        self._count += 1
        return if_then(self.running.value & (self._schedule.first <= self._count))

    def parallel(self, n: Any, cost: int = 1) -> Iterator[tuple[Any, Any]]:
        """A stage over n independent items. It yields the start and stop of each chunk for this thread."""
        schedule = self._schedule
        with self.serial():
            threads, shared = minimum(schedule.threads, n * cost // WORK_FOR_A_THREAD), schedule.worker >= 0
            with if_then(~shared & (threads > 1)):
                self._pause(-(self._count * (MOST_THREADS + 1) + threads))
            with if_then(self.running.value):
                queue = _WorkQueue(schedule.counters, n, where(shared, schedule.threads, 1))
                with if_then(~shared):  # Workers get new counters, but one thread uses its own again.
                    schedule.counters[0][0] = 0
                yield from queue.chunks(where(shared, schedule.worker, 0))
                with if_then(shared):
                    self._pause(queue.all_done())

    def callback(self) -> None:
        """Pause here for the Python callback, if the schedule has one."""
        with self.serial(), if_then(self._schedule.callbacks != 0):
            self._pause(-self._count * (MOST_THREADS + 1))

    def result(self, value: Any) -> Any:
        """What the function must return, given its own result, which is not negative."""
        return where(self._paused.value, self._outcome.value, value)

    def _pause(self, outcome: Any) -> None:
        self.running.value, self._paused.value, self._outcome.value = False, True, outcome


class _WorkQueue:
    """Each worker has a share of the items, which stays in its cache. After that, it steals from the next."""

    def __init__(self, counters: Buffer, n: Any, workers: Any) -> None:
        self._counters, self._n, self._workers = counters, n, workers

    def chunks(self, worker: Any) -> Iterator[tuple[Any, Any]]:
        n, workers = self._n, self._workers
        length = (n // (workers * _CHUNK) + 1) * _CHUNK
        for turn in for_loop(worker, worker + workers):
            share, done = where(turn < workers, turn, turn - workers), Variable(0)
            first, end, taken = share * length, minimum((share + 1) * length, n), self._counters[share]
            start = Variable(first + taken.fetch_add(_CHUNK))
            for _ in while_loop(lambda: start.value < end):
                stop = minimum(start.value + _CHUNK, end)
                yield start.value, stop
                done.value += stop - start.value
                start.value = first + taken.fetch_add(_CHUNK)
            self._counters[workers].fetch_add(done.value)

    def all_done(self) -> Any:
        """Spin for about a chunk's time, since a thread that sleeps takes longer to wake."""
        spins, done = Variable(0), self._counters[self._workers]
        for _ in while_loop(lambda: (done.atomic_load() < self._n) & (spins.value < _SPINS)):
            spins.value += 1
        return done.atomic_load() >= self._n
