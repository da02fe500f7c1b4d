"""A scenario being played: its timeline is applied, changes are logged, and any step can be revisited."""

import time
from bisect import bisect_left, bisect_right
from collections.abc import Container, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.playback.checkpoints import Checkpoint, Checkpoints, ReplayCache, spacing
from vicsek_gui.scenarios.playback.orders import OrderHistory
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import (
    Change,
    Cursor,
    Script,
    checked,
    entries_without,
    parameters_at,
    validated_entries,
)

BUDGET = 128_000_000
"""Bytes for checkpoints, unless a run is given another figure."""


class Run:
    """The flock "at step s" has done s steps and has had every change listed for step s."""

    def __init__(
        self,
        scenario: Scenario,
        search: str = "auto",
        threads: int | None = None,
        budget: int = BUDGET,
        kind: type[Simulation] = Simulation,
    ) -> None:
        self._scenario = replace(scenario, replay_cache=None)
        self._timeline = list(checked(scenario.parameters, scenario.timeline))
        self.script = Script(scenario.parameters, tuple(self._timeline))
        self._cursor = Cursor()
        self._expected_fingerprint = scenario.fingerprint
        self.matches_saved: bool | None = None
        """Whether the flock at the saved step had the saved fingerprint; None until that is known."""
        self.change_steps = tuple(dict.fromkeys(change.step for change in self._timeline))
        """The steps at which something is changed, in order."""
        self.simulation = kind(scenario.parameters, scenario.seed, search=search, threads=threads)
        """Always call it as `Simulation.run(…)` and `Simulation.change(…)`: a subclass delegates to us."""
        if scenario.birds:
            self.simulation.restore(scenario.first_state())
        self._apply_due()
        self.orders = OrderHistory.starting_at(self.simulation.order, self.step)
        """The order at steps 0 to `end`."""
        self.checkpoints = Checkpoints(budget)
        if (known := scenario.replay_cache) and known.run_key == scenario.run_key:
            self.orders, self.checkpoints = known.orders.detached(), Checkpoints(budget, known.checkpoints)

    @property
    def step(self) -> int:
        return self.simulation.step_count

    @property
    def end(self) -> int:
        """The furthest step reached."""
        return len(self.orders) - 1

    @property
    def mismatch(self) -> str | None:
        if self.matches_saved is not False:
            return None
        return (
            f"The flock at step {self._scenario.step:,} differs from the one that was saved: "
            "the file was edited, or a rule that it uses, or it was saved by a version that "
            "computes differently."
        )

    def advance(self, steps: int, stop: Stop | None = None) -> NDArray[np.float64]:
        """Play on, and return the order after each step; fewer values if stopped."""
        return np.concatenate([np.empty(0), *self.batches(self.step + steps, stop)])

    def batches(self, last: int, stop: Stop | None = None) -> Iterator[NDArray[np.float64]]:
        """Play on to step `last` in short stretches, and yield the orders of each."""
        while (step := self.step) < last:
            gap = spacing(self.simulation.parameters.n)
            goal = min(last, step + gap - step % gap, self._cursor.next_event(self._timeline, step))
            if self._expected_fingerprint and step < self._scenario.step:
                goal = min(goal, self._scenario.step)
            if self.simulation.parameters.rules:  # Any step may fail, and would lose the orders before it.
                goal = step + 1
            started = time.perf_counter()
            try:
                orders = Simulation.run(self.simulation, int(goal) - step, stop)
                self._record(orders)
            except BaseException:
                # Ctrl+C: the steps that were made count, though their orders are lost.
                self._record(np.full(self.step - step, np.nan))
                raise
            if len(orders):
                step_seconds = (time.perf_counter() - started) / len(orders)
                self.checkpoints.offer(self.simulation, self._cursor, step_seconds)
                yield orders
            if self.step < goal:
                return

    def seek(self, step: int, stop: Stop | None = None) -> None:
        """Go back or forward to a step. If stopped, the run stands at some earlier step."""
        self.restore_nearest(step)
        for _ in self.batches(step, stop):
            pass

    def restore_nearest(self, step: int) -> None:
        """Restore the latest known state at or before a step, without simulating."""
        if step < 0:
            raise ValueError(f"A run starts at step 0, so there is no step {step}.")
        step = max(step, self._scenario.first_step)
        checkpoint = self.checkpoints.latest(step)
        if checkpoint and not checkpoint.state.step <= self.step <= step:
            self.return_to(checkpoint)
        elif step < self.step:
            self.simulation.restore(self._scenario.first_state())
            self._cursor = Cursor()
            self._apply_due()

    def parameters_at(self, step: int) -> Parameters:
        """The parameters that the timeline gives at a step, found without simulating."""
        if step == self.step:
            return self.simulation.parameters
        return parameters_at(self._scenario.parameters, self._timeline, step)

    def here(self) -> Checkpoint:
        return Checkpoint(self.simulation.save(), self._cursor.copy())

    def return_to(self, checkpoint: Checkpoint) -> None:
        self.simulation.restore(checkpoint.state)
        self._cursor = checkpoint.cursor.copy()
        self._apply_due()

    def continued_as(self, scenario: Scenario) -> "Run":
        """A run of a scenario that is the same as this one so far, standing at this step."""
        cache = ReplayCache(scenario.run_key, (self.here(),), self.orders)
        run = Run(replace(scenario, replay_cache=cache), budget=self.checkpoints.budget)
        run.return_to(self.here())
        return run

    def change(self, **values: Any) -> None:
        """Change parameters now, and log it. A ValueError changes nothing.

        After a rewind this branches: what was played beyond this step is dropped. Ramps under way, and
        entries that were never played, go on for all parameters but these.
        """
        step, before, cursor = self.step, self.simulation.parameters, self._cursor.copy()
        after = before.replace(**values)
        if after == before and cursor.ramps.keys().isdisjoint(values):
            return
        change = Change(step, {name: getattr(after, name) for name in values})
        cursor.take(change, before)
        future = self._unplayed_entries(after, cursor, values)

        Simulation.change(self.simulation, **change.values)
        self._timeline[self._cursor.done :] = [change]
        self._cursor = cursor
        self.script = self.script.without(
            name for name, value in change.values.items() if value != getattr(before, name, None)
        )
        self.change_steps = (*self.change_steps[: bisect_left(self.change_steps, step)], step)
        self._replace_future(future)

    def branch(self) -> None:
        """Drop what was played beyond this step, as `change` does, but change and log nothing."""
        if self.step < self.end:
            self._replace_future(self._unplayed_entries(self.simulation.parameters, self._cursor, ()))

    def scenario(self, look: Look | None = None, fingerprint: bool = True) -> Scenario:
        """The run so far, to be opened again at the present step."""
        scenario = replace(
            self._scenario,
            look=look or self._scenario.look,
            timeline=tuple(self._timeline),
            step=self.step,
            fingerprint=self.simulation.fingerprint if fingerprint else None,
        )
        now = [self.here()] if fingerprint else []
        return replace(
            scenario, replay_cache=ReplayCache(scenario.run_key, self.checkpoints.all(*now), self.orders)
        )

    def _unplayed_entries(
        self, parameters: Parameters, cursor: Cursor, taken_over: Container[str]
    ) -> list[Change]:
        """The entries that were never played, less some parameters. ValueError if they cannot follow."""
        unplayed = (entry for entry in self._timeline[self._cursor.done :] if entry.step > self.end)
        future = entries_without(unplayed, taken_over)
        try:
            return list(validated_entries(parameters, future, Cursor(0, dict(cursor.ramps)), self.step))
        except ValueError as error:
            raise ValueError(f"That clashes with what is still to come in this scenario's {error}") from None

    def _replace_future(self, future: list[Change]) -> None:
        self._timeline[self._cursor.done :] = future
        later = dict.fromkeys(entry.step for entry in future)
        self.change_steps = (*self.change_steps[: bisect_right(self.change_steps, self.step)], *later)
        self.orders = self.orders.branched(self.step, self.simulation.order)
        self.checkpoints.drop_after(self.step)
        self._expected_fingerprint = None

    def _record(self, orders: NDArray[np.float64]) -> None:
        """Apply what is due after a batch of steps, and append its orders to the history."""
        if len(orders) and (self._apply_due(stepped=True) or np.isnan(orders[-1])):
            orders[-1] = self.simulation.order
        if self.step > self.end:
            self.orders = self.orders.extended(orders[self.end - self.step :])

    def _apply_due(self, stepped: bool = False) -> bool:
        """Apply the ramps and entries due at the current step. Return whether anything changed."""
        step, cursor, simulation = self.step, self._cursor.copy(), self.simulation
        changed = False
        if stepped and (values := cursor.ramp_values(step)):
            Simulation.change(simulation, **values)
            changed = True
        while cursor.done < len(self._timeline) and self._timeline[cursor.done].step <= step:
            if due := cursor.take(self._timeline[cursor.done], simulation.parameters):
                Simulation.change(simulation, **due)
                changed = True
        self._cursor = cursor  # Only now, so that all this can be done again after an interrupt.
        if self._expected_fingerprint and step == self._scenario.step:
            self.matches_saved = simulation.fingerprint == self._expected_fingerprint
            self._expected_fingerprint = None
        return changed
