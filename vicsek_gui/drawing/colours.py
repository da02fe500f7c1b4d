"""The birds' colours.

The maps are curves in Oklab (B. Ottosson, 2020), where equal steps look equally large. Stock cyclic maps
pass through black or white, so birds of one heading would vanish into one of our backgrounds.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from vicsek_gui.drawing.raster import SHADES, find_turns
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot

_OKLAB_TO_CONES = np.array([[1, 0.39634, 0.21580], [1, -0.10556, -0.06385], [1, -0.08948, -1.29149]])
_CONES_TO_RGB = np.array(
    [[4.07674, -3.30771, 0.23097], [-1.26844, 2.60976, -0.34132], [-0.00420, -0.70342, 1.70761]]
)


@cache
def palette(colour: str, theme: str) -> NDArray[np.uint32]:
    """The 0xAARRGGBB of each shade, for one of `Look.colour`'s choices."""
    dark = theme == "dark"
    along = np.arange(SHADES) / SHADES
    heading = 2 * np.pi * along
    if colour == "heading":
        hue = heading + math.radians(215)
        # Yellow is vivid only when light, and blue only when dark.
        yellowness = np.cos(hue - math.radians(105))
        lightness = 0.76 + 0.09 * yellowness if dark else 0.60 + 0.05 * yellowness
        chroma = 0.175 + 0.02 * np.cos(hue - math.radians(350))
    elif colour == "heading_safe":
        # Blue to yellow across, dark to light upward: the two axes that red-green blindness leaves.
        lightness = (0.74 if dark else 0.48) + 0.17 * np.sin(heading)
        chroma = 0.15 * np.abs(np.cos(heading))
        hue = np.radians(np.where(np.cos(heading) > 0, 255, 85))
    elif colour == "neighbours":
        lightness = 0.55 + 0.40 * along if dark else 0.66 - 0.36 * along
        chroma = np.full(SHADES, 0.17)
        hue = np.radians(265 + 200 * along if dark else 75 - 165 * along)
    else:
        lightness, chroma, hue = (np.full(SHADES, v) for v in (0.90 if dark else 0.32, 0.04, 4.4))
    return _packed(lightness, chroma, hue)


def turns_of(snapshot: Snapshot, rows: NDArray[np.uint32]) -> NDArray[np.uint8]:
    """The headings of some birds, in 256ths of a turn."""
    turns = np.empty(len(rows), np.uint8)
    find_turns(read_only(snapshot.hx), read_only(snapshot.hy), rows, turns)
    return turns


def shades_of(
    snapshot: Snapshot, rows: NDArray[np.uint32], turns: NDArray[np.uint8], colour: str
) -> NDArray[np.uint8]:
    """Where in the palette each of these birds lies."""
    if colour != "neighbours":
        return turns
    others = (snapshot.neighbours.take(rows) - 1).astype(np.float32)
    share = np.clip(others / np.float32(crowded(snapshot.parameters) - 1), 0, 1)
    return (np.sqrt(share) * (SHADES - 1)).astype(np.uint8)


def crowded(parameters: Parameters) -> int:
    """The neighbour count at the top of the colour scale. It does not flicker with the flock."""
    radius = min(parameters.radius, parameters.box + parameters.height)
    even = parameters.nearest or 10 * parameters.density * math.pi * radius**2
    return max(2, min(parameters.n, int(float(f"{max(even + 1, 10):.2g}"))))


def faded(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def read_only(array: NDArray) -> NDArray:
    """A writable array is another type to numba, and would have each kernel compiled again."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


def _packed(lightness: NDArray, chroma: NDArray, hue: NDArray) -> NDArray[np.uint32]:
    for _ in range(60):  # Give up chroma, never lightness or hue, until the screen can show the colour.
        oklab = np.array([lightness, chroma * np.cos(hue), chroma * np.sin(hue)])
        linear = _CONES_TO_RGB @ (_OKLAB_TO_CONES @ oklab) ** 3
        chroma = np.where(((linear < 0) | (linear > 1)).any(axis=0), chroma * 0.98, chroma)
    linear = linear.clip(0, 1)
    encoded = np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    red, green, blue = np.rint(255 * encoded).astype(np.uint32)
    return np.uint32(0xFF000000) | red << 16 | green << 8 | blue
