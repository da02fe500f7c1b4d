"""A transparent pixel buffer aligned with the output's pixels, and the culling of what lies outside it."""

import math
import operator
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRect, QRectF
from PySide6.QtGui import QImage, QPainter, QTransform

from vicsek_gui.compiler.buffers import load, set_item
from vicsek_gui.compiler.control import Variable, for_loop, if_then, tree_map
from vicsek_gui.compiler.jit import jit
from vicsek_gui.compiler.tracing import lane_indices
from vicsek_gui.compiler.vectors import Vector, any_lane, f32, f64, floor, maximum, minimum, where
from vicsek_gui.drawing.camera import View
from vicsek_gui.drawing.flock.raster import SPAN
from vicsek_gui.drawing.perspective import Perspective
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.runtime.priority import yield_to_gui

MARGIN = SPAN
"""Pixels round the image, into which the last span of an arrow may spill."""
MAX_BIRDS = 1_200_000
"""With more in view, only a share of them is drawn: there are no pixels left for the rest."""
_SAMPLE_SIZE = 8192
_GOLDEN = 2654435769
"""2³² over the golden ratio. Its multiples spread consecutive ids evenly."""


class Layer:
    def __init__(self, view: View | Perspective, to_device: QTransform) -> None:
        self.view, self.density = view, to_device.m11()
        """Pixels per unit of the page."""
        self._inner = to_device.mapRect(view.drawn).toAlignedRect()
        self._target = to_device.inverted()[0].mapRect(QRectF(self._inner))
        self.to_page = QTransform.fromTranslate(self._inner.x() - MARGIN, self._inner.y() - MARGIN)
        self.to_page *= to_device.inverted()[0]
        self._pixels: NDArray[np.uint32] | None = None
        self._height, self._width = self._inner.height() + 2 * MARGIN, self._inner.width() + 2 * MARGIN

    @property
    def pixels(self) -> NDArray[np.uint32]:
        if self._pixels is None:
            self._pixels = np.zeros((self._height, self._width), np.uint32)
        return self._pixels

    @property
    def tiled(self) -> bool:
        return isinstance(self.view, View) and self.view.tiled

    def from_page(self, points: NDArray[np.float32]) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """The pixel x and y of points whose first rows are x and y on the page."""
        origin = self.to_page.inverted()[0].map(QPointF())
        return points[0] * self.density + origin.x(), points[1] * self.density + origin.y()

    def count_in_view(self, snapshot: Snapshot, reach: float) -> int:
        """About how many birds are within `reach` pixels of the image."""
        every = 1 + len(snapshot.x) // _SAMPLE_SIZE
        return every * len(self.birds(snapshot, reach, every=every)[0])

    def birds(
        self, snapshot: Snapshot, reach: float, share: float = 1.0, every: int = 1
    ) -> tuple[NDArray, ...]:
        """The pixel x, y and row of each bird, or periodic image, within `reach` pixels of the layer.

        A `share` below 1 keeps a random part of the flock, which is the same in every frame.
        """
        if isinstance(self.view, View) and self.view.tiled:
            return self._tiled_birds(self.view, snapshot, reach, share, every)
        bounds = (MARGIN - reach, MARGIN + self._inner.width() + reach, MARGIN + self._inner.height() + reach)
        flock = tuple(np.ascontiguousarray(each[::every]) for each in (snapshot.x, snapshot.y, snapshot.ids))
        capacity = min(MAX_BIRDS * 5 // 4, 4 * len(flock[0])) + 1
        found = np.empty(capacity, np.float32), np.empty(capacity, np.float32), np.empty(capacity, np.intp)
        count = _cull(flock, tree_map(float, self.axes()), tree_map(float, bounds), float(share), found)
        return tuple(array[:count] for array in found)

    def _tiled_birds(
        self, view: View, snapshot: Snapshot, reach: float, share: float, every: int
    ) -> tuple[NDArray, ...]:
        rows = np.arange(0, len(snapshot.x), every)
        rows = rows if share == 1 else rows[subsample(snapshot.ids[rows], share)]
        x, y = self.from_page(view.project(view.offsets([snapshot.x.take(rows), snapshot.y.take(rows)])))
        across, down = view.tile_shifts(reach / self.density) * self.density
        # Bird by bird, so that overlapping arrows keep their order as they pass from tile to tile.
        x, y = x[:, None] + across, y[:, None] + down
        seen = np.abs(x - self._width / 2) < self._width / 2 + reach
        seen &= np.abs(y - self._height / 2) < self._height / 2 + reach
        found = np.flatnonzero(seen)
        return x.take(found), y.take(found), rows.take(found // len(across))

    def strokes(self, start: NDArray, end: NDArray, longest: float) -> tuple[NDArray, NDArray, NDArray]:
        """The visible lines from `start` to `end`: (n, 4) pixel ends, their indices and magnifications."""
        view = self.view
        moves = view.shortest(end - start)
        rows = np.flatnonzero(np.square(moves).sum(axis=0) <= longest**2)
        # Not `flights[:, rows]`, which would lay each axis out in strides and slow all that follows.
        moves, starts = moves.take(rows, axis=1), view.offsets(start.take(rows, axis=1))
        if isinstance(view, View) and view.tiled:
            shifts = view.tile_shifts(float(np.abs(moves).max(initial=0)) * view.scale) / view.scale
            starts = (starts[:, None] + shifts[:, :, None]).reshape(2, -1)
            moves, rows = np.tile(moves, shifts.shape[1]), np.tile(rows, shifts.shape[1])
        elif view.periodic:  # A line that leaves by one edge is drawn again where it comes in.
            wrapped = view.offsets(end.take(rows, axis=1)) - moves
            across = np.abs(wrapped - starts).max(axis=0) > longest
            starts = np.hstack([starts, wrapped.compress(across, axis=1)])
            moves = np.hstack([moves, moves.compress(across, axis=1)])
            rows = np.concatenate([rows, rows[across]])
        first, last, kept = view.segments(starts, starts + moves)
        x0, y0, x1, y1 = lines = np.array([*self.from_page(first), *self.from_page(last)])
        seen = np.abs(2 * x0 - self._width) < self._width + 2 * np.abs(x1 - x0)
        seen &= np.abs(2 * y0 - self._height) < self._height + 2 * np.abs(y1 - y0)
        return np.ascontiguousarray(lines.compress(seen, axis=1).T), rows[kept][seen], first[2][seen]

    def paint(self, painter: QPainter) -> None:
        """Paint the buffer on the page, and clear it."""
        yield_to_gui()
        pixels, self._pixels = self._pixels, None
        if pixels is None:
            return
        image = QImage(pixels.data, self._width, self._height, QImage.Format.Format_ARGB32_Premultiplied)
        source = QRect(MARGIN, MARGIN, self._inner.width(), self._inner.height())
        painter.drawImage(self._target, image, QRectF(source))

    def axes(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """For x and for y: the position at the centre, the period, the scale and the centre's pixel."""
        view = self.view
        assert isinstance(view, View)
        centre, scale = self.to_page.inverted()[0].map(view.area.center()), view.scale * self.density
        width, height = (view.width, view.height) if view.periodic else (0.0, 0.0)
        return (view.x, width, scale, centre.x()), (view.y, height, -scale, centre.y())


def subsample(ids: NDArray[np.uint32], share: float) -> NDArray[np.bool_]:
    """A mask of about this share of the birds. It depends only on their ids, so it does not flicker."""
    return ids * np.uint32(_GOLDEN) < np.uint32(share * (2**32 - 1))


@jit
def _cull(flock: Any, axes: Any, bounds: Any, share: Any, found: Any) -> Any:
    """Fill `found` with the x, y and row of each visible bird, and return how many there are."""
    (low, *ends), n, last, count = bounds, flock[0].shape[0], found[0].shape[0] - 1, Variable(0)
    centre, period, scale, origin = map(Vector, zip(*axes, strict=True))
    size, ends = abs(period * scale), Vector(ends)
    # A bird further than this from the centre also shows beyond the opposite edge.
    inner = where(size > 0, size - maximum(ends - origin, origin - low), math.inf)
    for first in for_loop(0, n, SPAN):
        *position, ids = load(flock, first, n, SPAN)
        offset = f64(Vector(position)) - centre
        offset = scale * (offset - period * floor(offset * where(period > 0, 1 / period, 0) + 0.5))
        wanted = (f64(ids * _GOLDEN) < share * 2**32) & (lane_indices(SPAN) < n - first)
        on_edge = reduce(operator.or_, abs(offset) > inner)
        for image in for_loop(0, where(any_lane(wanted & on_edge), 4, 1)):
            x, y = origin + offset - where(offset < 0, -size, size) * Vector([image & 1, image >> 1])
            seen = (x > low) & (x < ends[0]) & (y > low) & (y < ends[1])
            bits = (wanted & seen & (on_edge | (image == 0))).bits()
            with if_then(bits != 0):
                x, y = f32(x), f32(y)
                for lane in range(SPAN):
                    set_item(found, count.value, (x[lane], y[lane], first + lane))
                    count.value = minimum(count.value + ((bits >> lane) & 1), last)
    return count.value
