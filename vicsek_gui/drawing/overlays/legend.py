"""The keys beside the flock: what the colours mean, how large R is, and which flock this is."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from vicsek_gui.drawing.camera import View, mean_direction
from vicsek_gui.drawing.colours import GROUP_COLOURS, at_depth, climbing, crowded, faded, palette
from vicsek_gui.drawing.flock.birds import arrow
from vicsek_gui.drawing.flock.raster import SHADES
from vicsek_gui.drawing.perspective import Perspective, axes_of
from vicsek_gui.drawing.text import CENTRE, font, text_width, write
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.model.measures.cluster_colours import COLOURS, smallest_coloured
from vicsek_gui.model.snapshot import Snapshot

_NARROWEST_MARGIN, _STRIP = 48, 58
_SMALLEST_TYPE = 9


def making_room(page: QRectF, area: QRectF, box: QSizeF) -> QRectF:
    """The part of `area` in which a box leaves the keys a margin on the page, and shrinks the least."""

    def fitted(within: QRectF) -> QSizeF:
        return box.scaled(within.size(), Qt.AspectRatioMode.KeepAspectRatio)

    spare, edge = page.size() - fitted(area), page.bottom() - area.bottom()
    if spare.width() >= 2 * _NARROWEST_MARGIN:
        return area
    side, foot = _NARROWEST_MARGIN + 1 - edge, min(max(2 * _STRIP - spare.height(), 0), _STRIP - edge)
    options = area.adjusted(0, 0, 0, -foot), area.adjusted(side, 0, -side, 0)
    return max(options, key=lambda option: fitted(option).width())


class Keys:
    """They stand in the margin where there is one, and shrink to fit it; else on plates in the corners."""

    def __init__(
        self, painter: QPainter, area: QRectF, view: View | Perspective, theme: Theme, size: float
    ) -> None:
        """`size` is the height of the type."""
        self._painter, self._view, self._theme = painter, view, theme
        box, gap = view.drawn, size / 2
        beside, below = box.left() - area.left(), area.bottom() - box.bottom()
        self.in_margin = max(beside, below) >= _NARROWEST_MARGIN
        self._upright = self.in_margin and beside >= below
        if self._upright:
            self._room = QSizeF(beside - 1.3 * gap, area.height())
            self._corners = box.bottomLeft() - QPointF(gap, 0), box.bottomRight() + QPointF(gap, 0)
        elif self.in_margin:
            self._room = QSizeF(area.width() / 2, below - 1.3 * gap)
            self._corners = box.bottomLeft() + QPointF(0, gap), box.bottomRight() + QPointF(0, gap)
        else:
            self._room = QSizeF(1, 1) * max(min(box.width(), box.height()) / 3, 7 * size)
            self._corners = box.bottomLeft() + QPointF(gap, -gap), box.bottomRight() - QPointF(gap, gap)
        self._size = min(size, max(min(self._room.width(), self._room.height()) / 4.2, 10))

    def paint_colours(self, snapshot: Snapshot, colour: str) -> None:
        colours = palette(colour, self._theme.name).tolist()
        if colour == "neighbours":
            most = crowded(snapshot.parameters)
            labels = ["1", *[""] * 5, f"{most:,}{'+' * (most < snapshot.parameters.n)}"]
            self.paint_scale("neighbours", [colours[k * (SHADES - 1) // 6] for k in range(7)], labels)
        elif colour == "group" and snapshot.groups is not None:
            count = min(int(snapshot.groups.max()) + 1, len(GROUP_COLOURS["dark"]))
            self.paint_scale("group", colours[:count], [str(group) for group in range(count)])
        elif colour == "cluster":
            fewest = smallest_coloured(snapshot.parameters.n)
            self.paint_scale(
                "cluster", [colours[COLOURS], *colours[:3]], [f"< {fewest}", "", "", f"{fewest}+"]
            )
        else:
            self._paint_wheel(snapshot, colour)

    def paint_scale(
        self, title: str, colours: Sequence[int], labels: Sequence[str], arrows: bool = True
    ) -> None:
        """A row of colours, or in a margin at the side a column of them, with the first at the bottom."""
        painter, size, muted, count = self._painter, self._size, self._theme.muted, len(colours)
        face, pitch = font(size), (1.3 if arrows else 0.35) * size
        if self._upright:
            width = min(self._room.width(), 6 * size)
            plate = self._plate(0, width, count * pitch + 2.4 * size)
            first, step = (
                QPointF(plate.left() + 0.7 * size, plate.bottom() - pitch / 2 - size / 2),
                QPointF(0, -pitch),
            )
            text = QRectF(0.8 * size, -size, width - 1.2 * size, 2 * size)
            title_face = font(min(size, int(size * width / (text_width(title, face) + 1))))
        else:
            plate = self._plate(0, max(count * pitch + 3.6 * size, 7.5 * size), 4.2 * size)
            first, step = plate.center() - QPointF((count - 1) * pitch / 2, 0), QPointF(pitch, 0)
            text, title_face = QRectF(-3 * size, 0.7 * size, 6 * size, 1.2 * size), face
        align = Qt.AlignmentFlag.AlignLeft if self._upright else CENTRE
        write(
            painter,
            QRectF(plate.topLeft(), QSizeF(plate.width(), 1.6 * size)),
            title,
            title_face,
            muted,
            align,
        )
        for k, (colour, label) in enumerate(zip(colours, labels, strict=True)):
            centre = first + step * k
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colour))
            if arrows:
                painter.drawPolygon(arrow(centre, 0, 1, 1.1 * size))
            else:
                patch = QRectF(0, 0, *((size, pitch + 1) if self._upright else (pitch + 1, size)))
                painter.drawRect(patch.translated(centre - patch.center()))
            if label:
                write(painter, text.translated(centre), label, face, muted, align)

    def paint_radius(self, radius: float) -> None:
        """A circle of radius R; where it does not fit, half of one, or else a bar."""
        painter, size, muted = self._painter, self._size, self._theme.muted
        length, label, face = radius * self._view.scale, f"R = {radius:.3g}", font(size)
        pad = 0 if self.in_margin else 0.7 * size
        stacked = self._upright or not self.in_margin
        text = QSizeF(min(text_width(label, face) + 2, self._room.width()), 2 * size)
        room = self._room - (
            QSizeF(2 * pad, text.height() + pad) if stacked else QSizeF(text.width() + size, 0)
        )
        if not self.in_margin:
            room.setWidth(self._view.area.width() / 2)
        shapes = [QSizeF(2 * length, 2 * length), QSizeF(2 * length, length), QSizeF(length, size / 2)]
        if self._upright:
            shapes = [shape.transposed() for shape in shapes]
        fitting = [
            k for k, s in enumerate(shapes) if s.width() <= room.width() and s.height() <= room.height()
        ]
        if not self.in_margin and 1 in fitting:
            fitting.remove(1)
        if not fitting:
            return
        drawing = QRectF(QPointF(), shapes[fitting[0]])
        if stacked:
            plate = self._plate(
                1, max(drawing.width(), text.width()) + 2 * pad, drawing.height() + pad + text.height()
            )
            drawing.moveCenter(QPointF(plate.center().x(), plate.top() + pad + drawing.height() / 2))
            line = plate.adjusted(0, plate.height() - text.height(), 0, 0)
        else:
            plate = self._plate(
                1, drawing.width() + size + text.width(), max(drawing.height(), text.height())
            )
            drawing.moveCenter(QPointF(plate.right() - drawing.width() / 2, plate.center().y()))
            line = QRectF(plate.topLeft(), QSizeF(text.width(), plate.height()))
        write(painter, line, label, face, muted, CENTRE)
        painter.save()
        painter.translate(drawing.center())
        painter.rotate(-90 if self._upright and fitting[0] else 0)
        painter.setPen(QPen(QColor(muted), size / 10))
        painter.setBrush(faded(muted, 0.1))
        _paint_length(painter, fitting[0], length, size)
        painter.restore()

    def _paint_wheel(self, snapshot: Snapshot, colour: str) -> None:
        """A ring of birds that fly outward, and a needle along the mean heading whose length is the order."""
        painter, theme, view = self._painter, self._theme, self._view
        radius = min(3 * self._size + 6 * self.in_margin, self._room.width() / 2, self._room.height() / 2)
        centre = self._plate(0, 2 * radius, 2 * radius, rounding=radius).center()
        painter.setPen(Qt.PenStyle.NoPen)
        birds = (
            _compass(view, colour, theme.name) if isinstance(view, Perspective) else _ring(colour, theme.name)
        )
        for place, heading, length, rgba in birds:
            painter.setBrush(QColor.fromRgba(rgba))
            outline = arrow(_point(place * radius), heading.real, heading.imag, length * radius)
            painter.drawPolygon(outline.translated(centre))
        mean = mean_direction(snapshot)
        needle = _seen(view, mean) if isinstance(view, Perspective) else complex(*mean)
        painter.setBrush(QColor(theme.text))
        painter.drawEllipse(centre, radius / 14, radius / 14)
        painter.setPen(QPen(QColor(theme.text), radius / 16, c=Qt.PenCapStyle.RoundCap))
        painter.drawLine(centre, centre + _point(needle * 0.55 * radius))

    def _plate(self, side: int, width: float, height: float, rounding: float = 0) -> QRectF:
        """Room for the left or the right key. On the birds, it gets a backing."""
        corner, leftward = self._corners[side], self._upright != bool(side)
        top = corner.y() - (0 if self.in_margin and not self._upright else height)
        plate = QRectF(corner.x() - width * leftward, top, width, height)
        if not self.in_margin:
            _paint_plate(self._painter, plate, self._theme, rounding or self._size / 2)
        return plate


class _KeyBird(NamedTuple):
    """Vectors have y upward, and lengths are in radii of the wheel."""

    place: complex
    heading: complex
    length: float
    rgba: int


def _ring(colour: str, theme: str) -> list[_KeyBird]:
    colours, shades = palette(colour, theme), np.arange(0, SHADES, SHADES // 16)
    headings = np.exp(2j * np.pi * shades / SHADES).tolist()
    return [
        _KeyBird(0.77 * u, u, 0.31, rgba) for u, rgba in zip(headings, colours[shades].tolist(), strict=True)
    ]


def _compass(view: Perspective, colour: str, theme: str) -> list[_KeyBird]:
    """A level ring that turns with the box, and a bird that climbs and one that dives."""
    shades = np.r_[np.arange(0, SHADES, SHADES // 16), 0, 0].astype(np.uint16)
    climbs = np.r_[np.zeros(16), 1, -1].astype(np.float32)
    nearest = at_depth(climbing(shades, climbs), np.full(len(shades), 1.25, np.float32))
    birds = []
    for shade, climb, rgba in zip(
        shades, climbs, palette(colour, theme, True)[nearest].tolist(), strict=True
    ):
        angle = math.tau * shade / SHADES
        seen = 1j * climb or _seen(view, (math.cos(angle), math.sin(angle), 0))
        birds.append(_KeyBird(0.77 * seen, seen / abs(seen), 0.12 + 0.17 * abs(seen), rgba))
    return birds


def _seen(view: Perspective, vector: Sequence[float]) -> complex:
    """As from the camera, but never so low that the ring closes or so high that it hides the poles."""
    elevation = math.copysign(min(max(abs(view.elevation), 0.45), 0.65), view.elevation)
    right, down, _ = axes_of(view.azimuth, elevation) @ vector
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


def _point(vector: complex) -> QPointF:
    return QPointF(vector.real, -vector.imag)


def paint_caption(painter: QPainter, area: QRectF, text: str, theme: Theme, size: float) -> None:
    """Its end tells two flocks apart, so it takes smaller type, and then more lines, before it is cut."""

    def fitting(lines: list[str]) -> float:
        widest = max(text_width(line, font(size, bold=True)) for line in lines)
        return min(size, math.floor(size * area.width() / (widest + 2.6 * size)))

    lines = [text]
    if fitting(lines) < 0.8 * size:
        lines = text.split(", ", 2)
    size = max(fitting(lines), _SMALLEST_TYPE)
    face = font(size, bold=True)
    width = min(max(text_width(line, face) for line in lines) + 1.6 * size, area.width() - size)
    plate = QRectF(
        area.center().x() - width / 2, area.top() + 0.6 * size, width, (0.7 + 1.3 * len(lines)) * size
    )
    _paint_plate(painter, plate, theme, size)
    for number, line in enumerate(lines):
        row = QRectF(plate.left() + size / 2, plate.top() + 1.3 * number * size, width - size, 2 * size)
        write(painter, row, line, face, theme.text, CENTRE)


def _paint_plate(painter: QPainter, plate: QRectF, theme: Theme, rounding: float) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(faded(theme.window, 0.88))
    painter.drawRoundedRect(plate, rounding, rounding)
