"""What a sweep found, as tables."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.experiments.axes import AXES, parameters_at
from vicsek_gui.experiments.measuring.one_run import Reading
from vicsek_gui.experiments.measuring.summary import changes_clearly, peak, pearson, pooled
from vicsek_gui.experiments.plan import Plan
from vicsek_gui.experiments.ranges import tidy
from vicsek_gui.model.parameters import SIDES, Parameters
from vicsek_gui.version import __version__

Table = dict[str, NDArray[Any]]
Rows = NDArray[np.intp]

ASKED_DENSITY = "density_asked"
"""N is whole, so `density` is the one that was run. This column is there if that differs anywhere."""

_NOISE_CURVE_POINTS = 5
"""Fewer values of noise are meant as separate curves, if another axis has more."""


@dataclass(frozen=True, eq=False, repr=False)
class Tables:
    """Three tables, each a dictionary of column names to arrays, as `pandas.DataFrame` takes it.

    `table` has a row for each point, `runs` for each run at each point, and `curves` for each curve of
    order against noise.
    """

    table: Table
    runs: Table
    axes: tuple[str, ...]
    plan: Plan | None
    """None for a table that was opened without its journal."""
    readings: Mapping[int, list[Reading]]
    """By the number of the run, as the journal has them."""
    source: str = ""
    """The name of the file that it was opened from."""
    version: str = __version__
    """Of the program that computed the runs."""

    def __repr__(self) -> str:
        return f"<Sweep of {', '.join(self.axes)}: {len(self.table['order'])} points in .table>"

    @cached_property
    def curves(self) -> Table:
        """The critical noise and Pearson's μ for each curve along the noise axis; empty if there is none."""
        noise = self.along
        if noise not in ("noise", "noise_rad"):
            return {}
        others = [name for name in self.axes if name != noise]
        unknown = np.full(len(self.table[noise]), math.nan)
        needed = ("order", "order_error", "susceptibility", "susceptibility_error", "unsettled")
        order, order_errors, chi, errors, unsettled = (self.table.get(name, unknown) for name in needed)
        rows = []
        for points in groups(self.table, others).values():
            x = self.table[noise][points]
            critical = error = mu = math.nan
            if changes_clearly(order[points], order_errors[points]):
                critical, error = peak(x, chi[points], errors[points])
                mu = pearson(x, order[points])
            found = {f"critical_{noise}": critical, f"critical_{noise}_error": error, "mu": mu}
            status = "not resolved" if math.isnan(critical) else "resolved"
            flags = {"peak": status, "unsettled_points": int((unsettled[points] > 0).sum())}
            names = others + [ASKED_DENSITY] * ("density" in others and ASKED_DENSITY in self.table)
            rows.append({name: self.table[name][points[0]].item() for name in names} | found | flags)
        return as_table(rows)

    @cached_property
    def along(self) -> str:
        """The axis of the curves: the one that runs follow, else noise, else the one with most values."""
        if self.plan and self.plan.carried:
            return self.plan.carried
        names = [name for name in self.axes if name != "direction"]
        numeric = [name for name in names if self.table[name].dtype.kind != "U"]

        def priority(name: str) -> tuple[bool, bool, int]:
            count = len(self.values(name))
            return name == "step", name in ("noise", "noise_rad") and count >= _NOISE_CURVE_POINTS, count

        return max(numeric or names, key=priority)

    def values(self, axis: str) -> list[Any]:
        """An axis's values, also those that are not measured yet."""
        return self._values[axis]

    def on_grid(self, axis: str) -> NDArray[Any]:
        """Each row's entry of `values(axis)`. Where each box rounds a density anew, the one asked for."""
        return self.table[ASKED_DENSITY if axis == "density" and self._density_depends_on_box else axis]

    @property
    def _density_depends_on_box(self) -> bool:
        return ASKED_DENSITY in self.table and any(name.startswith("box") for name in self.axes)

    @cached_property
    def _values(self) -> dict[str, list[Any]]:
        planned = dict(self.plan.vary) if self.plan else {}
        if self.plan and "density" in planned and not self._density_depends_on_box:
            planned["density"] = densities_run(self.plan)
        found = {}
        for axis in self.axes:
            values = list(dict.fromkeys(planned.get(axis) or self.on_grid(axis).tolist()))
            found[axis] = values if isinstance(values[0], str) else sorted(values)
        return found

    def precomputed(self) -> "Tables":
        """Fill the cached properties now, off the GUI thread, and return self."""
        _ = self.curves
        return self

    def flock_at(self, row: int, otherwise: Parameters) -> Parameters:
        """The parameters at a point. What neither table nor plan gives is taken from `otherwise`."""
        # `noise` and `n` follow from these two, and say the same more exactly.
        left_out = {"noise_rad": "noise" in self.table, "density": "n" in self.table}
        known = {*AXES, *self.axes} - {"direction"}
        names = [name for name in self.table if name in known and not left_out.get(name)]
        point = {name: self.table[name][row].item() for name in names}
        return parameters_at(self.plan.parameters if self.plan else otherwise, point)


