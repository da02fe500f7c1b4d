"""The strip chart's plot: the order against steps. Dragging along it rewinds the run."""

import math

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from vicsek_gui.drawing.overlays.chart import chance_order, change_markers

# isort: split
import pyqtgraph as pg

from vicsek_gui.drawing.colours import faded
from vicsek_gui.drawing.overlays.measure_lines import ScaledSeries, line_colours, round_up, y_axis_minimum
from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.scenarios.playback.orders import OrderHistory
from vicsek_gui.window.chart.static_plot import OrderPlot
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.widgets.basic import keyboard_focus_only, named
from vicsek_gui.window.widgets.style import Style

_MAX_POINTS = 500
_MAX_READ = 100_000


def envelope(orders: OrderHistory, first: int, last: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Points for a curve. Where steps outnumber pixels, each bucket gives its extremes, so no dip is lost."""
    steps, values = _extremes(orders, first, min(last, len(orders) - 1))
    known = ~np.isnan(values)
    return steps[known], values[known]


def _extremes(orders: OrderHistory, first: int, last: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    if last - first <= _MAX_POINTS:
        return np.arange(first, last + 1, dtype=float), np.array(orders[first : last + 1])
    # Buckets start at multiples of a power of two: a scrolling curve then keeps its shape.
    bucket = 2 ** math.ceil(math.log2(2 * (last - first) / _MAX_POINTS))
    stride = 2 ** math.ceil(math.log2(max((last - first) / _MAX_READ, 1)))
    start, end = first + -first % bucket, last - last % bucket
    buckets = orders[start:end:stride].reshape(-1, bucket // stride)
    extremes = np.sort(np.column_stack([buckets.argmin(axis=1), buckets.argmax(axis=1)]))
    steps = start + bucket * np.arange(len(buckets))[:, None] + stride * extremes
    values = np.take_along_axis(buckets, extremes, axis=1)
    return np.r_[first, steps.ravel(), last], np.r_[orders[first], values.ravel(), orders[last]]


class TimePlot(OrderPlot):
    stepChosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        keyboard_focus_only(named(self, "chart", "Order against time", "Drag along the chart to rewind."))
        self.setCursor(Qt.CursorShape.SplitHCursor)
        self.tops: dict[str, float] = {}
        """The value at the top of the chart, for each further measure."""
        self.colours: dict[str, str] = {}
        self._first = self._span = self._step = self._end = 0
        self._marks, self._floor = self.new_line(), pg.InfiniteLine(angle=0)
        self._measures: dict[str, tuple[pg.PlotCurveItem, ...]] = {}
        self._orders = self.new_line(), self.new_line()
        self._future = pg.LinearRegionItem(movable=False)
        self._now, self._tips = pg.InfiniteLine(), pg.ScatterPlotItem(pen=None)
        for item in (self._floor, self._future, self._now, self._tips):
            self.addItem(item, ignoreBounds=True)
        self._colours, self._measure_width = THEMES["dark"].curves, 1.0

    def set_style(self, style: Style) -> None:
        super().set_style(style)
        theme, width = style.theme, style.size / 7
        self._colours = theme.curves
        self._marks.setPen(faded(theme.muted, 0.45))
        self._floor.setPen(theme.muted, style=Qt.PenStyle.DashLine)
        self._now.setPen(theme.text, width=2)
        self._future.setBrush(faded(theme.canvas, 0.65))
        for line in self._future.lines:
            line.setPen(None)
        self._tips.setSize(style.em(0.62))
        for side, curve in enumerate(self._orders):
            curve.setPen(theme.curves[side], width=width)
        self._measure_width = 0.8 * width
        self._make_lines(list(self.colours))

    def show_frame(self, frame: Frame, span: int | None) -> None:
        """Show so many steps round the present one; or, with None, the whole run."""
        self._step, self._end = step, end = frame.step, len(frame.orders[0]) - 1
        self._span = span = span or max(end, 100)
        self._first = first = min(max(min(self._first, step), step - span), max(end - span, 0))
        last = first + span
        self.view.setXRange(first - span / 200, last + span / 200, padding=0)
        gap = int(round_up(span / max(self.width() / (9 * self.fontMetrics().height()), 1) / 1.5))
        ticks = [(tick, f"{tick:,}") for tick in range(first + -first % gap, last - span // 25, gap)]
        self.plotItem.getAxis("bottom").setTicks([ticks])

        for side, curve in enumerate(self._orders):
            curve.setData(
                *envelope(frame.orders[side], first, last) if side < len(frame.orders) else ([], [])
            )
        tips = [each.order for each in frame.snapshots]
        self._tips.setData(
            [step] * len(tips), tips, symbol=["o", "s"][: len(tips)], brush=list(self._colours[: len(tips)])
        )
        self._floor.setValue(chance_order(frame.parameters))
        self._show_marks(frame, first, last)
        self._show_measures(frame, first, last)
        self._now.setVisible(step < end or self.hasFocus())
        self._now.setValue(step)
        self._future.setVisible(step < end)
        self._future.setRegion((step, last + span))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self._choose(self.view.mapSceneToView(self.mapToScene(event.position().toPoint())).x())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        jump = max(self._span // 20, 1)
        moves = {Qt.Key.Key_Left: -jump, Qt.Key.Key_Right: jump}
        if (move := moves.get(Qt.Key(event.key()))) is None:
            event.ignore()
        else:
            self._choose(self._step + move)

    def _choose(self, step: float) -> None:
        self.stepChosen.emit(min(max(round(step), 0), self._end))

    def _show_marks(self, frame: Frame, first: int, last: int) -> None:
        steps, begins = change_markers(frame.marks, first, last, self._span, frame.scenarios[0].timeline)
        heights = np.column_stack([np.full(len(steps), -0.03), np.where(begins, 1.03, 0.04)])
        self._marks.setData(steps.repeat(2), heights.ravel(), connect="pairs")

    def _show_measures(self, frame: Frame, first: int, last: int) -> None:
        """The right flock's lines are dotted."""
        samples, flocks = frame.measurements.samples, len(frame.snapshots)
        if list(samples) != list(self.colours):
            self._make_lines(list(samples))
        scaled = {name: ScaledSeries.of(name, rows, first, last, flocks) for name, rows in samples.items()}
        for name, (top, points) in scaled.items():
            self.tops[name] = top
            for side, line in enumerate(self._measures[name]):
                line.setData(*points[side] if side < flocks else ([], []))
        self.view.setYRange(y_axis_minimum(scaled.values()) - 0.07, 1.07, padding=0)

    def _make_lines(self, names: list[str]) -> None:
        for lines in self._measures.values():
            for line in lines:
                self.removeItem(line)
        self.colours = line_colours(names, self._colours)
        self._measures = {name: (self.new_line(), self.new_line()) for name in names}
        for name, lines in self._measures.items():
            for line, dashes in zip(lines, (Qt.PenStyle.SolidLine, Qt.PenStyle.DotLine), strict=True):
                line.setPen(self.colours[name], width=self._measure_width, style=dashes)
