"""All that is in the box besides the flock: its edge, wind, obstacles, predators and the stir."""

import math

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from vicsek_gui.compiler.vectors import Vector
from vicsek_gui.drawing.camera import View
from vicsek_gui.drawing.colours import faded
from vicsek_gui.drawing.perspective import Perspective
from vicsek_gui.drawing.shapes import set_fill, to_point
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.model.rules.whirl import stir_radius
from vicsek_gui.model.rules.wind import wind_at
from vicsek_gui.model.snapshot import Snapshot

_HALF_HAWK = [(0.5, 0), (0.3, 0.09), (0.24, 0.3), (-0.2, 0.72), (-0.02, 0.24), (-0.14, 0.08), (-0.52, 0.17)]
HAWK = [*_HALF_HAWK, (-0.44, 0), *[(ahead, -aside) for ahead, aside in _HALF_HAWK[:0:-1]]]
_MAX_FEAR_RINGS = 11
_DUSK_HAWK = "#140d1c"


def paint_edge(painter: QPainter, view: View, boundary: str, theme: Theme) -> None:
    """The box's border: solid for walls, and a hairline if it is periodic."""
    if boundary == "open":
        return
    width, colour = (3, theme.muted) if boundary == "walls" else (1, theme.line)
    inner = view.box
    outer = inner.adjusted(-width, -width, width, width)
    near = view.area.adjusted(-width, -width, width, width)
    for left, top in ((outer.left(), outer.top()), (inner.right(), inner.bottom())):
        for side in (
            QRectF(left, outer.top(), width, outer.height()),
            QRectF(outer.left(), top, outer.width(), width),
        ):
            painter.fillRect(side.intersected(near), QColor(colour))


def paint_ground(painter: QPainter, view: View, theme: Theme) -> None:
    """A grid of dots fixed to the ground, without which a followed flock would seem to hover."""
    sides = view.width, view.height
    step_x, step_y = (side / 2 ** round(math.log2(side * view.scale / 80)) for side in sides)
    centre, area = view.area.center(), view.drawn
    xs = _grid_lines(
        centre.x() - view.x % step_x * view.scale, step_x * view.scale, area.left(), area.right()
    )
    ys = _grid_lines(
        centre.y() + view.y % step_y * view.scale, step_y * view.scale, area.top(), area.bottom()
    )
    colour = QColor(theme.line)
    for x in xs:
        for y in ys:
            painter.fillRect(QRectF(x - 1, y - 1, 2, 2), colour)


def paint_wind(painter: QPainter, view: View, snapshot: Snapshot, theme: Theme) -> None:
    """A lattice of open arrows, whose length is the wind's speed there."""
    p, area = snapshot.parameters, view.drawn
    if not p.wind and not p.gusts:
        return
    gap = max(math.sqrt(area.width() * area.height() / 140), max(area.width(), area.height()) / 40, 30)
    xs = _grid_lines(area.center().x(), gap, area.left(), area.right())
    ys = _grid_lines(area.center().y(), gap, area.top(), area.bottom())
    points = [QPointF(x, y) for x in xs for y in ys]
    x, y = np.array([view.to_model(point) for point in points]).reshape(-1, 2).T.copy()
    paint_wind_arrows(painter, points, winds_at(snapshot, x, y), gap, theme)


def winds_at(snapshot: Snapshot, x: NDArray, y: NDArray) -> NDArray:
    """The (n, 2) wind at n positions, scaled to about 1 where it is strong."""
    p = snapshot.parameters
    winds = np.transpose(wind_at(Vector([x, y]), p, snapshot.seed, snapshot.step)) / (p.wind + 1.3 * p.gusts)
    return winds.clip(-1.5, 1.5)


def paint_wind_arrows(
    painter: QPainter, points: list[QPointF], winds: NDArray, gap: float, theme: Theme
) -> None:
    lines = []
    for point, (wx, wy) in zip(points, winds.tolist(), strict=True):
        ahead, aside = QPointF(wx, -wy) * (0.32 * gap), QPointF(wy, wx) * (0.07 * gap)
        tip, barb = point + ahead, point + ahead * 0.62
        lines += [QLineF(point - ahead, tip), QLineF(barb + aside, tip), QLineF(barb - aside, tip)]
    painter.setPen(QPen(faded(theme.muted, 0.5), 1.2))
    painter.drawLines(lines)


