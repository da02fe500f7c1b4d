"""The order against time, as it appears in videos and pictures."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from vicsek_gui.drawing.colours import faded
from vicsek_gui.drawing.text import CENTRE, RIGHT, font, width_of, write
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.scenarios.orders import Orders

_MOST_POINTS = 400


def paint_chart(
    painter: QPainter,
    area: QRectF,
    snapshots: Sequence[Snapshot],
    orders: Sequence[Orders],
    steps: tuple[int, int],
    theme: Theme,
    marks: Sequence[int] = (),
) -> None:
    """One curve for each flock, from the first of `steps` to the snapshot's. `marks` are steps of changes."""
    first, last = steps[0], max(steps[1], steps[0] + 1)
    plot, small = area.adjusted(30, 34, -8, -24), font(13)

    left, bottom, per_step, height = plot.left(), plot.bottom(), plot.width() / (last - first), plot.height()

    def at(step: float, order: float) -> QPointF:
        return QPointF(left + (step - first) * per_step, bottom - order * height)

    painter.fillRect(plot, QColor(theme.canvas))
    for order in (0, 0.5, 1):
        y = at(first, order).y()
        painter.fillRect(QRectF(plot.left(), y - 0.5, plot.width(), 1), faded(theme.line, 0.7))
        write(painter, QRectF(area.left(), y - 9, 24, 18), f"{order:g}", small, theme.muted, RIGHT)
    below = QRectF(plot.left(), plot.bottom() + 5, plot.width(), 18)
    write(painter, below, f"{first:,}", small, theme.muted)
    write(painter, below, "step", small, theme.muted, CENTRE)
    write(painter, below, f"{last:,}", small, theme.muted, RIGHT)
    painter.setPen(QPen(faded(theme.muted, 0.45), 1))
    steps_marked, begins = mark_lines(marks, first, min(last, snapshots[0].step), last - first)
    tops = zip(steps_marked.tolist(), np.where(begins, 1, 0.06).tolist(), strict=True)
    painter.drawLines([QLineF(at(step, 0), at(step, top)) for step, top in tops])
    floor = chance_order(snapshots[0].parameters)
    painter.setPen(QPen(faded(theme.muted, 0.7), 1, Qt.PenStyle.DashLine))
    painter.drawLine(at(first, floor), at(last, floor))

    # Multiples of a power of two: a chart that scrolls then keeps its points, and does not shimmer.
    stride = 2 ** math.ceil(math.log2(max((last - first) / _MOST_POINTS, 1)))
    for side, (snapshot, history) in enumerate(zip(snapshots, orders, strict=True)):
        known = np.arange(first + -first % stride, min(snapshot.step, len(history)), stride)
        known = known[~np.isnan(history[known])]
        points = [at(*pair) for pair in zip(known.tolist(), history[known].tolist(), strict=True)]
        points.append(at(snapshot.step, snapshot.order))
        painter.setPen(QPen(QColor(theme.curves[side]), 2, c=Qt.PenCapStyle.RoundCap))
        # Separate lines: Qt is a hundred times slower on one wide line that crosses itself.
        painter.drawLines([QLineF(*pair) for pair in pairwise(points)])
        _paint_mark(painter, points[-1], side, theme)
    _paint_heading(painter, QRectF(area.left(), area.top(), area.width(), 24), snapshots, theme)


def chance_order(p: Parameters) -> float:
    """The mean order of random headings."""
    return math.sqrt((math.pi / 4 if len(p.sides) == 2 else 8 / (3 * math.pi)) / p.n)


def mark_lines(marks: Sequence[int], first: int, last: int, span: int) -> tuple[NDArray, NDArray]:
    """The steps to mark, and which get a full line.

    A drag makes a change at every step. It gets one line, where it began, and a low comb after.
    """
    steps = np.array(marks[bisect_left(marks, max(first, 1)) : bisect_right(marks, last)], float)
    begins = np.diff(steps, prepend=-math.inf) > span / 50
    keep = begins | (np.diff(steps // (span / 300), prepend=-1) > 0)
    return steps[keep], begins[keep]


def _paint_heading(painter: QPainter, row: QRectF, snapshots: Sequence[Snapshot], theme: Theme) -> None:
    write(painter, row, "Order ψ", font(17), theme.muted)
    row.setLeft(row.left() + width_of("Order ψ", font(17)) + 12)
    for side, snapshot in enumerate(snapshots):
        name = ("left ", "right ")[side] if len(snapshots) > 1 else ""
        if name:
            _paint_mark(painter, QPointF(row.left() + 12, row.center().y()), side, theme)
            row.setLeft(row.left() + 24)
        write(painter, row, f"{name}{snapshot.order:.2f}", font(17, bold=True), theme.curves[side])
        row.setLeft(row.left() + width_of(f"{name}0.00", font(17, bold=True)) + 12)


def _paint_mark(painter: QPainter, centre: QPointF, side: int, theme: Theme) -> None:
    """A disc for the first flock and a square for the second, so that colour is not the only clue."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme.curves[side]))
    mark = QRectF(centre.x() - 4.5, centre.y() - 4.5, 9, 9)
    if side:
        painter.drawRect(mark)
    else:
        painter.drawEllipse(mark)
