"""The arrows: sprites when small, exact outlines when large, and polygons for print."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from vicsek_gui.drawing import raster
from vicsek_gui.drawing.camera import View
from vicsek_gui.drawing.colours import faded, palette, shades_of, turns_of
from vicsek_gui.drawing.layer import MOST_BIRDS, Layer
from vicsek_gui.drawing.raster import ANGLES, NOTCH, REACH, SHIFTS, TAIL, TIP, WING
from vicsek_gui.drawing.spans import SPAN
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot

_LONGEST_SPRITE = 13.0
_SIZE_LEVELS = 11
_SMALLEST_SIZE = 0.3
"""A bird whose radius factor is near zero must still be seen."""
_SPRITE_BUDGET, _OUTLINE_BUDGET = 15e6, 6e6
"""The most that the squares of all lengths may add up to. Arrows shrink to this in a crowd."""
MOST_POLYGONS = 50_000


def arrow_length(parameters: Parameters, view: View) -> float:
    """On the page, at size 1. It grows a little more slowly than the gaps between evenly spread birds."""
    gap = math.sqrt(parameters.area / max(parameters.n, 300))
    return min(1.65 * (gap * max(view.scale, view.fitted / 2)) ** 0.75, 110.0)


class Birds:
    """The birds that fall on a layer."""

    def __init__(self, snapshot: Snapshot, layer: Layer, length: float, colour: str, theme: Theme) -> None:
        self._snapshot, self._layer, self._theme = snapshot, layer, theme
        largest = 1 + snapshot.parameters.radius_spread
        length = max(length * layer.density, 0.8)
        crowd = max(layer.crowd(snapshot, REACH * length * largest), 1)
        share = min(MOST_BIRDS / crowd, 1.0)
        cost = crowd * share * largest
        as_sprites = min(math.sqrt(_SPRITE_BUDGET / cost), _LONGEST_SPRITE)
        self._length = min(length, max(as_sprites, math.sqrt(_OUTLINE_BUDGET / cost)))
        self._x, self._y, self._rows = layer.birds(snapshot, REACH * self._length * largest + 1, share)
        self.count = len(self._rows)
        self._turns = turns_of(snapshot, self._rows)
        self._shades = shades_of(snapshot, self._rows, self._turns, colour)
        self._palette = palette(colour, theme.name)
        self._rim = min(self._length / 22, 1.5 * layer.density)

    def blend(self) -> None:
        pixels = self._layer.pixels
        if self._length > _LONGEST_SPRITE:
            raster.draw_arrows(pixels, self._outlines(), self._rim, QColor(self._theme.canvas).rgba())
            return
        levels = np.zeros(len(self._rows), np.uint8)
        sizes: tuple[float, ...] = (1.0,)
        if self._snapshot.sizes is not None:
            sizes = tuple(np.linspace(_SMALLEST_SIZE, 2, _SIZE_LEVELS).round(2))
            nearest = (self._sizes() - _SMALLEST_SIZE) / (sizes[1] - sizes[0]) + 0.5
            levels = nearest.astype(np.uint8)
        sprites = _sprites(round(self._length, 1), sizes, pixels.shape[1])
        birds = self._x, self._y, self._turns, self._shades, levels
        raster.stamp_sprites(pixels, birds, self._palette, sprites)

    def paint_polygons(self, painter: QPainter) -> None:
        painter.save()
        painter.setTransform(self._layer.to_page, combine=True)
        rim = QPen(faded(self._theme.canvas, 0.6), self._rim / 2)
        painter.setPen(rim if self._length > _LONGEST_SPRITE else QPen(Qt.PenStyle.NoPen))
        for x, y, hx, hy, length, colour in zip(*(a.tolist() for a in self._outlines()), strict=True):
            painter.setBrush(QColor.fromRgba(colour))
            painter.drawPolygon(arrow(QPointF(x, y), hx, hy, length))
        painter.restore()

    def _sizes(self) -> NDArray[np.float32]:
        if self._snapshot.sizes is None:
            return np.ones(len(self._rows), np.float32)
        return self._snapshot.sizes.take(self._rows).clip(_SMALLEST_SIZE, 2)

    def _outlines(self) -> tuple[NDArray, ...]:
        hx, hy = self._snapshot.hx.take(self._rows), self._snapshot.hy.take(self._rows)
        return self._x, self._y, hx, hy, self._sizes() * np.float32(self._length), self._palette[self._shades]


def arrow(centre: QPointF, hx: float, hy: float, length: float) -> QPolygonF:
    """The outline of a bird whose heading in the model is (hx, hy)."""
    ahead, aside = QPointF(hx, -hy) * length, QPointF(hy, hx) * length
    corners = (TIP, 0), (TAIL, WING), (NOTCH, 0), (TAIL, -WING)
    return QPolygonF([centre + ahead * a + aside * b for a, b in corners])


@lru_cache(maxsize=4)
def _sprites(length: float, sizes: tuple[float, ...], stride: int) -> tuple:
    def reach_of(size: float) -> int:
        return math.ceil(REACH * length * size + 0.5)

    reach = reach_of(max(sizes))
    shape = len(sizes), ANGLES * SHIFTS**2, (2 * reach + 1) * (2 * reach // SPAN + 1)
    offsets, alphas = np.zeros(shape, np.uint32), np.zeros((*shape, SPAN), np.uint8)
    counts = np.zeros(len(sizes), np.uint64)
    for level, size in enumerate(sizes):
        own = reach_of(size)
        counts[level] = raster.fill_sprites(float(length * size), own, stride, offsets[level], alphas[level])
        offsets[level] += (reach - own) * (stride + 1)
    # Short lists are padded with transparent spans: a loop of one length is quicker than an exact one.
    longest = counts.max()
    return offsets[:, :, :longest].copy(), alphas[:, :, :longest].copy(), counts, reach
