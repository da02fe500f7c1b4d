"""The birds that fall on a layer: dots when tiny, arrows from their exact outline, and polygons for print."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF, QTransform

from vicsek_gui.drawing.camera import View, headings_of, in_formation, positions_of
from vicsek_gui.drawing.colours import Rows, at_depth, faded, palette, shades_of, taken
from vicsek_gui.drawing.flock import raster
from vicsek_gui.drawing.flock.depth_sort import far_to_near
from vicsek_gui.drawing.flock.layer import MAX_BIRDS, Layer, subsample
from vicsek_gui.drawing.flock.raster import DOT_BELOW, NOTCH, REACH, TAIL, TIP, WING
from vicsek_gui.drawing.perspective import Perspective
from vicsek_gui.drawing.scenery.space import behind_pillars
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.runtime.priority import yield_to_gui

Shape = tuple[tuple[float, float], ...]
"""Corners, in lengths ahead and half widths aside."""

MAX_POLYGONS = 50_000
_MAX_IN_SPACE = 300_000
_CROWD = 50_000
"""In space, more birds than this are sorted roughly, and drawn as plain dots if all are small."""
_MIN_RIMMED_LENGTH = 13.0
_SMALLEST_SIZE = 0.3
"""A bird whose radius factor is near zero must still be seen."""
_HEAD_ON = 0.4
"""What is left of the length of an arrow that points at the eye."""
_MEAN_FORESHORTENING = _HEAD_ON + (1 - _HEAD_ON) * math.pi / 4
_ARROW = (TIP, 0), (TAIL, 1), (NOTCH, 0), (TAIL, -1)
_HALF_GOOSE = (
    *((0.4, 0), (0.345, 0.017), (0.315, 0.025), (0.28, 0.016), (0.15, 0.02), (0.085, 0.05), (0.09, 0.12)),
    *((0.115, 0.22), (0.085, 0.31), (0.02, 0.41), (-0.075, 0.5), (-0.065, 0.4), (-0.06, 0.3), (-0.075, 0.2)),
    *((-0.085, 0.1), (-0.11, 0.055), (-0.19, 0.04), (-0.255, 0.05), (-0.285, 0)),
)
"""Ahead and aside, in wingspans."""
GOOSE = tuple((2 * ahead, 2 * side * aside) for side in (1, -1) for ahead, aside in _HALF_GOOSE[::side])
_MAX_GEESE = 150
_FILL_BUDGET = 9e6
"""The most that the squares of all lengths may add up to. Arrows shrink to this in a crowd."""


def arrow_length(parameters: Parameters, view: View | Perspective) -> float:
    """A bird's length on the page. It grows a little more slowly than the gaps between birds."""
    sides = sorted(parameters.sides)
    area = sides[-1] * sides[-2] * (1 if isinstance(view, View) else 1.5)
    gap = math.sqrt(area / max(parameters.n, 300))
    return min(1.65 * (gap * max(view.scale, view.fitted / 2)) ** 0.75, 110.0)


def _dot_axis(centre: float, period: float, scale: float, origin: float) -> tuple[np.float32, ...]:
    return tuple(np.array([centre, period, 1 / period if period else 0, scale, origin], np.float32))


_IN_PIXELS = _dot_axis(0, 0, 1, 0)


class Arrows(NamedTuple):
    """Birds ready to draw, back to front. Positions are in the layer's pixels unless all are dots.

    `lengths` and `wings` may have a single item, which is broadcast.
    """

    x: NDArray[np.float32]
    y: NDArray[np.float32]
    shades: NDArray[np.uint16]
    cos: NDArray[np.float32]
    """With `sin`, the heading on the page, y upward. Dots have none."""
    sin: NDArray[np.float32]
    lengths: NDArray[np.float32]
    wings: NDArray[np.float32]
    """Half the width."""

    def subset(self, rows: slice | NDArray) -> "Arrows":
        return Arrows._make(array[rows] if len(array) == len(self.x) else array for array in self)


