"""Which part of the model's plane is seen, and where it lands on the page."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QPointF, QRectF

from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.scenarios.look import Look

_SAMPLE_SIZE = 4096
_MAX_TILES_ASIDE = 20


@dataclass(frozen=True)
class Camera:
    """The user's pan and zoom. It is relative to the box, so it survives a change of L or of the window."""

    right: float = 0.0
    """With `up`, the pan in box widths and heights."""
    up: float = 0.0
    zoom: float = 1.0
    high: float = 0.0
    """The pan along z, in space."""


@dataclass(frozen=True)
class Anchor:
    """The point that the camera tracks, in box sides. `spread` is how many boxes fit in the view."""

    x: float = 0.5
    y: float = 0.5
    spread: float = 1.0
    z: float = 0.5

    def next(self, look: Look, snapshot: Snapshot, steps: float | None) -> "Anchor":
        """The anchor that a look asks for: on its bird or its centre, with the flock, or mid-box."""
        p = snapshot.parameters
        anchor = self.following(snapshot, steps) if look.follow or p.boundary == "open" else Anchor()
        point = position_of(snapshot, look.bird) or look.centre
        return replace(
            anchor, **{axis: at / side for axis, at, side in zip("xyz", point, p.sides, strict=False)}
        )

    def following(self, snapshot: Snapshot, steps: float | None) -> "Anchor":
        """The anchor after the flock has made `steps` steps; `steps` is None for a new flock."""
        p = snapshot.parameters
        # The same birds in every frame, or the camera would tremble.
        rows = np.flatnonzero(snapshot.ids < _SAMPLE_SIZE)
        positions = np.array([axis[rows] for axis in positions_of(snapshot)], float)
        positions /= np.array(p.sides)[:, None]
        if p.boundary != "periodic":
            centre = positions.mean(axis=1)
            if p.roost:  # Lag toward the roost, so that the flock is seen to sweep across the sky.
                centre[:2] += np.clip(0.4 * (0.5 - centre[:2]), -0.15, 0.15)
            spread = _spread(positions - centre[:, None], p) if p.boundary == "open" else 1.0
            x, y, *z = centre.tolist()
            return Anchor(x, y, spread, *z)
        # A flock that fills a periodic box has no centre. Fly along with it, and drift toward any clump.
        wind = p.wind * math.cos(p.wind_angle), p.wind * math.sin(p.wind_angle), 0.0
        middle = []
        axes = (self.x, self.y, self.z), positions, mean_direction(snapshot), wind, p.sides
        for old, along, heading, drift, side in zip(*axes, strict=False):
            advected = old + (p.speed * heading % side + drift % side) / side * (steps or 0)
            clump = np.exp(2j * np.pi * (along - advected)).mean()
            pull = abs(clump) ** 2 if steps is None else 1 - math.exp(-0.1 * steps * abs(clump) ** 4)
            middle.append(float(advected + pull * np.angle(clump) / (2 * np.pi)) % 1)
        return Anchor(middle[0], middle[1], 1.0, *middle[2:])


def positions_of(snapshot: Snapshot) -> tuple[NDArray[np.float32], ...]:
    return (snapshot.x, snapshot.y) if snapshot.z is None else (snapshot.x, snapshot.y, snapshot.z)


def position_of(snapshot: Snapshot, bird: int | None) -> tuple[float, ...]:
    """The position of the bird with this id; empty if there is none."""
    if bird is None or bird >= snapshot.parameters.n:
        return ()
    row = (snapshot.ids == bird).argmax()
    return tuple(float(axis[row]) for axis in positions_of(snapshot))


def middle_bird(snapshot: Snapshot) -> int:
    """The id of the bird nearest to the mean position."""
    squares = np.sum([np.square(axis - axis.mean()) for axis in positions_of(snapshot)], axis=0)
    return int(snapshot.ids[squares.argmin()])


def headings_of(snapshot: Snapshot) -> tuple[NDArray[np.float32], ...]:
    return (snapshot.hx, snapshot.hy) if snapshot.hz is None else (snapshot.hx, snapshot.hy, snapshot.hz)


def mean_direction(snapshot: Snapshot) -> tuple[float, ...]:
    """The mean of the headings, whose length is the order."""
    if snapshot.hz is None:
        order, angle = snapshot.order, snapshot.mean_heading
        return order * math.cos(angle), order * math.sin(angle)
    return tuple(float(axis.mean()) for axis in headings_of(snapshot))


def _spread(offsets: NDArray[np.float64], p: Parameters) -> float:
    """How many boxes it takes to hold birds at these offsets from the camera, which are in boxes."""
    squares = np.square(offsets).mean(axis=1)
    if len(offsets) == 3:
        # The bulk of the flock, and also its long tails, sideways and in height.
        bulk = 4 * math.sqrt(squares @ np.square(p.sides)) / math.hypot(*p.sides)
        sideways = np.hypot(offsets[0] * p.sides[0], offsets[1] * p.sides[1]) / math.hypot(*p.sides[:2])
        wide, high = np.quantile([sideways, np.abs(offsets[2])], 0.997, axis=1).tolist()
        return max(1.0, bulk, 2.5 * wide, 1.5 * high)
    if in_formation(p):  # Here every bird counts, with its wings. Elsewhere a few strays are let go.
        return max(1.0, 2.1 * float(np.abs(offsets).max()) + 3 * p.wingspan / min(p.sides))
    return max(1.0, 5 * math.sqrt(squares.max()))


