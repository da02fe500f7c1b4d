"""A sweep on a thread of its own. The view polls it, so nothing is ever signalled across threads."""

import hashlib
import json
import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from vicsek_gui.compiler.threads import available_cores
from vicsek_gui.experiments.plan import Plan
from vicsek_gui.experiments.sweeping import Sweeper
from vicsek_gui.experiments.tables.journal import SUFFIX, has_plan
from vicsek_gui.experiments.tables.points import Tables
from vicsek_gui.experiments.tables.reading import load_sweep
from vicsek_gui.experiments.tables.wording import plan_warnings
from vicsek_gui.runtime.priority import YieldingStop, lower_thread_priority
from vicsek_gui.storage.files import message_for
from vicsek_gui.storage.folders import data_folder

_PUBLISH_SECONDS = 0.25


class SweepTask:
    """Even the plan is made on the thread, since checking a large grid takes seconds."""

    def __init__(
        self, make_plan: Callable[[], Plan], after: "SweepTask | None", earlier: Tables | None = None
    ) -> None:
        """`after` may still be winding down, and writing to the same file. `earlier` is being extended."""
        self._earlier = earlier
        self.notes: list[str] = []
        self.result: Tables | None = None
        self.problem = ""
        self.done = self.total = 0
        self.checking = False
        self.seconds_left = math.nan
        self._next_result = 0.0
        self._published = 0
        self._stop = YieldingStop()
        self._thread = threading.Thread(target=self._work, args=(make_plan, after), name="experiment")
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def cancel(self) -> None:
        self._stop.set()

    def join(self) -> None:
        self._thread.join()

    def _work(self, make_plan: Callable[[], Plan], after: "SweepTask | None") -> None:
        lower_thread_priority()
        if after:
            after.join()
        try:
            sweeper = _sweeper_for(make_plan(), self._earlier)
            self.notes = plan_warnings(sweeper.plan)
            try:
                sweeper.run(lambda: self._publish(sweeper), self._stop)
            finally:
                self._next_result = 0
                self._publish(sweeper)
        except (ValueError, OSError) as error:
            self.problem = message_for(error)
        except MemoryError:
            self.problem = "There is not enough memory for this sweep. Try fewer birds."

    def _publish(self, sweeper: Sweeper) -> None:
        self.done, self.total = len(sweeper.tally.done), sweeper.plan.run_count
        self.seconds_left = sweeper.seconds_left
        self.checking = bool(sweeper.to_check) and not self.done
        began = time.monotonic()
        if self.done > self._published and began >= self._next_result:
            self.result, self._published = sweeper.tally.result().precomputed(), self.done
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