class BirdPainter:
    def __init__(
        self,
        snapshot: Snapshot,
        layer: Layer,
        length: float,
        colour: str,
        theme: Theme,
        polygons: bool = False,
    ) -> None:
        """`polygons` asks for vector output. It is ignored with more than MAX_POLYGONS birds in view."""
        self._layer, self._theme, self._colour = layer, theme, colour
        self._length = max(length * layer.density, 0.8)
        self._colours = palette(colour, theme.name, snapshot.z is not None)
        self.polygons, self._axes = polygons, (_IN_PIXELS, _IN_PIXELS)
        self._shape: Shape = _ARROW
        self.hidden: Arrows | None = None
        """The birds behind a pillar. They are not in `arrows`."""
        if isinstance(layer.view, Perspective):
            self.arrows = self._arrows_3d(snapshot, layer.view)
        else:
            self.arrows = self._arrows_2d(snapshot)
        rimmed = self._length > _MIN_RIMMED_LENGTH and colour != "dusk"
        self._rim = min(self._length / 22, 1.5 * layer.density) if rimmed else 0.0

    def paint(self, painter: QPainter, arrows: Arrows) -> None:
        """Paint the layer, with any trails that are on it, and these birds on top."""
        if not self.polygons:
            self.blend(arrows)
        self._layer.paint(painter)
        if self.polygons:
            self._paint_polygons(painter, arrows)

    def blend(self, arrows: Arrows) -> None:
        pixels, dots = self._layer.pixels, len(arrows.x)
        if len(arrows.cos):
            # In space the furthest come first, and may be dots while the nearest are arrows.
            large = arrows.wings >= DOT_BELOW * WING
            dots = int(large.argmax()) if large.any() else dots
        small, rest = arrows.subset(slice(dots)), arrows.subset(slice(dots, None))
        areas = small.lengths * small.wings * np.float32(TIP - NOTCH)
        positions = tuple(map(np.ascontiguousarray, (small.x, small.y, areas)))
        raster.draw_dots(pixels, positions, self._axes, small.shades, self._colours, raster.DOT_WEIGHTS)
        outlines = rest.x, rest.y, rest.cos, rest.sin, rest.lengths, rest.wings
        arrays = tuple(map(np.ascontiguousarray, outlines))
        rim_colour = QColor(self._theme.canvas).rgba()
        raster.draw_arrows(pixels, arrays, rest.shades, self._colours, float(self._rim), rim_colour)

    def _paint_polygons(self, painter: QPainter, arrows: Arrows) -> None:
        painter.save()
        painter.setTransform(self._layer.to_page, combine=True)
        rim = QPen(faded(self._theme.canvas, 0.6), self._rim / 2)
        painter.setPen(rim if self._rim else QPen(Qt.PenStyle.NoPen))
        columns = (array.tolist() for array in np.broadcast_arrays(*arrows))
        for x, y, shade, cos, sin, length, wing in zip(*columns, strict=True):
            painter.setBrush(QColor.fromRgba(int(self._colours[shade])))
            painter.drawPolygon(arrow(QPointF(x, y), cos, sin, length, wing, self._shape))
        painter.restore()

    def _arrows_2d(self, snapshot: Snapshot) -> Arrows:
        layer, largest = self._layer, 1 + snapshot.parameters.radius_spread
        visible = max(layer.count_in_view(snapshot, REACH * self._length * largest), 1)
        share = min(MAX_BIRDS / visible, 1.0)
        self._length = min(self._length, math.sqrt(_FILL_BUDGET / (visible * share * largest)))
        self.polygons &= visible <= MAX_POLYGONS
        formation = in_formation(snapshot.parameters)
        if formation and visible <= _MAX_GEESE and self._length > _MIN_RIMMED_LENGTH:
            self.polygons, self._shape = True, GOOSE
        dots, rows = self._length < DOT_BELOW and not self.polygons, None
        if dots and share == 1 and not layer.tiled and visible > len(snapshot.x) / 3:
            # Picking out those in view would take longer than passing over the rest.
            x, y, (across, down) = snapshot.x, snapshot.y, layer.axes()
            self._axes = _dot_axis(*across), _dot_axis(*down)
        else:
            x, y, rows = layer.birds(snapshot, REACH * self._length * largest + 1, share)
        if formation:  # The length is then the wingspan, which is the same for all.
            lengths = wings = np.full(1, self._length / 2, np.float32)
        else:
            lengths = _sizes(snapshot, rows) * np.float32(self._length)
            wings = lengths * WING
        cos, sin = (axis[:0] if dots else taken(axis, rows) for axis in headings_of(snapshot))
        return Arrows(x, y, shades_of(snapshot, rows, self._colour), cos, sin, lengths, wings)

    def _arrows_3d(self, snapshot: Snapshot, view: Perspective) -> Arrows:
        layer, rows = self._layer, None
        if len(snapshot.x) > _MAX_IN_SPACE:
            rows = np.flatnonzero(subsample(snapshot.ids, _MAX_IN_SPACE / len(snapshot.x)))
        positions = [taken(axis, rows) for axis in positions_of(snapshot)]
        slabs = 255 if len(positions[0]) > _CROWD else 65_535  # A crowd needs only a rough order.
        projected, order = far_to_near(positions, view, 2 * REACH * self._length / layer.density, slabs)
        shades = shades_of(snapshot, rows, self._colour).take(order, mode="clip")
        rows = order if rows is None else rows.take(order)
        self.polygons &= len(rows) <= MAX_POLYGONS

        widths = projected[2] * _sizes(snapshot, rows)
        self._length = min(self._length, math.sqrt(_FILL_BUDGET / max(np.square(widths).sum(), 1)))
        widths *= self._length
        if len(rows) > _CROWD and widths.max() < 1.3 * DOT_BELOW:
            cos, sin, lengths = widths[:0], widths[:0], widths * _MEAN_FORESHORTENING
        else:
            cos, sin = view.along(projected, [taken(axis, rows) for axis in headings_of(snapshot)])
            cos += np.float32(1e-12)  # An arrow that points straight at the eye must still point somewhere.
            across = np.sqrt(cos * cos + sin * sin)
            lengths = widths * (_HEAD_ON + (1 - _HEAD_ON) * np.minimum(across, 1))
            cos, sin = cos / across, sin / -across
        shades = at_depth(shades, projected[2])
        arrows = Arrows(*layer.from_page(projected), shades, cos, sin, lengths, widths * WING)
        if not snapshot.parameters.obstacles:
            return arrows
        hidden = behind_pillars(view, snapshot, view.offsets(positions)).take(order)
        self.hidden = arrows.subset(hidden)
        return arrows.subset(~hidden)


def _sizes(snapshot: Snapshot, rows: Rows) -> NDArray[np.float32]:
    if snapshot.sizes is None:
        return np.ones(1, np.float32)
    return taken(snapshot.sizes, rows).clip(_SMALLEST_SIZE, 2)


def arrow(
    centre: QPointF, hx: float, hy: float, length: float, wing: float | None = None, shape: Shape = _ARROW
) -> QPolygonF:
    """The outline of a bird whose heading, with y upward, is (hx, hy)."""
    yield_to_gui()
    wing = WING * length if wing is None else wing
    transform = QTransform(hx * length, -hy * length, hy * wing, hx * wing, centre.x(), centre.y())
    return transform.map(_outline(shape))


@cache
def _outline(shape: Shape) -> QPolygonF:
    return QPolygonF([QPointF(*corner) for corner in shape])
