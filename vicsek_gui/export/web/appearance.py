"""The desktop's themes, palettes, outlines and evening sky, as data for the page."""

import base64
import math
from collections.abc import Collection
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QBuffer, QRectF
from PySide6.QtGui import QImage, QPainter

from vicsek_gui.drawing.colours import at_depth, palette, with_climb
from vicsek_gui.drawing.flock.birds import GOOSE
from vicsek_gui.drawing.flock.raster import NOTCH, SHADES, TAIL, TIP, WING
from vicsek_gui.drawing.perspective import NEAREST
from vicsek_gui.drawing.scenery import plane, sky, wakes
from vicsek_gui.drawing.theme import THEMES

ALWAYS_OFFERED = ("heading", "heading_safe", "plain")
_CLIMBS = 15
_SKY_TILES = 8


def appearance(colours: Collection[str]) -> dict[str, Any]:
    depths = at_depth(np.zeros(256, np.uint16), (np.arange(256, dtype=np.float32) + 0.5) * (NEAREST / 256))
    return {
        "themes": {name: asdict(theme) | {"air": wakes.TINTS[name]} for name, theme in THEMES.items()},
        "palettes": {
            f"{colour} {theme}": _palette(colour, theme)
            for colour in sorted({*ALWAYS_OFFERED, *colours})
            for theme in THEMES
        },
        "opacities": (palette("plain", "dark", True)[depths] >> 24).tolist(),
        "nearest": NEAREST,
        "shapes": {"arrow": [TIP, TAIL, WING, NOTCH], "goose": GOOSE, "hawk": plane.HAWK},
        "wake": {"reach": float(wakes.ASIDE[-1]), "upwash": wakes.PROFILE.astype(float).round(4).tolist()},
        "sky": _sky() if "dusk" in colours else None,
    }


def _palette(colour: str, theme: str) -> dict[str, Any]:
    """In space, the colours of near birds: a row of headings for each climb, from diving to rising."""
    climbs, headings = np.meshgrid(np.linspace(-1, 1, _CLIMBS), np.arange(0, SHADES, 2), indexing="ij")
    shades = with_climb(headings.ravel().astype(np.uint16), climbs.ravel().astype(np.float32))
    near = palette(colour, theme, True)[at_depth(shades, np.full(len(shades), 1.25, np.float32))]
    haze = f"#{palette(colour, theme, True)[0] & 0xFFFFFF:06x}" if colour == "dusk" else THEMES[theme].canvas
    return {"plane": _rgba(palette(colour, theme)), "space": _rgba(near), "haze": haze}


def _rgba(argb: NDArray[np.uint32]) -> str:
    return base64.b64encode(
        argb.astype("<u4").view(np.uint8).reshape(-1, 4)[:, [2, 1, 0, 3]].tobytes()
    ).decode()


def _sky() -> dict[str, Any]:
    """Bands all round the horizon, from the top down. Only the one that holds the shore needs detail."""
    heights = (45, 45, 90, 720, 90, 45, 45)
    span = 1 / sky.FOCUS
    return {"span": span, "bands": [_sky_band((k - 3) * span, height) for k, height in enumerate(heights)]}


def _sky_band(elevation: float, height: int) -> str:
    width = round(math.tau * sky.FOCUS * height / _SKY_TILES)
    image, file = QImage(width * _SKY_TILES, height, QImage.Format.Format_RGB32), QBuffer()
    with QPainter(image) as painter:
        for tile in range(_SKY_TILES):
            azimuth = math.pi - (tile + 0.5) * math.tau / _SKY_TILES
            sky.paint_sky(painter, QRectF(tile * width, 0, width, height), azimuth, elevation)
    if not image.save(file, "JPEG", 80):  # type: ignore[call-overload]
        raise OSError("Cannot write the evening sky, because Qt's JPEG plugin is missing.")
    return f"data:image/jpeg;base64,{base64.b64encode(file.data().data()).decode()}"
