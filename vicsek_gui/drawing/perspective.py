"""The perspective projection for three dimensions: the counterpart of `camera.View`. z is up."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF

from vicsek_gui.drawing.camera import Anchor, Camera
from vicsek_gui.model.parameters import Parameters

NEAREST = 3.0
"""What is so close to the eye that it would be magnified more than this is not drawn."""
_DISTANCE = 2.8
"""From the eye to the middle of the box at zoom 1, in half diagonals."""
_RING = np.exp(2j * np.pi * np.arange(48) / 48)


class Perspective:
    """The map from places, as three rows x, y and z, to a rectangle of the page (y down).

    Zooming moves the eye, so that one can fly into a flock. *Nearness* is how much larger a thing looks
    than it would at the point that the eye looks at. A periodic box is drawn once, round that point.
    """

    def __init__(
        self,
        parameters: Parameters,
        camera: Camera,
        anchor: Anchor,
        area: QRectF,
        azimuth: float,
        elevation: float,
    ) -> None:
        self.area = self.drawn = area
        self.periodic, self.sides = parameters.boundary == "periodic", np.array(parameters.sides)
        self.azimuth, self.elevation = azimuth, elevation
        self.target = (
            np.add((anchor.x, anchor.y, anchor.z), (camera.right, camera.up, camera.high)) * self.sides
        )
        self.corner = self.target - self.sides / 2 if self.periodic else np.zeros(3)
        """The lowest corner of the drawn box."""
        self.axes = axes_of(azimuth, elevation)
        distance = _DISTANCE * math.hypot(*self.sides) / 2
        self.fitted, sag = self._fit(distance)
        """The pixels per unit, at nearness 1, at which the box just fits however it is turned."""
        self.scale = self.fitted * camera.zoom / anchor.spread
        self.distance = distance * anchor.spread / camera.zoom
        # The near side of the box hangs lower than the far side rises. Close up, the target has the middle.
        lift = sag * self.scale / max(camera.zoom, 1) ** 3 * (parameters.boundary != "open")
        self.centre = area.center() - QPointF(0, lift)
        """Where the target is on the page."""
        self.eye = self.target - self.axes[2] * self.distance

    def offsets(self, places: ArrayLike) -> NDArray[np.float32]:
        """From the target to each place, the short way round in a periodic box."""
        offsets = np.array(places, np.float32).reshape(3, -1)
        offsets -= self.target[:, None].astype(np.float32)
        return self.shortest(offsets)

    def shortest(self, offsets: NDArray[np.float32]) -> NDArray[np.float32]:
        if self.periodic:
            for row, side in zip(offsets, self.sides.tolist(), strict=True):
                row -= np.rint(row * (1 / side)) * side
        return offsets

    def turned(self, vectors: ArrayLike) -> NDArray[np.float32]:
        """Their parts to the right, downward and away from the eye."""
        # Not a matrix product, for which BLAS would start threads that take the cores from the step.
        return np.einsum(
            "ij,jk->ik", self.axes.astype(np.float32), np.asarray(vectors, np.float32).reshape(3, -1)
        )

    def project(self, offsets: ArrayLike) -> NDArray[np.float32]:
        """Rows of x and y on the page, and of nearness, which is 0 for what is too near or behind."""
        return self._on_page(self.turned(offsets))

    def along(self, seen: NDArray[np.float32], vectors: ArrayLike) -> NDArray[np.float32]:
        """How short vectors look at projected places: rows of x and y, foreshortened but not magnified."""
        turned, centre, focus = self.turned(vectors), self.centre, self.scale * self.distance
        turned[2] *= 1 / focus
        turned[0] -= (seen[0] - centre.x()) * turned[2]
        turned[1] -= (seen[1] - centre.y()) * turned[2]
        return turned[:2]

    def segments(self, starts: ArrayLike, ends: ArrayLike) -> tuple[NDArray, NDArray, NDArray]:
        """The projected ends of lines between offsets, cut off where too near; and which lines are left."""
        first, last = self.turned(starts), self.turned(ends)
        limit = np.float32(self.distance * (1.001 / NEAREST - 1))
        kept = np.flatnonzero(np.maximum(first[2], last[2]) > limit)
        first, last = first.take(kept, axis=1), last.take(kept, axis=1)
        for near, far in ((first, last), (last, first)):
            cut = np.flatnonzero(near[2] < limit)
            near[:, cut] += (far[:, cut] - near[:, cut]) * (
                (limit - near[2, cut]) / (far[2, cut] - near[2, cut])
            )
        return self._on_page(first), self._on_page(last), kept

    def lines(self, starts: ArrayLike, ends: ArrayLike) -> list[QLineF]:
        first, last, _ = self.segments(starts, ends)
        return [QLineF(*ends) for ends in np.vstack([first[:2], last[:2]]).T.tolist()]

    def images(self, *place: float) -> list[QPointF]:
        """A point's one place on the page; none if it is behind the eye."""
        x, y, nearness = self.project(self.offsets(place))[:, 0].tolist()
        return [QPointF(x, y)] if nearness else []

    def _on_page(self, seen: NDArray[np.float32]) -> NDArray[np.float32]:
        depth = seen[2] * (1 / self.distance) + 1
        seen[2] = (depth > 1 / NEAREST) / np.maximum(depth, 1 / NEAREST)
        seen[:2] *= seen[2] * self.scale
        seen[0] += self.centre.x()
        seen[1] += self.centre.y()
        return seen

    def _fit(self, distance: float) -> tuple[float, float]:
        """Fit the upright cylinder round the box, so that the picture keeps its size while it turns.

        Return the scale, and how far the outline would hang out below if the target had the middle.
        """
        rim = np.tile(_RING * math.hypot(*self.sides[:2]) / 2, 2)
        heights = np.repeat([-0.5, 0.5], len(_RING)) * self.sides[2]
        x, y, depth = axes_of(0, self.elevation) @ [rim.real, rim.imag, heights]
        x, y = x / (1 + depth / distance), y / (1 + depth / distance)
        scale = min(max(self.area.width(), 1) / np.ptp(x), max(0.97 * self.area.height(), 1) / np.ptp(y))
        return float(scale), max(y.max() - 0.485 * self.area.height() / scale, 0.0) + min(
            y.min() + 0.485 * self.area.height() / scale, 0.0
        )


def axes_of(azimuth: float, elevation: float) -> NDArray[np.float64]:
    """Rows that point to the right, downward and away. From straight above, azimuth 0 shows the plane."""
    cos, sin, level, steep = math.cos(azimuth), math.sin(azimuth), math.cos(elevation), math.sin(elevation)
    return np.array([[cos, sin, 0], [sin * steep, -cos * steep, -level], [-sin * level, cos * level, -steep]])
