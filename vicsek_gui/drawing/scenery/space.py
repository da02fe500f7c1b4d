"""What stands in space besides the flock: the box, the ground, pillars and the wind."""

import itertools
import math

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPen

from vicsek_gui.drawing.colours import faded, mixed
from vicsek_gui.drawing.perspective import Perspective
from vicsek_gui.drawing.scenery.plane import paint_wind_arrows, winds_at
from vicsek_gui.drawing.shapes import convex_hull, set_fill
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.model.snapshot import Snapshot

_CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))
_EDGES = np.array([(a, b) for a, b in itertools.combinations(_CORNERS, 2) if np.abs(a - b).sum() == 1])
_RING = np.exp(2j * np.pi * np.arange(49) / 48)
_GROUND_MARKS = 16
"""From the middle of the ground to where it has faded away."""


def paint_box(painter: QPainter, view: Perspective, boundary: str, theme: Theme, front: bool) -> None:
    """The box's edges in front of the birds; or those behind them, and the floor's grid."""
    low = view.corner - view.target
    facing = np.array([view.eye < view.corner, view.eye > view.corner + view.sides])
    starts, ends = _EDGES[:, 0], _EDGES[:, 1]
    before = (facing[starts, np.arange(3)] & (starts == ends)).any(axis=1)
    if not front:
        _paint_floor(painter, view, theme)
    colour = faded(theme.muted, (0.5 if front else 0.28) * (1.8 if boundary == "walls" else 1))
    painter.setPen(QPen(colour, 2 if boundary == "walls" and front else 1))
    painter.drawLines(view.lines(*((low + part[before == front] * view.sides).T for part in (starts, ends))))


def _paint_floor(painter: QPainter, view: Perspective, theme: Theme) -> None:
    """The grid is fixed in the world, so it scrolls through a periodic box that follows the flock."""
    low, starts, ends = view.corner - view.target, [], []
    for axis in (0, 1):
        count = max(round(8 * view.sides[axis] / view.sides[:2].max()), 1)
        marks = (np.arange(count) / count * view.sides[axis] - view.corner[axis]) % view.sides[axis]
        starts.append(low + np.outer(marks, np.eye(3)[axis]))
        ends.append(starts[-1] + np.eye(3)[1 - axis] * view.sides)
    painter.setPen(QPen(faded(theme.muted, 0.15), 1))
    painter.drawLines(view.lines(np.vstack(starts).T, np.vstack(ends).T))


def paint_ground(painter: QPainter, view: Perspective, theme: Theme) -> None:
    """A grid of dots below a flock in open space, without which it would seem to hover."""
    gap = 2.0 ** round(math.log2(view.distance / _GROUND_MARKS))
    steps = np.arange(-_GROUND_MARKS, _GROUND_MARKS + 1) * gap
    x, y = (grid.ravel() for grid in np.meshgrid(steps - view.target[0] % gap, steps - view.target[1] % gap))
    projected = view.project([x, y, np.full(len(x), -0.25 * view.distance)])
    strength = (1 - np.hypot(x, y) / (0.7 * view.distance)) * (projected[2] > 0)
    painter.setPen(Qt.PenStyle.NoPen)
    for left, top, magnification, share in np.vstack([projected, strength])[:, strength > 0].T.tolist():
        mark = QRectF(left - magnification, top - magnification, 2 * magnification, 2 * magnification)
        painter.fillRect(mark, faded(theme.muted, 0.6 * share))


def paint_wind(painter: QPainter, view: Perspective, snapshot: Snapshot, theme: Theme) -> None:
    """Arrows on the floor: the wind is level, and the same at every height."""
    if not snapshot.parameters.wind and not snapshot.parameters.gusts:
        return
    gap = view.sides[:2].max() / 8
    low = -view.sides / 2 if snapshot.parameters.boundary == "open" else view.corner - view.target
    marks = (np.arange(min(gap, side) / 2, side, gap) for side in view.sides[:2])
    x, y = (grid.ravel() for grid in np.meshgrid(*marks))
    offsets = np.array([x, y, 0 * x]) + low[:, None]
    positions = offsets[:2] + view.target[:2, None]
    winds = winds_at(snapshot, *(positions % view.sides[:2, None] if view.periodic else positions))
    projected = view.project(offsets)
    across, down = view.along(projected, [*winds.T, 0 * x]) * projected[2]
    points = [QPointF(*point) for point in projected[:2].T.tolist()]
    paint_wind_arrows(painter, points, np.column_stack([across, -down]), gap * view.scale, theme)


def _pillars(view: Perspective, snapshot: Snapshot) -> list[tuple[complex, float, float, float]]:
    """The centre, radius, foot and top of each, from the target; the furthest first."""
    # In open space a pillar has no end, and is drawn as tall as the picture.
    foot, top = -view.distance / 4, view.distance / 4
    if snapshot.parameters.boundary != "open":
        foot = view.corner[2] - view.target[2]
        top = foot + view.sides[2]
    pillars = [
        (complex(*view.offsets((x, y, 0))[:2, 0]), min(radius, 1e3 * view.distance), foot, top)
        for x, y, radius in snapshot.parameters.obstacles
    ]
    eye = complex(*(view.eye - view.target)[:2])
    return sorted(pillars, key=lambda pillar: -abs(pillar[0] - eye))


def behind_pillars(view: Perspective, snapshot: Snapshot, offsets: NDArray[np.float32]) -> NDArray[np.bool_]:
    """Whether the line from the eye to each offset passes through a pillar."""
    eye = (view.eye - view.target).astype(np.float32)
    x, y, z = offsets - eye[:, None]
    square, hidden = x * x + y * y + np.float32(1e-20), np.zeros(len(x), bool)
    for centre, radius, foot, top in _pillars(view, snapshot):
        cx, cy = centre.real - eye[0], centre.imag - eye[1]
        miss = np.square(x * cy - y * cx)
        rows = np.flatnonzero(miss < square * radius**2)
        middle = (x[rows] * cx + y[rows] * cy) / square[rows]
        half = np.sqrt(np.maximum(radius**2 - miss[rows] / square[rows], 0) / square[rows])
        enters, leaves = np.maximum(middle - half, 0), np.minimum(middle + half, 1)
        heights = eye[2] + z[rows] * np.array([enters, leaves])
        hidden[rows] |= (enters < leaves) & (heights.min(axis=0) < top) & (heights.max(axis=0) > foot)
    return hidden


def paint_pillars(painter: QPainter, view: Perspective, snapshot: Snapshot, theme: Theme) -> None:
    """Obstacles as translucent cylinders, so that the birds behind them stay visible."""

    for centre, radius, foot, top in _pillars(view, snapshot):
        rim = centre + radius * _RING
        lower, upper = (np.array([rim.real, rim.imag, np.full(len(rim), height)]) for height in (foot, top))
        points = np.hstack(view.segments(lower, upper)[:2])[:2].T.astype(float)
        if len(points) < 4:
            continue
        outline = convex_hull(points)
        shading = QLinearGradient(outline.boundingRect().topLeft(), outline.boundingRect().topRight())
        for place, light in ((0, 0.22), (0.3, 0.42), (1, 0.08)):
            shading.setColorAt(place, faded(mixed(theme.canvas, theme.muted, light), 0.82))
        set_fill(painter, shading)
        painter.drawPolygon(outline)
        painter.setPen(QPen(QColor(mixed(theme.canvas, theme.muted, 0.6)), 1))
        eye = view.eye[2] - view.target[2]
        if not foot <= eye <= top:
            end = upper if eye > top else lower
            painter.drawLines(view.lines(end[:, :-1], end[:, 1:]))
