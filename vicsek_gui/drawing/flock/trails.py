"""The birds' trails. Positions are kept in the model's units, so trails survive a zoom."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, takewhile

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from vicsek_gui.drawing.camera import positions_of
from vicsek_gui.drawing.colours import at_depth, colouring, palette, shades_of
from vicsek_gui.drawing.flock.layer import Layer
from vicsek_gui.drawing.flock.raster import draw_strokes
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.runtime.priority import yield_to_gui
from vicsek_gui.scenarios.look import Look

_MAX_STROKES = 150_000
"""In a large flock only the first birds leave trails, which bounds both memory and time."""
_FILL_BUDGET = 4e6
"""Pixels a frame. Beyond this, trails end sooner."""


@dataclass(frozen=True)
class TrailFrame:
    """The birds that leave trails, at one step, in the order of their ids."""

    step: int
    positions: NDArray[np.float32]
    """(dimensions, n)."""
    shades: NDArray[np.uint16]


def extended(trails: tuple[TrailFrame, ...], snapshot: Snapshot, look: Look) -> tuple[TrailFrame, ...]:
    """The trail frames with this snapshot appended, and the oldest dropped."""
    if not look.trails:
        return ()
    rows = np.flatnonzero(snapshot.ids < _MAX_STROKES // look.trails)
    rows = rows[np.argsort(snapshot.ids[rows])]
    positions = np.array([axis[rows] for axis in positions_of(snapshot)])
    newest = TrailFrame(snapshot.step, positions, shades_of(snapshot, rows, colouring(look, snapshot)))
    return (*[old for old in trails if old.step < snapshot.step][-look.trails :], newest)


class Trails:
    """The trails that fall on a layer."""

    def __init__(
        self, trails: tuple[TrailFrame, ...], snapshot: Snapshot, layer: Layer, length: float, look: Look
    ) -> None:
        self._layer = layer
        self._palette = palette(colouring(look, snapshot), look.theme or "dark", snapshot.z is not None)
        self._width = min(max(length / 9, 0.7), 4) * layer.density
        self._frames = list(self._strokes(trails, snapshot, look))[::-1]
        self.count = sum(len(lines) for lines, *_ in self._frames)

    def blend(self) -> None:
        for lines, colours, opacity in self._frames:
            yield_to_gui()
            draw_strokes(self._layer.pixels, lines, colours, float(self._width), float(opacity))

    def paint_lines(self, painter: QPainter) -> None:
        painter.save()
        painter.setTransform(self._layer.to_page, combine=True)
        for lines, colours, opacity in self._frames:
            for rgb in np.unique(colours).tolist():  # An SVG spells out the whole pen at each change.
                colour = QColor.fromRgba(rgb)
                colour.setAlphaF(opacity * colour.alphaF())
                painter.setPen(QPen(colour, self._width, c=Qt.PenCapStyle.FlatCap))
                painter.drawLines([QLineF(*line) for line in lines[colours == rgb].tolist()])
        painter.restore()

    def _strokes(self, trails: tuple[TrailFrame, ...], snapshot: Snapshot, look: Look) -> Iterator[tuple]:
        """For each frame, the newest first: its lines, their colours and their opacity."""
        filled, frames = 0.0, self._lines(trails, snapshot.parameters, look)
        for age, (new, lines, rows, magnification) in enumerate(frames):
            if filled > _FILL_BUDGET:
                return
            shades = new.shades[rows] if snapshot.z is None else at_depth(new.shades[rows], magnification)
            if len(lines):
                each = np.abs(lines[::16, 2:] - lines[::16, :2]).max(axis=1).mean() * (self._width + 1)
                affordable = int(_FILL_BUDGET / max(each, 1))
                lines, shades, filled = lines[:affordable], shades[:affordable], filled + each * len(lines)
            steps_old = max(age - -snapshot.step % 1, 0)  # In slow motion, trails fade between steps too.
            yield lines, self._palette[shades], 0.62 * (1 - steps_old / look.trails) ** 1.5

    def _lines(self, trails: tuple[TrailFrame, ...], p: Parameters, look: Look) -> Iterator[tuple]:
        """For each frame, the newest first: the frame, its lines, their rows and their magnifications.

        All frames are worked out at once, since for a small flock NumPy's calls cost more than their work.
        """
        # After a longer flight, a straight line would say nothing true about the way that a bird took.
        longest = min(p.sides) / 4
        frames = pairwise(trails[::-1][: look.trails + 1])
        pairs = list(takewhile(lambda pair: (pair[0].step - pair[1].step) * p.speed <= 2 * longest, frames))
        if not pairs:
            return
        counts = [min(len(old.shades), len(new.shades), _MAX_STROKES // look.trails) for new, old in pairs]
        ends, starts = (
            np.hstack([each.positions[:, :count] for each, count in zip(side, counts, strict=True)])
            for side in zip(*pairs, strict=True)
        )
        lines, rows, magnification = self._layer.strokes(starts, ends, longest)
        firsts = np.cumsum([0, *counts])
        ages = np.repeat(np.arange(len(pairs), dtype=np.uint8), counts)[rows]
        order = np.argsort(ages, kind="stable")
        lines, magnification = lines.take(order, axis=0), magnification[order]
        rows = (rows - firsts[ages])[order]
        cuts = ages[order].searchsorted(np.arange(len(pairs) + 1))
        for (new, _), (first, last) in zip(pairs, pairwise(cuts), strict=True):
            yield new, lines[first:last], rows[first:last], magnification[first:last]