class Tally:
    """Collects runs in any order, and gives the same tables whatever that order was."""

    def __init__(self, plan: Plan, done: Mapping[int, list[Reading]]) -> None:
        self.plan = plan
        self.done: dict[int, list[Reading]] = {}
        self._readings: dict[int, dict[int, Reading]] = {}
        self._pooled: dict[int, Reading] = {}
        # Parameters that follow from the axes, as the box does from N at a fixed density, get a column too.
        derived = ["noise"] if "noise_rad" in plan.vary else []
        if plan.hold_density or "density" in plan.vary:
            derived += ["n"] if "n" not in plan.vary else SIDES
        self._places = [
            point | {name: value for name in derived if (value := getattr(flock, name)) is not None}
            for point, flock in zip(plan.points, plan.flocks, strict=True)
        ]
        densities = densities_run(plan) if "density" in plan.vary else []
        if densities and densities != [point["density"] for point in plan.points]:
            for place, density in zip(self._places, densities, strict=True):
                place |= {"density": density, ASKED_DENSITY: place["density"]}
        for run, readings in done.items():
            self.add(run, readings)

    def add(self, run: int, readings: list[Reading]) -> None:
        points, repeat = self.plan.place(run)
        identity = {"repeat": repeat, "seed": self.plan.run_seed(run)}
        for point, reading in zip(points, readings, strict=True):
            self._readings.setdefault(point, {})[repeat] = identity | reading
            self._pooled.pop(point, None)
        self.done[run] = readings

    def result(self) -> Tables:
        """The tables so far. At least one run must have been added."""
        points, runs = [], []
        for point, repeats in sorted(self._readings.items()):
            readings = [repeats[repeat] for repeat in sorted(repeats)]
            if point not in self._pooled:
                self._pooled[point] = pooled(readings, self.plan.flocks[point].volume)
            points.append(self._places[point] | self._pooled[point])
            runs += [self._places[point] | reading for reading in readings]
        return Tables(as_table(points), as_table(runs), self.plan.axes, self.plan, dict(self.done))


def densities_run(plan: Plan) -> list[Any]:
    """The actual density at each point, which differs from the one asked for since N is whole."""
    return [
        point["density"] if math.isclose(flock.density, float(point["density"])) else tidy(flock.density)
        for point, flock in zip(plan.points, plan.flocks, strict=True)
    ]


def as_table(rows: Sequence[Mapping[str, Any]]) -> Table:
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def groups(table: Table, names: Iterable[str]) -> dict[tuple[Any, ...], Rows]:
    """The rows that share each combination of values in some columns, in the order of the table.

    Densities count as they were asked for, so two that were rounded to one N stay two curves.
    """
    columns = [
        table[ASKED_DENSITY if name == "density" and ASKED_DENSITY in table else name] for name in names
    ]
    if not columns:
        return {(): np.arange(len(next(iter(table.values()))))}
    rows = np.lexsort(columns)
    changes = np.any([column[rows[1:]] != column[rows[:-1]] for column in columns], axis=0)
    parts = sorted(np.split(rows, 1 + np.flatnonzero(changes)), key=lambda part: part[0])
    return {tuple(column[part[0]].item() for column in columns): part for part in parts}
