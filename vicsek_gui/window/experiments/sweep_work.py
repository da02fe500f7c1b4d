"""The work of a sweep's `BackgroundJob`, and the choice of its journal file."""

import hashlib
import json
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from vicsek_gui.compiler.threads import available_cores
from vicsek_gui.experiments.plan import Plan
from vicsek_gui.experiments.sweeping import Sweeper
from vicsek_gui.experiments.tables.journal import SUFFIX, has_plan
from vicsek_gui.experiments.tables.points import Tables
from vicsek_gui.experiments.tables.reading import load_sweep
from vicsek_gui.experiments.tables.wording import plan_warnings
from vicsek_gui.runtime.priority import lower_thread_priority
from vicsek_gui.storage.folders import data_folder
from vicsek_gui.window.jobs import BackgroundJob, Outcome

_PUBLISH_SECONDS = 0.25


@dataclass
class SweepWork:
    """The view polls it. Even the plan is made in the job, since checking a large grid takes seconds."""

    make_plan: Callable[[], Plan]
    earlier: Tables | None
    """The sweep that is being extended."""
    notes: list[str] = field(default_factory=list)
    result: Tables | None = None
    checking: bool = False
    seconds_left: float = math.nan
    _next_result: float = 0.0
    _published: int = 0

    def run(self, job: BackgroundJob) -> Outcome:
        lower_thread_priority()
        sweeper = _sweeper_for(self.make_plan(), self.earlier)
        self.notes = plan_warnings(sweeper.plan)
        try:
            sweeper.run(lambda: self._publish(sweeper, job), job.stop)
        finally:
            self._next_result = 0
            self._publish(sweeper, job)
        return Outcome("")

    def _publish(self, sweeper: Sweeper, job: BackgroundJob) -> None:
        job.progress(len(sweeper.tally.done), sweeper.plan.run_count)
        self.seconds_left = sweeper.seconds_left
        self.checking = bool(sweeper.to_check) and not job.done
        began = time.monotonic()
        if job.done > self._published and began >= self._next_result:
            self.result, self._published = sweeper.tally.result().precomputed(), job.done
            self._next_result = began + max(_PUBLISH_SECONDS, 20 * (time.monotonic() - began))


def _sweeper_for(plan: Plan, earlier: Tables | None) -> Sweeper:
    """Each plan has a file of its own, so a sweep that was cancelled or killed goes on when started again."""
    cores = available_cores()
    workers = cores if cores <= 2 else cores - 1
    folder, prefix = data_folder() / "sweeps", "-".join(list(plan.vary)[:3])
    name = hashlib.blake2b(json.dumps(plan.as_dict()).encode(), digest_size=6).hexdigest()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # An earlier version, with fewer parameters, gave the same plan another name.
        journals = sorted(folder.glob(f"{prefix}-*{SUFFIX}"))
        begun = (path for path in journals if has_plan(path, plan))
        out = next(begun, folder / f"{prefix}-{name}").with_suffix(".csv")
        if earlier is None and plan.rule_names and not out.with_suffix(SUFFIX).exists():
            earlier = _under_other_hashes(plan, journals)
        return Sweeper(plan, out, overwrite=True, workers=workers, earlier=earlier)
    except OSError:  # A read-only home must not stop an experiment.
        return Sweeper(plan, workers=workers, earlier=earlier)


def _under_other_hashes(plan: Plan, journals: list[Path]) -> Tables | None:
    """The same sweep from before the rules' hashes changed. Its runs are taken over if they still hold."""
    with suppress(OSError, ValueError):
        same = [path for path in journals if has_plan(path, plan, any_hashes=True)]
        return load_sweep(max(same, key=lambda path: path.stat().st_mtime)) if same else None
    return None
