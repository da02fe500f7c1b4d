"""A scenario as a `Simulation`, and any `Simulation` as a scenario."""

import sys
from collections.abc import Mapping
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.runtime.progress import notebook_bar, progress_bar
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.birds.given import GivenBirds
from vicsek_gui.scenarios.birds.placing import is_file_of_birds, with_birds
from vicsek_gui.scenarios.files.documents import warn
from vicsek_gui.scenarios.files.reading import load_scenario
from vicsek_gui.scenarios.files.values import parameter_values
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.user_rules import rules_from

_STEPS = Spec("Steps", "", kind="integer", limits=(0, 10**9))
_FRAME = Spec("Frame", "", limits=(-1e15, 1e15), optional=True)


def load(
    scenario: str | Path | None = None,
    *,
    rules: Any = None,
    birds: str | Path | None = None,
    frame: float | None = None,
    columns: Mapping[str, Any] | None = None,
    seed: int | None = None,
    threads: int | None = None,
    **values: Any,
) -> Simulation:
    """A preset or a scenario file at its saved step. Its `run` follows the scenario's timeline.

    `values` are parameters to start with, as after `--set`. `birds` is a table or a GSD file to start from,
    `frame` chooses among its frames, and `columns` says which is what, by name or by number from 1:
    `{"x": "xBody", "y": "yBody", "frame": 2, "z": None}`.
    `rules` are functions under `@rule`, or a file of them.

    >>> sim = load("1995-ordered", n=50)
    >>> sim.parameters.n, sim.parameters.box
    (50, 5.0)
    """
    for name, given in (("scenario", scenario), ("birds", birds)):
        if not isinstance(given, str | PathLike | None):
            raise TypeError(
                f"{name} must be a name or a file's path, not a {type(given).__name__}. "
                "For values in memory, use Simulation(parameters, positions=…, headings=…)."
            )
    if not isinstance(columns, Mapping | None):
        raise TypeError(
            f'columns must be a dict, such as {{"x": 2, "y": 3}}, not a {type(columns).__name__}.'
        )
    if birds is None and scenario is not None and is_file_of_birds(Path(scenario)):
        scenario, birds = None, scenario
    own = rules_from(rules)
    chosen = Scenario(Parameters(rules=own)) if scenario is None else load_scenario(scenario, rules=own)
    chosen = chosen.overridden(values, seed)
    if birds is not None:
        fixed = parameter_values(values, chosen.parameters.specs)
        frame, report = _FRAME.check("frame", frame), partial(print, file=sys.stderr)
        chosen = with_birds(chosen, Path(birds), warn, frame, fixed, columns or {}, report)
    elif frame is not None:
        raise ValueError("frame chooses a frame in the file of birds, and there is none.")
    elif columns:
        raise ValueError("columns names the columns in the file of birds, and there is none.")
    return _replayed(chosen, threads)


def scenario_of(simulation: Simulation) -> Scenario:
    """A scenario that opens at the current step. It has the earlier steps only if `load` made the flock."""
    if isinstance(simulation, ScenarioSimulation):
        return simulation._scenario_run.scenario()
    birds = GivenBirds.of(simulation)
    return Scenario(
        simulation.parameters, simulation.seed, step=birds.step, fingerprint=birds.fingerprint, birds=birds
    )


def checked_simulation(given: Any) -> Simulation:
    if not isinstance(given, Simulation):
        hint = "load(name)" if isinstance(given, str | Path) else "Simulation(parameters)"
        raise TypeError(f"A Simulation is needed, such as {hint} gives, not a {type(given).__name__}.")
    return given


class ScenarioSimulation(Simulation):
    """A flock that follows a timeline, and adds its user's changes to it."""

    _scenario_run: Run

    def run(self, steps: int, stop: Stop | None = None) -> NDArray[np.float64]:
        first, count, batches = self.step_count, _STEPS.check("steps", steps), [np.empty(0)]
        with notebook_bar("Steps") as progress:
            for orders in self._scenario_run.batches(first + count, stop):
                batches.append(orders)
                progress(self.step_count - first, count)
        return np.concatenate(batches)

    def change(self, **values: Any) -> None:
        self._scenario_run.change(**values)

    def __reduce__(self) -> tuple[Any, ...]:
        """For `copy` and `pickle`: a twin with its own place in the timeline, and the user's attributes."""
        labels = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return _replayed, (self._scenario_run.scenario(), self._threads), labels


def _replayed(scenario: Scenario, threads: int | None) -> Simulation:
    run = Run(scenario, threads=threads, budget=0, kind=ScenarioSimulation)
    run.restore_nearest(scenario.step)
    with progress_bar("Replaying") as progress:
        for _ in run.batches(scenario.step):
            progress(run.step, scenario.step)
    if run.mismatch:
        warn(run.mismatch)
    assert isinstance(run.simulation, ScenarioSimulation)
    run.simulation._scenario_run = run
    return run.simulation
