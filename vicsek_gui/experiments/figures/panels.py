"""A result as curves, a heat map or a histogram, ready to be drawn by the window or by Matplotlib."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from vicsek_gui.experiments.figures import charts
from vicsek_gui.experiments.figures.charts import SweepCurve, positions, second_axis
from vicsek_gui.experiments.measuring.series import Series
from vicsek_gui.experiments.tables.points import Rows, Table, Tables
from vicsek_gui.experiments.tables.wording import brief, label

CURVES, HEAT_MAP, HISTOGRAM = "Curves", "Heat map", "Histogram"
HISTOGRAM_REPEATS = 30
"""From this many repeats on, a histogram of the runs is worth showing unasked."""
_HISTOGRAM_BINS = 40


class Axis(NamedTuple):
    title: str
    ticks: dict[int, str]
    """Words in place of numbers, by their place."""
    span: Series
    """The coordinates that must be in view; with cells, their edges."""


class Panel(NamedTuple):
    x: Axis
    y: Axis
    curves: list[SweepCurve]
    cells: Series | None = None
    """Of shape (rows, columns). NaN is an empty cell."""
    cell_title: str = ""

    @property
    def unsettled(self) -> Series:
        """The places of the points that have not settled, of shape (points, 2)."""
        return np.concatenate([np.c_[curve.x, curve.heights][curve.unsettled] for curve in self.curves])


def panel_of(results: Sequence[Tables], kind: str, measure: str) -> Panel:
    """The last result; as curves, over those of the earlier ones."""
    result, axis = results[-1], charts.x_axis(results[-1], measure)
    curves = charts.overlaid(results if kind == CURVES else [result], measure)
    x = Axis(label(axis), charts.ticks(result, axis), positions(result, axis, result.values(axis)))
    if kind != CURVES:
        return (_heat_map if kind == HEAT_MAP else _histogram)(result, measure, x, curves)
    reach = np.concatenate([c.y + sign * np.nan_to_num(c.errors) for c in curves for sign in (-1, 1)])
    y = Axis(label(measure), {}, np.array([0, 1]) if measure == "order" else reach)
    return Panel(x._replace(span=np.concatenate([x.span, *(curve.x for curve in curves)])), y, curves)


def has_heat_map(result: Tables) -> bool:
    return second_axis(result) is not None and sum(len(result.values(name)) > 1 for name in result.axes) == 2


def heights(result: Tables, values: Any) -> Series:
    """Where values of the second axis lie in the heat map, whose rows stand at 0, 1, 2 and so on."""
    axis = str(second_axis(result))
    rows = positions(result, axis, result.values(axis))
    return np.interp(positions(result, axis, values), rows, np.arange(len(rows)), math.nan, math.nan)


def has_histogram(result: Tables, measure: str) -> bool:
    repeated = result.plan is not None and result.plan.repeats > 1
    return repeated and measure in result.runs and bool(np.isfinite(result.runs[measure]).any())


def _heat_map(result: Tables, measure: str, x: Axis, curves: list[SweepCurve]) -> Panel:
    """A measure over both axes of a sweep of two. Rows are of equal height, since sizes often double."""
    x, columns = _binned(result, result.table, x)
    axis = str(second_axis(result))
    values, rows = result.values(axis), heights(result, result.on_grid(axis))
    cells = np.full((len(values), len(x.span) - 1), math.nan)
    cells[rows.astype(int), columns] = result.table[measure]
    ticks = {row: brief(values[row]) for row in range(0, len(values), math.ceil(len(values) / 8))}
    y = Axis(label(axis), ticks, np.arange(-0.5, len(values), dtype=np.float64))
    return Panel(x, y, [curve._replace(heights=rows[curve.rows]) for curve in curves], cells, label(measure))


def _histogram(result: Tables, measure: str, x: Axis, curves: list[SweepCurve]) -> Panel:
    """How many runs fall in each range of a measure, at each value along the curve."""
    known = np.isfinite(result.runs[measure])
    x, columns = _binned(result, result.runs, x)
    values = result.runs[measure][known]
    low, high = (0, 1) if measure == "order" else (values.min(), max(values.max(), values.min() + 1e-6))
    y = Axis(f"{label(measure)} of each run", {}, np.linspace(low, high, _HISTOGRAM_BINS + 1))
    counts = np.histogram2d(values.clip(low, high), columns[known], (y.span, np.arange(len(x.span))))[0]
    return Panel(x, y, curves, np.where(counts > 0, counts, math.nan), "Runs")


def _binned(result: Tables, table: Table, x: Axis) -> tuple[Axis, Rows]:
    """The axis with edges halfway between its values, and the cell that each row falls in."""
    centres, axis = x.span, result.along
    steps = np.diff(centres) if len(centres) > 1 else np.ones(1)
    edges = np.r_[centres[0] - steps[0] / 2, centres + np.append(steps, steps[-1])[: len(centres)] / 2]
    return x._replace(span=edges), np.searchsorted(edges[1:-1], positions(result, axis, table[axis]))
