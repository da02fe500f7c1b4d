"""A result arranged for drawing. The window and the saved figures both draw from this."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.experiments.axes import AXES
from vicsek_gui.experiments.result import Result, Rows, Table, groups
from vicsek_gui.experiments.series import Series
from vicsek_gui.model.parameters import SPECS

MEASURES = {
    "order": "Order ψ",
    "susceptibility": "Susceptibility χ",
    "binder": "Binder cumulant",
    "correlation_time": "Correlation time (steps)",
    "neighbour_distance": "Neighbour distance",
    "pair_distance": "Pair distance",
}
SUMMARIES = {
    "critical_noise": "Critical noise",
    "critical_noise_rad": "Critical noise (rad)",
    "mu": "Correlation μ",
}
"""Measures of a whole curve."""

MOST_CURVES = 8
"""A heat map serves better beyond this."""
HISTOGRAM_REPEATS = 30
"""From this many repeats on, a histogram of the runs is worth showing unasked."""
_HISTOGRAM_BINS = 40


class Curve(NamedTuple):
    label: str
    x: Series
    y: Series
    errors: Series
    unsettled: NDArray[np.bool_]
    result: Result
    rows: Rows
    """The row of the result's table behind each point."""


class Cells(NamedTuple):
    """A heat map. `values[i, j]` fills the cell from `y_edges[i]` and `x_edges[j]` on."""

    x_edges: Series
    y_edges: Series
    values: Series


def label(name: str) -> str:
    if name == "noise_rad":
        return "Noise (rad)"
    return (MEASURES | SUMMARIES).get(name) or f"{AXES[name].label} {AXES[name].symbol}".strip()


def setting(name: str, value: Any) -> str:
    """One value of an axis in few letters, such as "N = 400"."""
    if isinstance(value, str):
        return _short(value)
    return f"{value:.3g} rad" if name == "noise_rad" else f"{AXES[name].symbol or name} = {_short(value)}"


def _short(value: Any) -> str:
    if isinstance(value, int | float):
        return f"{value:,}" if isinstance(value, int) else f"{value:.4g}"
    return f"{value!s:.30}".replace("_", " ")


def findings(result: Result) -> list[str]:
    """A line for each curve along the noise axis: its critical noise and μ."""
    table, lines = result.curves, []
    unit = " rad" if result.along == "noise_rad" else ""
    for row, mu in enumerate(table.get("mu", ())):
        name = ", ".join(setting(axis, table[axis][row].item()) for axis in result.axes if axis in table)
        critical, error = (table[f"critical_{result.along}{ending}"][row] for ending in ("", "_error"))
        line = "critical noise not resolved"
        if not math.isnan(critical):
            line = f"critical noise {_with_error(critical, error)}{unit}"
        line += "" if math.isnan(mu) else f", μ = {mu:.3f}"
        if doubtful := table["unsettled_points"][row]:
            line += f" ({doubtful} point{'s' * int(doubtful > 1)} not settled)"
        lines.append(f"{name}: {line}" if name else line.replace("c", "C", 1))
    return lines


def measures_in(result: Result) -> list[str]:
    """The measures that have anything to show, those of whole curves last."""
    names = [name for name in MEASURES if name in result.table and np.isfinite(result.table[name]).any()]
    if across(result):
        names += [name for name in SUMMARIES if name in result.curves]
    return names


def across(result: Result) -> str | None:
    """The axis that tells curves apart: of several, the one with most values."""
    others = [name for name in result.axes if name not in (result.along, "direction")]
    return max(
        (name for name in others if len(result.values(name)) > 1),
        key=lambda name: len(result.values(name)),
        default=None,
    )


def x_axis(result: Result, measure: str) -> str:
    return (across(result) if measure in SUMMARIES else None) or result.along


def positions(result: Result, axis: str, values: Any) -> Series:
    """Numbers stand for themselves; words stand at 0, 1, 2 and so on."""
    words = result.values(axis)
    if not isinstance(words[0], str):
        return np.asarray(values, float)
    return np.array([words.index(value) if value in words else math.nan for value in values], float)


def ticks(result: Result, axis: str) -> dict[int, str]:
    """The words on an axis that is not numeric, by their place."""
    return {place: _short(value) for place, value in enumerate(result.values(axis)) if isinstance(value, str)}


def curves(result: Result, measure: str) -> list[Curve]:
    table = result.curves if measure in SUMMARIES else result.table
    axis = x_axis(result, measure)
    others = [name for name in result.axes if name != axis and name in table and len(result.values(name)) > 1]
    places = positions(result, axis, table[axis].tolist())
    unknown = np.full(len(places), math.nan)
    errors = table.get(f"{measure}_error", unknown)
    unsettled = table.get("unsettled_points" if measure in SUMMARIES else "unsettled", unknown) > 0
    points = _peak_rows(result) if measure in SUMMARIES else np.arange(len(places))
    found = []
    for key, rows in groups(table, others).items():
        rows = rows[np.argsort(places[rows], kind="stable")]
        name = ", ".join(map(setting, others, key))
        y = table[measure][rows]
        found.append(Curve(name, places[rows], y, errors[rows], unsettled[rows], result, points[rows]))
    return found


