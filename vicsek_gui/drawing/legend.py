"""The keys in the canvas's corners: what the colours mean, how large R is, and which flock this is."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from vicsek_gui.drawing.birds import arrow
from vicsek_gui.drawing.camera import View
from vicsek_gui.drawing.colours import crowded, faded, palette
from vicsek_gui.drawing.raster import SHADES
from vicsek_gui.drawing.text import CENTRE, RIGHT, font, width_of, write
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.model.snapshot import Snapshot


def paint_colour_key(
    painter: QPainter, corner: QPointF, snapshot: Snapshot, colour: str, theme: Theme, size: float
) -> None:
    """Above and to the right of `corner`. `size` is the height of the type."""
    colours = palette(colour, theme.name).tolist()
    if colour == "neighbours":
        plate = QRectF(corner.x(), corner.y() - 4.6 * size, 10 * size, 4.6 * size)
        _paint_scale(painter, plate, colours, snapshot, theme, size)
    else:
        _paint_wheel(painter, corner + QPointF(3, -3) * size, 3 * size, colours, snapshot, theme)


def paint_radius(
    painter: QPainter, corner: QPointF, view: View, radius: float, theme: Theme, size: float
) -> None:
    """A circle of radius R above and to the left of `corner`; a bar if there is no room for the circle."""
    length, label, face = radius * view.scale, f"R = {radius:.3g}", font(size)
    circle = length <= min(view.area.width(), view.area.height()) / 7
    if not circle and length > view.area.width() / 2:
        return
    drawing = QRectF(0, 0, 2 * length, 2 * length) if circle else QRectF(0, 0, length, size / 2)
    plate = QRectF(
        0, 0, max(drawing.width(), width_of(label, face)) + 1.4 * size, drawing.height() + 2.7 * size
    )
    plate.moveBottomRight(corner)
    drawing.moveCenter(QPointF(plate.center().x(), plate.top() + 0.7 * size + drawing.height() / 2))
    _paint_plate(painter, plate, theme, size / 2)
    painter.setPen(QPen(QColor(theme.muted), size / 10))
    if circle:
        painter.setBrush(faded(theme.muted, 0.1))
        painter.drawEllipse(drawing)
        painter.drawLine(drawing.center(), drawing.center() + QPointF(length, 0))
    else:
        middle = QPointF(0, drawing.height() / 2)
        painter.drawLine(drawing.topLeft() + middle, drawing.topRight() + middle)
        painter.drawLine(drawing.topLeft(), drawing.bottomLeft())
        painter.drawLine(drawing.topRight(), drawing.bottomRight())
    write(painter, plate.adjusted(0, plate.height() - 2 * size, 0, 0), label, face, theme.muted, CENTRE)


def paint_caption(painter: QPainter, area: QRectF, text: str, theme: Theme, size: float) -> None:
    face = font(size, bold=True)
    plate = QRectF(0, 0, min(width_of(text, face) + 1.6 * size, area.width() - size), 2 * size)
    plate.moveCenter(QPointF(area.center().x(), area.top() + 1.6 * size))
    _paint_plate(painter, plate, theme, size)
    write(painter, plate.adjusted(size / 2, 0, -size / 2, 0), text, face, theme.text, CENTRE)


def _paint_plate(painter: QPainter, plate: QRectF, theme: Theme, rounding: float) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(faded(theme.window, 0.88))
    painter.drawRoundedRect(plate, rounding, rounding)


def _paint_wheel(
    painter: QPainter, centre: QPointF, radius: float, colours: list[int], snapshot: Snapshot, theme: Theme
) -> None:
    """A ring of birds that fly outward, and a needle along the mean heading whose length is the order."""
    half = QPointF(radius, radius)
    _paint_plate(painter, QRectF(centre - half, centre + half), theme, radius)
    for shade in range(0, SHADES, SHADES // 16):
        hx, hy = math.cos(math.tau * shade / SHADES), math.sin(math.tau * shade / SHADES)
        painter.setBrush(QColor(colours[shade]))
        painter.drawPolygon(arrow(centre + QPointF(hx, -hy) * 0.77 * radius, hx, hy, 0.31 * radius))
    hx, hy = math.cos(snapshot.mean_heading), math.sin(snapshot.mean_heading)
    painter.setBrush(QColor(theme.text))
    painter.drawEllipse(centre, radius / 14, radius / 14)
    painter.setPen(QPen(QColor(theme.text), radius / 16, c=Qt.PenCapStyle.RoundCap))
    painter.drawLine(centre, centre + QPointF(hx, -hy) * (0.55 * radius * snapshot.order))


def _paint_scale(
    painter: QPainter, plate: QRectF, colours: list[int], snapshot: Snapshot, theme: Theme, size: float
) -> None:
    _paint_plate(painter, plate, theme, size / 2)
    row = QRectF(plate.left() + 0.7 * size, plate.top() + 0.3 * size, plate.width() - 1.4 * size, 1.35 * size)
    for k in range(9):
        painter.setBrush(QColor(colours[k * (SHADES - 1) // 8]))
        centre = QPointF(row.left() + (k + 0.5) / 9 * row.width(), plate.center().y())
        painter.drawPolygon(arrow(centre, 0, 1, 1.1 * size))
    write(painter, row, "neighbours", font(size), theme.muted, CENTRE)
    row.translate(0, 2.7 * size)
    most = crowded(snapshot.parameters)
    write(painter, row, "1", font(size), theme.muted)
    write(painter, row, f"{most:,}{'+' * (most < snapshot.parameters.n)}", font(size), theme.muted, RIGHT)
