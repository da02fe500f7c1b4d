"""The air behind the birds, where they fly in formation: amber where it rises and blue where it sinks."""

import math

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from vicsek_gui.drawing.camera import View
from vicsek_gui.drawing.colours import faded, mixed
from vicsek_gui.drawing.shapes import set_fill
from vicsek_gui.drawing.text import RIGHT, font, write
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.model.explanation import Explanation
from vicsek_gui.model.rules.wakes import PEAK, upwash
from vicsek_gui.model.snapshot import Snapshot

TINTS = {"dark": ("#2f7fe0", "#ffab3d"), "light": ("#1468dc", "#f08a00")}
"""Sinking and rising. Blue against amber is the contrast that all common colour blindness leaves."""
ASIDE = np.linspace(-3, 3, 601)
PROFILE = upwash(ASIDE.astype(np.float32)) / PEAK
"""The upwash against the sideways offset in wingspans, with a peak of 1."""
_HALF_WIDTH = 2.2
_MAX_CELLS = 150_000
"""In all wakes together. The cells grow to keep to this, until they are too coarse to be worth drawing."""
_MAX_WITHIN_REACH = 50_000
"""With more birds than this near the view, no wakes are drawn."""


def paint_wakes(painter: QPainter, view: View, snapshot: Snapshot, theme: Theme) -> None:
    """The sum of all wakes. In the model one ends sharply, at R; here it fades on the way."""
    p, area = snapshot.parameters, view.drawn
    span = p.wingspan * view.scale
    if not 4 < span < 1e6:
        return
    reach = min((8 * p.wingspan if p.nearest else p.radius) * view.scale, 1e7)
    length = min(reach, 2 * math.hypot(area.width(), area.height()))
    x, y, hx, hy = _birds_near(view, snapshot, length / 2, _HALF_WIDTH * span)
    wake_area = len(x) * (length + 1.5 * _HALF_WIDTH * span) * 3 * _HALF_WIDTH * span
    cell = max(min(span / 11, 8), 2, math.sqrt(wake_area / _MAX_CELLS))
    if not len(x) or cell > span / 3 or length < cell:
        return
    columns, rows = math.ceil(area.width() / cell), math.ceil(area.height() / cell)
    birds = (x - area.left()) / cell - 0.5, (y - area.top()) / cell - 0.5, hx, -hy
    air = _summed(birds, span / cell, length / cell, (rows, columns))
    shades = (np.tanh(0.35 * (air + np.maximum(air, 0))) * 127 + 128).astype(np.uint8)
    pixels = _tints(theme.name).take(shades)
    image = QImage(pixels.data, columns, rows, QImage.Format.Format_ARGB32_Premultiplied)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(QRectF(area.left(), area.top(), columns * cell, rows * cell), image)
    painter.restore()


def key_colours(theme: Theme) -> list[int]:
    """The legend's colours, from sinking air to rising air."""
    sinking, rising = TINTS[theme.name]
    tints = [(rising if x > 0 else sinking, 0.85 * abs(x)) for x in np.linspace(-1, 1, 15).tolist()]
    return [QColor(mixed(theme.canvas, *tint)).rgb() for tint in tints]


def paint_upwash_plot(
    painter: QPainter, area: QRectF, explanation: Explanation, theme: Theme, size: float, low: bool
) -> None:
    """A small plot of the upwash to the left and right of one bird, with the bird on it.

    It stands at the top left; or, if `low`, at the bottom right, which leaves the top to a caption.
    """
    forward = complex(*explanation.alignment) or complex(*explanation.heading)
    ahead = explanation.offsets @ [1, 1j] * (abs(forward) / forward) / explanation.parameters.wingspan
    lefts = ahead[ahead.real > 0].imag
    air = sum((np.interp(ASIDE - left, ASIDE, PROFILE, 0, 0) for left in lefts), 0 * ASIDE)
    felt, (sinking, rising) = explanation.air.upwash if explanation.air else 0.0, TINTS[theme.name]
    size = min(size, max(area.height() / 26, 10))  # Clear of the bird, which is in the middle.
    panel = QRectF(area.left() + size / 2, area.top() + size / 2, 19 * size, 10.5 * size)
    if low:
        panel.moveBottomRight(area.bottomRight() - QPointF(size / 2, size / 2))
    set_fill(painter, faded(theme.window, 0.97), QPen(QColor(theme.line), 1))
    painter.drawRoundedRect(panel, size / 2, size / 2)
    row = QRectF(panel.left() + size, panel.top() + size / 2, panel.width() - 2 * size, 1.5 * size)
    title = "Still air" if abs(felt) < 0.05 else "The air lifts it" if felt > 0 else "The air drags it down"
    write(painter, row, title, font(size, bold=True), theme.text)
    value = f"{round(felt, 2) + 0:+.2f}".replace("-", "−")
    write(painter, row, value, font(size, bold=True), theme.text, RIGHT)
    row.moveBottom(panel.bottom() - size / 3)
    write(painter, row, "to its left", font(0.9 * size), theme.muted)
    write(painter, row, "to its right", font(0.9 * size), theme.muted, RIGHT)

    level, unit = panel.top() + 4.7 * size, 1.2 * size / max(air.max() / 1.8, air.min() / -3.2, 1)
    xs = (row.center().x() - ASIDE[::3] / ASIDE[-1] * row.width() / 2).tolist()
    painter.setPen(Qt.PenStyle.NoPen)
    for part, tint in ((air.clip(0, None), rising), (air.clip(None, 0), sinking)):
        painter.setBrush(faded(tint, 0.8))
        curve = map(QPointF, xs, (level - unit * part[::3]).tolist())
        painter.drawPolygon(QPolygonF([QPointF(xs[0], level), *curve, QPointF(xs[-1], level)]))
    painter.fillRect(QRectF(row.left(), level - 0.5, row.width(), 1), QColor(theme.muted))
    bird = QPointF(row.center().x(), level - unit * felt)
    wing = QPointF(row.width() / 4 / ASIDE[-1], 0)
    set_fill(painter, QColor(theme.text), QPen(QColor(theme.text), size / 6, c=Qt.PenCapStyle.RoundCap))
    painter.drawLine(bird - wing, bird + wing)
    painter.drawEllipse(bird, size / 5, size / 5)


