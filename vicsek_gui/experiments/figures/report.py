"""Figures for a report, drawn with Matplotlib."""

import math
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from vicsek_gui.experiments.figures import cells, charts
from vicsek_gui.experiments.figures.fonts import apply_fallback_fonts
from vicsek_gui.experiments.plan import Plan
from vicsek_gui.experiments.tables import wording
from vicsek_gui.experiments.tables.points import Tables
from vicsek_gui.model.measures.table import MEASURES
from vicsek_gui.storage.files import atomic_path, check_writable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMATS = (".png", ".svg", ".pdf")
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288", "#555555")
_MARKERS = "os^Dv<P>"
_LABEL_PREFIX = " "
"""Starts each label, since Matplotlib hides one that starts with an underscore."""
_PANEL_INCHES = (3.7, 3.0)

Panel = tuple[str, str]
"""The kind ("curves", "heat map" or "histogram") and the measure."""


def check_figure(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() not in FORMATS:
        raise ValueError(f"A figure's name ends in .png, .svg or .pdf, unlike {path.name!r}.")
    check_writable(path, overwrite)


def save_figure(results: Sequence[Tables], path: Path, overwrite: bool, only: Panel | None = None) -> None:
    save_drawn(lambda: figure_of(results, only), path, overwrite)


def save_drawn(draw: Callable[[], "Figure"], path: Path, overwrite: bool) -> None:
    import matplotlib

    check_figure(path, overwrite)
    # The user's style and matplotlibrc are for the user's own figures. They are back after this block.
    defaults: Any = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with matplotlib.rc_context(defaults), atomic_path(path, overwrite) as temporary:
        apply_fallback_fonts(figure := draw())
        figure.savefig(temporary, dpi=200)


def figure_of(results: Sequence[Tables], only: Panel | None = None) -> "Figure":
    """One panel for each measure of the last sweep, over its set-up. Earlier sweeps are overlaid."""
    from matplotlib.figure import Figure

    result = results[-1]
    panels = [only] if only else _panels(result)
    columns = 2 if len(panels) == 4 else min(3, len(panels))
    rows = math.ceil(len(panels) / columns)
    width = max(5.5, _PANEL_INCHES[0] * columns)
    figure = Figure(figsize=(width, _PANEL_INCHES[1] * rows + 1), layout="constrained")
    for number, (kind, measure) in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, number)
        if kind == "curves":
            _draw_curves(axes, results, measure)
        elif kind == "heat map":
            _draw_heat_map(axes, result, measure)
        else:
            _draw_cells(axes, cells.histogram(result, measure), "Runs")
            axes.set_ylabel(f"{wording.label(measure)} of each run")
        axis = charts.x_axis(result, measure)
        axes.set_xlabel(wording.label(axis))
        if words := charts.ticks(result, axis):
            axes.set_xticks(list(words), list(words.values()))
            axes.set_xlim(-0.5, len(words) - 0.5)
        elif kind == "curves" and axis == "n" and result.values(axis)[-1] > 20 * result.values(axis)[0]:
            axes.set_xscale("log")
        axes.tick_params(labelsize=9)
        axes.spines[["top", "right"]].set_visible(False)
    if named := _named_curves(figure.axes[0]):
        entries = min(len(named), max(1, int(width * 9 / (6 + max(len(name) for _, name in named)))))
        _add_legend(figure, named, loc="outside upper center", ncols=entries, fontsize=9)
    overlaid = len(results) > 1 and any(kind == "curves" for kind, _ in panels)
    caption = textwrap.fill(_caption(result, overlaid), int(width * 16))
    figure.supxlabel(caption, fontsize=8, color="#444444", parse_math=False)
    return figure


def _named_curves(axes: "Axes") -> list[tuple[Any, str]]:
    names = (str(bars.get_label()).removeprefix(_LABEL_PREFIX) for bars in axes.containers)
    return [(bars, name) for bars, name in zip(axes.containers, names, strict=True) if name]


def _add_legend(owner: "Axes | Figure", named: list[tuple[Any, str]], **layout: Any) -> None:
    """Add a legend. Names come from users' files, so they are set afterwards, as plain text."""
    legend = owner.legend([bars for bars, _ in named], [_LABEL_PREFIX] * len(named), frameon=False, **layout)
    for text, (_, name) in zip(legend.get_texts(), named, strict=True):
        text.set(text=name, parse_math=False)


