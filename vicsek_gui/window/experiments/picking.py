"""Picking a point of a chart, by pointer or by keyboard."""

import math

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent

# isort: split
import pyqtgraph as pg

from vicsek_gui.experiments.figures import charts
from vicsek_gui.experiments.figures.panels import CURVES, HISTOGRAM
from vicsek_gui.window.chart.static_plot import StaticPlot

_REACH_PIXELS = 24
_MOVES = {Qt.Key.Key_Left: (0, -1), Qt.Key.Key_Right: (0, 1), Qt.Key.Key_Up: (1, 0), Qt.Key.Key_Down: (-1, 0)}
_CHOOSING = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class PickingPlot(StaticPlot):
    """The pointer or the arrow keys select a point; a click or Enter chooses it."""

    chosen = Signal(object, int)
    """The result, and the row of its table."""
    described = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.measure, self.kind = "order", CURVES
        self.curves: list[charts.SweepCurve] = []
        self._selected: tuple[int, int] | None = None
        self._ring = pg.ScatterPlotItem(size=18, brush=None)
        self._ring.setZValue(20)
        self.addItem(self._ring, ignoreBounds=True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Chart of the sweep")
        self.setAccessibleDescription("The arrow keys select a point, and Enter sends the flock there.")

    def focusInEvent(self, event: QFocusEvent) -> None:
        if self.curves and event.reason() in (
            Qt.FocusReason.TabFocusReason,
            Qt.FocusReason.BacktabFocusReason,
        ):
            self._select(self._selected or (0, 0))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.curves and event.key() in _MOVES:
            (curve, point), (up, right) = self._selected or (0, 0), _MOVES[Qt.Key(event.key())]
            curve = (curve + up) % len(self.curves)
            point = min(max(point + right * bool(self._selected), 0), len(self.curves[curve].x) - 1)
            self._select((curve, point))
        elif event.key() in _CHOOSING:
            self._choose()
        else:
            event.ignore()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._select(self._nearest(event.position()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._select(self._nearest(event.position()))
            self._choose()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """The scene saw no press, so it must see no release."""

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._select(None)

    def _choose(self) -> None:
        if self._selected:
            curve = self.curves[self._selected[0]]
            self.chosen.emit(curve.result, int(curve.rows[self._selected[1]]))

    def _nearest(self, pixel: QPointF) -> tuple[int, int] | None:
        box = self.plotItem.vb
        at = box.mapSceneToView(self.mapToScene(pixel.toPoint()))
        width, height = box.viewPixelSize()
        inside_cells = self.kind != CURVES and box.viewRect().contains(at)
        best, found = math.inf if inside_cells else _REACH_PIXELS, None
        for number, curve in enumerate(self.curves):
            upright = 1e-3 if self.kind == HISTOGRAM else 1  # A whole column of a histogram is one point.
            gaps = np.hypot((curve.x - at.x()) / width, upright * (curve.heights - at.y()) / height)
            gaps[np.isnan(gaps)] = np.inf
            if gaps.min() < best:
                best, found = gaps.min(), (number, int(gaps.argmin()))
        return found

    def _select(self, place: tuple[int, int] | None) -> None:
        if place and not (place[0] < len(self.curves) and place[1] < len(self.curves[place[0]].x)):
            place = None
        self._selected = place
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if place else Qt.CursorShape.ArrowCursor)
        self._ring.setVisible(place is not None)
        text = ""
        if place:
            curve, point = self.curves[place[0]], place[1]
            self._ring.setData([curve.x[point]], [curve.heights[point]])
            text = charts.point_text(curve, point, self.measure)
        self.described.emit(text)