def in_formation(p: Parameters) -> bool:
    """Whether a rule of formation flight is on, so that birds are drawn with their wingspan."""
    return bool(p.seek_upwash or p.clear_view)


class View:
    """The map between the model's units (y up) and a rectangle of the page (y down).

    A periodic box is drawn once, centred on the camera: panning scrolls the birds through it. If
    `tiled`, it repeats to fill the rectangle.
    """

    def __init__(
        self, parameters: Parameters, camera: Camera, anchor: Anchor, area: QRectF, tiled: bool = False
    ) -> None:
        self.area, self.periodic = area, parameters.boundary == "periodic"
        self.tiled = tiled and self.periodic
        self.width, self.height = width, height = parameters.box, parameters.height
        self.fitted = min(max(area.width(), 1) / width, max(area.height(), 1) / height)
        """The pixels per unit at which the box just fits."""
        self.scale = self.fitted * camera.zoom / anchor.spread
        self.x, self.y = (anchor.x + camera.right) * width, (anchor.y + camera.up) * height
        if parameters.boundary == "walls":
            self.x = _clamped(self.x, width, area.width() / self.scale)
            self.y = _clamped(self.y, height, area.height() / self.scale)
        self.box = QRectF(0, 0, width * self.scale, height * self.scale)
        self.box.moveCenter(area.center() if self.periodic else self.images(width / 2, height / 2)[0])
        self.drawn = area if parameters.boundary == "open" or self.tiled else self.box.intersected(area)
        """The part of the page on which there can be birds."""

    def tile_shifts(self, reach: float = 0) -> NDArray[np.float32]:
        """The (2, k) offsets on the page of the copies of the box that come within `reach` of the area."""
        axes = []
        for seen, side in zip(self.area.size().toTuple(), self.box.size().toTuple(), strict=True):
            count = min(math.ceil((seen / 2 + reach) / side - 0.5), _MAX_TILES_ASIDE)
            axes.append(np.arange(-count, count + 1) * side)
        return np.array([grid.ravel() for grid in np.meshgrid(*axes)], np.float32)

    def images(self, x: float, y: float) -> list[QPointF]:
        """A point's position on the page, followed by its periodic images if it has any."""
        dx, dy = float(x) - self.x, float(y) - self.y
        shifts = [0]
        if self.periodic:
            dx, dy, shifts = math.remainder(dx, self.width), math.remainder(dy, self.height), [0, -1, 1]
        centre = self.area.center()
        if self.tiled:
            first = centre + QPointF(dx, -dy) * self.scale
            copies = self.tile_shifts(max(self.box.width(), self.box.height()) / 2).T.tolist()
            return [first, *(first + QPointF(*shift) for shift in copies if any(shift))]
        return [
            centre + QPointF(dx + i * self.width, -dy - j * self.height) * self.scale
            for i in shifts
            for j in shifts
        ]

    def offsets(self, positions: ArrayLike) -> NDArray[np.float32]:
        """The (2, n) minimum-image offsets of (2, n) positions from the camera."""
        offsets = np.array(positions, np.float32).reshape(2, -1) - np.array([[self.x], [self.y]], np.float32)
        return self.shortest(offsets)

    def shortest(self, offsets: NDArray[np.float32]) -> NDArray[np.float32]:
        sides = np.array([[self.width], [self.height]], np.float32)
        return offsets - np.rint(offsets / sides) * sides if self.periodic else offsets

    def project(self, offsets: NDArray[np.float32]) -> NDArray[np.float32]:
        """(3, n): x and y on the page, and the magnification, which is 1 in the plane."""
        centre, (x, y) = self.area.center(), offsets * self.scale
        return np.array([centre.x() + x, centre.y() - y, np.ones_like(x)])

    def segments(self, starts: NDArray, ends: NDArray) -> tuple[NDArray, NDArray, NDArray]:
        """The projected starts and ends of lines, and the indices of those kept: all, in the plane."""
        return self.project(starts), self.project(ends), np.arange(starts.shape[1])

    def to_model(self, point: QPointF) -> tuple[float, float]:
        offset = (point - self.area.center()) / self.scale
        x, y = self.x + offset.x(), self.y - offset.y()
        # Twice, because a tiny negative number modulo L is L.
        return (x % self.width % self.width, y % self.height % self.height) if self.periodic else (x, y)


def _clamped(centre: float, side: float, seen: float) -> float:
    """Move the centre of a view so that it shows as little as possible beyond the walls."""
    half = min(seen, side) / 2
    return min(max(centre, half), side - half)
