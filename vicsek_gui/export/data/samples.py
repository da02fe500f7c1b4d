"""Sampling measures along a run, whose number of dimensions may change."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from vicsek_gui.drawing.overlays.measure_lines import Samples
from vicsek_gui.model.measures.table import check_measurable, is_measurable, measure_names
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.user_rules import rule_sets_of


def flocks_of(*scenarios: Scenario) -> list[Parameters]:
    """A flock for each set of rules that these scenarios use, to ask for its measures."""
    return [Parameters(rules=rules) for scenario in scenarios for rules in rule_sets_of(scenario)]


def measure_names_in(written: str | Iterable[str], *scenarios: Scenario) -> list[str]:
    """`measure_names`, with the measures of all rules that these scenarios ever use."""
    return measure_names(written, *flocks_of(*scenarios))


def check_ever_measurable(names: Iterable[str], scenario: Scenario) -> None:
    """Raise ValueError for a measure that applies at no step of the scenario."""
    if not any(change.values.get("dimensions") == 2 for change in scenario.timeline):
        check_measurable(names, scenario.parameters)


def measured(flock: Simulation, name: str, stop: Stop | None = None) -> float:
    """A measure's value, or NaN if it does not apply to the present parameters."""
    return flock.measure(name, stop) if is_measurable(name, flock.parameters) else math.nan


def no_samples(names: Iterable[str]) -> dict[str, Samples]:
    """Empty samples for each measure but the order, which the chart has anyway."""
    return {name: np.empty((0, 3)) for name in names if name != "order"}


def with_sample(
    samples: Mapping[str, Samples], flocks: Sequence[Simulation], stop: Stop | None = None
) -> dict[str, Samples]:
    def row(name: str) -> list[float]:
        return [flocks[0].step_count, *(measured(flock, name, stop) for flock in flocks), math.nan][:3]

    return {name: np.vstack([rows, row(name)]) for name, rows in samples.items()}
