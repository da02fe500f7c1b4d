"""The order and further measures against time, as they appear in videos and pictures."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from itertools import pairwise
from types import MappingProxyType

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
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
from vicsek_gui.drawing.text import CENTRE, RIGHT, font, text_width, write
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.model.measures.table import MEASURES
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.scenarios.playback.orders import OrderHistory

_MAX_POINTS = 400
_KEY_LINE, _KEY_WIDTH, _VALUE_WIDTH = 22, 205, 55


def paint_chart(
    painter: QPainter,
    area: QRectF,
    snapshots: Sequence[Snapshot],
    orders: Sequence[OrderHistory],
    steps: tuple[int, int],
    theme: Theme,
    marks: Sequence[int] = (),
    samples: Mapping[str, Samples] = MappingProxyType({}),
) -> None:
    """One curve for each flock, from the first of `steps` to the snapshot's. `marks` are steps of changes."""
    first, last = steps[0], max(steps[1], steps[0] + 1)
    flocks, now = len(snapshots), snapshots[0].step
    plot, small = area.adjusted(30, 34 + key_height(len(samples), flocks, area.width()), -8, -24), font(13)
    end = min(last, now)
    scaled = {name: ScaledSeries.of(name, rows, first, end, flocks) for name, rows in samples.items()}
    lowest = y_axis_minimum(scaled.values())
    left, top, per_step = plot.left(), plot.top(), plot.width() / (last - first)
    height = plot.height() / (1 - lowest)

    def at(step: float, order: float) -> QPointF:
        return QPointF(left + (step - first) * per_step, top + (1 - order) * height)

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
    steps_marked, begins = change_markers(marks, first, end, last - first)
    ends = zip(steps_marked.tolist(), np.where(begins, 1, 0.06).tolist(), strict=True)
    painter.drawLines([QLineF(at(step, lowest), at(step, tip)) for step, tip in ends])
    floor = chance_order(snapshots[0].parameters)
    painter.setPen(QPen(faded(theme.muted, 0.7), 1, Qt.PenStyle.DashLine))
    painter.drawLine(at(first, floor), at(last, floor))

    for name, colour in line_colours(samples, theme.curves).items():
        for side, line in enumerate(scaled[name].lines):
            _paint_measure(painter, [at(x, max(y, lowest)) for x, y in line.T.tolist()], colour, side)

    # Multiples of a power of two: a chart that scrolls then keeps its points, and does not shimmer.
    stride = 2 ** math.ceil(math.log2(max((last - first) / _MAX_POINTS, 1)))
    for side, (snapshot, history) in enumerate(zip(snapshots, orders, strict=True)):
        known = np.arange(first + -first % stride, min(snapshot.step, len(history)), stride)
        known = known[~np.isnan(history[known])]
        points = [at(*pair) for pair in zip(known.tolist(), history[known].tolist(), strict=True)]
        points.append(at(snapshot.step, snapshot.order))
        painter.setPen(QPen(QColor(theme.curves[side]), 2, c=Qt.PenCapStyle.RoundCap))
        # Separate lines: Qt is a hundred times slower on one wide line that crosses itself.
        painter.drawLines([QLineF(*pair) for pair in pairwise(points)])
        _paint_marker(painter, points[-1], side, theme)
    _paint_title(painter, QRectF(area.left(), area.top(), area.width(), 24), snapshots, theme)
    _paint_legend(painter, area.adjusted(0, 26, 0, 0), samples, scaled, snapshots, theme)


def key_height(measures: int, flocks: int, width: float) -> int:
    """The height of the legend that names the further measures."""
    return _KEY_LINE * math.ceil(measures / _legend_columns(flocks, width))


def chance_order(p: Parameters) -> float:
    """The mean order of random headings."""
    return math.sqrt((math.pi / 4 if len(p.sides) == 2 else 8 / (3 * math.pi)) / p.n)


def change_markers(marks: Sequence[int], first: int, last: int, span: int) -> tuple[NDArray, NDArray]:
    """The steps at which to mark a change of parameters, and a mask of those that get a full line.

    A drag makes a change at every step. It gets one full line where it began, and short ticks after.
    """
    steps = np.array(marks[bisect_left(marks, max(first, 1)) : bisect_right(marks, last)], float)
    begins = np.diff(steps, prepend=-math.inf) > span / 50
    keep = begins | (np.diff(steps // (span / 300), prepend=-1) > 0)
    return steps[keep], begins[keep]


def _paint_title(painter: QPainter, row: QRectF, snapshots: Sequence[Snapshot], theme: Theme) -> None:
    write(painter, row, "Order ψ", font(17), theme.muted)
    row.setLeft(row.left() + text_width("Order ψ", font(17)) + 12)
    for side, snapshot in enumerate(snapshots):
        name = ("left ", "right ")[side] if len(snapshots) > 1 else ""
        if name:
            _paint_marker(painter, QPointF(row.left() + 12, row.center().y()), side, theme)
            row.setLeft(row.left() + 24)
        write(painter, row, f"{name}{snapshot.order:.2f}", font(17, bold=True), theme.curves[side])
        row.setLeft(row.left() + text_width(f"{name}0.00", font(17, bold=True)) + 12)


def _paint_measure(painter: QPainter, points: list[QPointF], colour: str, side: int) -> None:
    """The right flock's line is dotted, as in the window."""
    painter.setPen(QPen(QColor(colour), 2.4 if side else 1.6, c=Qt.PenCapStyle.RoundCap))
    if side and points:
        across, down = np.transpose([point.toTuple() for point in points])
        dots = np.arange(across[0], across[-1], 5)
        painter.drawPoints(list(map(QPointF, dots.tolist(), np.interp(dots, across, down).tolist())))
    else:
        painter.drawLines([QLineF(*pair) for pair in pairwise(points)])


def _legend_columns(flocks: int, width: float) -> int:
    return max(int(width // (_KEY_WIDTH + _VALUE_WIDTH * flocks)), 1)


def _paint_legend(
    painter: QPainter,
    area: QRectF,
    samples: Mapping[str, Samples],
    scaled: Mapping[str, ScaledSeries],
    snapshots: Sequence[Snapshot],
    theme: Theme,
) -> None:
    """The legend, in columns of a fixed width so that nothing shifts as the values change."""
    across = _legend_columns(len(snapshots), area.width())
    width = area.width() / across
    for place, (name, colour) in enumerate(line_colours(samples, theme.curves).items()):
        values = latest_values_text(name, samples[name], snapshots[0].step, len(snapshots))
        text = f"— {MEASURES[name].label} {values}{scale_note(name, scaled[name].top)}"
        line, column = divmod(place, across)
        cell = QRectF(area.left() + column * width, area.top() + line * _KEY_LINE, width, _KEY_LINE)
        write(painter, cell, text, font(14), colour)


def _paint_marker(painter: QPainter, centre: QPointF, side: int, theme: Theme) -> None:
    """A disc for the first flock and a square for the second, so that colour is not the only clue."""
    set_fill(painter, QColor(theme.curves[side]))
    mark = QRectF(centre.x() - 4.5, centre.y() - 4.5, 9, 9)
    if side:
        painter.drawRect(mark)
    else:
        painter.drawEllipse(mark)
