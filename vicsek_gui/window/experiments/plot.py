"""The chart of a sweep: curves, a heat map or a histogram, with a marker for the live flock."""

import html
import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

# isort: split
import pyqtgraph as pg

from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.experiments import charts
from vicsek_gui.experiments.axes import value_of
from vicsek_gui.experiments.result import Result
from vicsek_gui.experiments.series import Series
from vicsek_gui.model.parameters import Parameters

CURVES, HEAT_MAP, HISTOGRAM = "Curves", "Heat map", "Histogram of runs"

_SYMBOLS = (
    ("o", "●"),
    ("s", "■"),
    ("t1", "▲"),
    ("d", "◆"),
    ("t", "▼"),
    ("t3", "◀"),
    ("t2", "▶"),
    ("star", "★"),
)
_MOST_DRAWN = 12
_REACH_PIXELS = 24
_IMAGE_PIXELS = 600
_MOVES = {Qt.Key.Key_Left: (0, -1), Qt.Key.Key_Right: (0, 1), Qt.Key.Key_Up: (1, 0), Qt.Key.Key_Down: (-1, 0)}
_CHOOSING = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class SweepPlot(pg.PlotWidget):
    """The pointer or the arrow keys select a point; a click or Enter chooses it."""

    chosen = Signal(object, int)
    """The result, and the row of its table."""
    described = Signal(str)

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.theme = THEMES["dark"]
        self.legend_text = ""
        self.curves: list[charts.Curve] = []
        self._heights: list[Series] = []
        self._selected: tuple[int, int] | None = None
        self._measure, self._kind = "order", CURVES
        self._drawn: list[pg.GraphicsObject] = []
        self.live_line = pg.InfiniteLine()
        self.live_dot = pg.ScatterPlotItem(size=15, symbol="+")
        self._ring = pg.ScatterPlotItem(size=18, brush=None)
        for depth, item in enumerate((self.live_line, self.live_dot, self._ring), 10):
            item.setZValue(depth)
            self.addItem(item, ignoreBounds=True)
        self._image = pg.ImageItem(axisOrder="row-major")
        self.addItem(self._image)
        self._bar = pg.ColorBarItem(colorMap="viridis", interactive=False, width=12, colorMapMenu=False)
        self._bar.setImageItem(self._image, insert_in=self.plotItem)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.plotItem.setContentsMargins(2, 10, 10, 4)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Chart of the sweep")
        self.setAccessibleDescription("The arrow keys select a point, and Enter sends the flock there.")

    def draw(self, results: Sequence[Result], measure: str, kind: str) -> None:
        """Draw the last result, over the curves of the earlier ones. With no result, draw empty axes."""
        while self._drawn:
            self.removeItem(self._drawn.pop())
        if (measure, kind) != (self._measure, self._kind):
            self._selected = None
        self._measure, self._kind = measure, kind
        self.curves = charts.overlaid(results if kind == CURVES else results[-1:], measure)
        self._heights = [curve.y for curve in self.curves]
        self._image.setVisible(kind != CURVES)
        self._bar.setVisible(kind != CURVES)
        self._bar.setMaximumWidth(0 if kind == CURVES else 80)
        self.legend_text = ""
        self._style()
        if not results:
            self._set_axis("bottom", "Noise η", {}, (0, 1))
            self._set_axis("left", "Order ψ", {}, (0, 1))
            return
        result, axis = results[-1], charts.x_axis(results[-1], measure)
        if kind == CURVES:
            self._draw_curves(joined=not charts.ticks(result, axis))
            span = np.concatenate(
                [charts.positions(result, axis, result.values(axis)), *(c.x for c in self.curves)]
            )
            reach = [c.y + sign * np.nan_to_num(c.errors) for c in self.curves for sign in (-1, 1)]
            self._set_axis("bottom", charts.label(axis), charts.ticks(result, axis), span)
            self._set_axis(
                "left", charts.label(measure), {}, (0, 1) if measure == "order" else np.concatenate(reach)
            )
        else:
            self._draw_cells(result)
        if any(curve.unsettled.any() for curve in self.curves) and kind != HISTOGRAM:
            self.legend_text += "○&nbsp;not&nbsp;settled &nbsp; "
        self.legend_text += "✚&nbsp;live&nbsp;flock"
        self._select(self._selected)

    def show_live(self, parameters: Parameters, order: float) -> None:
        x = y = math.nan
        if self.curves:
            result = self.curves[-1].result
            axis, across = charts.x_axis(result, self._measure), str(charts.across(result))
            x = charts.positions(result, axis, [value_of(parameters, axis)])[0]
            if self._kind == HEAT_MAP:
                y = charts.heights(result, [value_of(parameters, across)])[0]
            elif self._measure == "order":
                y = order
        self.live_line.setVisible(math.isfinite(x))
        self.live_dot.setVisible(math.isfinite(x + y))
        if math.isfinite(x):
            self.live_line.setValue(x)
        if math.isfinite(x + y):
            self.live_dot.setData([x], [y])

    def event(self, event: QEvent) -> bool:
        # The arrows are the window's shortcuts too.
        if (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and event.key() in _MOVES
        ):
            event.accept()
            return True
        return bool(super().event(event))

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
        pass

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
        inside_cells = self._kind != CURVES and box.viewRect().contains(at)
        best, found = math.inf if inside_cells else _REACH_PIXELS, None
        for number, (curve, y) in enumerate(zip(self.curves, self._heights, strict=True)):
            upright = 1e-3 if self._kind == HISTOGRAM else 1  # A whole column of a histogram is one point.
            gaps = np.nan_to_num(
                np.hypot((curve.x - at.x()) / width, upright * (y - at.y()) / height), nan=np.inf
            )
            if gaps.min() < best:
                best, found = gaps.min(), (number, int(gaps.argmin()))
        return found

    def _select(self, place: tuple[int, int] | None) -> None:
        if place and not (place[0] < len(self.curves) and place[1] < len(self.curves[place[0]].x)):
            place = None
        self._selected = place
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if place else Qt.CursorShape.ArrowCursor)
        self._ring.setVisible(place is not None)
        if place:
            self._ring.setData([self.curves[place[0]].x[place[1]]], [self._heights[place[0]][place[1]]])
        self.described.emit(
            charts.point_text(self.curves[place[0]], place[1], self._measure) if place else ""
        )

    def _draw_curves(self, joined: bool) -> None:
        stride = math.ceil(len(self.curves) / _MOST_DRAWN)
        self.curves, self._heights = self.curves[::stride], self._heights[::stride]
        for number, curve in enumerate(self.curves):
            colour = self.theme.curves[number % len(self.theme.curves)]
            symbol, glyph = _SYMBOLS[(number + number // len(_SYMBOLS)) % len(_SYMBOLS)]
            known, pen = np.isfinite(curve.y), pg.mkPen(colour)
            if joined:
                self._add(pg.PlotCurveItem(curve.x, curve.y, pen=pen, connect="finite", antialias=True))
            barred = known & np.isfinite(curve.errors)
            self._add(
                pg.ErrorBarItem(
                    x=curve.x[barred], y=curve.y[barred], height=2 * curve.errors[barred], pen=pen
                )
            )
            for points, fill in (
                (known & ~curve.unsettled, colour),
                (known & curve.unsettled, self.theme.canvas),
            ):
                self._add(
                    pg.ScatterPlotItem(
                        curve.x[points], curve.y[points], symbol=symbol, size=8, pen=pen, brush=fill
                    )
                )
            if curve.label:
                text = html.escape(curve.label).replace(" ", "&nbsp;")
                self.legend_text += f'<span style="color: {colour}">{glyph}</span>&nbsp;{text} &nbsp; '
        if stride > 1:
            self.legend_text += f"(one curve in {stride}) &nbsp; "

    def _draw_cells(self, result: Result) -> None:
        title, across = charts.label(self._measure), str(charts.across(result))
        if self._kind == HEAT_MAP:
            cells = charts.heat_map(result, self._measure)
            self._heights = [charts.heights(result, result.table[across][c.rows]) for c in self.curves]
            self._set_axis("left", charts.label(across), charts.height_ticks(result), cells.y_edges)
            hollow = np.concatenate(
                [np.c_[c.x, y][c.unsettled] for c, y in zip(self.curves, self._heights, strict=True)]
            )
            self._add(pg.ScatterPlotItem(pos=hollow, size=7, pen="w", brush=self.theme.canvas))
        else:
            cells = charts.histogram(result, self._measure)
            self._set_axis("left", f"{title} of each run", {}, cells.y_edges)
            title = "Runs"
        self._set_axis(
            "bottom", charts.label(result.along), charts.ticks(result, result.along), cells.x_edges
        )
        # Cells may differ in size, so the image samples them on an even grid.
        rows, columns = (
            np.searchsorted(edges[1:-1], np.linspace(edges[0], edges[-1], _IMAGE_PIXELS))
            for edges in (cells.y_edges, cells.x_edges)
        )
        low, high = (
            (0, 1) if title == charts.label("order") else (np.nanmin(cells.values), np.nanmax(cells.values))
        )
        self._image.setImage(cells.values[np.ix_(rows, columns)], autoLevels=False)
        self._image.setRect(
            QRectF(cells.x_edges[0], cells.y_edges[0], np.ptp(cells.x_edges), np.ptp(cells.y_edges))
        )
        self._bar.setLevels((low, high if high > low else low + 1))
        self._bar.axis.setLabel(title, color=self.theme.text)

    def _add(self, item: pg.GraphicsObject) -> None:
        self.addItem(item, ignoreBounds=True)
        self._drawn.append(item)

    def _set_axis(self, side: str, title: str, words: dict[int, str], span: Sequence[float] | Series) -> None:
        axis = self.getAxis(side)
        axis.setLabel(title, color=self.theme.text)
        axis.setTicks([list(words.items())] if words else None)
        known = [value for value in span if math.isfinite(value)] or [0, 1]
        padding = 0 if self._kind != CURVES else 0.2 if words else 0.04
        (self.setXRange if side == "bottom" else self.setYRange)(min(known), max(known), padding=padding)

    def _style(self) -> None:
        self.setBackground(self.theme.canvas)
        for axis in (self.getAxis("left"), self.getAxis("bottom"), self._bar.axis):
            axis.setPen(self.theme.line)
            axis.setTextPen(self.theme.muted)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=1, maxTextLevel=1)
        self.live_line.setPen(pg.mkPen(self.theme.muted, style=Qt.PenStyle.DashLine))
        self.live_dot.setPen(self.theme.canvas)
        self.live_dot.setBrush(self.theme.text)
        self._ring.setPen(pg.mkPen(self.theme.text, width=2))