def curve_count(result: Result) -> int:
    """How many curves a sweep has when it is complete."""
    return math.prod(len(result.values(name)) for name in result.axes if name != result.along)


def point_text(curve: Curve, index: int, measure: str) -> str:
    axis = x_axis(curve.result, measure)
    place = setting(axis, curve.result.table[axis][curve.rows[index]].item())
    value = (
        _with_error(curve.y[index], curve.errors[index]) if math.isfinite(curve.y[index]) else "not resolved"
    )
    flag = ", not settled" if curve.unsettled[index] else ""
    return f"{', '.join(filter(None, (curve.label, place)))}:  {label(measure)} {value}{flag}"


def _with_error(value: float, error: float) -> str:
    if not error > 0:
        return f"{value:.4g}"
    digits = min(8, max(0, 1 - math.floor(math.log10(error))))
    return f"{value:.{digits}f} ± {error:.{digits}f}"


def comparable(result: Result, other: Result, measure: str) -> bool:
    """Whether the other's curves can be drawn on this one's axes."""
    axis = x_axis(result, measure)
    same_axis = measure in measures_in(other) and x_axis(other, measure) == axis
    return same_axis and ticks(result, axis) == ticks(other, axis)


def overlaid(results: Sequence[Result], measure: str) -> list[Curve]:
    """The curves of the last result and those comparable with it, named by what differs between them."""
    results = [result for result in results if comparable(results[-1], result, measure)]
    if len(results) < 2:
        return [curve for result in results for curve in curves(result, measure)]
    setups = [fixed_settings(result) for result in results]
    differing = [name for name in SPECS if any(setup.get(name) != setups[0].get(name) for setup in setups)]
    names = [", ".join(setting(name, setup[name]) for name in differing if name in setup) for setup in setups]
    if len(set(names)) < len(names) or not all(setups):
        names = [result.source or f"sweep {number}" for number, result in enumerate(results, 1)]
    return [
        curve._replace(label=", ".join(filter(None, (name, curve.label))))
        for name, result in zip(names, results, strict=True)
        for curve in curves(result, measure)
    ]


def fixed_settings(result: Result) -> dict[str, Any]:
    """The parameters that are the same at every point, as far as they are known."""
    if result.plan is None:
        return {}
    varying = {name for name in result.table if name not in result.axes or len(result.values(name)) > 1}
    return {name: value for name, value in result.plan.flocks[0].as_dict().items() if name not in varying}


def _peak_rows(result: Result) -> Rows:
    """The point with the highest χ on each curve, which stands for the curve."""
    chi = np.nan_to_num(result.table.get("susceptibility", result.table["order"]))
    members = groups(result.table, [name for name in result.axes if name != result.along]).values()
    return np.array([rows[np.argmax(chi[rows])] for rows in members])


def has_heat_map(result: Result) -> bool:
    return across(result) is not None and sum(len(result.values(name)) > 1 for name in result.axes) == 2


def heat_map(result: Result, measure: str) -> Cells:
    """A measure over both axes of a sweep of two. Rows are of equal height, since sizes often double."""
    x_edges, columns = _binned(result, result.table, result.along)
    axis = str(across(result))
    values = np.full((len(result.values(axis)), len(x_edges) - 1), math.nan)
    values[heights(result, result.table[axis]).astype(int), columns] = result.table[measure]
    return Cells(x_edges, np.arange(len(values) + 1) - 0.5, values)


def heights(result: Result, values: Any) -> Series:
    """Where values of the second axis lie in the heat map, whose rows stand at 0, 1, 2 and so on."""
    axis = str(across(result))
    rows = positions(result, axis, result.values(axis))
    return np.interp(positions(result, axis, values), rows, np.arange(len(rows)), math.nan, math.nan)


def height_ticks(result: Result) -> dict[int, str]:
    values = result.values(str(across(result)))
    return {row: _short(values[row]) for row in range(0, len(values), math.ceil(len(values) / 8))}


def has_histogram(result: Result, measure: str) -> bool:
    repeated = result.plan is not None and result.plan.repeats > 1
    return repeated and measure in result.runs and bool(np.isfinite(result.runs[measure]).any())


def histogram(result: Result, measure: str) -> Cells:
    """How many runs fall in each range of a measure, at each value along the curve; NaN for none."""
    known = np.isfinite(result.runs[measure])
    x_edges, columns = _binned(result, result.runs, result.along)
    values = result.runs[measure][known]
    y_edges = np.histogram_bin_edges(values, _HISTOGRAM_BINS, (0, 1) if measure == "order" else None)
    bins = (y_edges, np.arange(len(x_edges)))
    counts = np.histogram2d(values.clip(y_edges[0], y_edges[-1]), columns[known], bins)[0]
    return Cells(x_edges, y_edges, np.where(counts > 0, counts, math.nan))


def _binned(result: Result, table: Table, axis: str) -> tuple[Series, Rows]:
    """Edges halfway between an axis's values, and the cell that each row falls in."""
    centres = positions(result, axis, result.values(axis))
    steps = np.diff(centres) if len(centres) > 1 else np.ones(1)
    edges = np.concatenate(
        [[centres[0] - steps[0] / 2], centres + np.append(steps, steps[-1])[: len(centres)] / 2]
    )
    return edges, np.searchsorted(edges[1:-1], positions(result, axis, table[axis].tolist()))
