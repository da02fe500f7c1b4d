"""One bird's rule, drawn over the flock. Each arrow has a letter as well as a colour."""

import cmath
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from vicsek_gui.drawing.camera import View
from vicsek_gui.drawing.colours import faded
from vicsek_gui.drawing.flock.birds import GOOSE, arrow
from vicsek_gui.drawing.flock.raster import WING
from vicsek_gui.drawing.perspective import Perspective
from vicsek_gui.drawing.shapes import convex_hull, set_fill, to_point
from vicsek_gui.drawing.text import maths_font
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.model.explanation import Explanation
from vicsek_gui.model.step import further_rules_steer

_LARGEST_CIRCLE = 20_000
"""In pixels. A larger one is far out of sight."""
_ANGLES = np.linspace(0, math.tau, 48, endpoint=False)


class RuleColours(NamedTuple):
    alignment: str
    pull: str
    wish: str
    noise: str
    result: str

    @classmethod
    def of(cls, theme: Theme) -> "RuleColours":
        return cls(theme.curves[0], theme.curves[2], theme.curves[3], theme.curves[1], theme.text)


def sight_radius(explanation: Explanation) -> float:
    """How far the bird sees; for one that sees nothing, how far apart birds are."""
    p, offsets = explanation.parameters, explanation.offsets
    radius = np.linalg.norm(offsets, axis=-1).max(initial=0) if p.nearest else explanation.radius
    return float(radius) or p.density ** (-1 / len(p.sides))


