"""One bird's rule, drawn over the flock. Each arrow has a letter as well as a colour."""

import cmath
import math
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from vicsek_gui.drawing.birds import arrow, arrow_length
from vicsek_gui.drawing.colours import faded
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.model.explanation import Explanation
from vicsek_gui.model.further_rules import STEERING
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.window.flock_view.canvas import FlockCanvas
from vicsek_gui.window.one_bird.typesetting import maths_font
from vicsek_gui.window.widgets.style import Style

_LARGEST_CIRCLE = 20_000
"""In pixels. A larger one is far out of sight."""


class Inks(NamedTuple):
    alignment: str
    pull: str
    wish: str
    noise: str
    result: str

    @classmethod
    def of(cls, theme: Theme) -> "Inks":
        return cls(theme.curves[0], theme.curves[2], theme.curves[3], theme.curves[1], theme.text)


def further_rules_steer(p: Parameters) -> bool:
    return any(is_on(p) for is_on, _ in STEERING)


class RuleOverlay:
    def __init__(self, told: Explanation, style: Style, canvas: FlockCanvas) -> None:
        self._told, self._style, self._canvas = told, style, canvas
        self._inks, self._line = Inks.of(style.theme), style.size / 6

    def __call__(self, painter: QPainter, to_pixels: Callable[[float, float], list[QPointF]]) -> None:
        told = self._told
        images = to_pixels(told.position.real, told.position.imag)
        self._paint_sight(painter, images)
        self._paint_neighbours(painter, images)
        painter.translate(images[0])
        self._paint_sum(painter, 0.27 * min(painter.device().width(), painter.device().height()))

    def _paint_sight(self, painter: QPainter, images: list[QPointF]) -> None:
        """Veil all that the bird cannot see. Its circle comes round again across a periodic edge."""
        told, theme, p = self._told, self._style.theme, self._told.parameters
        radius = max(abs(told.offsets), default=0) if p.nearest else told.radius
        radius = min(radius * self._canvas.pixels_per_unit, _LARGEST_CIRCLE)
        whole, seen, page = painter.clipBoundingRect(), QPainterPath(), QPainterPath()
        seen.setFillRule(Qt.FillRule.WindingFill)
        for centre in images:
            disc = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
            if disc.intersects(whole):
                seen.addPath(_sector(disc, cmath.phase(told.heading), p.view_angle))
        page.addRect(whole)
        painter.fillPath(page.subtracted(seen), faded(theme.canvas, 0.6))
        painter.strokePath(seen, QPen(QColor(theme.muted), self._line / 1.5))

    def _paint_neighbours(self, painter: QPainter, images: list[QPointF]) -> None:
        whole, scale, size = painter.clipBoundingRect(), self._canvas.pixels_per_unit, 0.25 * self._style.size
        ends = (
            (centre, centre + _point(offset * scale)) for centre in images for offset in self._told.offsets
        )
        lines = [QLineF(centre, end) for centre, end in ends if whole.contains(end)]
        painter.setPen(QPen(faded(self._style.theme.muted, 0.45), 1))
        painter.drawLines(lines)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(self._style.theme.text))
        for line in lines:
            painter.drawEllipse(line.p2(), size / 1.4, size / 1.4)

    def _paint_sum(self, painter: QPainter, reach: float) -> None:
        """The arrows share a scale. It grows when neighbours disagree, but less than their sum shrinks."""
        told, inks, p = self._told, self._inks, self._told.parameters
        blur = p.noise * told.n if told.vectorial else 0
        longest = max(
            abs(told.alignment), (abs(told.wish) + blur) / 1.4, abs(told.alignment + told.pull) / 1.4
        )
        scale = reach / max(longest, math.sqrt(longest * told.n), 0.1)
        alignment, wish = told.alignment * scale, told.wish * scale
        self._paint_noise_range(painter, wish, blur * scale, reach)
        self._arrow(painter, 0, 1.3 * reach * told.new_heading, inks.result, "θ′", dashed=True)
        if told.vectorial:
            self._arrow(painter, wish, wish + cmath.rect(blur * scale, told.noise_angle), inks.noise, "ξ")
        if p.attraction or further_rules_steer(p):
            self._arrow(painter, 0, wish, inks.wish, "D")
            self._arrow(painter, alignment, alignment + told.pull * scale, inks.pull, "ĉ")
        self._arrow(painter, 0, alignment, inks.alignment, "A")
        painter.setPen(QPen(QColor(self._style.theme.canvas), self._line))
        painter.setBrush(QColor(self._style.theme.text))
        scene = self._canvas.flock
        own = arrow_length(p, scene.view(QRectF(self._canvas.rect()))) * scene.look.arrow_size
        length = max(self._style.em(2.6), own * (1.6 if scene.presenting else 1.15))
        painter.drawPolygon(arrow(QPointF(), told.heading.real, told.heading.imag, length))

    def _paint_noise_range(self, painter: QPainter, wish: complex, blur: float, reach: float) -> None:
        p, ink = self._told.parameters, self._inks.noise
        painter.setPen(QPen(faded(ink, 0.8), self._line / 2))
        painter.setBrush(faded(ink, 0.16))
        if self._told.vectorial:
            painter.drawEllipse(_point(wish), blur, blur)
        elif p.noise:  # The whole range of angular noise, or one σ either way.
            width = 2 * (p.noise_radians or 0) if p.noise_type == "gaussian" else math.tau * p.noise
            disc = QRectF(-1.15 * reach, -1.15 * reach, 2.3 * reach, 2.3 * reach)
            painter.drawPath(_sector(disc, cmath.phase(wish or self._told.heading), width))

    def _arrow(
        self, painter: QPainter, tail: complex, tip: complex, ink: str, letter: str, dashed: bool = False
    ) -> None:
        length, size = abs(tip - tail), self._style.size
        if length < 2:
            return
        along, head = (tip - tail) / length, min(size, length)
        halo = QPen(QColor(self._style.theme.canvas), size / 2.2, j=Qt.PenJoinStyle.RoundJoin)
        if not dashed:
            painter.setPen(halo)
            painter.drawLine(_point(tail), _point(tip - head * along / 2))
        pen = QPen(QColor(ink), self._line * (1 if dashed else 1.5))
        pen.setStyle(Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
        painter.setPen(pen)
        painter.drawLine(_point(tail), _point(tip - head * along))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(ink))
        painter.drawPolygon(
            [_point(tip + head * along * corner) for corner in (0, -1.1 + 0.42j, -1.1 - 0.42j)]
        )
        # The wish often lies along the alignment, so their letters go on opposite sides.
        aside = along * size * 1.15 * (-1j if letter == "D" else 1j)
        place = tip + along * size * 1.1 if dashed else tail + 0.62 * (tip - tail) + aside
        text = QPainterPath()
        text.addText(0, 0, maths_font(1.6 * size, bold=letter in "ADĉ"), letter)
        text.translate(_point(place) - text.boundingRect().center())
        painter.strokePath(text, halo)
        painter.fillPath(text, QColor(ink))


def _point(vector: complex) -> QPointF:
    return QPointF(vector.real, -vector.imag)


def _sector(disc: QRectF, middle: float, width: float) -> QPainterPath:
    path = QPainterPath()
    if width >= math.tau:
        path.addEllipse(disc)
    else:
        path.moveTo(disc.center())
        path.arcTo(disc, math.degrees(middle - width / 2), math.degrees(width))
        path.closeSubpath()
    return path
