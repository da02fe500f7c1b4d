"""A result arranged as a heat map, or as a histogram of its runs."""

import math
from typing import Any, NamedTuple

import numpy as np

from vicsek_gui.experiments.figures.charts import positions, second_axis
from vicsek_gui.experiments.measuring.series import Series
from vicsek_gui.experiments.tables.points import Rows, Table, Tables
from vicsek_gui.experiments.tables.wording import brief

HISTOGRAM_REPEATS = 30
"""From this many repeats on, a histogram of the runs is worth showing unasked."""
_HISTOGRAM_BINS = 40


class CellGrid(NamedTuple):
    """A heat map. `values[i, j]` fills the cell from `y_edges[i]` and `x_edges[j]` on."""

    x_edges: Series
    y_edges: Series
    values: Series


def has_heat_map(result: Tables) -> bool:
    return second_axis(result) is not None and sum(len(result.values(name)) > 1 for name in result.axes) == 2


def heat_map(result: Tables, measure: str) -> CellGrid:
    """A measure over both axes of a sweep of two. Rows are of equal height, since sizes often double."""
    x_edges, columns = _binned(result, result.table, result.along)
    axis = str(second_axis(result))
    values = np.full((len(result.values(axis)), len(x_edges) - 1), math.nan)
    values[heights(result, result.on_grid(axis)).astype(int), columns] = result.table[measure]
    return CellGrid(x_edges, np.arange(-0.5, len(values), dtype=np.float64), values)


def heights(result: Tables, values: Any) -> Series:
    """Where values of the second axis lie in the heat map, whose rows stand at 0, 1, 2 and so on."""
    axis = str(second_axis(result))
    rows = positions(result, axis, result.values(axis))
    return np.interp(positions(result, axis, values), rows, np.arange(len(rows)), math.nan, math.nan)


def height_ticks(result: Tables) -> dict[int, str]:
    values = result.values(str(second_axis(result)))
    return {row: brief(values[row]) for row in range(0, len(values), math.ceil(len(values) / 8))}


def has_histogram(result: Tables, measure: str) -> bool:
    repeated = result.plan is not None and result.plan.repeats > 1
    return repeated and measure in result.runs and bool(np.isfinite(result.runs[measure]).any())


def histogram(result: Tables, measure: str) -> CellGrid:
    """How many runs fall in each range of a measure, at each value along the curve; NaN for none."""
    known = np.isfinite(result.runs[measure])
    x_edges, columns = _binned(result, result.runs, result.along)
    values = result.runs[measure][known]
    low, high = (0, 1) if measure == "order" else (values.min(), max(values.max(), values.min() + 1e-6))
    y_edges = np.linspace(low, high, _HISTOGRAM_BINS + 1)
    bins = (y_edges, np.arange(len(x_edges)))
    counts = np.histogram2d(values.clip(y_edges[0], y_edges[-1]), columns[known], bins)[0]
    return CellGrid(x_edges, y_edges, np.where(counts > 0, counts, math.nan))


def _binned(result: Tables, table: Table, axis: str) -> tuple[Series, Rows]:
    """Edges halfway between an axis's values, and the cell that each row falls in."""
    centres = positions(result, axis, result.values(axis))
    steps = np.diff(centres) if len(centres) > 1 else np.ones(1)
    edges = np.r_[centres[0] - steps[0] / 2, centres + np.append(steps, steps[-1])[: len(centres)] / 2]
    return edges, np.searchsorted(edges[1:-1], positions(result, axis, table[axis]))
