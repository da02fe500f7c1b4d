"""A curve of the flock's structure, on axes that move only when they must."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt

# isort: split
import pyqtgraph as pg

from vicsek_gui.drawing.overlays.measure_lines import round_up
from vicsek_gui.model.measures.mean_curve import MeanCurve
from vicsek_gui.model.measures.points import Floats
from vicsek_gui.model.measures.table import CURVES
from vicsek_gui.window.chart.static_plot import StaticPlot
from vicsek_gui.window.widgets.basic import named
from vicsek_gui.window.widgets.style import Style

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class CurvePlot(StaticPlot):
    def __init__(self) -> None:
        super().__init__()
        named(self, "curve", "The chosen curve").setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._grid, self._guide = self.new_line(), self.new_line()
        self._lines, self._dots = (self.new_line(), self.new_line()), pg.ScatterPlotItem(pen=None)
        self.addItem(self._dots, ignoreBounds=True)
        self.plotItem.getAxis("left").enableAutoSIPrefix(False)
        self.plotItem.getAxis("bottom").enableAutoSIPrefix(False)
        self._curve_name: object = None
        self._y_range = 0.0, 1.0

    def set_style(self, style: Style) -> None:
        super().set_style(style)
        self._style, theme = style, style.theme
        self.plotItem.layout.setContentsMargins(
            style.em(0.5), style.em(0.4), style.em(0.6), style.em(0.2) + 3
        )
        self.plotItem.getAxis("left").setWidth(style.em(3.6))
        self._grid.setPen(theme.line)
        self._guide.setPen(theme.muted, style=Qt.PenStyle.DashLine)
        self._brushes = [pg.mkBrush(colour) for colour in theme.curves[:2]]
        for line, colour in zip(self._lines, theme.curves, strict=False):
            line.setPen(colour, width=style.size / 7)
        self._curve_name = None

    def show_curves(self, name: str, curves: Sequence[MeanCurve]) -> None:
        """On logarithmic axes the points are dots and the line is their fit; else the line joins them."""
        kind = CURVES[name]
        shown = [_plot_coordinates(curve.x, curve.y, kind.logarithmic) for curve in curves]
        for side, line in enumerate(self._lines):
            points = shown[side] if side < len(shown) and not kind.logarithmic else ([], [])
            if side < len(curves) and (fit := curves[side].fit):
                ends = np.array([fit.first, fit.last])
                points = _plot_coordinates(ends, fit.factor * ends**fit.exponent, True)
            line.setData(*points)
        self._dots.clear()
        for (x, y), brush, symbol in zip(shown, self._brushes, "os", strict=False):
            if kind.logarithmic or len(x) == 1:
                size = self._style.em(0.55 if len(x) < 20 else 0.3)
                self._dots.addPoints(x=x, y=y, brush=brush, symbol=symbol, size=size)
        guided = name == "number_fluctuations" and shown  # Scattered birds would lie on it.
        self._guide.setData(*((shown[0][0], shown[0][0] / 2) if guided else ([], [])))
        self._fit_axes(name, curves, np.concatenate([[], *(y for _, y in shown)]))

    def _fit_axes(self, name: str, curves: Sequence[MeanCurve], ys: Floats) -> None:
        kind, style = CURVES[name], self._style
        if self._curve_name != name:
            self._curve_name, self._y_range = name, (math.inf, -math.inf)
            for side, title in zip(("bottom", "left"), kind.axes, strict=True):
                font = {"font-size": f"{style.em(0.7 if style.presenting else 0.88)}px"}
                self.plotItem.getAxis(side).setLabel(title, color=style.theme.muted, **font)
        roomy = self.height() > style.em(8)  # Otherwise the titles would leave nothing for the curve.
        for side in ("bottom", "left"):
            self.plotItem.getAxis(side).label.setVisible(roomy)
        self.plotItem.getAxis("bottom").setHeight(style.em(2.4 if roomy else 1.2))
        xs = np.concatenate([[], *(curve.x for curve in curves)])
        if name == "cluster_sizes":
            xs = np.array([1, *(curve.parameters.n for curve in curves)])
        xs = np.log10(xs[xs > 0]) if kind.logarithmic else xs
        left, right = xs.min(initial=0), xs.max(initial=0)
        low, high = ys.min(initial=0), ys.max(initial=0)
        span, (bottom, top) = high - low or 1, self._y_range
        if low < bottom or high > top or top - bottom > 2 * span:
            self._y_range = bottom, top = low - (0.15 if low else 0.04) * span, low + 1.2 * span
        margin = (right - left or 1) * (0.05 if kind.logarithmic else 0.015)
        left, right = left - margin, right + margin
        self.view.setRange(xRange=(left, right), yRange=(bottom, top), padding=0)
        across = _ticks(left, right, self.view.width() / style.em(4.5), kind.logarithmic)
        upward = _ticks(bottom, top, self.view.height() / style.em(2), kind.logarithmic)
        self.plotItem.getAxis("bottom").setTicks([across])
        self.plotItem.getAxis("left").setTicks([upward])
        levels = np.repeat([level for level, _ in upward], 2)
        self._grid.setData(np.tile([left, right], len(upward)), levels, connect="pairs")


def _plot_coordinates(x: Floats, y: Floats, logarithmic: bool) -> tuple[Floats, Floats]:
    known = (x > 0) & (y > 0) if logarithmic else np.isfinite(y)
    return (np.log10(x[known]), np.log10(y[known])) if logarithmic else (x[known], y[known])


def _ticks(low: float, high: float, most: float, logarithmic: bool) -> list[tuple[float, str]]:
    """Round values, about `most` of them at most. A logarithmic axis counts in powers of ten."""
    gap = round_up((high - low) / min(max(most, 2.5), 8))
    gap = max(gap, 1) if logarithmic else gap
    values = [count * gap for count in range(math.ceil(low / gap), math.floor(high / gap) + 1)]
    return [
        (value, _power_of_ten(round(value)) if logarithmic else f"{value:g}".replace("-", "−"))
        for value in values
    ]


def _power_of_ten(power: int) -> str:
    return f"{10.0**power:g}" if -2 <= power <= 3 else "10" + str(power).translate(_SUPERSCRIPT)
