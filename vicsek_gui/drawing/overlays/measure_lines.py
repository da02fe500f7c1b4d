"""The scales, colours and labels of further measures on the chart, for window and video alike."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.measures.table import is_share

Samples = NDArray[np.float64]
"""Rows of the step, the first flock's value, and the second's or NaN."""

_MAX_POINTS = 500


def round_up(value: float) -> float:
    """The next of 1, 2, 5, 10, 20 and so on."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(digit * power for digit in (1, 2, 5, 10) if digit * power >= value)


class ScaledSeries(NamedTuple):
    """A measure's time series, scaled to the chart. Each measure has its own scale, but all share zero."""

    top: float
    """The value at the top of the chart."""
    lines: list[NDArray[np.float64]]
    """For each flock, a row of steps and a row of heights, which are shares of `top`."""

    @classmethod
    def of(cls, name: str, rows: Samples, first: int, last: int, flocks: int) -> "ScaledSeries":
        rows = rows[(first <= rows[:, 0]) & (rows[:, 0] <= last), : 1 + flocks]
        rows = rows[:: 1 << (len(rows) // _MAX_POINTS).bit_length()]  # A growing line keeps its points.
        top = 1 if is_share(name) else round_up(np.nanmax(abs(rows[:, 1:]), initial=0) or 1)
        lines = (rows[:, [0, 1 + side]] / [1, top] for side in range(flocks))
        return cls(top, [line[np.isfinite(line[:, 1])].T for line in lines])


def y_axis_minimum(measures: Iterable[ScaledSeries]) -> float:
    """0, or whole quarters below it if a measure is negative."""
    lowest = min((line[1].min(initial=0) for each in measures for line in each.lines), default=0)
    return math.ceil(4 * lowest - 0.75) / 4


def line_colours(names: Iterable[str], curves: tuple[str, ...]) -> dict[str, str]:
    """A colour for each measure. The first two of a theme's `curves` are reserved for the order."""
    free = curves[2:]
    return {name: free[index % len(free)] for index, name in enumerate(names)}


def latest_values_text(name: str, rows: Samples, step: int, flocks: int) -> str:
    known = rows[rows[:, 0] <= step][-1:, 1 : 1 + flocks].ravel()
    return " | ".join(_format_value(value, name) for value in known) or "…"


def scale_note(name: str, top: float) -> str:
    return "" if is_share(name) else f" (0–{top:,g})"


def _format_value(value: float, name: str) -> str:
    if math.isnan(value):
        return "none"
    if is_share(name):
        return f"{value:.2f}"
    whole = name == "clusters" or abs(value) >= 99.95
    return (f"{value:,.0f}" if whole else f"{value:#.3g}").replace("-", "−")
