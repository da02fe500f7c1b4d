"""A transparent image that lies exactly on the output's pixels, and the search for what falls on it."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRect, QRectF
from PySide6.QtGui import QImage, QPainter, QTransform

from vicsek_gui.drawing.camera import View
from vicsek_gui.drawing.colours import read_only
from vicsek_gui.drawing.perspective import Perspective
from vicsek_gui.drawing.spans import SPAN
from vicsek_gui.model.compute.compiling import inlined, kernel
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.priority import let_the_window_catch_up

MARGIN = SPAN
"""Pixels round the image, into which the last span of an arrow may spill."""
MOST_BIRDS = 1_200_000
"""With more in view, only a share of them is drawn: there are no pixels left for the rest."""
_SAMPLE, _BATCH = 8192, 1024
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

    def from_page(self, points: NDArray[np.float32]) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """The pixel x and y of points whose first rows are x and y on the page."""
        origin = self.to_page.inverted()[0].map(QPointF())
        return points[0] * self.density + origin.x(), points[1] * self.density + origin.y()

    def crowd(self, snapshot: Snapshot, reach: float) -> int:
        """About how many birds are within `reach` pixels of the image."""
        every = 1 + len(snapshot.x) // _SAMPLE
        return every * len(self.birds(snapshot, reach, every=every)[0])

    def birds(
        self, snapshot: Snapshot, reach: float, share: float = 1.0, every: int = 1
    ) -> tuple[NDArray, ...]:
        """The pixel x, y and row of each bird within `reach` of the image; twice if across an edge.

        A `share` below 1 keeps a random part of the flock, which is the same in every frame.
        """
        bounds = (MARGIN - reach, MARGIN + self._inner.width() + reach, MARGIN + self._inner.height() + reach)
        flock = tuple(read_only(array[::every]) for array in (snapshot.x, snapshot.y, snapshot.ids))
        room = min(MOST_BIRDS * 5 // 4, 4 * len(flock[0])) + 1
        found = np.empty(room, np.float32), np.empty(room, np.float32), np.empty(room, np.intp)
        scratch = np.empty(_BATCH, np.float32), np.empty(_BATCH, np.float32), np.empty(_BATCH, np.uint8)
        count = _find(flock, *self.axes(), bounds, share, scratch, found)
        return tuple(array[:count] for array in found)

    def strokes(self, start: NDArray, end: NDArray, longest: float) -> tuple[NDArray, NDArray, NDArray]:
        """The visible lines in pixels between pairs of places, the short way round; their rows; nearness."""
        view = self.view
        flights = view.shortest(end - start)
        rows = np.flatnonzero(np.square(flights).sum(axis=0) <= longest**2)
        # Not `flights[:, rows]`, which would lay each axis out in strides and slow all that follows.
        flights, starts = flights.take(rows, axis=1), view.offsets(start.take(rows, axis=1))
        if view.periodic:  # A line that leaves by one edge is drawn again where it comes in.
            again = view.offsets(end.take(rows, axis=1)) - flights
            across = np.abs(again - starts).max(axis=0) > longest
            starts, flights = (
                np.hstack([starts, again.compress(across, axis=1)]),
                np.hstack([flights, flights.compress(across, axis=1)]),
            )
            rows = np.concatenate([rows, rows[across]])
        first, last, kept = view.segments(starts, starts + flights)
        x0, y0, x1, y1 = lines = np.array([*self.from_page(first), *self.from_page(last)])
        seen = (np.abs(2 * x0 - self._width) < self._width + 2 * np.abs(x1 - x0)) & (
            np.abs(2 * y0 - self._height) < self._height + 2 * np.abs(y1 - y0)
        )
        return np.ascontiguousarray(lines.compress(seen, axis=1).T), rows[kept][seen], first[2][seen]

    def paint(self, painter: QPainter) -> None:
        """Put what has been blended on the page, and start afresh."""
        let_the_window_catch_up()
        pixels, self._pixels = self._pixels, None
        if pixels is None:
            return
        image = QImage(pixels.data, self._width, self._height, QImage.Format.Format_ARGB32_Premultiplied)
        source = QRect(MARGIN, MARGIN, self._inner.width(), self._inner.height())
        painter.drawImage(self._target, image, QRectF(source))

    def axes(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """For x and y of the plane: the place at the centre, the period, the scale and the centre's pixel."""
        view = self.view
        assert isinstance(view, View)
        centre, scale = self.to_page.inverted()[0].map(view.area.center()), view.scale * self.density
        width, height = (view.width, view.height) if view.periodic else (0.0, 0.0)
        return (view.x, width, scale, centre.x()), (view.y, height, -scale, centre.y())


def chosen(ids: NDArray[np.uint32], share: float) -> NDArray[np.bool_]:
    """A random part of a flock, which is the same in every frame."""
    return ids * np.uint32(_GOLDEN) < np.uint32(share * (2**32 - 1))


@inlined
def _nearest(offset: float, period: float) -> float:
    return offset - period * np.floor(offset * (1 / period) + 0.5) if period else offset


@inlined
def _pixel(place: float, axis: tuple) -> float:
    centre, period, scale, origin = axis
    return origin + scale * _nearest(place - centre, period)


@kernel
def _find(
    flock: tuple, across: tuple, down: tuple, bounds: tuple, share: float, scratch: tuple, found: tuple
) -> Any:
    (xs, ys, ids), (batch_x, batch_y, kinds), (found_x, found_y, rows) = flock, scratch, found
    low, right, bottom = bounds
    width, height = abs(across[1] * across[2]), abs(down[1] * down[2])
    # A bird further than this from the centre also shows beyond the opposite edge.
    inner_x = width - max(right - across[3], across[3] - low) if width else math.inf
    inner_y = height - max(bottom - down[3], down[3] - low) if height else math.inf
    count, last, chosen_below = np.uint64(0), np.uint64(len(rows) - 1), int(share * 2**32)
    for first in range(0, len(xs), _BATCH):
        size = min(_BATCH, len(xs) - first)
        for i in range(size):  # Arithmetic alone, which the compiler does for many birds at once.
            k = np.uint64(first + i)
            x, y = _pixel(xs[k], across), _pixel(ys[k], down)
            chosen = (np.int64(ids[k]) * _GOLDEN & 0xFFFFFFFF) < chosen_below
            seen = (x > low) & (x < right) & (y > low) & (y < bottom)
            on_edge = (abs(x - across[3]) > inner_x) | (abs(y - down[3]) > inner_y)
            batch_x[i], batch_y[i], kinds[i] = x, y, (chosen & seen) + 2 * (chosen & on_edge)
        for i in range(size):
            found_x[count], found_y[count], rows[count] = batch_x[i], batch_y[i], first + i
            count = min(count + np.uint64(kinds[i] & 1), last)
            for image in range(1, 4 if kinds[i] & 2 else 1):
                x = batch_x[i] - math.copysign(width, batch_x[i] - across[3]) * (image & 1)
                y = batch_y[i] - math.copysign(height, batch_y[i] - down[3]) * (image >> 1)
                if low < x < right and low < y < bottom:
                    found_x[count], found_y[count], rows[count] = x, y, first + i
                    count = min(count + np.uint64(1), last)
    return count
