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
    """The map from (3, n) positions to a rectangle of the page (y down).

    Zooming moves the eye, so that one can fly into a flock. *Magnification* is a thing's apparent size
    over its size at the target, the point looked at. A periodic box is drawn once, round the target.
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
        pan = camera.right, camera.up, camera.high
        self.target = np.add((anchor.x, anchor.y, anchor.z), pan) * self.sides
        self.corner = self.target - self.sides / 2 if self.periodic else np.zeros(3)
        """The lowest corner of the drawn box."""
        self.axes = camera_axes(azimuth, elevation)
        distance = _DISTANCE * math.hypot(*self.sides) / 2
        self.fitted, sag = self._fit(distance)
        """The pixels per unit, at the target, at which the box just fits however it is turned."""
        self.scale = self.fitted * camera.zoom / anchor.spread
        self.distance = distance * anchor.spread / camera.zoom
        # The near side of the box hangs lower than the far side rises. Close up, the target has the middle.
        lift = sag * self.scale / max(camera.zoom, 1) ** 3 * (parameters.boundary != "open")
        self.centre = area.center() - QPointF(0, lift)
        """Where the target is on the page."""
        self.eye = self.target - self.axes[2] * self.distance

    def offsets(self, positions: ArrayLike) -> NDArray[np.float32]:
        """The (3, n) minimum-image offsets of (3, n) positions from the target."""
        offsets = np.array(positions, np.float32).reshape(3, -1)
        offsets -= self.target[:, None].astype(np.float32)
        return self.shortest(offsets)

    def shortest(self, offsets: NDArray[np.float32]) -> NDArray[np.float32]:
        if self.periodic:
            for row, side in zip(offsets, self.sides.tolist(), strict=True):
                row -= np.rint(row * (1 / side)) * side
        return offsets

    def to_camera(self, vectors: ArrayLike) -> NDArray[np.float32]:
        """(3, n) vectors in camera coordinates: right, down and away from the eye."""
        # Not a matrix product, for which BLAS would start threads that take the cores from the step.
        columns = np.asarray(vectors, np.float32).reshape(3, -1)
        return np.einsum("ij,jk->ik", self.axes.astype(np.float32), columns)

    def project(self, offsets: ArrayLike) -> NDArray[np.float32]:
        """(3, n): x and y on the page, and the magnification, which is 0 before the near plane."""
        return self._divide_by_depth(self.to_camera(offsets))

    def along(self, projected: NDArray[np.float32], vectors: ArrayLike) -> NDArray[np.float32]:
        """(2, n): how small vectors at projected points look on the page, foreshortened but unscaled."""
        rotated, centre, focus = self.to_camera(vectors), self.centre, self.scale * self.distance
        rotated[2] *= 1 / focus
        rotated[0] -= (projected[0] - centre.x()) * rotated[2]
        rotated[1] -= (projected[1] - centre.y()) * rotated[2]
        return rotated[:2]

    def segments(self, starts: ArrayLike, ends: ArrayLike) -> tuple[NDArray, NDArray, NDArray]:
        """The projected starts and ends of lines, clipped at the near plane; and which lines are kept."""
        first, last = self.to_camera(starts), self.to_camera(ends)
        limit = np.float32(self.distance * (1.001 / NEAREST - 1))
        kept = np.flatnonzero(np.maximum(first[2], last[2]) > limit)
        first, last = first.take(kept, axis=1), last.take(kept, axis=1)
        for near, far in ((first, last), (last, first)):
            cut = np.flatnonzero(near[2] < limit)
            fraction = (limit - near[2, cut]) / (far[2, cut] - near[2, cut])
            near[:, cut] += (far[:, cut] - near[:, cut]) * fraction
        return self._divide_by_depth(first), self._divide_by_depth(last), kept

    def lines(self, starts: ArrayLike, ends: ArrayLike) -> list[QLineF]:
        first, last, _ = self.segments(starts, ends)
        return [QLineF(*ends) for ends in np.vstack([first[:2], last[:2]]).T.tolist()]

    def images(self, *position: float) -> list[QPointF]:
        """A point's position on the page as a list, which is empty if it is behind the eye."""
        x, y, magnification = self.project(self.offsets(position))[:, 0].tolist()
        return [QPointF(x, y)] if magnification else []

    def _divide_by_depth(self, projected: NDArray[np.float32]) -> NDArray[np.float32]:
        depth = projected[2] * (1 / self.distance) + 1
        projected[2] = (depth > 1 / NEAREST) / np.maximum(depth, 1 / NEAREST)
        projected[:2] *= projected[2] * self.scale
        projected[0] += self.centre.x()
        projected[1] += self.centre.y()
        return projected

    def _fit(self, distance: float) -> tuple[float, float]:
        """Fit the upright cylinder round the box, so that the picture keeps its size while it turns.

        Return the scale, and how far the outline would hang out below if the target had the middle.
        """
        rim = np.tile(_RING * math.hypot(*self.sides[:2]) / 2, 2)
        heights = np.repeat([-0.5, 0.5], len(_RING)) * self.sides[2]
        x, y, depth = camera_axes(0, self.elevation) @ [rim.real, rim.imag, heights]
        x, y = x / (1 + depth / distance), y / (1 + depth / distance)
        scale = min(max(self.area.width(), 1) / np.ptp(x), max(0.97 * self.area.height(), 1) / np.ptp(y))
        half_height = 0.485 * self.area.height() / scale
        return float(scale), max(y.max() - half_height, 0.0) + min(y.min() + half_height, 0.0)


def camera_axes(azimuth: float, elevation: float) -> NDArray[np.float64]:
    """The camera's rotation matrix. Its rows point right, down and away from the eye."""
    cos, sin, level, steep = math.cos(azimuth), math.sin(azimuth), math.cos(elevation), math.sin(elevation)
    return np.array([[cos, sin, 0], [sin * steep, -cos * steep, -level], [-sin * level, cos * level, -steep]])
