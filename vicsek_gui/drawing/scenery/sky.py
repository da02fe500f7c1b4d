"""An evening sky over still water, as a backdrop for birds in silhouette.

It is infinitely far away, so it turns with the camera but does not move with it. The water mirrors the
sky, which keeps the birds visible from above too.
"""

import math
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPolygonF

FOCUS = 1.35
"""Heights of the picture to a radian."""
_SUN = -0.22, 0.012
"""Radians to the left of azimuth 0, and above the horizon."""
_SUNWARD = {0: "#ffc46b", 0.035: "#ffb36e", 0.11: "#fba584", 0.24: "#e5a6a8", 0.42: "#a99dc4", 0.7: "#7187bd"}
_ANTISOLAR = {
    0: "#c9909c",
    0.035: "#e59d9b",
    0.11: "#e9a9a6",
    0.24: "#c4a3bd",
    0.42: "#9598c6",
    0.7: "#6b82b8",
}
_COARSE = 4
"""The sky is computed at one pixel in this many along each axis, and interpolated."""
_SHORE_POINTS = 8192


def paint_sky(painter: QPainter, area: QRectF, azimuth: float, elevation: float) -> None:
    size, density = area.toAlignedRect(), abs(painter.deviceTransform().m11())
    painter.drawImage(size, _sky(size.width(), size.height(), min(density, 4), azimuth, elevation))


def prepare_sky() -> None:
    """Fill the caches of clouds and skylines, which takes a tenth of a second. Any thread may call it."""
    for part in (_clouds, _hills, _trees):
        part()


