"""Sampling measures along a run, whose number of dimensions may change."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from vicsek_gui.drawing.overlays.measure_lines import Samples
from vicsek_gui.model.measures.table import MEASURES, check_measurable
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.scenario import Scenario


def check_ever_measurable(names: Iterable[str], scenario: Scenario) -> None:
    """Raise ValueError for a measure that applies at no step of the scenario."""
    if not any(change.values.get("dimensions") == 2 for change in scenario.timeline):
        check_measurable(names, scenario.parameters)


def measured(flock: Simulation, name: str, stop: Stop | None = None) -> float:
    """A measure's value, or NaN if it does not apply to the present parameters."""
    return flock.measure(name, stop) if MEASURES[name].applies(flock.parameters) else math.nan


def no_samples(names: Iterable[str]) -> dict[str, Samples]:
    """Empty samples for each measure but the order, which the chart has anyway."""
    return {name: np.empty((0, 3)) for name in names if name != "order"}


def with_sample(
    samples: Mapping[str, Samples], flocks: Sequence[Simulation], stop: Stop | None = None
) -> dict[str, Samples]:
    def row(name: str) -> list[float]:
        return [flocks[0].step_count, *(measured(flock, name, stop) for flock in flocks), math.nan][:3]

    return {name: np.vstack([rows, row(name)]) for name, rows in samples.items()}