def _panels(result: Tables) -> list[Panel]:
    measures = [name for name in charts.measures_in(result) if name != "correlation_time"]
    plan, across = result.plan, charts.second_axis(result)
    # Two or three lone points are better read in the table.
    if across and (charts.ticks(result, across) or len(result.values(across)) < 3):
        measures = [name for name in measures if name not in wording.SUMMARIES]
    if "step" in result.axes or (plan and (plan.steps == 1 or plan.hysteresis)):
        measures = [name for name in measures if name in MEASURES]
    crowded = charts.curve_count(result) > charts.MOST_CURVES and cells.has_heat_map(result)
    panels = [("heat map" if crowded and name in wording.MEASURES else "curves", name) for name in measures]
    if across and cells.has_heat_map(result) and not crowded and len(result.values(across)) > 2:
        panels.append(("heat map", "order"))
    if plan and plan.repeats >= cells.HISTOGRAM_REPEATS and len(result.axes) == 1:
        panels.append(("histogram", "order"))
    return panels


def _draw_curves(axes: "Axes", results: Sequence[Tables], measure: str) -> None:
    joined = not charts.ticks(results[-1], charts.x_axis(results[-1], measure))
    curves = charts.overlaid(results, measure)
    for number, curve in enumerate(curves):
        lone_summary = measure in wording.SUMMARIES and len(curves) == 1
        colour = "#222222" if lone_summary else COLOURS[number % len(COLOURS)]
        marker = _MARKERS[(number + number // len(COLOURS)) % len(_MARKERS)]
        line = ("--" if curve.label.endswith("down") else "-") if joined else "none"
        axes.errorbar(
            curve.x, curve.y, curve.errors, color=colour, marker=marker, markersize=3.6, linestyle=line,
            linewidth=1, elinewidth=0.8, capsize=1.5, label=_LABEL_PREFIX + curve.name,
        )  # fmt: skip
        x, y = curve.x[curve.unsettled], curve.y[curve.unsettled]
        axes.plot(x, y, marker, color=colour, markersize=4.2, mfc="white", zorder=3)
    if not any(np.isfinite(curve.y).any() for curve in curves):
        axes.text(0.5, 0.5, "not resolved", transform=axes.transAxes, ha="center", color="#666666")
    if measure in MEASURES and MEASURES[measure].share:
        axes.set_ylim(0, 1.03)
    if measure in wording.SUMMARIES and 1 < len(curves) <= charts.MOST_CURVES:
        _add_legend(axes, _named_curves(axes), fontsize=8)
    axes.set_ylabel(wording.label(measure))
    axes.grid(color="#e8e8e8", linewidth=0.6)


def _draw_heat_map(axes: "Axes", result: Tables, measure: str) -> None:
    across = str(charts.second_axis(result))
    _draw_cells(axes, cells.heat_map(result, measure), wording.label(measure))
    for curve in charts.curves(result, measure):
        y = cells.heights(result, result.on_grid(across)[curve.rows])
        axes.plot(curve.x[curve.unsettled], y[curve.unsettled], "o", color="black", mfc="white", markersize=3)
    axes.set_ylabel(wording.label(across))
    ticks = cells.height_ticks(result)
    axes.set_yticks(list(ticks), list(ticks.values()))


def _draw_cells(axes: "Axes", grid: cells.CellGrid, title: str) -> None:
    mesh = axes.pcolormesh(grid.x_edges, grid.y_edges, grid.values, cmap="viridis", rasterized=True)
    axes.figure.colorbar(mesh, ax=axes, label=title).ax.tick_params(labelsize=9)


def _caption(result: Tables, overlaid: bool) -> str:
    sentences = [_setup(result, result.plan), _length(result.plan)] if result.plan else []
    if overlaid and sentences:  # The others may have been made in another way.
        sentences[0] = f"Last sweep in the legend: {sentences[0]}"
    if "noise_rad" in result.axes:
        sentences.append("Noise in radians is the full width, or σ if Gaussian")
    sentences.append("Bars are standard errors")
    if (result.table.get("unsettled", np.zeros(1)) > 0).any():
        sentences.append("Hollow points have a run that had not settled")
    return ". ".join(sentences) + "."


def _setup(result: Tables, plan: Plan) -> str:
    held = f", {wording.setting('density', plan.parameters.density)}" * plan.hold_density
    return wording.flock_in_words(charts.fixed_settings(result), plan.flocks[0]) + held


def _length(plan: Plan) -> str:
    runs = f"Seed {plan.seed}; at each point {plan.repeats:,} run{'s' * (plan.repeats > 1)}"
    runs += " from given birds" * bool(plan.birds)
    if plan.carried == "step":
        return runs
    before = "the detected transient" if plan.discard is None else f"{plan.discard:,} discarded"
    return f"{runs} of {plan.steps:,} step{'s' * (plan.steps > 1)} after {before}"
