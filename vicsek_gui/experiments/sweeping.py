"""Running a sweep."""

import itertools
import math
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from vicsek_gui.experiments.measuring.one_run import Reading
from vicsek_gui.experiments.plan import DEFAULT_STEPS, Plan
from vicsek_gui.experiments.result import Result
from vicsek_gui.experiments.tables.points import Tally
from vicsek_gui.experiments.tables.saving import journal_for, write_tables
from vicsek_gui.experiments.workers import WORKERS, Workers, cluster_workers, local_workers
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.stop import Stop
from vicsek_gui.model.team import available_cores

_SAVE_SECONDS = 5.0


def sweep(
    parameters: Parameters,
    vary: Mapping[str, Any],
    *,
    repeats: int = 1,
    steps: int = DEFAULT_STEPS,
    discard: int | None = None,
    seed: int = 1,
    distances: bool = False,
    hold_density: bool = False,
    hysteresis: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | Path | None = None,
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Measure a flock at every combination of some parameters' values.

    `vary` maps names to lists of values, or to text such as "0:1:21". Beside the parameters it takes
    `density`, and `step` to follow runs in time. Each point gets `repeats` runs with seeds of their own,
    made from `seed`. A run drops `discard` steps (None: as many as its transient takes) and averages `steps`.

    `distances` adds the distance measures. `hold_density` lets the box follow N, or N the box.
    `hysteresis` carries each run up through the first parameter's values and down again.

    The work goes to `workers` threads (None: one for each core), or to the Dask `scheduler` at that address;
    the result is the same. With `out`, runs are saved as they finish and the same call resumes.
    `progress(done, total)` counts runs.

    >>> result = sweep(Parameters(n=100, box=5), {"noise": [0.1, 1]}, steps=500)
    >>> result.table["order"].round(1).tolist()
    [1.0, 0.1]
    """
    plan = Plan(parameters, vary, repeats, steps, discard, seed, distances, hold_density, hysteresis)
    sweeper = Sweeper(plan, None if out is None else Path(out), overwrite, workers, scheduler)
    sweeper.run(lambda: progress(len(sweeper.tally.done), plan.run_count) if progress else None)
    return Result(**vars(sweeper.tally.result()))


class Sweeper:
    """Hands out the runs that a plan still lacks, and keeps each as it comes back."""

    def __init__(
        self,
        plan: Plan,
        out: Path | None = None,
        overwrite: bool = False,
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> None:
        if workers is not None and scheduler is not None:
            raise ValueError("Give workers or a scheduler, not both: a cluster has its own workers.")
        self._workers = WORKERS.check("workers", workers) or available_cores()
        self._scheduler, self._out, self.plan = scheduler, out, plan
        if scheduler is not None and overwrite:
            with cluster_workers(scheduler):  # A wrong address must not cost the sweep that is there.
                pass
        self._journal = journal_for(plan, out, overwrite) if out else None
        self.tally = Tally(plan, self._journal.runs if self._journal else {})
        self._missing = [run for run in range(plan.run_count) if run not in self.tally.done]
        self._work_left = sum(map(plan.cost, self._missing))
        self._work_done = self._next_save = 0.0
        self._began = self._last_arrival = time.monotonic()

    @property
    def seconds_left(self) -> float:
        """At the pace so far; NaN before the first run is back."""
        if not self._work_done:
            return math.nan
        expected = (self._last_arrival - self._began) * self._work_left / self._work_done
        return max(0.0, self._last_arrival + expected - time.monotonic())

    def run(self, report: Callable[[], None], stop: Stop | None = None) -> None:
        """Work until all is done or `stop` is set. `report` is called after each run, and often between."""
        stop = stop or Stop()
        try:
            if self._missing and self._scheduler is not None:
                with cluster_workers(self._scheduler) as workers:
                    self._collect(workers, report, stop)
            elif self._missing:
                with local_workers(self._workers, len(self._missing), stop) as workers:
                    self._collect(workers, report, stop)
        finally:
            self._save()
            if self._journal:
                self._journal.remove_if_empty()
        report()

    def _collect(self, workers: Workers, report: Callable[[], None], stop: Stop) -> None:
        waiting = iter(self._missing)
        under_way: dict[Future[list[Reading] | None], int] = {}
        finished: SimpleQueue[Future[list[Reading] | None]] = SimpleQueue()
        self._began = time.monotonic()
        while not stop.is_set() and len(self.tally.done) < self.plan.run_count:
            for run in itertools.islice(waiting, workers.queue_length - len(under_way)):
                future = workers.submit(self.plan.job(run))
                under_way[future] = run
                future.add_done_callback(finished.put)
            try:
                future = finished.get(timeout=0.1)
            except Empty:
                pass
            else:
                if readings := future.result():
                    self._keep(under_way.pop(future), readings)
            report()

    def _keep(self, run: int, readings: list[Reading]) -> None:
        if self._journal:
            self._journal.add_run(run, readings)
        self.tally.add(run, readings)
        self._work_done += self.plan.cost(run)
        self._work_left -= self.plan.cost(run)
        self._last_arrival = time.monotonic()
        if self._last_arrival > self._next_save:
            self._save()

    def _save(self) -> None:
        if self._journal and self._out and self.tally.done:
            began = time.monotonic()
            write_tables(self.tally.result(), self._journal, self._out)
            # Rewriting huge tables must not become the main work.
            self._next_save = time.monotonic() + max(_SAVE_SECONDS, 50 * (time.monotonic() - began))


def time_left(seconds: float) -> str:
    """In words, no more exact than the estimate is."""
    if math.isnan(seconds):
        return ""
    if seconds < 90:
        return f"{math.ceil(seconds)} s left"
    return f"{seconds / 60:.0f} min left" if seconds < 5400 else f"{seconds / 3600:.1f} h left"
