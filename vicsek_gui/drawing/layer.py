"""A transparent image that lies exactly on the output's pixels, and the search for what falls on it."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QImage, QPainter, QTransform

from vicsek_gui.drawing.camera import View
from vicsek_gui.drawing.colours import read_only
from vicsek_gui.model.compiled import inlined, kernel
from vicsek_gui.model.snapshot import Snapshot

MARGIN = 48
"""Pixels round the image into which sprites may spill, which spares them all clipping."""
MOST_BIRDS = 1_200_000
"""With more in view, only a share of them is drawn: there are no pixels left for the rest."""
_SAMPLE, _BATCH = 8192, 1024
_GOLDEN = 2654435769
"""2³² over the golden ratio. Its multiples spread consecutive ids evenly."""


class Layer:
    def __init__(self, view: View, to_device: QTransform) -> None:
        self.density = to_device.m11()
        """Pixels per unit of the page."""
        self._inner = to_device.mapRect(view.drawn).toAlignedRect()
        self._target = to_device.inverted()[0].mapRect(QRectF(self._inner))
        self.to_page = QTransform.fromTranslate(self._inner.x() - MARGIN, self._inner.y() - MARGIN)
        self.to_page *= to_device.inverted()[0]
        centre = self.to_page.inverted()[0].map(view.area.center())
        scale = view.scale * self.density
        width, height = (view.width, view.height) if view.periodic else (0.0, 0.0)
        self._axes = (view.x, width, scale, centre.x()), (view.y, height, -scale, centre.y())
        self.pixels = np.zeros(
            (self._inner.height() + 2 * MARGIN, self._inner.width() + 2 * MARGIN), np.uint32
        )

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
        found = np.empty(room, np.float32), np.empty(room, np.float32), np.empty(room, np.uint32)
        scratch = np.empty(_BATCH, np.float32), np.empty(_BATCH, np.float32), np.empty(_BATCH, np.uint8)
        count = _find(flock, *self._axes, bounds, share, scratch, found)
        return tuple(array[:count] for array in found)

    def strokes(self, start: NDArray, end: NDArray, longest: float) -> tuple[NDArray, NDArray]:
        """The visible lines in pixels between pairs of places, the short way round; and their rows."""
        lines, rows = np.empty((2 * len(start), 4)), np.empty(2 * len(start), np.uint32)
        height, width = self.pixels.shape
        count = _join(start, end, *self._axes, float(longest), width, height, lines, rows)
        return lines[:count], rows[:count]

    def paint(self, painter: QPainter) -> None:
        height, width = self.pixels.shape
        image = QImage(self.pixels.data, width, height, QImage.Format.Format_ARGB32_Premultiplied)
        source = QRect(MARGIN, MARGIN, self._inner.width(), self._inner.height())
        painter.drawImage(self._target, image, QRectF(source))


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


@kernel
def _join(
    start: NDArray,
    end: NDArray,
    across: tuple,
    down: tuple,
    longest: float,
    width: int,
    height: int,
    lines: NDArray,
    rows: NDArray,
) -> int:
    count = 0
    for k in range(len(start)):
        dx, dy = _nearest(end[k, 0] - start[k, 0], across[1]), _nearest(end[k, 1] - start[k, 1], down[1])
        if dx * dx + dy * dy > longest * longest:
            continue
        dx, dy = dx * across[2], dy * down[2]
        x, y = _pixel(start[k, 0], across), _pixel(start[k, 1], down)
        other_x, other_y = _pixel(end[k, 0], across) - dx, _pixel(end[k, 1], down) - dy
        # A line that leaves by one edge is drawn again where it comes in.
        for _ in range(2 if abs(other_x - x) + abs(other_y - y) > 1 else 1):
            if abs(x - width / 2) < width / 2 + abs(dx) and abs(y - height / 2) < height / 2 + abs(dy):
                lines[count, 0], lines[count, 1], lines[count, 2], lines[count, 3] = x, y, x + dx, y + dy
                rows[count] = k
                count += 1
            x, y = other_x, other_y
    return count
