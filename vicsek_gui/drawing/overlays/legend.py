"""The legend beside the flock: what the colours mean, how large R is, and which flock this is."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from vicsek_gui.drawing.camera import View, mean_direction
from vicsek_gui.drawing.colours import (
    GROUP_COLOURS,
    at_depth,
    faded,
    max_neighbours,
    memory_scale,
    palette,
    with_climb,
)
from vicsek_gui.drawing.flock.birds import arrow
from vicsek_gui.drawing.flock.raster import SHADES
from vicsek_gui.drawing.perspective import Perspective, camera_axes
from vicsek_gui.drawing.shapes import set_fill, to_point
from vicsek_gui.drawing.text import CENTRE, font, text_width, write
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.model.measures.cluster_colours import COLOURS, smallest_coloured
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.scenarios.look import memory_shown

_NARROWEST_MARGIN, _STRIP = 48, 58
_MIN_FONT_SIZE = 9


def area_leaving_margin(page: QRectF, area: QRectF, box: QSizeF) -> QRectF:
    """The largest part of `area` for the box that still leaves the legend a margin on the page."""

    def fitted(within: QRectF) -> QSizeF:
        return box.scaled(within.size(), Qt.AspectRatioMode.KeepAspectRatio)

    spare, edge = page.size() - fitted(area), page.bottom() - area.bottom()
    if spare.width() >= 2 * _NARROWEST_MARGIN:
        return area
    side, foot = _NARROWEST_MARGIN + 1 - edge, min(max(2 * _STRIP - spare.height(), 0), _STRIP - edge)
    options = area.adjusted(0, 0, 0, -foot), area.adjusted(side, 0, -side, 0)
    return max(options, key=lambda option: fitted(option).width())


class Legend:
    """Paints the legend: in the margin, shrunk to fit, if there is one; else in the box's bottom corners."""

    def __init__(
        self, painter: QPainter, area: QRectF, view: View | Perspective, theme: Theme, size: float
    ) -> None:
        """`size` is the font size."""
        self._painter, self._view, self._theme = painter, view, theme
        box, gap = view.drawn, size / 2
        beside, below = box.left() - area.left(), area.bottom() - box.bottom()
        self.in_margin = max(beside, below) >= _NARROWEST_MARGIN
        self._vertical = self.in_margin and beside >= below
        if self._vertical:
            self._available = QSizeF(beside - 1.3 * gap, area.height())
            self._corners = box.bottomLeft() - QPointF(gap, 0), box.bottomRight() + QPointF(gap, 0)
        elif self.in_margin:
            self._available = QSizeF(area.width() / 2, below - 1.3 * gap)
            self._corners = box.bottomLeft() + QPointF(0, gap), box.bottomRight() + QPointF(0, gap)
        else:
            self._available = QSizeF(1, 1) * max(min(box.width(), box.height()) / 3, 7 * size)
            self._corners = box.bottomLeft() + QPointF(gap, -gap), box.bottomRight() - QPointF(gap, gap)
        self._size = min(size, max(min(self._available.width(), self._available.height()) / 4.2, 10))

    def paint_colours(self, snapshot: Snapshot, colour: str) -> None:
        if scale := colour_scale(snapshot, colour, self._theme.name):
            self.paint_scale(memory_shown(colour) or colour, *scale)
        else:
            self._paint_wheel(snapshot, colour)

    def paint_scale(
        self, title: str, colours: Sequence[int], labels: Sequence[str], arrows: bool = True
    ) -> None:
        """A row of colours, or in a margin at the side a column of them, with the first at the bottom."""
        painter, size, muted, count = self._painter, self._size, self._theme.muted, len(colours)
        face, pitch = font(size), (1.3 if arrows else 0.35) * size
        if self._vertical:
            width = min(self._available.width(), 6 * size)
            panel = self._panel(0, width, count * pitch + 2.4 * size)
            first = QPointF(panel.left() + 0.7 * size, panel.bottom() - pitch / 2 - size / 2)
            step = QPointF(0, -pitch)
            text = QRectF(0.8 * size, -size, width - 1.2 * size, 2 * size)
            title_face = font(min(size, int(size * width / (text_width(title, face) + 1))))
        else:
            panel = self._panel(0, max(count * pitch + 3.6 * size, 7.5 * size), 4.2 * size)
            first, step = panel.center() - QPointF((count - 1) * pitch / 2, 0), QPointF(pitch, 0)
            text, title_face = QRectF(-3 * size, 0.7 * size, 6 * size, 1.2 * size), face
        align = Qt.AlignmentFlag.AlignLeft if self._vertical else CENTRE
        title_row = QRectF(panel.topLeft(), QSizeF(panel.width(), 1.6 * size))
        write(painter, title_row, title, title_face, muted, align)
        for k, (colour, label) in enumerate(zip(colours, labels, strict=True)):
            centre = first + step * k
            set_fill(painter, QColor(colour))
            if arrows:
                painter.drawPolygon(arrow(centre, 0, 1, 1.1 * size))
            else:
                patch = QRectF(0, 0, *((size, pitch + 1) if self._vertical else (pitch + 1, size)))
                painter.drawRect(patch.translated(centre - patch.center()))
            if label:
                write(painter, text.translated(centre), label, face, muted, align)

    def paint_radius(self, radius: float) -> None:
        """A circle of radius R; where it does not fit, half of one, or else a bar."""
        painter, size, muted = self._painter, self._size, self._theme.muted
        length, label, face = radius * self._view.scale, f"R = {radius:.3g}", font(size)
        pad = 0 if self.in_margin else 0.7 * size
        stacked = self._vertical or not self.in_margin
        text = QSizeF(min(text_width(label, face) + 2, self._available.width()), 2 * size)
        for_text = QSizeF(2 * pad, text.height() + pad) if stacked else QSizeF(text.width() + size, 0)
        available = self._available - for_text
        if not self.in_margin:
            available.setWidth(self._view.area.width() / 2)
        shapes = [QSizeF(2 * length, 2 * length), QSizeF(2 * length, length), QSizeF(length, size / 2)]
        if self._vertical:
            shapes = [shape.transposed() for shape in shapes]
        fitting = [k for k, shape in enumerate(shapes) if shape.boundedTo(available) == shape]
        if not self.in_margin and 1 in fitting:
            fitting.remove(1)
        if not fitting:
            return
        drawing = QRectF(QPointF(), shapes[fitting[0]])
        if stacked:
            width = max(drawing.width(), text.width()) + 2 * pad
            panel = self._panel(1, width, drawing.height() + pad + text.height())
            drawing.moveCenter(QPointF(panel.center().x(), panel.top() + pad + drawing.height() / 2))
            line = panel.adjusted(0, panel.height() - text.height(), 0, 0)
        else:
            height = max(drawing.height(), text.height())
            panel = self._panel(1, drawing.width() + size + text.width(), height)
            drawing.moveCenter(QPointF(panel.right() - drawing.width() / 2, panel.center().y()))
            line = QRectF(panel.topLeft(), QSizeF(text.width(), panel.height()))
        write(painter, line, label, face, muted, CENTRE)
        painter.save()
        painter.translate(drawing.center())
        painter.rotate(-90 if self._vertical and fitting[0] else 0)
        set_fill(painter, faded(muted, 0.1), QPen(QColor(muted), size / 10))
        _paint_length(painter, fitting[0], length, size)
        painter.restore()

    def _paint_wheel(self, snapshot: Snapshot, colour: str) -> None:
        """A ring of birds that fly outward, and a needle along the mean heading whose length is the order."""
        painter, theme, view = self._painter, self._theme, self._view
        largest = min(self._available.width(), self._available.height()) / 2
        radius = min(3 * self._size + 6 * self.in_margin, largest)
        centre = self._panel(0, 2 * radius, 2 * radius, rounding=radius).center()
        paint_wheel_arrows(painter, wheel_arrows(view, colour, theme.name), centre, radius)
        mean = mean_direction(snapshot)
        needle = (
            _project(view.azimuth, view.elevation, mean) if isinstance(view, Perspective) else complex(*mean)
        )
        painter.setBrush(QColor(theme.text))
        painter.drawEllipse(centre, radius / 14, radius / 14)
        painter.setPen(QPen(QColor(theme.text), radius / 16, c=Qt.PenCapStyle.RoundCap))
        painter.drawLine(centre, centre + to_point(needle * 0.55 * radius))

    def _panel(self, side: int, width: float, height: float, rounding: float = 0) -> QRectF:
        """The rectangle of the left (0) or right (1) part. Over the birds, its background is painted."""
        corner, leftward = self._corners[side], self._vertical != bool(side)
        top = corner.y() - (0 if self.in_margin and not self._vertical else height)
        panel = QRectF(corner.x() - width * leftward, top, width, height)
        if not self.in_margin:
            _paint_panel(self._painter, panel, self._theme, rounding or self._size / 2)
        return panel