class RulePainter:
    """Vectors on the page are complex numbers, with y upward. `size` is the font size."""

    def __init__(
        self, painter: QPainter, view: View | Perspective, explanation: Explanation, theme: Theme, size: float
    ) -> None:
        self._painter, self._view, self._theme, self._size = painter, view, theme, size
        self._explanation = explanation
        self._colours, self._line_width = RuleColours.of(theme), size / 6
        self._seen = view.project(view.offsets(explanation.position))
        self._scale = view.scale * float(self._seen[2, 0])

    def paint(self, bird_length: float) -> None:
        images, area = self._view.images(*self._explanation.position), self._view.area
        if not images:
            return
        self._painter.save()
        self._paint_sight(images)
        self._paint_neighbours(images)
        self._painter.translate(images[0])
        self._paint_sum(0.27 * min(area.width(), area.height()))
        heading = self._project(self._explanation.heading) or 1
        length = max(2.6 * self._size, 1.15 * bird_length)
        set_fill(self._painter, QColor(self._theme.text), QPen(QColor(self._theme.canvas), self._line_width))
        along, shortened = heading / abs(heading), length * (0.4 + 0.6 * min(abs(heading), 1))
        outline = arrow(QPointF(), along.real, along.imag, shortened, WING * length)
        if self._explanation.air:
            pen = QPen(QColor(self._theme.text), self._line_width, j=Qt.PenJoinStyle.RoundJoin)
            self._painter.setPen(pen)
            outline = arrow(QPointF(), along.real, along.imag, bird_length / 2, bird_length / 2, GOOSE)
        self._painter.drawPolygon(outline)
        self._painter.restore()

    def _project(self, vector: NDArray) -> complex:
        """Project a vector of the model at the bird's position."""
        if isinstance(self._view, View):
            return complex(*vector)
        right, down = self._view.along(self._seen, vector)[:, 0].tolist()
        return complex(right, -down)

    def _paint_sight(self, images: list[QPointF]) -> None:
        """Dim all that lies outside the bird's field of view and its periodic images."""
        explanation, p, whole = self._explanation, self._explanation.parameters, self._view.drawn
        radius = sight_radius(explanation) if p.nearest else explanation.radius
        radius = min(radius * self._scale, _LARGEST_CIRCLE)
        seen, page = QPainterPath(), QPainterPath()
        seen.setFillRule(Qt.FillRule.WindingFill)
        for centre in images:
            if whole.adjusted(-radius, -radius, radius, radius).contains(centre):
                seen.addPath(self._cone(explanation.heading, p.view_angle, radius).translated(centre))
        page.addRect(whole)
        self._painter.fillPath(page.subtracted(seen), faded(self._theme.canvas, 0.6))
        self._painter.strokePath(seen, QPen(QColor(self._theme.muted), self._line_width / 1.5))

    def _cone(self, axis: NDArray, opening: float, radius: float) -> QPainterPath:
        """The outline of all directions within an angle round an axis, out to a radius."""
        axis, disc = axis / _norm(axis), QRectF(-radius, -radius, 2 * radius, 2 * radius)
        if isinstance(self._view, View) or opening >= math.pi:
            # The outline of a ball does not show a blind cone that points toward the eye or away.
            blind_shows = abs(self._project(axis)) >= 0.999 * math.sin(opening / 2)
            return _sector(disc, cmath.phase(self._project(axis)), opening if blind_shows else math.tau)

        frame = np.linalg.svd(axis[None])[2]
        off, about = (grid.ravel() for grid in np.meshgrid(np.linspace(0, opening / 2, 12), _ANGLES))
        sideways = frame[1:].T @ (np.sin(off) * [np.cos(about), np.sin(about)])
        directions = np.outer(axis, np.cos(off)) + sideways
        points = np.vstack([self._view.along(self._seen, directions).T * radius, [0, 0]])
        path = QPainterPath()
        path.addPolygon(convex_hull(points))
        path.closeSubpath()
        return path

    def _paint_neighbours(self, images: list[QPointF]) -> None:
        painter, whole, size = self._painter, self._view.drawn, 0.18 * self._size
        offsets = [to_point(self._project(offset) * self._scale) for offset in self._explanation.offsets]
        ends = ((centre, centre + offset) for centre in images for offset in offsets)
        lines = [QLineF(centre, end) for centre, end in ends if whole.contains(end)]
        painter.setPen(QPen(faded(self._theme.muted, 0.45), 1))
        painter.drawLines(lines)
        set_fill(painter, QColor(self._theme.text))
        for line in lines:
            painter.drawEllipse(line.p2(), size, size)

    def _paint_sum(self, reach: float) -> None:
        """Paint the terms of the rule as arrows on one scale, which partly makes up for a short sum."""
        explanation, colours, p = self._explanation, self._colours, self._explanation.parameters
        blur = p.noise * explanation.n if explanation.vectorial else 0
        a, d, pull = explanation.alignment, explanation.wish, explanation.pull
        longest = max(_norm(a), (_norm(d) + blur) / 1.4, _norm(a + pull) / 1.4)
        scale = reach / max(longest, math.sqrt(longest * explanation.n), 0.1)
        alignment, wish = self._project(a) * scale, self._project(d) * scale
        self._paint_noise_range(wish, blur * scale, reach)
        new_heading = 1.3 * reach * self._project(explanation.new_heading)
        self._arrow(0, new_heading, colours.result, "θ′" if p.dimensions == 2 else "u′", dashed=True)
        if explanation.vectorial:
            self._arrow(wish, wish + self._project(explanation.blur) * blur * scale, colours.noise, "ξ")
        if p.attraction or further_rules_steer(p):
            self._arrow(0, wish, colours.wish, "D")
            self._arrow(alignment, alignment + self._project(pull) * scale, colours.pull, "ĉ")
        self._arrow(0, alignment, colours.alignment, "A")

    def _paint_noise_range(self, wish: complex, blur: float, reach: float) -> None:
        painter, colour = self._painter, self._colours.noise
        explanation, p = self._explanation, self._explanation.parameters
        set_fill(painter, faded(colour, 0.16), QPen(faded(colour, 0.8), self._line_width / 2))
        if explanation.vectorial:
            painter.drawEllipse(to_point(wish), blur, blur)
        elif p.noise:  # The whole range of angular noise, or one σ either way.
            angular = p.replace(noise_type="angular") if p.noise_type == "hybrid" else p
            width = (angular.noise_radians or 0) * (2 if p.noise_type == "gaussian" else 1)
            axis = explanation.wish if _norm(explanation.wish) else explanation.heading
            painter.drawPath(self._cone(axis, width, 1.15 * reach))

    def _arrow(self, tail: complex, tip: complex, colour: str, letter: str, dashed: bool = False) -> None:
        painter, length, size = self._painter, abs(tip - tail), self._size
        if length < 2:
            return
        along, head = (tip - tail) / length, min(size, length)
        halo = QPen(QColor(self._theme.canvas), size / 2.2, j=Qt.PenJoinStyle.RoundJoin)
        if not dashed:
            painter.setPen(halo)
            painter.drawLine(to_point(tail), to_point(tip - head * along / 2))
        pen = QPen(QColor(colour), self._line_width * (1 if dashed else 1.5))
        pen.setStyle(Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
        painter.setPen(pen)
        painter.drawLine(to_point(tail), to_point(tip - head * along))
        set_fill(painter, QColor(colour))
        corners = 0, -1.1 + 0.42j, -1.1 - 0.42j
        painter.drawPolygon([to_point(tip + head * along * corner) for corner in corners])
        # The wish often lies along the alignment, so their letters go on opposite sides.
        aside = along * size * 1.15 * (-1j if letter == "D" else 1j)
        label_at = tip + along * size * 1.1 if dashed else tail + 0.62 * (tip - tail) + aside
        text = QPainterPath()
        text.addText(0, 0, maths_font(1.6 * size, bold=letter in ("A", "D", "ĉ", "u′")), letter)
        text.translate(to_point(label_at) - text.boundingRect().center())
        painter.strokePath(text, halo)
        painter.fillPath(text, QColor(colour))


def _sector(disc: QRectF, middle: float, width: float) -> QPainterPath:
    path = QPainterPath()
    if width >= math.tau:
        path.addEllipse(disc)
    else:
        path.moveTo(disc.center())
        path.arcTo(disc, math.degrees(middle - width / 2), math.degrees(width))
        path.closeSubpath()
    return path


def _norm(vector: NDArray) -> float:
    return math.hypot(*vector)
