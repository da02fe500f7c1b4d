"""The chart of a sweep: curves, a heat map or a histogram, with a marker for the live flock."""

import html
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt

# isort: split
import pyqtgraph as pg

from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.experiments.axes import value_of
from vicsek_gui.experiments.figures import charts, panels
from vicsek_gui.experiments.figures.live_flock import matches_row
from vicsek_gui.experiments.figures.panels import CURVES, HEAT_MAP, HISTOGRAM, Axis, Panel
from vicsek_gui.experiments.measuring.series import Series
from vicsek_gui.experiments.tables import wording
from vicsek_gui.experiments.tables.points import Tables
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.window.experiments.picking import PickingPlot

_SYMBOLS = tuple(zip(("o", "s", "t1", "d", "t", "t3", "t2", "star"), "●■▲◆▼◀▶★", strict=True))
_MOST_DRAWN = 12
_MOST_MARKS = 1000  # More would cover each other, and stall the window.
_IMAGE_PIXELS = 600
_EMPTY = Panel(Axis("Noise η", {}, np.arange(2.0)), Axis("Order ψ", {}, np.arange(2.0)), [])


class SweepPlot(PickingPlot):
    def __init__(self) -> None:
        super().__init__()
        self.theme = THEMES["dark"]
        self.legend_text = ""
        self._drawn: list[pg.GraphicsObject] = []
        self.live_line = pg.InfiniteLine()
        self.live_dot = pg.ScatterPlotItem(size=15, symbol="+")
        for depth, item in enumerate((self.live_line, self.live_dot), 10):
            item.setZValue(depth)
            self.addItem(item, ignoreBounds=True)
        self._image = pg.ImageItem(axisOrder="row-major")
        self.addItem(self._image)
        self._bar = pg.ColorBarItem(colorMap="viridis", interactive=False, width=12, colorMapMenu=False)
        self._bar.setImageItem(self._image, insert_in=self.plotItem)
        self.plotItem.setContentsMargins(2, 10, 14, 4)
        # Once only, while no axis has a label: on a labelled one, this call scales the numbers for good.
        for axis in (self.getAxis("left"), self.getAxis("bottom"), self._bar.axis):
            axis.showLabel(False)
            axis.enableAutoSIPrefix(False)

    def draw(self, results: Sequence[Tables], measure: str, kind: str) -> None:
        """Draw the last result, over the curves of the earlier ones. With no result, draw empty axes."""
        while self._drawn:
            self.removeItem(self._drawn.pop())
        if (measure, kind) != (self.measure, self.kind):
            self._selected = None
        panel = panels.panel_of(results, kind, measure) if results else _EMPTY
        self.measure, self.kind, self.curves = measure, kind, panel.curves
        self._image.setVisible(kind != CURVES)
        self._bar.setVisible(kind != CURVES)
        self._bar.setMaximumWidth(0 if kind == CURVES else 80)
        self.legend_text = ""
        self._style()
        self._set_axis("bottom", panel.x)
        self._set_axis("left", panel.y)
        if panel.cells is not None:
            self._draw_cells(panel, panel.cells)
        elif results:
            self._draw_curves(joined=not panel.x.ticks)
        if any(curve.unsettled.any() for curve in self.curves) and kind != HISTOGRAM:
            self._add_legend_entry("○", "not settled")
        self._select(self._selected)

    @property
    def marker_text(self) -> str:
        """The legend's entry for the live flock, while that is on the chart."""
        sign = "✚" if self.live_dot.isVisible() else "┆"
        return f"{sign}&nbsp;live&nbsp;flock" if self.live_line.isVisible() else ""

    def show_live(self, parameters: Parameters, order: float) -> None:
        x = y = math.nan
        if self.curves:
            result = self.curves[-1].result
            axis, across = charts.x_axis(result, self.measure), str(charts.second_axis(result))
            free, curves = (
                ([axis, across], self.curves[:1])
                if self.kind == HEAT_MAP
                else ([axis], self.curves[:_MOST_DRAWN])
            )
            if self.measure in wording.SUMMARIES:
                free.append(result.along)
            if any(matches_row(parameters, curve.result, int(curve.rows[0]), free) for curve in curves):
                x = charts.positions(result, axis, [value_of(parameters, axis)])[0]
            if self.kind == HEAT_MAP:
                y = panels.heights(result, [value_of(parameters, across)])[0]
            elif self.measure == "order":
                y = order
        self.live_line.setVisible(math.isfinite(x))
        self.live_dot.setVisible(math.isfinite(x + y))
        if math.isfinite(x):
            self.live_line.setValue(x)
        if math.isfinite(x + y):
            self.live_dot.setData([x], [y])

    def _draw_curves(self, joined: bool) -> None:
        stride = math.ceil(len(self.curves) / _MOST_DRAWN)
        self.curves = self.curves[::stride]
        for number, curve in enumerate(self.curves):
            colour = self.theme.curves[number % len(self.theme.curves)]
            symbol, glyph = _SYMBOLS[(number + number // len(_SYMBOLS)) % len(_SYMBOLS)]
            known, pen = np.isfinite(curve.y), pg.mkPen(colour)
            if joined:
                smooth = len(known) <= _MOST_MARKS
                self._add(pg.PlotCurveItem(curve.x, curve.y, pen=pen, connect="finite", antialias=smooth))
            known &= _thinned(len(known), _MOST_MARKS // len(self.curves))
            barred = known & np.isfinite(curve.errors)
            bars = {"x": curve.x[barred], "y": curve.y[barred], "height": 2 * curve.errors[barred]}
            self._add(pg.ErrorBarItem(**bars, pen=pen))
            for hollow, fill in ((False, colour), (True, self.theme.canvas)):
                points = np.c_[curve.x, curve.y][known & (curve.unsettled == hollow)]
                self._add(pg.ScatterPlotItem(pos=points, symbol=symbol, size=8, pen=pen, brush=fill))
            if curve.sweep and curve.label and (number == 0 or self.curves[number - 1].sweep != curve.sweep):
                self._add_legend_entry("", f"{curve.sweep}:")
            if curve.name:
                self._add_legend_entry(
                    f'<span style="color: {colour}">{glyph}</span>', curve.label or curve.sweep
                )
        if stride > 1:
            self._add_legend_entry("", f"(one curve in {stride})")

    def _add_legend_entry(self, sign: str, text: str) -> None:
        """Add to the legend, whose lines break only between entries."""
        words = html.escape(text[:40]).replace(" ", "&nbsp;").replace("-", "\N{NON-BREAKING HYPHEN}")
        self.legend_text += "&nbsp;".join(filter(None, (sign, words))) + "&nbsp;&nbsp; "

    def _draw_cells(self, panel: Panel, cells: Series) -> None:
        if self.kind == HEAT_MAP:
            hollow = panel.unsettled[_thinned(len(panel.unsettled), _MOST_MARKS)]
            self._add(pg.ScatterPlotItem(pos=hollow, size=7, pen=self.theme.text, brush=self.theme.canvas))
        x, y = panel.x.span, panel.y.span
        # Cells may differ in size, so the image samples them on an even grid.
        rows, columns = (np.searchsorted(e[1:-1], np.linspace(e[0], e[-1], _IMAGE_PIXELS)) for e in (y, x))
        is_order = panel.cell_title == wording.label("order")
        low, high = (0, 1) if is_order else (np.nanmin(cells), np.nanmax(cells))
        self._image.setImage(cells[np.ix_(rows, columns)], autoLevels=False)
        self._image.setRect(QRectF(x[0], y[0], np.ptp(x), np.ptp(y)))
        self._bar.setLevels((low, high if high > low else low + 1))
        self._bar.axis.setLabel(panel.cell_title, color=self.theme.text)

    def _add(self, item: pg.GraphicsObject) -> None:
        self.addItem(item, ignoreBounds=True)
        self._drawn.append(item)

    def _set_axis(self, side: str, wanted: Axis) -> None:
        axis, (title, words, span) = self.getAxis(side), wanted
        axis.setLabel(title, color=self.theme.text)
        axis.setTicks([list(words.items())] if words else None)
        known = span[np.isfinite(span)]
        ends = (known.min(), known.max()) if len(known) else (0, 1)
        padding = 0 if self.kind != CURVES else 0.2 if words else 0.04
        (self.setXRange if side == "bottom" else self.setYRange)(*ends, padding=padding)

    def _style(self) -> None:
        self.setBackground(self.theme.canvas)
        for axis in (self.getAxis("left"), self.getAxis("bottom"), self._bar.axis):
            axis.setPen(self.theme.line)
            axis.setTextPen(self.theme.muted)
            axis.setStyle(maxTickLevel=1, maxTextLevel=1)
        self.getAxis("bottom").setStyle(hideOverlappingLabels=False)  # Or the last label goes missing.
        self.live_line.setPen(pg.mkPen(self.theme.muted, style=Qt.PenStyle.DashLine))
        self.live_dot.setPen(self.theme.canvas)
        self.live_dot.setBrush(self.theme.text)
        self._ring.setPen(pg.mkPen(self.theme.text, width=2))


def _thinned(count: int, most: int) -> NDArray[np.bool_]:
    """Which of so many marks to draw."""
    return np.arange(count) % max(1, math.ceil(count / most)) == 0
