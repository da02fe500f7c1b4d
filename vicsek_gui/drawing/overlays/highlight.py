"""The mark on the bird that a film's camera stays on."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPen

from vicsek_gui.drawing.camera import View, position_of
from vicsek_gui.drawing.flock.birds import arrow
from vicsek_gui.drawing.perspective import Perspective
from vicsek_gui.drawing.shapes import set_fill
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.model.snapshot import Snapshot


def paint_highlight(
    painter: QPainter, view: View | Perspective, snapshot: Snapshot, bird: int, length: float, theme: Theme
) -> None:
    """A ring round the bird, which is drawn again above any that cover it. `length` is its arrow's."""
    position = position_of(snapshot, bird)
    if not position or not (centres := view.images(*position)):
        return
    row = (snapshot.ids == bird).argmax()
    heading = complex(snapshot.hx[row], snapshot.hy[row])
    if isinstance(view, Perspective) and snapshot.hz is not None:
        projected = view.project(view.offsets(position))
        right, down = view.along(projected, [snapshot.hx[row], snapshot.hy[row], snapshot.hz[row]])[:, 0]
        heading, length = complex(right, -down) or 1, length * float(projected[2, 0])
    heading /= abs(heading)
    painter.setPen(QPen(QColor(theme.text), 1.6))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(centres[0], 0.8 * length + 8, 0.8 * length + 8)
    set_fill(painter, QColor(theme.text), QPen(QColor(theme.canvas), min(length / 25, 1.5)))
    painter.drawPolygon(arrow(centres[0], heading.real, heading.imag, 1.08 * length))
