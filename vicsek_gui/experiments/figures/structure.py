"""The figure of a curve that describes a flock's structure."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vicsek_gui.experiments.figures.report import COLOURS, finish
from vicsek_gui.experiments.tables.wording import flock_in_words
from vicsek_gui.model.measures.mean_curve import MeanCurve
from vicsek_gui.model.measures.table import CURVES

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figure_of_curves(curves: Sequence[MeanCurve]) -> "Figure":
    """One flock's curve, or those of the left and the right flock, over their set-up."""
    from matplotlib.figure import Figure

    kind, figure = CURVES[curves[0].name], Figure(figsize=(5.5, 4.2), layout="constrained")
    axes, sentences = figure.add_subplot(xlabel=kind.axes[0], ylabel=kind.axes[1]), []
    sides = ("Left", "Right") if len(curves) > 1 else ("",)
    for curve, side, colour, marker in zip(curves, sides, COLOURS, "os", strict=False):
        name, line = ", ".join(filter(None, (side, curve.finding))), "none" if kind.logarithmic else "-"
        axes.plot(curve.x, curve.y, marker, ls=line, lw=1, ms=3.6, color=colour, label=name)
        if fit := curve.fit:
            ends = np.array([fit.first, fit.last])
            axes.plot(ends, fit.factor * ends**fit.exponent, color=colour, lw=1)
        p = curve.parameters
        set_up = f"{flock_in_words(p.as_dict(), p)}, seed {curve.seed}; {curve.when}."
        sentences.append(f"{side}: {set_up}" if side else set_up)
    if curves[0].fit:
        x = curves[0].x
        axes.plot(x, np.sqrt(x), "--", color="#888888", lw=1, label="scattered birds, α = ½")
    if not any(((curve.y > 0) | (curve.y < 0)).any() for curve in curves):
        axes.text(0.5, 0.5, "nothing to measure", transform=axes.transAxes, ha="center", color="#666666")
    elif kind.logarithmic:
        axes.set(xscale="log", yscale="log")
    else:
        axes.axhline(0, color="#888888", lw=0.8)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False, fontsize=9)
    axes.grid(color="#e8e8e8", linewidth=0.6)
    finish(figure, " ".join(sentences))
    return figure
