"""The order and further measures against time, as a small chart in a corner of a video."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from vicsek_gui.drawing.colours import faded
from vicsek_gui.drawing.overlays.measure_lines import (
    Samples,
    ScaledSeries,
    latest_values_text,
    line_colours,
    scale_note,
    y_axis_minimum,
)
from vicsek_gui.drawing.shapes import set_fill
from vicsek_gui.drawing.text import RIGHT, film_font, text_width, write
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.model.measures.table import measure_label
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.scenarios.playback.orders import OrderHistory
from vicsek_gui.scenarios.timeline import Change

_LONGEST_GAP = 10
"""The steps that may pass between two changes of one drag or glide, however short the chart is."""
_MAX_POINTS = 200
_WIDTH, _HEIGHT, _PADDING, _LEGEND_LINE = 300, 138, 16, 22


@dataclass(frozen=True)
class Chart:
    orders: tuple[OrderHistory, ...]
    """One for each flock."""
    steps: tuple[int, int]
    """Its two ends."""
    marks: Sequence[int] = ()
    """The steps at which a parameter was changed."""
    samples: Mapping[str, Samples] = field(default_factory=dict)
    """The further measures."""

    @property
    def size(self) -> QSizeF:
        return QSizeF(_WIDTH, _HEIGHT + _LEGEND_LINE * len(self.samples))

    def paint(self, painter: QPainter, panel: QRectF, snapshots: Sequence[Snapshot], theme: Theme) -> None:
        """One curve for each flock, up to the step of its snapshot."""
        first, last = self.steps[0], max(self.steps[1], self.steps[0] + 1)
        flocks, now = len(snapshots), int(snapshots[0].step)
        area, end = panel.adjusted(_PADDING, 8, -_PADDING, -8), min(last, now)
        plot, small = area.adjusted(14, 38 + _LEGEND_LINE * len(self.samples), 0, -20), film_font(13)
        scaled = {
            name: ScaledSeries.of(name, rows, first, end, flocks) for name, rows in self.samples.items()
        }
        lowest = y_axis_minimum(scaled.values())
        left, top, per_step = plot.left(), plot.top(), plot.width() / (last - first)
        height = plot.height() / (1 - lowest)

        def at(step: float, order: float) -> QPointF:
            return QPointF(left + (step - first) * per_step, top + (1 - order) * height)

        for order in (0, 1):
            y = at(first, order).y()
            painter.fillRect(QRectF(left, y - 0.5, plot.width(), 1), faded(theme.muted, 0.35))
            write(painter, QRectF(area.left(), y - 9, 14, 18), str(order), small, theme.muted)
        write(painter, area.adjusted(0, area.height() - 18, 0, 0), f"step {now:,}", small, theme.muted, RIGHT)
        painter.setPen(QPen(faded(theme.muted, 0.45), 1))
        steps_marked, begins = change_markers(self.marks, first, end, last - first)
        ends = zip(steps_marked.tolist(), np.where(begins, 1, 0.06).tolist(), strict=True)
        painter.drawLines([QLineF(at(step, lowest), at(step, tip)) for step, tip in ends])

        line = QRectF(area.left(), area.top() + 30, area.width(), _LEGEND_LINE)
        for name, colour in line_colours(self.samples, theme.curves).items():
            for side, series in enumerate(scaled[name].lines):
                _paint_measure(painter, [at(x, max(y, lowest)) for x, y in series.T.tolist()], colour, side)
            values, face = latest_values_text(name, self.samples[name], now, flocks), film_font(14)
            label = f"{measure_label(name)}{scale_note(name, scaled[name].top)}"
            write(painter, line.adjusted(0, 0, -text_width(values, face) - 6, 0), label, face, colour)
            write(painter, line, values, face, colour, RIGHT)
            line.translate(0, _LEGEND_LINE)

        # Multiples of a power of two: a chart that scrolls then keeps its points, and does not shimmer.
        stride = 2 ** math.ceil(math.log2(max((last - first) / _MAX_POINTS, 1)))
        for side, (snapshot, history) in enumerate(zip(snapshots, self.orders, strict=True)):
            known = np.arange(first + -first % stride, min(now, len(history)), stride)
            known = known[~np.isnan(history[known])]
            points = [at(*pair) for pair in zip(known.tolist(), history[known].tolist(), strict=True)]
            points.append(at(snapshot.step, snapshot.order))
            painter.setPen(QPen(QColor(theme.curves[side]), 2, c=Qt.PenCapStyle.RoundCap))
            # Separate lines: Qt is a hundred times slower on one wide line that crosses itself.
            painter.drawLines([QLineF(*pair) for pair in pairwise(points)])
            paint_marker(painter, points[-1], side, theme)
        _paint_title(painter, QRectF(area.left(), area.top(), area.width(), 30), snapshots, theme)


def chance_order(p: Parameters) -> float:
    """The mean order of random headings."""
    return math.sqrt((math.pi / 4 if len(p.sides) == 2 else 8 / (3 * math.pi)) / p.n)


def change_markers(
    marks: Sequence[int], first: int, last: int, span: int, timeline: Sequence[Change] = ()
) -> tuple[NDArray, NDArray]:
    """The steps at which to mark a change of parameters, and a mask of those that get a full line.

    A drag or a glide is many changes, or many ramps in the `timeline`. It gets one full line where it
    began, and short ticks after.
    """
    start = bisect_left(marks, max(first, 1))
    steps = np.array(marks[start : bisect_right(marks, last)], float)
    before = marks[start - 1] if start and marks[start - 1] else -math.inf
    begins = np.diff(steps, prepend=before) > max(span / 50, _LONGEST_GAP)
    for index in np.flatnonzero(begins):
        earlier = bisect_left(timeline, steps[index], key=lambda change: change.step)
        begins[index] = not (earlier and timeline[earlier - 1].until == steps[index])
    keep = begins | (np.diff(steps // (span / 300), prepend=-1) > 0)
    return steps[keep], begins[keep]


def _paint_title(painter: QPainter, row: QRectF, snapshots: Sequence[Snapshot], theme: Theme) -> None:
    write(painter, row, "Order ψ", film_font(20), theme.muted)
    for side, snapshot in reversed(list(enumerate(snapshots))):
        write(painter, row, f"{snapshot.order:.2f}", film_font(20, bold=True), theme.curves[side], RIGHT)
        row.setRight(row.right() - 56)


def _paint_measure(painter: QPainter, points: list[QPointF], colour: str, side: int) -> None:
    """The second flock's line is dotted, as in the window."""
    painter.setPen(QPen(QColor(colour), 2.4 if side else 1.6, c=Qt.PenCapStyle.RoundCap))
    if side and points:
        across, down = np.transpose([point.toTuple() for point in points])
        dots = np.arange(across[0], across[-1], 5)
        painter.drawPoints(list(map(QPointF, dots.tolist(), np.interp(dots, across, down).tolist())))
    else:
        painter.drawLines([QLineF(*pair) for pair in pairwise(points)])


def paint_marker(painter: QPainter, centre: QPointF, side: int, theme: Theme) -> None:
    """A disc for the first flock and a square for the second, so that colour is not the only clue."""
    set_fill(painter, QColor(theme.curves[side]))
    mark = QRectF(centre.x() - 4.5, centre.y() - 4.5, 9, 9)
    if side:
        painter.drawRect(mark)
    else:
        painter.drawEllipse(mark)