def paint_obstacles(painter: QPainter, view: View, snapshot: Snapshot, theme: Theme) -> None:
    set_fill(painter, QColor(theme.line), QPen(QColor(theme.muted), 1.5))
    for x, y, radius in snapshot.parameters.obstacles:
        pixels = min(max(radius * view.scale - 0.75, 1), 1e6)
        for centre in _visible(view, view.images(x, y), pixels):
            painter.drawEllipse(centre, pixels, pixels)


def paint_predators(
    painter: QPainter, view: View | Perspective, snapshot: Snapshot, theme: Theme, length: float, dusk: bool
) -> None:
    """Hawks, each in the ring within which birds flee it. The pointer's is in the accent colour."""
    p = snapshot.parameters
    hawks = [(row, theme.warning) for row in snapshot.predators.tolist()]
    if p.pointer_predator:
        hawks.append(([*p.pointer_predator, 0.0, 1.0], theme.accent))
    length = min(max(1.9 * length, 12 if dusk else 24), 130)
    ringed = len(hawks) <= _MAX_FEAR_RINGS and not dusk
    for row, colour in hawks:
        centres, magnification, ahead, aside = _project_predator(view, row)
        fear, size = p.fear_radius * view.scale * magnification, length * magnification
        if ringed and fear < max(view.area.width(), view.area.height()) / 2:
            set_fill(painter, faded(colour, 0.06), QPen(faded(colour, 0.45), 1))
            for centre in _visible(view, centres, fear):
                painter.drawEllipse(centre, fear, fear)
        outline, fill = (_DUSK_HAWK, _DUSK_HAWK) if dusk else (colour, theme.text)
        pen = QPen(QColor(outline), 0.5 if dusk else 1.5, j=Qt.PenJoinStyle.RoundJoin)
        set_fill(painter, QColor(fill), pen)
        for centre in _visible(view, centres, size):
            painter.drawPolygon(QPolygonF([centre + (ahead * a + aside * b) * size for a, b in HAWK]))


def _project_predator(
    view: View | Perspective, row: list[float]
) -> tuple[list[QPointF], float, QPointF, QPointF]:
    """A predator's positions on the page, its magnification, and its forward and sideways vectors."""
    if isinstance(view, View):
        x, y, hx, hy = row
        return view.images(x, y), 1.0, QPointF(hx, -hy), QPointF(hy, hx)
    projected = view.project(view.offsets(row[:3]))
    ahead = complex(*view.along(projected, row[3:])[:, 0]) or 1e-9
    along = QPointF(ahead.real, ahead.imag) / abs(ahead)
    shortened = along * (0.45 + 0.55 * min(abs(ahead), 1))
    return view.images(*row[:3]), float(projected[2, 0]), shortened, QPointF(-along.y(), along.x())


def _visible(view: View | Perspective, points: list[QPointF], reach: float) -> list[QPointF]:
    near = view.drawn.adjusted(-reach, -reach, reach, reach)
    return [point for point in points if near.contains(point)]


def paint_stir(painter: QPainter, view: View, snapshot: Snapshot, theme: Theme) -> None:
    """Three arms that turn anticlockwise, out to the edge of the whirl."""
    if not snapshot.parameters.stir:
        return
    radius = min(stir_radius(snapshot.parameters) * view.scale, 1e6)
    x, y = snapshot.parameters.stir
    along = np.linspace(0.12, 1, 24)
    for centre in _visible(view, view.images(x, y), radius):
        set_fill(painter, faded(theme.accent, 0.07), QPen(faded(theme.accent, 0.5), 1))
        painter.drawEllipse(centre, radius, radius)
        painter.setPen(QPen(faded(theme.accent, 0.8), 2, c=Qt.PenCapStyle.RoundCap))
        for arm in range(3):
            spiral = radius * along * np.exp(1j * (arm * math.tau / 3 + snapshot.step * 0.08 - 2.6 * along))
            painter.drawPolyline([centre + to_point(z) for z in spiral.tolist()])


def _grid_lines(through: float, gap: float, low: float, high: float) -> list[float]:
    return np.arange(low + (through - low) % gap, high, gap).tolist()
