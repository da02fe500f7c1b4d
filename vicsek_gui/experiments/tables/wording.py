"""Axes, measures and findings in words."""

import math
from typing import Any

from vicsek_gui.experiments.axes import AXES
from vicsek_gui.experiments.tables.points import Tables

MEASURES = {
    "order": "Order ψ",
    "susceptibility": "Susceptibility χ",
    "binder": "Binder cumulant",
    "correlation_time": "Correlation time τ",
    "neighbour_distance": "Neighbour distance",
    "pair_distance": "Pair distance",
}
SUMMARIES = {
    "critical_noise": "Critical noise",
    "critical_noise_rad": "Critical noise (rad)",
    "mu": "Correlation μ",
}
"""Measures of a whole curve."""


def label(name: str) -> str:
    if name == "noise_rad":
        return "Noise (rad)"
    return (MEASURES | SUMMARIES).get(name) or AXES[name].title


def setting(name: str, value: Any) -> str:
    """One value of an axis in few letters, such as "N = 400"."""
    if isinstance(value, str):
        return brief(value)
    return f"{value:.3g} rad" if name == "noise_rad" else f"{AXES[name].symbol or name} = {brief(value)}"


def brief(value: Any) -> str:
    if isinstance(value, int | float):
        return f"{value:,}" if isinstance(value, int) else f"{value:.4g}"
    return f"{value!s:.30}".replace("_", " ")


def findings(result: Tables) -> list[str]:
    """A line for each curve along the noise axis: its critical noise and μ."""
    table, lines = result.curves, []
    unit = " rad" if result.along == "noise_rad" else ""
    for row, mu in enumerate(table.get("mu", ())):
        name = ", ".join(setting(axis, table[axis][row].item()) for axis in result.axes if axis in table)
        critical, error = (table[f"critical_{result.along}{ending}"][row] for ending in ("", "_error"))
        line = "critical noise not resolved"
        if not math.isnan(critical):
            line = f"critical noise {with_error(critical, error)}{unit}"
        line += "" if math.isnan(mu) else f", μ = {mu:.3f}"
        if doubtful := table["unsettled_points"][row]:
            line += f" ({doubtful} point{'s' * int(doubtful > 1)} not settled)"
        lines.append(f"{name}: {line}" if name else line.replace("c", "C", 1))
    return lines


def with_error(value: float, error: float) -> str:
    if not error > 0:
        return f"{value:.4g}"
    digits = min(8, max(0, 1 - math.floor(math.log10(error))))
    return f"{value:.{digits}f} ± {error:.{digits}f}"
