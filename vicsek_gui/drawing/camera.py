"""Which part of the model's plane is seen, and where it lands on the page."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot

_SAMPLE = 4096


@dataclass(frozen=True)
class Camera:
    """What the user chose. It is relative to the box, so it outlasts a change of L or of the window."""

    right: float = 0.0
    """With `up`, the pan in box widths and heights."""
    up: float = 0.0
    zoom: float = 1.0


@dataclass(frozen=True)
class Anchor:
    """Where an unpanned camera looks, in box widths and heights, and how many boxes it takes in."""

    x: float = 0.5
    y: float = 0.5
    spread: float = 1.0

    def following(self, snapshot: Snapshot, steps: int | None) -> "Anchor":
        """Keep up with a flock that has made some steps; None if it is a new one."""
        p = snapshot.parameters
        # The same birds in every frame, or the camera would tremble.
        rows = np.flatnonzero(snapshot.ids < _SAMPLE)
        x, y = snapshot.x[rows].astype(float) / p.box, snapshot.y[rows].astype(float) / p.height
        if p.boundary != "periodic":
            spread = max(1.0, 5 * x.std(), 5 * y.std()) if p.boundary == "open" else 1.0
            return Anchor(float(x.mean()), float(y.mean()), float(spread))
        # A flock that fills a periodic box has no centre. Fly along with it, and drift toward any clump.
        flight = p.speed * snapshot.order * np.exp(1j * snapshot.mean_heading)
        flight += p.wind * np.exp(1j * p.wind_angle)
        centre = []
        for old, places, speed in ((self.x, x, flight.real / p.box), (self.y, y, flight.imag / p.height)):
            carried = old + float(speed) % 1 * (steps or 0)
            clump = np.exp(2j * np.pi * (places - carried)).mean()
            pull = abs(clump) ** 2 if steps is None else 1 - math.exp(-0.1 * steps * abs(clump) ** 4)
            centre.append(float(carried + pull * np.angle(clump) / (2 * np.pi)) % 1)
        return Anchor(*centre)


class View:
    """The map between the model's units (y up) and a rectangle of the page (y down).

    A periodic box is drawn once, centred on the camera: panning scrolls the birds through it.
    """

    def __init__(self, parameters: Parameters, camera: Camera, anchor: Anchor, area: QRectF) -> None:
        self.area, self.periodic = area, parameters.boundary == "periodic"
        self.width, self.height = width, height = parameters.box, parameters.height
        self.fitted = min(max(area.width(), 1) / width, max(area.height(), 1) / height)
        """The pixels per unit at which the box just fits."""
        self.scale = self.fitted * camera.zoom / anchor.spread
        self.x, self.y = (anchor.x + camera.right) * width, (anchor.y + camera.up) * height
        if parameters.boundary == "walls":
            self.x = _within(self.x, width, area.width() / self.scale)
            self.y = _within(self.y, height, area.height() / self.scale)
        self.box = QRectF(0, 0, width * self.scale, height * self.scale)
        self.box.moveCenter(area.center() if self.periodic else self.images(width / 2, height / 2)[0])
        self.drawn = area if parameters.boundary == "open" else self.box.intersected(area)
        """The part of the page on which there can be birds."""

    def images(self, x: float, y: float) -> list[QPointF]:
        """A point's place in the drawn box, then its eight periodic images if it has any."""
        dx, dy = float(x) - self.x, float(y) - self.y
        shifts = [0]
        if self.periodic:
            dx, dy, shifts = math.remainder(dx, self.width), math.remainder(dy, self.height), [0, -1, 1]
        centre = self.area.center()
        return [
            centre + QPointF(dx + i * self.width, -dy - j * self.height) * self.scale
            for i in shifts
            for j in shifts
        ]

    def visible_images(self, x: float, y: float, reach: float) -> list[QPointF]:
        """Those of a point's images that are within `reach` pixels of being seen."""
        near = self.drawn.adjusted(-reach, -reach, reach, reach)
        return [point for point in self.images(x, y) if near.contains(point)]

    def to_model(self, point: QPointF) -> tuple[float, float]:
        offset = (point - self.area.center()) / self.scale
        x, y = self.x + offset.x(), self.y - offset.y()
        # Twice, because a tiny negative number modulo L is L.
        return (x % self.width % self.width, y % self.height % self.height) if self.periodic else (x, y)


def _within(centre: float, side: float, seen: float) -> float:
    """Move the centre of a view so that it shows as little as possible beyond the walls."""
    half = min(seen, side) / 2
    return min(max(centre, half), side - half)