def _birds_near(view: View, snapshot: Snapshot, half_length: float, half_width: float) -> NDArray[np.float32]:
    """Rows of x, y on the page and of the heading, for each bird or periodic image whose wake may be seen."""
    x, y, _ = view.project(view.offsets((snapshot.x, snapshot.y)))
    centre, area, found = view.drawn.center(), view.drawn, []
    reach = max(area.width(), area.height()) / 2 + 2 * half_length + half_width
    rows = np.flatnonzero((np.abs(x - centre.x()) < reach) & (np.abs(y - centre.y()) < reach))
    if len(rows) > _MAX_WITHIN_REACH:
        return np.empty((4, 0), np.float32)
    x, y, hx, hy = (part[rows] for part in (x, y, snapshot.hx, snapshot.hy))
    shifts = (0, -1, 1) if view.periodic else (0,)
    wide, tall = half_length * np.abs(hx) + half_width, half_length * np.abs(hy) + half_width
    for across in shifts:
        left = x + across * view.box.width()
        beside = np.abs(left - half_length * hx - centre.x()) < area.width() / 2 + wide
        for down in shifts:
            top = y + down * view.box.height()
            near = beside & (np.abs(top + half_length * hy - centre.y()) < area.height() / 2 + tall)
            found.append(np.array([part[near] for part in (left, top, hx, hy)]))
    return np.hstack(found)


def _summed(birds: tuple[NDArray, ...], span: float, length: float, shape: tuple[int, int]) -> NDArray:
    """The summed upwash of all wakes on a grid of `shape`. Lengths are in cells, and y is downward.

    Each wake is walked along the axis a that it runs closer to, in short lines of cells along the other, b.
    """
    x, y, hx, hy = (part[:, None, None] for part in birds)
    steep = np.abs(hy) > np.abs(hx)
    a, b, ha, hb = np.where(steep, [y, x, hy, hx], [x, y, hx, hy])
    half = math.ceil(1.42 * _HALF_WIDTH * span)
    along = np.rint(a) - np.sign(ha) * np.arange(-half // 2, length + half // 2, dtype=np.float32)[:, None]
    across = np.rint(b + (along - a) * hb / ha) + np.arange(-half, half + 1, dtype=np.float32)
    behind = (a - along) * ha + (b - across) * hb
    aside = np.abs((along - a) * hb - (across - b) * ha) / span
    # The skirts are thinned out, so that a wake has no edge.
    profile = (PROFILE * np.clip(_HALF_WIDTH - np.abs(ASIDE), 0, 1))[len(ASIDE) // 2 :].astype(np.float32)
    strength = profile.take((aside * (len(profile) / ASIDE[-1])).astype(np.int32), mode="clip")
    strength *= np.clip(behind * (3 / span), 0, 1) * np.square(np.maximum(1 - behind / length, 0))
    # What falls outside is gathered in a border, one cell wide, and cut off.
    rows, columns = shape
    a_size, b_size, a_stride, b_stride = (
        np.where(steep, *pair).astype(np.float32)
        for pair in ((rows, columns), (columns, rows), (columns + 2, 1), (1, columns + 2))
    )
    cells = (along.clip(-1, a_size) + 1) * a_stride + (across.clip(-1, b_size) + 1) * b_stride
    sums = np.bincount(cells.astype(np.intp).ravel(), strength.ravel(), (rows + 2) * (columns + 2))
    return sums.reshape(rows + 2, columns + 2)[1:-1, 1:-1].astype(np.float32)


def _tints(theme: str) -> NDArray[np.uint32]:
    """Premultiplied, from the strongest sinking through clear air to the strongest rising."""
    share = (np.arange(256) - 128) / 128
    colours = np.array([QColor(name).rgb() for name in TINTS[theme]])[(share > 0).astype(int)]
    opacity = 0.8 * np.abs(share)
    channels = np.array([(colours >> shift & 255) * opacity for shift in (0, 8, 16, 24)], np.uint32)
    return channels[0] | channels[1] << 8 | channels[2] << 16 | channels[3] << 24
