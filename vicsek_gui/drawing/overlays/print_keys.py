"""The colour key and the scale bar of a figure for print. Lengths follow from the font size."""

import math
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QPainter

from vicsek_gui.drawing.camera import View, in_formation
from vicsek_gui.drawing.colours import colouring
from vicsek_gui.drawing.overlays.legend import WheelArrow, colour_scale, paint_wheel_arrows, wheel_arrows
from vicsek_gui.drawing.perspective import Perspective
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.drawing.scenery import wakes
from vicsek_gui.drawing.text import CENTRE, font, text_width, write
from vicsek_gui.scenarios.look import memory_shown

_WHEEL_RADIUS = 1.7
"""In font sizes."""


class ColourKey(NamedTuple):
    """A title, and either a wheel of arrows or a row of colours with their labels."""

    title: str
    wheel: tuple[WheelArrow, ...] = ()
    colours: tuple[int, ...] = ()
    labels: tuple[str, ...] = ()

    def size(self, font_size: float) -> QSizeF:
        title = text_width(self.title, font(font_size)) + 0.6 * font_size
        if self.wheel:
            return QSizeF(title + 2 * _WHEEL_RADIUS * font_size, 2 * _WHEEL_RADIUS * font_size)
        return QSizeF(title + self._strip_width(font_size) + 2 * self._overhang(font_size), 2.2 * font_size)

    def paint(self, painter: QPainter, area: QRectF, font_size: float, ink: str) -> None:
        """`area` has the key's `size`."""
        face = font(font_size)
        if self.wheel:
            radius = _WHEEL_RADIUS * font_size
            paint_wheel_arrows(painter, self.wheel, area.topLeft() + QPointF(radius, radius), radius)
            write(painter, area.adjusted(2 * radius + 0.4 * font_size, 0, 0, 0), self.title, face, ink)
            return
        write(painter, QRectF(area.topLeft(), QSizeF(area.width(), font_size)), self.title, face, ink)
        width = self._strip_width(font_size)
        left, pitch = area.right() - self._overhang(font_size) - width, width / len(self.colours)
        for index, (colour, label) in enumerate(zip(self.colours, self.labels, strict=True)):
            # Each reaches to the end, under the next: a PDF viewer shows a seam between patches that abut.
            patch = QRectF(left + index * pitch, area.top(), width - index * pitch, font_size)
            painter.fillRect(patch, QColor(colour))
            line = QRectF(0, patch.bottom(), width, 1.3 * font_size)
            write(painter, line.translated(patch.left() + (pitch - width) / 2, 0), label, face, ink, CENTRE)

    def _strip_width(self, font_size: float) -> float:
        return min(len(self.colours), 6) * 1.1 * font_size

    def _overhang(self, font_size: float) -> float:
        """How far the labels at the ends reach beyond the strip."""
        widest = max(text_width(label, font(font_size)) for label in self.labels)
        return max(widest - self._strip_width(font_size) / len(self.colours), 0) / 2


def colour_key(scene: Scene, view: View | Perspective) -> ColourKey | None:
    """None where the colours mean nothing."""
    snapshot = scene.snapshot
    assert snapshot
    colour = colouring(scene.look, snapshot)
    if in_formation(snapshot.parameters):
        air = tuple(wakes.key_colours(scene.theme))
        return ColourKey("air", (), air, ("sinks", *[""] * (len(air) - 2), "rises"))
    if scale := colour_scale(snapshot, colour, scene.theme.name):
        return ColourKey(memory_shown(colour) or colour, (), tuple(scale[0]), tuple(scale[1]))
    if colour.startswith("heading"):
        return ColourKey("heading", tuple(wheel_arrows(view, colour, scene.theme.name)))
    return None


class ScaleBar(NamedTuple):
    length: float
    """On the page."""
    label: str

    def size(self, font_size: float) -> QSizeF:
        return QSizeF(
            self.length + text_width(self.label, font(font_size)) + 0.5 * font_size, 1.4 * font_size
        )

    def paint(self, painter: QPainter, area: QRectF, font_size: float, ink: str) -> None:
        """The bar ends at the right of `area`, with its label before it."""
        write(painter, area, self.label, font(font_size), ink)
        thickness = font_size / 5
        bar = QRectF(area.right() - self.length, area.center().y() - thickness / 2, self.length, thickness)
        painter.fillRect(bar, QColor(ink))


def scale_bar(scale: float, longest: float, in_radii: bool) -> ScaleBar:
    """The longest bar of 1, 2 or 5 times a power of ten. `scale` is the page's length of one model unit.

    `in_radii` says that R is that unit.
    """
    most = longest / scale
    power = 10.0 ** math.floor(math.log10(most))
    units = power * max(digit for digit in (1, 2, 5) if digit * power <= most * (1 + 1e-9))
    unit = "R" if in_radii else "unit" if units == 1 else "units"
    return ScaleBar(round(units * scale, 3), f"{units:,.10g} {unit}")
