"""A result arranged as curves. The window and the saved figures both draw from this."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.experiments.measuring.series import Series
from vicsek_gui.experiments.tables.points import Rows, Tables, groups
from vicsek_gui.experiments.tables.wording import SUMMARIES, brief, label, measures_among, setting, with_error

MOST_CURVES = 8
"""A heat map serves better beyond this."""


class SweepCurve(NamedTuple):
    label: str
    x: Series
    y: Series
    heights: Series
    """Where its points are drawn: at `y`, but in a heat map in their row."""
    errors: Series
    unsettled: NDArray[np.bool_]
    result: Tables
    rows: Rows
    """The row of the result's table behind each point."""
    sweep: str = ""
    """What tells its sweep from the others on the chart."""

    @property
    def name(self) -> str:
        return ", ".join(filter(None, (self.sweep, self.label)))


def measures_in(result: Tables) -> list[str]:
    """The measures that have anything to show, those of whole curves last."""
    names = [name for name in measures_among(result.table) if np.isfinite(result.table[name]).any()]
    if second_axis(result):
        names += [name for name in SUMMARIES if name in result.curves]
    return names


def second_axis(result: Tables) -> str | None:
    """The axis that tells curves apart: of several, the one with most values."""
    others = [name for name in result.axes if name not in (result.along, "direction")]
    return max(
        (name for name in others if len(result.values(name)) > 1),
        key=lambda name: len(result.values(name)),
        default=None,
    )


def x_axis(result: Tables, measure: str) -> str:
    return (second_axis(result) if measure in SUMMARIES else None) or result.along


def positions(result: Tables, axis: str, values: Any) -> Series:
    """The coordinates of an axis's values: numbers as they are, and words at 0, 1, 2 and so on."""
    words = result.values(axis)
    if not isinstance(words[0], str):
        return np.asarray(values, float)
    return np.array([words.index(value) if value in words else math.nan for value in values], float)


def ticks(result: Tables, axis: str) -> dict[int, str]:
    """The words on an axis that is not numeric, by their place."""
    return {place: brief(value) for place, value in enumerate(result.values(axis)) if isinstance(value, str)}


def curves(result: Tables, measure: str) -> list[SweepCurve]:
    table = result.curves if measure in SUMMARIES else result.table
    axis = x_axis(result, measure)
    others = [name for name in result.axes if name != axis and name in table and len(result.values(name)) > 1]
    places = positions(result, axis, table[axis])
    unknown = np.full(len(places), math.nan)
    errors = table.get(f"{measure}_error", unknown)
    unsettled = table.get("unsettled_points" if measure in SUMMARIES else "unsettled", unknown) > 0
    points = _peak_rows(result) if measure in SUMMARIES else np.arange(len(places))
    found = []
    for key, rows in groups(table, others).items():
        rows = rows[np.argsort(places[rows], kind="stable")]
        # A curve is named by the density that it ran at, unless that changes along the curve.
        steady = [
            table[each][rows[0]].item() if (table[each][rows] == table[each][rows[0]]).all() else asked
            for each, asked in zip(others, key, strict=True)
        ]
        name = ", ".join(map(setting, others, steady))
        x, y = places[rows], table[measure][rows]
        found.append(SweepCurve(name, x, y, y, errors[rows], unsettled[rows], result, points[rows]))
    return found


def curve_count(result: Tables) -> int:
    """How many curves a sweep has when it is complete."""
    return math.prod(len(result.values(name)) for name in result.axes if name != result.along)


def point_text(curve: SweepCurve, index: int, measure: str) -> str:
    axis = x_axis(curve.result, measure)
    place = setting(axis, curve.result.table[axis][curve.rows[index]].item())
    y, error = curve.y[index], curve.errors[index]
    value = with_error(y, error) if math.isfinite(y) else "not resolved"
    flag = ", not settled" if curve.unsettled[index] else ""
    return f"{', '.join(filter(None, (curve.name, place)))}:  {label(measure)} {value}{flag}"


def comparable(result: Tables, other: Tables, measure: str) -> bool:
    """Whether the other's curves can be drawn on this one's axes."""
    axis = x_axis(result, measure)
    same_axis = measure in measures_in(other) and x_axis(other, measure) == axis
    return same_axis and ticks(result, axis) == ticks(other, axis)


def overlaid(results: Sequence[Tables], measure: str) -> list[SweepCurve]:
    """The curves of the last result and those comparable with it, named by what differs between them."""
    results = [result for result in results if comparable(results[-1], result, measure)]
    if len(results) < 2:
        return [curve for result in results for curve in curves(result, measure)]
    setups = [fixed_settings(result) for result in results]
    known = dict.fromkeys(name for setup in setups for name in setup)
    differing = [name for name in known if any(setup.get(name) != setups[0].get(name) for setup in setups)]
    names = [", ".join(setting(name, setup[name]) for name in differing if name in setup) for setup in setups]
    if len(set(names)) < len(names) or not all(setups) or len(differing) > 2:
        names = [Path(each.source).stem or f"sweep {number}" for number, each in enumerate(results, 1)]
    return [
        curve._replace(sweep=name)
        for name, result in zip(names, results, strict=True)
        for curve in curves(result, measure)
    ]


def fixed_settings(result: Tables) -> dict[str, Any]:
    """The parameters that are the same at every point, as far as they are known."""
    if result.plan is None:
        return {}
    varying = {name for name in result.table if name not in result.axes or len(result.values(name)) > 1}
    flock = result.plan.flocks[0]
    values = flock.as_dict() | ({"rules": " + ".join(map(repr, flock.rules))} if flock.rules else {})
    return {name: value for name, value in values.items() if name not in varying}


def _peak_rows(result: Tables) -> Rows:
    """The point with the highest χ on each curve, which stands for the curve."""
    chi = np.nan_to_num(result.table.get("susceptibility", result.table["order"]))
    members = groups(result.table, [name for name in result.axes if name != result.along]).values()
    return np.array([rows[np.argmax(chi[rows])] for rows in members])