def colour_scale(snapshot: Snapshot, colour: str, theme: str) -> tuple[list[int], list[str]] | None:
    """The key's colours and their labels; None for a colouring that has a wheel instead."""
    colours = palette(colour, theme).tolist()
    if name := memory_shown(colour):
        low, high = (f"{end:,g}".replace("-", "−") for end in memory_scale(snapshot, name)[1:])
        return [colours[k * (SHADES - 1) // 6] for k in range(7)], [low, *[""] * 5, high]
    if colour == "neighbours":
        most = max_neighbours(snapshot.parameters)
        labels = ["1", *[""] * 5, f"{most:,}{'+' * (most < snapshot.parameters.n)}"]
        return [colours[k * (SHADES - 1) // 6] for k in range(7)], labels
    if colour == "group" and snapshot.groups is not None:
        count = min(int(snapshot.groups.max()) + 1, len(GROUP_COLOURS["dark"]))
        return colours[:count], [str(group) for group in range(count)]
    if colour == "cluster":
        fewest = smallest_coloured(snapshot.parameters.n)
        return [colours[COLOURS], *colours[:3]], [f"< {fewest}", "", "", f"{fewest}+"]
    return None


class WheelArrow(NamedTuple):
    """An arrow of the colour wheel. Vectors have y upward, and lengths are in radii of the wheel."""

    position: complex
    heading: complex
    length: float
    rgba: int


def wheel_arrows(view: View | Perspective, colour: str, theme: str) -> list[WheelArrow]:
    if isinstance(view, Perspective):
        return _compass(view.azimuth, view.elevation, colour, theme)
    return _ring(colour, theme)


def paint_wheel_arrows(
    painter: QPainter, arrows: Sequence[WheelArrow], centre: QPointF, radius: float
) -> None:
    for position, heading, length, rgba in arrows:
        set_fill(painter, QColor.fromRgba(rgba))
        outline = arrow(to_point(position * radius), heading.real, heading.imag, length * radius)
        painter.drawPolygon(outline.translated(centre))


def _ring(colour: str, theme: str) -> list[WheelArrow]:
    colours, shades = palette(colour, theme), np.arange(0, SHADES, SHADES // 16)
    headings = np.exp(2j * np.pi * shades / SHADES).tolist()
    rgbas = colours[shades].tolist()
    return [WheelArrow(0.77 * u, u, 0.31, rgba) for u, rgba in zip(headings, rgbas, strict=True)]


@lru_cache(4)
def _compass(azimuth: float, elevation: float, colour: str, theme: str) -> list[WheelArrow]:
    """A level ring that turns with the box, and a bird that climbs and one that dives."""
    shades = np.r_[np.arange(0, SHADES, SHADES // 16), 0, 0].astype(np.uint16)
    climbs = np.r_[np.zeros(16), 1, -1].astype(np.float32)
    nearest = at_depth(with_climb(shades, climbs), np.full(len(shades), 1.25, np.float32))
    birds, rgbas = [], palette(colour, theme, True)[nearest].tolist()
    for shade, climb, rgba in zip(shades, climbs, rgbas, strict=True):
        angle = math.tau * shade / SHADES
        seen = 1j * climb or _project(azimuth, elevation, (math.cos(angle), math.sin(angle), 0))
        birds.append(WheelArrow(0.77 * seen, seen / abs(seen), 0.12 + 0.17 * abs(seen), rgba))
    return birds


def _project(azimuth: float, elevation: float, vector: Sequence[float]) -> complex:
    """Project a vector, with the camera's elevation clamped so that both ring and poles stay visible."""
    elevation = math.copysign(min(max(abs(elevation), 0.45), 0.65), elevation)
    right, down, _ = camera_axes(azimuth, elevation) @ vector
    return complex(right, -down)


def _paint_length(painter: QPainter, shape: int, length: float, size: float) -> None:
    """A circle, half a circle or a bar, round the origin."""
    if shape == 0:
        painter.drawEllipse(QPointF(), length, length)
        painter.drawLine(QPointF(), QPointF(length, 0))
    elif shape == 1:
        painter.drawPie(QRectF(-length, -1.5 * length, 2 * length, 2 * length), 0, -180 * 16)
        painter.drawLine(QPointF(0, -length / 2), QPointF(0, length / 2))
    else:
        painter.drawLine(QPointF(-length / 2, 0), QPointF(length / 2, 0))
        for x in (-length / 2, length / 2):
            painter.drawLine(QPointF(x, -size / 4), QPointF(x, size / 4))


def paint_caption(painter: QPainter, area: QRectF, text: str, theme: Theme, size: float) -> None:
    """Paint a caption at the top. A long one is shrunk, then wrapped, and only then elided."""

    def fitting(lines: list[str]) -> float:
        widest = max(text_width(line, font(size, bold=True)) for line in lines)
        return min(size, math.floor(size * area.width() / (widest + 2.6 * size)))

    lines = [text]
    if fitting(lines) < 0.8 * size:
        lines = text.split(", ", 2)
    size = max(fitting(lines), _MIN_FONT_SIZE)
    face = font(size, bold=True)
    width = min(max(text_width(line, face) for line in lines) + 1.6 * size, area.width() - size)
    height = (0.7 + 1.3 * len(lines)) * size
    panel = QRectF(area.center().x() - width / 2, area.top() + 0.6 * size, width, height)
    _paint_panel(painter, panel, theme, size)
    for number, line in enumerate(lines):
        row = QRectF(panel.left() + size / 2, panel.top() + 1.3 * number * size, width - size, 2 * size)
        write(painter, row, line, face, theme.text, CENTRE)


def _paint_panel(painter: QPainter, panel: QRectF, theme: Theme, rounding: float) -> None:
    set_fill(painter, faded(theme.window, 0.88))
    painter.drawRoundedRect(panel, rounding, rounding)
