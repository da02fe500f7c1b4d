"""Figures for a report, drawn with Matplotlib."""

import math
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from vicsek_gui.experiments.figures import charts, panels
from vicsek_gui.experiments.figures.fonts import apply_fallback_fonts
from vicsek_gui.experiments.figures.panels import CURVES, HEAT_MAP, HISTOGRAM, Panel
from vicsek_gui.experiments.plan import Plan
from vicsek_gui.experiments.tables import wording
from vicsek_gui.experiments.tables.points import Tables
from vicsek_gui.model.measures.table import MEASURES, is_share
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

Choice = tuple[str, str]
"""A panel's kind and its measure."""

_OF_LONG_RUNS = {*wording.MEASURES, *wording.SUMMARIES} - {*MEASURES}


def check_figure(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() not in FORMATS:
        raise ValueError(f"A figure's name ends in .png, .svg or .pdf, unlike {path.name!r}.")
    check_writable(path, overwrite)


def save_figure(results: Sequence[Tables], path: Path, overwrite: bool, only: Choice | None = None) -> None:
    save_drawn(lambda: figure_of(results, only), path, overwrite)


def save_drawn(draw: Callable[[], "Figure"], path: Path, overwrite: bool) -> None:
    import matplotlib

    check_figure(path, overwrite)
    # The user's style and matplotlibrc are for the user's own figures. They are back after this block.
    defaults: Any = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with matplotlib.rc_context(defaults), atomic_path(path, overwrite) as temporary:
        apply_fallback_fonts(figure := draw())
        figure.savefig(temporary, dpi=200)


def figure_of(results: Sequence[Tables], only: Choice | None = None) -> "Figure":
    """One panel for each measure of the last sweep, over its set-up. Earlier sweeps are overlaid."""
    from matplotlib.figure import Figure

    result = results[-1]
    choices = [only] if only else _usual_choices(result)
    columns = 2 if len(choices) == 4 else min(3, len(choices))
    rows = math.ceil(len(choices) / columns)
    width = max(5.5, _PANEL_INCHES[0] * columns)
    figure = Figure(figsize=(width, _PANEL_INCHES[1] * rows + 1), layout="constrained")
    for number, (kind, measure) in enumerate(choices, 1):
        panel, axis = panels.panel_of(results, kind, measure), charts.x_axis(result, measure)
        axes = figure.add_subplot(rows, columns, number, xlabel=panel.x.title, ylabel=panel.y.title)
        if panel.cells is None:
            _draw_curves(axes, panel, measure)
        else:
            mesh = axes.pcolormesh(panel.x.span, panel.y.span, panel.cells, cmap="viridis", rasterized=True)
            figure.colorbar(mesh, ax=axes, label=panel.cell_title)
        if kind == HEAT_MAP:
            axes.plot(*panel.unsettled.T, "o", color="black", mfc="white", markersize=3)
            axes.set_yticks(list(panel.y.ticks), list(panel.y.ticks.values()))
        if words := panel.x.ticks:
            axes.set_xticks(list(words), list(words.values()))
            axes.set_xlim(-0.5, len(words) - 0.5)
        elif kind == CURVES and axis == "n" and result.values(axis)[-1] > 20 * result.values(axis)[0]:
            axes.set_xscale("log")
    if named := _named_curves(figure.axes[0]):
        entries = min(len(named), max(1, int(width * 9 / (6 + max(len(name) for _, name in named)))))
        _add_legend(figure, named, loc="outside upper center", ncols=entries, fontsize=9)
    overlaid = len(results) > 1 and any(kind == CURVES for kind, _ in choices)
    finish(figure, _caption(result, overlaid))
    return figure


def finish(figure: "Figure", caption: str) -> None:
    """Give it the look of all our figures, and its caption."""
    for axes in figure.axes:
        axes.tick_params(labelsize=9)
        axes.spines[["top", "right"]].set_visible(False)
    lines = textwrap.fill(caption, int(figure.get_figwidth() * 16))
    figure.supxlabel(lines, fontsize=8, color="#444444", parse_math=False)


def _named_curves(axes: "Axes") -> list[tuple[Any, str]]:
    names = (str(bars.get_label()).removeprefix(_LABEL_PREFIX) for bars in axes.containers)
    return [(bars, name) for bars, name in zip(axes.containers, names, strict=True) if name]


def _add_legend(owner: "Axes | Figure", named: list[tuple[Any, str]], **layout: Any) -> None:
    """Add a legend. Names come from users' files, so they are set afterwards, as plain text."""
    legend = owner.legend([bars for bars, _ in named], [_LABEL_PREFIX] * len(named), frameon=False, **layout)
    for text, (_, name) in zip(legend.get_texts(), named, strict=True):
        text.set(text=name, parse_math=False)


def _usual_choices(result: Tables) -> list[Choice]:
    measures = [name for name in charts.measures_in(result) if name != "correlation_time"]
    plan, across = result.plan, charts.second_axis(result)
    # Two or three lone points are better read in the table.
    if across and (charts.ticks(result, across) or len(result.values(across)) < 3):
        measures = [name for name in measures if name not in wording.SUMMARIES]
    if "step" in result.axes or (plan and (plan.steps == 1 or plan.hysteresis)):
        measures = [name for name in measures if name not in _OF_LONG_RUNS]
    crowded = charts.curve_count(result) > charts.MOST_CURVES and panels.has_heat_map(result)
    choices = [(HEAT_MAP if crowded and name not in wording.SUMMARIES else CURVES, name) for name in measures]
    if across and panels.has_heat_map(result) and not crowded and len(result.values(across)) > 2:
        choices.append((HEAT_MAP, "order"))
    if plan and plan.repeats >= panels.HISTOGRAM_REPEATS and len(result.axes) == 1:
        choices.append((HISTOGRAM, "order"))
    return choices


def _draw_curves(axes: "Axes", panel: Panel, measure: str) -> None:
    curves, joined = panel.curves, not panel.x.ticks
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
    if is_share(measure):
        axes.set_ylim(0, 1.03)
    if measure in wording.SUMMARIES and 1 < len(curves) <= charts.MOST_CURVES:
        _add_legend(axes, _named_curves(axes), fontsize=8)
    axes.grid(color="#e8e8e8", linewidth=0.6)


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
