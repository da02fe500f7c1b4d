"""What the simulation thread works on: one run, or two in lockstep. No other thread touches it."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

from vicsek_gui.model.explanation import Explanation
from vicsek_gui.model.own_code.blame import RuleError
from vicsek_gui.model.own_code.rule_set import Rules
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.model.stop import Abandoned, Stop
from vicsek_gui.scenarios.orders import Orders
from vicsek_gui.scenarios.run import BUDGET, Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.titles import marked_as_changed
from vicsek_gui.window.simulation_thread.measuring import Findings, Measurer

POINTER_AT_REST: dict[str, Any] = {"pointer_predator": (), "stir": ()}
_TREE_PAIRS_A_SECOND = 2e6
"""What the KD-tree manages with time to spare."""


@dataclass(frozen=True, eq=False)
class Frame:
    """All that the window shows of one moment. Each tuple but `marks` has one item for each flock."""

    answered: int
    """How many of the window's requests had been dealt with."""
    snapshots: tuple[Snapshot, ...]
    orders: tuple[Orders, ...]
    scenarios: tuple[Scenario, ...]
    marks: tuple[int, ...]
    findings: Findings
    explanations: tuple[Explanation, ...]
    """Empty unless a bird is followed."""
    uses_tree: bool
    goal: int | None
    """The step that a replay is on its way to."""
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


