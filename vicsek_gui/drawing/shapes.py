"""Small helpers for drawing shapes with a QPainter."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QGradient, QPainter, QPen, QPolygonF


def set_fill(painter: QPainter, fill: QColor | QGradient, outline: QPen | None = None) -> None:
    painter.setPen(Qt.PenStyle.NoPen if outline is None else outline)
    painter.setBrush(fill)


def to_point(vector: complex) -> QPointF:
    """A vector with y upward as a point of the page, where y is downward."""
    return QPointF(vector.real, -vector.imag)


def convex_hull(points: NDArray[np.floating]) -> QPolygonF:
    """The outline of (n, 2) points, which may be collinear."""
    from scipy.spatial import ConvexHull

    return QPolygonF([QPointF(*point) for point in points[ConvexHull(points, False, "QJ").vertices]])
