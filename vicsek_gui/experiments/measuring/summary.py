"""From runs to a point, and from points to a curve's critical noise and μ."""

import math
from collections.abc import Sequence

import numpy as np

from vicsek_gui.experiments.measuring.one_run import Reading
from vicsek_gui.experiments.measuring.series import Series
from vicsek_gui.model.measures.table import MEASURES

_ENOUGH_REPEATS = 10
_PEAK_IN_ERRORS = 3
_ROUNDING = 1e-5
"""Headings are float32, so orders that differ by less than this may differ by rounding alone."""
_DRAWS = 1000
_MOST_DRAWN_VALUES = 5_000_000


def pooled(readings: Sequence[Reading], area: float) -> Reading:
    """One point from its repeats, as if their series were laid end to end.

    Errors come from the scatter between repeats (by jackknife). A few repeats can agree by chance, so with
    fewer than ten the error that the runs themselves report is used where it is larger.
    """
    runs = {name: np.array([reading[name] for reading in readings], float) for name in readings[0]}
    count = len(readings)
    # Moments about the common mean keep a tiny χ from drowning in rounding.
    offsets = runs["order"] - runs["order"].mean()
    moments = np.array(
        [offsets, runs["susceptibility"] / area + offsets**2, runs["order_squared"], runs["order_fourth"]]
    )

    def derived(offset: Series, spread: Series, second: Series, fourth: Series) -> Series:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.array([area * (spread - offset**2), 1 - fourth / (3 * second**2)])

    values = derived(*moments.mean(axis=1))
    scatters = np.full(2, math.nan)
    if count > 1:
        without_one = (moments.sum(axis=1, keepdims=True) - moments) / (count - 1)
        scatters = derived(*without_one).std(axis=1) * math.sqrt(count - 1)
    if count == 1 and math.isnan(runs["order_error"][0]) and runs["susceptibility"][0] == 0:
        values[:] = math.nan  # One value has no fluctuations.
    estimates = {"order": _average(runs["order"])}
    estimates |= {"susceptibility": (values[0], scatters[0]), "binder": (values[1], scatters[1])}
    further = [name for name in runs if f"{name}_error" in runs and name not in estimates]
    built_in = [name for name in MEASURES if name in further]  # Tables have always had them in this order.
    estimates |= {name: _average(runs[name]) for name in built_in + further}

    point: Reading = {}
    for name, (value, scatter) in estimates.items():
        within = math.sqrt((runs[f"{name}_error"] ** 2).sum()) / count
        point[name] = float(value)
        point[f"{name}_error"] = float(scatter if count >= _ENOUGH_REPEATS else np.fmax(scatter, within))
    unsettled = runs["unsettled"].sum()
    return point | {
        "correlation_time": float(runs["correlation_time"].mean()),
        "discarded": float(runs["discarded"].mean()),
        "runs": count,
        "unsettled": math.nan if math.isnan(unsettled) else int(unsettled),
    }


def changes_clearly(order: Series, errors: Series) -> bool:
    """Whether two points differ by more than their errors and rounding. If not, there is nothing to fit."""
    # Birds that neither align nor stray keep the order of their random start, with an error of zero.
    frozen = (errors < 1e-9) & (order < 0.99)
    known = np.isfinite(order) & ~frozen
    if not known.any():
        return False
    order, reach = order[known], _PEAK_IN_ERRORS * np.nan_to_num(errors[known])
    return bool((order - reach).max() - (order + reach).min() > _ROUNDING)


def peak(x: Series, y: Series, errors: Series) -> tuple[float, float]:
    """Where y peaks, and the uncertainty of that; two NaNs unless the peak stands clear of both ends.

    The place is the vertex of a parabola through the highest point and its neighbours. The uncertainty
    joins its scatter, when the points are drawn anew within their errors, with the spacing of the points.
    """
    known = np.flatnonzero(np.isfinite(y) & np.isfinite(errors))
    known = known[np.argsort(x[known])]
    x, y, errors = x[known], y[known], errors[known]
    if len(x) < 3 or (np.diff(x) == 0).any():
        return math.nan, math.nan
    top = int(np.argmax(y))
    # At a jump the highest point has a huge error, so any point may show that there is a peak.
    clear = [y - y[end] > _PEAK_IN_ERRORS * np.hypot(errors, errors[end]) for end in (0, -1)]
    if not (clear[0] & clear[1]).any():
        return math.nan, math.nan
    count = min(_DRAWS, _MOST_DRAWN_VALUES // len(x))
    draws = y + errors * np.random.default_rng(0).standard_normal((count, len(x)))
    spacing = (x[top + 1] - x[top - 1]) / 2
    return float(_vertices(x, y[None])[0]), math.hypot(_vertices(x, draws).std(), spacing / math.sqrt(12))


def pearson(x: Series, y: Series) -> float:
    known = np.isfinite(x) & np.isfinite(y)
    if known.sum() < 3 or np.ptp(x[known]) == 0 or np.ptp(y[known]) == 0:
        return math.nan
    return float(np.corrcoef(x[known], y[known])[0, 1])


def _average(values: Series) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    scatter = known.std(ddof=1) / math.sqrt(len(known)) if len(known) > 1 else math.nan
    return known.mean() if len(known) else math.nan, scatter


def _vertices(x: Series, curves: Series) -> Series:
    """For each curve, the vertex of the parabola round its highest inner point."""
    top = 1 + np.argmax(curves[:, 1:-1], axis=1)
    slopes = np.diff(curves, axis=1) / np.diff(x)
    rows = np.arange(len(curves))
    rise, fall = np.maximum(slopes[rows, top - 1], 1e-300), np.maximum(-slopes[rows, top], 1e-300)
    before, after = (x[top - 1] + x[top]) / 2, (x[top] + x[top + 1]) / 2
    return np.asarray(before + (after - before) * rise / (rise + fall))