@lru_cache(maxsize=2)
def _sky(width: int, height: int, density: float, azimuth: float, elevation: float) -> QImage:
    focus = FOCUS * height
    columns, rows = width // _COARSE + 2, height // _COARSE + 2
    left = azimuth - ((np.arange(columns, dtype=np.float32) + 0.5) / columns - 0.5) * (width / focus)
    up = -elevation - ((np.arange(rows, dtype=np.float32) + 0.5) / rows - 0.5) * (height / focus)
    pixels = _sky_pixels(left, up)
    coarse = QImage(pixels.data, columns, rows, QImage.Format.Format_RGB32)
    size = max(round(width * density), 1), max(round(height * density), 1)
    image = QImage(*size, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(image.rect(), coarse)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(density, density)
        painter.translate(width / 2, height / 2 - elevation * focus)
        if abs(elevation) * focus < 0.6 * height:
            _paint_shores(painter, azimuth, width / focus, focus)
    return image


def _sky_pixels(left: NDArray, up: NDArray) -> NDArray[np.uint32]:
    height, water = np.abs(up), up < 0
    aside = (left - _SUN[0] + np.pi) % math.tau - np.pi
    sunward, antisolar = (_gradient(stops, height)[:, :, None] for stops in (_SUNWARD, _ANTISOLAR))
    colour = antisolar + (sunward - antisolar) * np.exp(-np.square(aside / 0.8))
    rise = (height - _SUN[1])[:, None]
    glow = np.exp(-np.sqrt(np.square(aside / 0.2) + np.square(rise / 0.075)))
    colour += (_rgb("#fff3c9") - colour) * np.minimum(1.15 * glow, 1)
    # Thin streaks of cloud, which crowd toward the horizon. They are lit from below.
    texture = _clouds()
    across = (left / math.tau * texture.shape[1]).astype(int) % texture.shape[1]
    down = (np.sqrt(height) * 0.79 * texture.shape[0]).astype(int) % texture.shape[0]
    cloud = texture[down][:, across] * np.exp(-np.square(height / 0.45))[:, None]
    lit, shaded = np.maximum(cloud, 0), np.maximum(-cloud, 0)
    colour += (_rgb("#ffd9b0") - colour) * lit + (_rgb("#a3769b") - colour) * shaded
    water_tint = (water * (0.3 + 0.15 * np.minimum(8 * height, 1)))[:, None].astype(np.float32)
    colour += (_rgb("#4d5288") - colour) * water_tint
    red, green, blue = (colour + 0.5).astype(np.uint32)
    return np.uint32(0xFF000000) | red << 16 | green << 8 | blue


def _paint_shores(painter: QPainter, azimuth: float, span: float, focus: float) -> None:
    step = math.tau / _SHORE_POINTS
    indices = np.arange(math.floor((azimuth - span / 2) / step), math.ceil((azimuth + span / 2) / step) + 1)
    indices = indices[:: len(indices) // 2000 + 1]
    xs = ((azimuth - indices * step) * focus).tolist()
    painter.setPen(Qt.PenStyle.NoPen)
    for skyline, name, opacity in ((_hills(), "#96657f", 0.5), (_trees(), "#33263f", 0.92)):
        ys = (skyline[indices % _SHORE_POINTS] * -focus).tolist()
        outline = QPolygonF([QPointF(xs[0], 0), *map(QPointF, xs, ys), QPointF(xs[-1], 0)])
        painter.setBrush(QColor(name))
        for mirror, share in ((1, 1), (-0.85, 0.62)):
            painter.save()
            painter.scale(1, mirror)
            painter.setOpacity(opacity * share)
            painter.drawPolygon(outline)
            painter.restore()


@cache
def _hills() -> NDArray[np.float64]:
    """Heights in radians, all round the horizon."""
    return 0.012 + 0.006 * _smooth_noise(10, seed=1).clip(-1.9, None)


@cache
def _trees() -> NDArray[np.float64]:
    """Round crowns, tall where there is a wood and mere bushes between."""
    rng, reach = np.random.default_rng(2), np.arange(-16, 17)
    trunks = rng.integers(_SHORE_POINTS, size=4000)
    canopy = 0.003 + 0.006 * (1 + np.tanh(1.5 * _smooth_noise(45, seed=5)[trunks] - 0.6))
    heights = canopy * rng.uniform(0.4, 1.1, len(trunks))
    radii = (0.42 * heights + 0.0008)[:, None]
    square = radii**2 - (reach * math.tau / _SHORE_POINTS) ** 2
    crowns = np.where(square > 0, heights[:, None] - radii + np.sqrt(np.abs(square)), 0)
    skyline = np.full(_SHORE_POINTS, 0.002)
    np.maximum.at(skyline, (trunks[:, None] + reach) % _SHORE_POINTS, crowns)
    return skyline + rng.uniform(0, 0.0007, _SHORE_POINTS)


def _smooth_noise(bumps: int, seed: int) -> NDArray[np.float64]:
    """Smooth noise round the horizon, with a standard deviation of 1."""
    waves = np.arange(_SHORE_POINTS // 2 + 1)
    phases = np.exp(2j * np.pi * np.random.default_rng(seed).random(len(waves)))
    noise = np.fft.irfft(phases * (waves > 0) / (1 + (waves / bumps) ** 2))
    return noise / noise.std()


@cache
def _clouds() -> NDArray[np.float32]:
    """Noise that repeats round the horizon, from about −0.3 for shadow to 0.3 for light."""
    rows, columns = 512, 2048
    down, across = np.fft.fftfreq(rows, 1 / rows)[:, None], np.arange(128)
    phases = np.exp(2j * np.pi * np.random.default_rng(3).random((rows, len(across))))
    frequency = np.hypot(down / 1.5, across)
    spectrum = phases * (frequency > 4) * np.exp(-frequency / 45) / (6 + frequency) ** 1.2
    noise = np.fft.irfft2(spectrum, (rows, columns))
    noise /= noise.std()
    return (0.3 * np.tanh(0.4 * noise * np.abs(noise))).astype(np.float32)


def _gradient(stops: dict[float, str], heights: NDArray[np.float32]) -> NDArray[np.float32]:
    channels = np.hstack([_rgb(name)[:, 0] for name in stops.values()])
    return np.array([np.interp(heights, list(stops), channel) for channel in channels], np.float32)


def _rgb(name: str) -> NDArray[np.float32]:
    colour = QColor(name)
    return np.array([colour.red(), colour.green(), colour.blue()], np.float32)[:, None, None]