class Flocks:
    def __init__(self, on_measured: Callable[[], None] = lambda: None) -> None:
        self.runs: list[Run] = []
        self._titled: list[Scenario] = []
        """The runs as they were opened, which is what their titles speak of."""
        self._newest_rules: Rules | None = None
        """A run that is rewound shows the rules of that time, but goes a new way only with these."""
        self.goal: int | None = None
        self.deferred: list[dict[str, Any]] = []
        """New values, by flock, that wait for a rewind to end. They are dropped if it is given up."""
        self.bird: int | None = None
        self.measurer = Measurer(on_measured)
        self._steps_made = 0
        self._mismatch_told = False
        self._load = 0.0
        """The share of its time that the KD-tree has lately needed."""

    @property
    def step(self) -> int:
        """A rewind can start the two flocks from different checkpoints. The replay evens them."""
        return min(run.step for run in self.runs)

    @property
    def heading_for(self) -> int:
        return self.step if self.goal is None else self.goal

    @property
    def rewinding(self) -> bool:
        """Whether steps that were made before lie between here and `goal`. A new step might never end."""
        return self.goal is not None and any(run.step < min(self.goal, run.end) for run in self.runs)

    def take_mismatch(self) -> str | None:
        """Say, once, that a saved run has come out differently."""
        mismatch = None if self._mismatch_told else self.runs[0].mismatch
        self._mismatch_told |= mismatch is not None
        return mismatch

    def open(self, scenarios: Sequence[Scenario]) -> None:
        self._begin(scenarios)
        self._newest_rules = None
        self.head_for(scenarios[0].step)
        self._titled = [replace(run.scenario(fingerprint=False), shortcuts=None) for run in self.runs]

    def reopen(self, scenarios: Sequence[Scenario]) -> None:
        """Go back to the run from before `compare`. The user's changes in it do not become a script."""
        script = self.runs[0].script
        self.open(scenarios)
        self.runs[0].script = script

    def forget_title(self) -> None:
        self._titled = [replace(scenario, title="") for scenario in self._titled]

    def scenarios(self, fingerprint: bool) -> tuple[Scenario, ...]:
        """The runs so far. One that has been changed says so in its title."""
        scenarios = []
        for run, titled in zip(self.runs, self._titled, strict=False):
            now = run.scenario(fingerprint=fingerprint)
            same = (now.parameters, now.timeline) == (titled.parameters, titled.timeline)
            scenarios.append(replace(now, title=titled.title if same else marked_as_changed(titled.title)))
        return tuple(scenarios)

    def stop_replaying(self) -> None:
        if self.goal is not None:
            self.goal, self.deferred = max(run.step for run in self.runs), []

    def restart(self, seed: int | None = None) -> None:
        self._restart([(side, {}) for side in range(len(self.runs))], seed)

    def compare(self, differences: Mapping[str, Any] | None) -> None:
        """Start again beside a second flock; or, with None, go on without it."""
        if differences is None:
            del self.runs[1:]
        else:
            self._titled = self._titled[:1] * 2
            self._restart([(0, {}), (0, differences)], None)

    def use_rules(self, rules: Rules) -> None:
        """It is a change like any other, so a rewind or a video plays each version in its time."""
        self._newest_rules = rules
        self.change([{"rules": rules}] * 2)

    def change(self, changes: Sequence[Mapping[str, Any]]) -> None:
        """Give each flock its new values, at the same step. If one refuses them, neither changes.

        During a rewind they wait for its end, or the run would branch wherever the replay had got to.
        """
        self.deferred = [{**old, **new} for old, new in zip_longest(self.deferred, changes, fillvalue={})]
        if not self.rewinding:
            self.apply_deferred()

    def apply_deferred(self) -> None:
        deferred, self.deferred = self.deferred, []
        if deferred:
            self._apply(deferred)

    def _apply(self, changes: Sequence[Mapping[str, Any]]) -> None:
        if any("rules" in values for values in changes):
            self._newest_rules = next(values["rules"] for values in changes if "rules" in values)
        if any(changes):
            changes = [
                self._with_newest_rules(run.simulation.parameters, values)
                for run, values in zip(self.runs, changes, strict=False)
            ]
        for run, values in zip(self.runs, changes, strict=False):
            run.simulation.parameters.replace(**values)
        furthest = max((run.step for run in self.runs), default=0)
        for run in self.runs:
            run.seek(furthest)
        before = [run.simulation.parameters for run in self.runs]
        for run, values in zip(self.runs, changes, strict=False):
            run.change(**values)
        if before != [run.simulation.parameters for run in self.runs]:
            for run in self.runs:
                run.branch()
            self.goal, self._load = None, 0
            self.measurer.drop_from(self.step)

    def head_for(self, step: int) -> None:
        """Jump to the nearest checkpoint. `advance` then replays the rest."""
        step = max(step, 0)
        self.goal, self.deferred = step, []
        if abs(step - self.step) > 1:
            self.measurer.start_afresh(keep_samples=True)
        for run in self.runs:
            run.leap(step)

    def advance(self, last: int, seconds: float, pace: float, stop: Stop) -> None:
        """Step toward `last`: at least once, and on for as long as `seconds` allows."""
        self._choose_search(pace)
        first, started, worked, stretch = self.step, time.perf_counter(), time.thread_time(), 1
        while self.step < last and stretch and not stop.is_set():
            self._step_together(min(last, self.step + stretch), stop)
            spent = time.perf_counter() - started
            stretch = min(4 * stretch, max(int((seconds - spent) * (self.step - first) / (spent + 1e-9)), 0))
        made = self.step - first
        self._steps_made += made
        if made and self.runs[0].simulation.prefer_tree:
            self._load += 0.2 * ((time.thread_time() - worked) * pace / made - self._load)

    def frame(self, answered: int, stop: Stop, playing: bool) -> Frame:
        simulations = [run.simulation for run in self.runs]
        if self.goal is None:
            self.measurer.offer([simulation.save() for simulation in simulations], playing)
        findings = self.measurer.findings
        bird = self.bird
        follows = bird is not None and all(bird < simulation.parameters.n for simulation in simulations)
        explanations: tuple[Explanation, ...] = ()
        with suppress(Abandoned, RuleError):  # The step will report a rule that fails.
            explanations = tuple(
                each.explain(bird, stop) for each in simulations if follows and bird is not None
            )
        return Frame(
            answered=answered - bool(self.deferred),  # Or the frame would pull a slider back.
            snapshots=tuple(
                findings.coloured(side, each.snapshot(stop)) for side, each in enumerate(simulations)
            ),
            orders=tuple(run.orders for run in self.runs),
            scenarios=self.scenarios(fingerprint=False),
            marks=self.runs[0].marks,
            findings=findings,
            explanations=explanations,
            uses_tree=simulations[0].uses_tree,
            goal=self.goal,
            steps_made=self._steps_made,
        )

    def _begin(self, scenarios: Sequence[Scenario]) -> None:
        self.runs = [Run(scenario, budget=BUDGET // len(scenarios)) for scenario in scenarios]
        for run in self.runs:
            run.simulation.waits_for_compiler = False
        self.goal, self._load, self._mismatch_told = scenarios[0].step, 0, False
        self.deferred = []
        self.measurer.start_afresh(keep_samples=False)

    def _step_together(self, last: int, stop: Stop) -> None:
        """If one flock's step is abandoned or fails, the other takes its own back."""
        first, *others = sorted(self.runs, key=lambda run: run.step)
        before = first.here() if others and others[0].step < last else None
        # One batch at a time, since the timeline may make the steps far dearer on the way.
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
        hard_pressed = self._load > 0.4
        for run in self.runs:
            p = run.simulation.parameters
            ball = (p.dimensions + 1) * min(p.radius, sum(p.sides)) ** p.dimensions  # Near enough.
            neighbours = min(p.n, 2 * p.nearest or p.density * ball)
            pairs = p.n * (10 + neighbours) * max(pace, 30) * len(self.runs)
            run.simulation.prefer_tree = pairs < _TREE_PAIRS_A_SECOND and not hard_pressed

    def _with_newest_rules(self, p: Parameters, values: Mapping[str, Any]) -> Mapping[str, Any]:
        """Sliders stay where they are, but for those whose default has been edited."""
        rules = self._newest_rules
        if rules is None or rules == p.rules:
            return values
        edited = {name: new for name, new in rules.defaults.items() if new != p.rules.defaults.get(name)}
        after = p.replace(rules=rules, **edited)
        own = {name: getattr(after, name) for name in rules.specs}
        return {"rules": rules} | own | {name: values[name] for name in values if name in after.specs}

    def _restart(self, sides: Sequence[tuple[int, Mapping[str, Any]]], seed: int | None) -> None:
        """Start each flock from a run's present parameters and its script, with some values replaced."""
        scenarios, clash = [], None
        for side, differences in sides:
            run, deferred = self.runs[side], self.deferred[side] if self.deferred[side:] else {}
            old, now = run.scenario(fingerprint=False), run.parameters_at(self.heading_for)
            now = now.replace(**self._with_newest_rules(now, deferred | POINTER_AT_REST)).replace(
                **differences
            )
            try:
                start, timeline = run.script.without([*deferred, *differences]).restarted(now)
            except ValueError as error:
                start, timeline, clash = now, (), error
            new = replace(old, parameters=start, timeline=timeline, step=old.first_step, shortcuts=None)
            scenarios.append(new if seed is None else replace(new, seed=seed))
        self._begin(scenarios)
        if clash:
            raise ValueError(f"Restarted without the scenario's timeline, which no longer fits: {clash}")
