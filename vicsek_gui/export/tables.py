"""Measures against time, as a CSV file with one row for each step."""

import csv
import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from vicsek_gui.export.replay import Progress, check_stretch, replay_to
from vicsek_gui.files import atomic_path
from vicsek_gui.model.measures import MEASURES
from vicsek_gui.model.parameters import SPECS
from vicsek_gui.model.specs import Spec
from vicsek_gui.model.stop import Stop
from vicsek_gui.scenarios.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.values import value_from

_MEASURE = Spec("Measure", "", kind="choice", choices=tuple(MEASURES))


def measure_names(written: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(value_from("measure", name, _MEASURE) for name in written))


def export_measures(
    scenario: Scenario,
    path: str | Path,
    first: int,
    last: int,
    measures: Iterable[str] = ("order",),
    overwrite: bool = False,
    progress: Progress = lambda done, total: None,
    stop: Stop | None = None,
    every: int = 1,
) -> Run:
    """Replay a scenario and write steps `first` to `last`. `Stopped` leaves no file.

    The columns are `step`, the measures, and each parameter that the timeline changes.
    """
    check_stretch(first, last, every)
    names = measure_names(measures)
    changed = {name for change in scenario.timeline if change.step <= last for name in change.values}
    varied = [name for name in SPECS if name in changed and SPECS[name].kind not in ("discs", "point")]
    run = Run(scenario, budget=0)
    with (
        atomic_path(path, overwrite) as temporary,
        temporary.open("w", newline="", encoding="utf-8") as file,
    ):
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["step", *names, *varied])
        steps = range(first, last + 1, every)
        if names == ["order"] and not varied:
            table.writerows(_orders_alone(run, steps, progress, stop))
        else:
            for step in steps:
                replay_to(run, step, last, progress, stop)
                table.writerow([step, *_cells(run, names, varied, stop)])
        replay_to(run, last, last, progress, stop)
    return run


def _orders_alone(
    run: Run, steps: range, progress: Progress, stop: Stop | None
) -> Iterator[tuple[int, float]]:
    """The usual table needs no pause after each step, which would take longer than a small flock's step."""
    replay_to(run, steps.start, steps.stop - 1, progress, stop)
    yield run.step, run.simulation.order
    for orders in run.batches(steps.stop - 1, stop):
        rows = enumerate(orders.tolist(), run.step - len(orders) + 1)
        yield from (row for row in rows if row[0] in steps)
        progress(run.step, steps.stop - 1)


def _cells(run: Run, measures: list[str], varied: list[str], stop: Stop | None) -> list[Any]:
    values = [run.simulation.measure(name, stop) for name in measures]
    parameters = run.simulation.parameters
    return [
        *("" if math.isnan(value) else value for value in values),
        *(getattr(parameters, "height" if name == "box_height" else name) for name in varied),
    ]
