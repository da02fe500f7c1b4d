"""Running a sweep."""

import itertools
import math
import time
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from vicsek_gui.compiler.threads import available_cores
from vicsek_gui.experiments.measuring.one_run import Reading, readings_match
from vicsek_gui.experiments.plan import DEFAULT_STEPS, Plan
from vicsek_gui.experiments.result import Result
from vicsek_gui.experiments.spot_check import runs_to_check
from vicsek_gui.experiments.tables.journal import Journal
from vicsek_gui.experiments.tables.points import Tables, Tally
from vicsek_gui.experiments.tables.saving import is_unused, journal_for, start_journal, write_tables
from vicsek_gui.experiments.tables.wording import plan_warnings
from vicsek_gui.experiments.workers import WORKERS, Workers, cluster_workers, local_workers
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.user_rules.defining.errors import MissingRules, RuleError
from vicsek_gui.runtime.progress import notebook_bar
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.version import __version__

_SAVE_SECONDS = 5.0

Perform = Callable[[Collection[int]], Iterator[tuple[int, list[Reading]]]]
"""Does some runs, and yields each with its readings as it finishes."""


def sweep(
    parameters: Parameters,
    vary: Mapping[str, Any] | None = None,
    *,
    repeats: int = 1,
    steps: int = DEFAULT_STEPS,
    discard: int | None = None,
    seed: int = 1,
    measures: str | Iterable[str] = (),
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
    `density`, and `step` to follow runs in time; with nothing to vary there is one point. Each point gets
    `repeats` runs with seeds of their own, made from `seed`. A run drops `discard` steps (None: as many as
    its transient takes) and averages `steps`.

    `measures` names further measures to average, and `distances` is short for the two distances.
    `hold_density` lets the box follow N, or N the box.
    `hysteresis` carries each run up through the first parameter's values and down again.

    The work goes to `workers` threads (None: one for each core), or to the Dask `scheduler` at that address;
    the result is the same. With `out` (.csv or .xlsx), runs are saved as they finish and the same call
    resumes; with rules, only if a few finished runs come out the same again.
    `progress(done, total)` counts runs.

    >>> result = sweep(Parameters(n=100, box=5), {"noise": [0.1, 1]}, steps=500)
    >>> result.table["order"].round(1).tolist()
    [1.0, 0.1]
    """
    vary = {} if vary is None else vary
    options = (repeats, steps, discard, seed, distances, hold_density, hysteresis)
    plan = Plan(parameters, vary, *options, measures=measures)
    for warning in plan_warnings(plan):
        warnings.warn(warning, stacklevel=2)
    sweeper = Sweeper(plan, None if out is None else Path(out), overwrite, workers, scheduler)
    with notebook_bar("Runs") as bar:
        sweeper.run(lambda: (progress or bar)(len(sweeper.tally.done), plan.run_count))
    if sweeper.unsaved:
        warnings.warn(sweeper.unsaved, stacklevel=2)
    return Result(**vars(sweeper.tally.result()))


class Sweeper:
    """Submits a plan's missing runs to workers, and records each result as it arrives."""

    def __init__(
        self,
        plan: Plan,
        out: Path | None = None,
        overwrite: bool = False,
        workers: int | None = None,
        scheduler: str | None = None,
        earlier: Tables | None = None,
    ) -> None:
        """`earlier` is a sweep that this one extends. The runs that they share are not done again."""
        if workers is not None and scheduler is not None:
            raise ValueError("Give workers or a scheduler, not both: a cluster has its own workers.")
        if absent := [rule.name for rule in plan.parameters.rules if rule.function is None]:
            raise MissingRules(absent)
        self._workers = WORKERS.check("workers", workers) or available_cores()
        self._scheduler, self._out, self.plan = scheduler, out, plan
        self._overwrite, self._earlier = overwrite, earlier
        self.unsaved = ""
        """Why a table on disk is out of date, if one is."""
        self.check_message = ""
        """What came of checking the journal's runs."""
        self._journal = journal_for(plan, out, overwrite) if out else None
        # A free name is claimed at once. Another sweep's files stay until there is a run to replace them.
        if out and is_unused(out):
            self._journal = start_journal(plan, out, overwrite, {})
        self.to_check = self._journal_sample()
        """The journal's runs that are to be done again. Until they agree, none of its runs is in `tally`."""
        self.tally = Tally(plan, self._journal.runs if self._journal and not self.to_check else {})
        self._work_done = self._work_left = self._next_save = 0.0
        self._began = self._last_arrival = time.monotonic()

    @property
    def saved_runs(self) -> int:
        return len(self._journal.runs) if self._journal else 0

    @property
    def resuming(self) -> str:
        return f"Resuming: {self.saved_runs:,} of {self.plan.run_count:,} runs are done."

    @property
    def other_version(self) -> str | None:
        """The version that computed the journal's runs, if it is not this one."""
        return self._journal.version if self._journal and self._journal.version != __version__ else None

    @property
    def seconds_left(self) -> float:
        """An estimate from the pace so far; NaN before the first run has finished."""
        if not self._work_done:
            return math.nan
        expected = (self._last_arrival - self._began) * self._work_left / self._work_done
        return max(0.0, self._last_arrival + expected - time.monotonic())

    def run(self, report: Callable[[], None], stop: Stop | None = None) -> None:
        """Work until all is done or `stop` is set. `report` is called after each run, and often between."""
        stop = stop or Stop()
        try:
            if self._missing():
                with self._open_workers(stop) as workers:
                    perform = partial(self._perform, workers, report, stop)
                    self._check_journal(perform, stop)
                    self._take_earlier(perform, stop)
                    self._finish(perform)
        finally:
            self._save()
            if self._journal:
                self._journal.remove_if_empty()
        report()

    def _missing(self) -> list[int]:
        return [run for run in range(self.plan.run_count) if run not in self.tally.done]

    def _open_workers(self, stop: Stop) -> AbstractContextManager[Workers]:
        if self._scheduler is not None:
            return cluster_workers(self._scheduler)
        runs = max(len(self.to_check), self.plan.run_count - max(self.saved_runs, len(self.tally.done)))
        return local_workers(self._workers, runs, stop)

    def _journal_sample(self) -> set[int]:
        """The journal's runs to repeat as a check. With user rules it always is: no hash sees all."""
        journal = self._journal
        mixes_versions = self.other_version and self.saved_runs < self.plan.run_count
        if journal and (self.plan.rule_names or mixes_versions):
            return self._sample(journal.runs, journal.plan)
        return set()

    def _sample(self, finished: Collection[int], their_plan: Plan) -> set[int]:
        edited = their_plan.parameters.rules.labels != self.plan.parameters.rules.labels
        return runs_to_check(self.plan, finished, thorough=edited)

    def _check_journal(self, perform: Perform, stop: Stop) -> None:
        journal = self._journal
        if journal is None or self.tally.done:
            return
        again: dict[int, list[Reading]] = {}
        for run, readings in perform(self.to_check):
            again[run] = readings
            if self._journal is journal and not readings_match(readings, journal.runs[run]):
                self._reject_journal(journal)
            while self._journal is not journal and again:  # They are the new sweep's first runs.
                self._record(*again.popitem())
        if self._journal is journal and not stop.is_set():
            journal.add_check(self.plan)
            self.tally = Tally(self.plan, journal.runs)
            self.check_message = self.resuming if self.to_check else ""

    def _reject_journal(self, journal: Journal) -> None:
        origin = f"comes from version {self.other_version}, and " if self.other_version else ""
        problem = f"{journal.path} {origin}has runs that come out otherwise now."
        if names := " or ".join(self.plan.rule_names):
            problem += (
                f" The rule {names} has changed, or something that it uses, "
                "or it draws random numbers other than birds.random()."
            )
        if not self._overwrite:
            remedy = "Finish it as it was begun, choose another name, or start again with --overwrite."
            raise ValueError(f"{problem} {remedy}")
        self._journal, self.check_message = None, f"{problem} Starting afresh."

    def _take_earlier(self, perform: Perform, stop: Stop) -> None:
        earlier = self._earlier
        if earlier is None or earlier.plan is None or stop.is_set():
            return
        shared = {
            run: earlier.readings[twin]
            for run, twin in self.plan.runs_shared_with(earlier.plan).items()
            if twin in earlier.readings and run not in self.tally.done
        }
        sample = set()
        if earlier.version != __version__ or self.plan.rule_names:
            sample = self._sample(shared, earlier.plan)
        for run, readings in perform(sample):
            self._record(run, readings)
        if not stop.is_set() and all(readings_match(self.tally.done[run], shared[run]) for run in sample):
            for run in sorted(shared.keys() - sample):
                self._record(run, shared[run])

    def _perform(
        self, workers: Workers, report: Callable[[], None], stop: Stop, runs: Collection[int]
    ) -> Iterator[tuple[int, list[Reading]]]:
        waiting, left = iter(runs), len(runs)
        under_way: dict[Future[list[Reading] | None], int] = {}
        finished: SimpleQueue[Future[list[Reading] | None]] = SimpleQueue()
        while left and not stop.is_set():
            for run in itertools.islice(waiting, workers.queue_length - len(under_way)):
                future = workers.submit(self.plan.job(run))
                under_way[future] = run
                future.add_done_callback(finished.put)
            try:
                future = finished.get(timeout=0.1)
            except Empty:
                pass
            else:
                if isinstance(error := future.exception(), RuleError):
                    point = self.plan.first_point(under_way[future])
                    place = ", ".join(f"{name} = {value!s:.40}" for name, value in point.items())
                    raise RuleError(f"In the run from {place}: {error}") from error
                if readings := future.result():
                    yield under_way.pop(future), readings
                    left -= 1
            report()

    def _record(self, run: int, readings: list[Reading]) -> None:
        if self._journal:
            self._journal.add_run(run, readings)
        elif self._out:
            self._journal = start_journal(self.plan, self._out, self._overwrite, {run: readings})
        self.tally.add(run, readings)

    def _finish(self, perform: Perform) -> None:
        """Do the missing runs, and save the tables now and then."""
        self._work_left, self._began = sum(map(self.plan.cost, self._missing())), time.monotonic()
        for run, readings in perform(self._missing()):
            self._record(run, readings)
            self._work_done += self.plan.cost(run)
            self._work_left -= self.plan.cost(run)
            self._last_arrival = time.monotonic()
            if self._last_arrival > self._next_save:
                self._save()

    def _save(self) -> None:
        if self._journal and self._out and self.tally.done:
            began = time.monotonic()
            problems = write_tables(self.tally.result(), self._journal, self._out)
            remedy = f"The runs are safe in {self._journal.path}, and the same sweep, run again, writes it."
            self.unsaved = " ".join([*problems, remedy]) if problems else ""
            # Rewriting huge tables must not become the main work.
            self._next_save = time.monotonic() + max(_SAVE_SECONDS, 50 * (time.monotonic() - began))


def time_left(seconds: float) -> str:
    """A duration in words, no more exact than the estimate is."""
    if math.isnan(seconds):
        return ""
    if seconds < 90:
        return f"{math.ceil(seconds)} s left"
    return f"{seconds / 60:.0f} min left" if seconds < 5400 else f"{seconds / 3600:.1f} h left"
