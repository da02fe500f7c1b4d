"""The simulation thread's model: one run, or two in lockstep. No other thread touches it."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any, NamedTuple

from vicsek_gui.model.explanation import Explanation
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.model.user_rules.defining.errors import RuleError
from vicsek_gui.model.user_rules.defining.rule_set import Rules
from vicsek_gui.runtime.stop import Cancelled, Stop
from vicsek_gui.scenarios.playback.checkpoints import ReplayCache
from vicsek_gui.scenarios.playback.orders import OrderHistory
from vicsek_gui.scenarios.playback.run import BUDGET, Run
from vicsek_gui.scenarios.scenario import Scenario, marked_as_changed
from vicsek_gui.scenarios.timeline import Script
from vicsek_gui.window.simulation_thread.measuring import Measurements, Measurer

Values = Mapping[str, Any]
"""Parameter values, by name."""
POINTER_RELEASED: dict[str, Any] = {"pointer_predator": (), "stir": ()}
_MOST_SAVED = 20
_TREE_PAIRS_A_SECOND = 2e6
"""The most for which the KD-tree is chosen."""


@dataclass(frozen=True, eq=False)
class Frame:
    """All that the window shows of one moment. Each tuple but `marks` has one item for each flock."""

    answered: int
    """The number of requests that had been handled."""
    snapshots: tuple[Snapshot, ...]
    orders: tuple[OrderHistory, ...]
    scenarios: tuple[Scenario, ...]
    marks: tuple[int, ...]
    measurements: Measurements
    explanations: tuple[Explanation, ...]
    """Empty unless a bird is followed."""
    uses_tree: bool
    goal: int | None
    """The step that a seek is replaying to."""
    steps_made: int

    @property
    def step(self) -> int:
        return self.snapshots[0].step

    @property
    def parameters(self) -> Parameters:
        return self.snapshots[0].parameters

    @property
    def in_space(self) -> bool:
        """Whether either flock is."""
        return any(snapshot.parameters.dimensions == 3 for snapshot in self.snapshots)


class SavedFlocks(NamedTuple):
    scenarios: list[Scenario]
    scripts: list[Script]
    opened: list[Scenario]
    newest_rules: Rules | None


class Flocks:
    def __init__(self, on_measured: Callable[[], None] = lambda: None) -> None:
        self.runs: list[Run] = []
        self._opened: list[Scenario] = []
        """The scenarios as they were opened, to tell whether their titles still apply."""
        self._newest_rules: Rules | None = None
        """A rewind replays the rules of that time; a branch or a restart takes these."""
        self.goal: int | None = None
        self.deferred: list[Values] = []
        """New values, by flock, that wait for a rewind to end. They are dropped if it is given up."""
        self.bird: int | None = None
        self.measurer = Measurer(on_measured)
        self._steps_made = 0
        self._saved_with_checkpoints: list[list[Scenario]] = []
        self._mismatch_reported = False
        self._tree_load = 0.0
        """The share of a core that stepping with the KD-tree has lately needed."""

    @property
    def step(self) -> int:
        """A rewind can start the two flocks from different checkpoints. The replay evens them."""
        return min(run.step for run in self.runs)

    @property
    def target_step(self) -> int:
        return self.step if self.goal is None else self.goal

    def take_mismatch(self) -> str | None:
        """The message that a saved run replayed differently, the first time only."""
        mismatch = None if self._mismatch_reported else self.runs[0].mismatch
        self._mismatch_reported |= mismatch is not None
        return mismatch

    def open(self, scenarios: Sequence[Scenario]) -> None:
        self._begin(scenarios)
        self._newest_rules = None
        self.seek(scenarios[0].step)
        self._opened = [replace(run.scenario(fingerprint=False), replay_cache=None) for run in self.runs]

    def save(self) -> SavedFlocks:
        """The runs, for `restore`. Only the newest keep a checkpoint: older ones must be replayed."""
        scenarios = []
        for run in self.runs:
            scenario = replace(run.scenario(fingerprint=False), step=self.target_step)
            cache = ReplayCache(scenario.run_key, run.checkpoints.all(run.here()), run.orders)
            scenarios.append(replace(scenario, replay_cache=cache).with_one_checkpoint())
        self._drop_old_checkpoints(scenarios)
        return SavedFlocks(scenarios, [run.script for run in self.runs], self._opened, self._newest_rules)

    def restore(self, saved: SavedFlocks) -> None:
        """Unlike `open`, it does not make the user's changes a script, which a restart would play again."""
        self.open(saved.scenarios)
        self._opened, self._newest_rules = saved.opened, saved.newest_rules
        for run, script in zip(self.runs, saved.scripts, strict=True):
            run.script = script

    def forget_title(self) -> None:
        self._opened = [replace(scenario, title="") for scenario in self._opened]

    def scenarios(self, fingerprint: bool) -> tuple[Scenario, ...]:
        """The runs so far. The title of a changed one is marked."""
        scenarios = []
        for run, opened in zip(self.runs, self._opened, strict=False):
            now = run.scenario(fingerprint=fingerprint)
            same = (now.parameters, now.timeline) == (opened.parameters, opened.timeline)
            scenarios.append(replace(now, title=opened.title if same else marked_as_changed(opened.title)))
        return tuple(scenarios)

    def cancel_seek(self) -> None:
        if self.goal is not None:
            self.goal, self.deferred = max(run.step for run in self.runs), []

    def restart(self, seed: int | None = None) -> None:
        self._restart([(side, {}) for side in range(len(self.runs))], seed)

    def compare(self, differences: Values | None) -> None:
        """Restart beside a second flock; or, with None, drop the second flock."""
        if differences is None:
            del self.runs[1:]
        else:
            self._opened = self._opened[:1] * 2
            self._restart([(0, {}), (0, differences)], None)

    def use_rules(self, rules: Rules) -> None:
        """Log them as a change, so a rewind or a video plays each version in its time."""
        self.change([{"rules": rules}] * 2)

    def change(self, changes: Sequence[Values], more_follow: bool = False) -> None:
        """Give each flock its new values, at the same step. If one refuses them, neither changes."""
        self._newest_rules = next((each["rules"] for each in changes if "rules" in each), self._newest_rules)
        self.deferred = [{**(old or {}), **(new or {})} for old, new in zip_longest(self.deferred, changes)]
        if not more_follow:
            self.apply_deferred()

    def apply_deferred(self) -> None:
        """Apply the deferred values, unless a rewind is replaying: the run would branch too early."""
        if not any(self.deferred) or any(run.step < min(self.goal or 0, run.end) for run in self.runs):
            return
        changes, self.deferred = self.deferred, []
        for side, run in enumerate(self.runs[: len(changes)]):
            changes[side] = self._with_newest_rules(run.simulation.parameters, changes[side])
            run.simulation.parameters.replace(**changes[side])  # Only to check them.
        furthest = max((run.step for run in self.runs), default=0)
        for run in self.runs:
            run.seek(furthest)
        before = [run.simulation.parameters for run in self.runs]
        for run, values in zip(self.runs, changes, strict=False):
            run.change(**values)
        if before != [run.simulation.parameters for run in self.runs]:
            for run in self.runs:
                run.branch()
            self.goal, self._tree_load = None, 0
            self.measurer.drop_from(self.step)

    def seek(self, step: int) -> None:
        """Jump to the nearest checkpoint. `advance` then replays the rest."""
        step = max(step, 0)
        self.goal, self.deferred = step, []
        if abs(step - self.step) > 1:
            self.measurer.reset(keep_samples=True)
        for run in self.runs:
            run.restore_nearest(step)

    def advance(self, last: int, seconds: float, pace: float, stop: Stop) -> None:
        """Step toward `last`: at least once, and on for as long as `seconds` allows."""
        self._choose_search(pace)
        first, started, cpu_started, batch = self.step, time.perf_counter(), time.thread_time(), 1
        while self.step < last and batch and not stop.is_set():
            self._step_together(min(last, self.step + batch), stop)
            spent = time.perf_counter() - started
            batch = min(4 * batch, max(int((seconds - spent) * (self.step - first) / (spent + 1e-9)), 0))
        made = self.step - first
        self._steps_made += made
        if made and self.runs[0].simulation.prefer_tree:
            self._tree_load += 0.2 * ((time.thread_time() - cpu_started) * pace / made - self._tree_load)

    def frame(self, answered: int, stop: Stop, playing: bool) -> Frame:
        simulations = [run.simulation for run in self.runs]
        if self.goal is None:
            self.measurer.update(tuple(simulation.save() for simulation in simulations), playing)
        measurements, bird = self.measurer.measurements, self.bird
        explanations: tuple[Explanation, ...] = ()
        if bird is not None and all(bird < simulation.parameters.n for simulation in simulations):
            with suppress(Cancelled, RuleError):  # The step will report a rule that fails.
                explanations = tuple(each.explain(bird, stop) for each in simulations)
        return Frame(
            answered=answered - any(self.deferred),  # Or the frame would pull a slider back.
            snapshots=tuple(
                measurements.coloured(side, each.snapshot(stop)) for side, each in enumerate(simulations)
            ),
            orders=tuple(run.orders for run in self.runs),
            scenarios=self.scenarios(fingerprint=False),
            marks=self.runs[0].change_steps,
            measurements=measurements,
            explanations=explanations,
            uses_tree=simulations[0].uses_tree,
            goal=self.goal,
            steps_made=self._steps_made,
        )

    def _drop_old_checkpoints(self, newest: list[Scenario]) -> None:
        saved = self._saved_with_checkpoints
        saved.append(newest)
        while len(saved) > 1 and (len(saved) > _MOST_SAVED or sum(map(_checkpoint_bytes, saved)) > BUDGET):
            oldest = saved.pop(0)
            oldest[:] = [replace(scenario, replay_cache=None) for scenario in oldest]

    def _begin(self, scenarios: Sequence[Scenario]) -> None:
        self.runs = [Run(scenario, budget=BUDGET // len(scenarios)) for scenario in scenarios]
        for run in self.runs:
            run.simulation.waits_for_compiler = False
        self.goal, self.deferred, self._tree_load, self._mismatch_reported = scenarios[0].step, [], 0, False
        self.measurer.reset(keep_samples=False)

    def _step_together(self, last: int, stop: Stop) -> None:
        """If one flock's step is abandoned or fails, the other is rolled back to the same step."""
        first, *others = sorted(self.runs, key=lambda run: run.step)
        before = first.here() if others and others[0].step < last else None
        # One batch at a time, since the timeline may make the steps far slower on the way.
        next(first.batches(last, stop), None)
        for other in others:
            try:
                other.advance(first.step - other.step, stop)
            finally:
                if before and other.step < first.step:
                    first.return_to(before)
                    first.seek(other.step)

    def _choose_search(self, pace: float) -> None:
        """The KD-tree while it keeps up with the pace, and the grid beyond. The result is the same."""
        overloaded = self._tree_load > 0.4
        for run in self.runs:
            p = run.simulation.parameters
            ball = (p.dimensions + 1) * min(p.radius, sum(p.sides)) ** p.dimensions  # Near enough.
            neighbours = min(p.n, 2 * p.nearest or p.density * ball)
            pairs = p.n * (10 + neighbours) * max(pace, 30) * len(self.runs)
            run.simulation.prefer_tree = pairs < _TREE_PAIRS_A_SECOND and not overloaded

    def _with_newest_rules(self, p: Parameters, values: Values) -> Values:
        """`values` plus the newest rules. Their sliders stay put, unless the default was edited."""
        rules = self._newest_rules
        if rules is None or rules == p.rules:
            return values
        edited = {name: new for name, new in rules.defaults.items() if new != p.rules.defaults.get(name)}
        after = p.replace(rules=rules, **edited)
        user_values = {name: getattr(after, name) for name in rules.specs}
        return {"rules": rules} | user_values | {name: values[name] for name in values if name in after.specs}

    def _restart(self, sides: Sequence[tuple[int, Values]], seed: int | None) -> None:
        """Start each flock from a run's present parameters and its script, with some values replaced."""
        scenarios, clash = [], None
        for side, differences in sides:
            run, deferred = self.runs[side], self.deferred[side] if self.deferred[side:] else {}
            old, now = run.scenario(fingerprint=False), run.parameters_at(self.target_step)
            values = self._with_newest_rules(now, {**deferred, **POINTER_RELEASED})
            now = now.replace(**values).replace(**differences)
            try:
                start, timeline = run.script.without([*deferred, *differences]).restarted(now)
            except ValueError as error:
                start, timeline, clash = now, (), error
            new = replace(old, parameters=start, timeline=timeline, step=old.first_step, replay_cache=None)
            scenarios.append(new if seed is None else replace(new, seed=seed))
        self._begin(scenarios)
        if clash:
            raise ValueError(f"Restarted without the scenario's timeline, which no longer fits: {clash}")


def _checkpoint_bytes(scenarios: Sequence[Scenario]) -> int:
    caches = (scenario.replay_cache for scenario in scenarios if scenario.replay_cache)
    return sum(checkpoint.state.nbytes for cache in caches for checkpoint in cache.checkpoints)
