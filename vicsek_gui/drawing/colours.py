"""The birds' colours.

The maps are curves in Oklab (B. Ottosson, 2020), where equal steps look equally large. Stock cyclic maps
pass through black or white, so birds of one heading would vanish into one of our backgrounds.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from vicsek_gui.drawing.flock.raster import SHADES, quantise_headings
from vicsek_gui.drawing.overlays.measure_lines import round_up
from vicsek_gui.drawing.perspective import NEAREST
from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.model.measures.cluster_colours import COLOURS as NO_CLUSTER
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.scenarios.look import Look, memory_shown

_OKLAB_TO_CONES = np.array([[1, 0.39634, 0.21580], [1, -0.10556, -0.06385], [1, -0.08948, -1.29149]])
_CONES_TO_RGB = np.array(
    [[4.07674, -3.30771, 0.23097], [-1.26844, 2.60976, -0.34132], [-0.00420, -0.70342, 1.70761]]
)


Rows = NDArray[np.intp] | None
"""Indices into a snapshot's arrays; None for all birds."""

GROUP_COLOURS = {
    "dark": ("#56b4e9", "#e69f00", "#2fc79a", "#f0e442", "#d98bb8", "#f0703a", "#6f86ff", "#e7ebf3"),
    "light": ("#0072b2", "#d55e00", "#009e73", "#1a202c", "#c0609a", "#ab8500", "#3a2f9e", "#7d8594"),
}
"""After Okabe and Ito's colours, which the colour-blind can tell apart. Further groups repeat them."""
_CLUSTER_COLOURS = {
    "dark": (*GROUP_COLOURS["dark"][:NO_CLUSTER], "#5f687c"),
    "light": (*GROUP_COLOURS["light"][:NO_CLUSTER], "#aab0bc"),
}
_JUST_UNDER_ONE = 1 - 1e-6  # So that rounding does not take unit vectors beyond a scale that ends at 1.
_SILHOUETTE, _HAZE = (0.17, 0.035, 5.3), "#7c6484"

# A shade is an index into a palette. In space it is the flat index of (depth, climb, compass heading).
_DEPTHS, _CLIMBS, _COMPASS = 32, 15, SHADES // 2
_MAGNIFICATIONS = np.r_[np.linspace(0.35, 1.25, _DEPTHS - 8), np.linspace(2.1, NEAREST, 8)]
_VISIBILITY = np.interp(_MAGNIFICATIONS, (0.35, 0.72, 1.0, 1.2), (0.07, 0.24, 0.68, 1))
_DEPTH_LEVELS = np.abs(np.linspace(0, NEAREST, 256)[:, None] - _MAGNIFICATIONS).argmin(axis=1)
_DEPTH_OFFSETS = (_DEPTH_LEVELS * _CLIMBS * _COMPASS).astype(np.uint16)


def colouring(look: Look, snapshot: Snapshot) -> str:
    """One of `Look.colour`'s choices, or "group": where a rule gives birds groups, they replace headings."""
    name = memory_shown(look.colour)
    colour = "heading" if name and name not in snapshot.memory else look.colour
    return "group" if snapshot.groups is not None and colour.startswith("heading") else colour


@cache
def palette(colour: str, theme: str, space: bool = False) -> NDArray[np.uint32]:
    """The 0xAARRGGBB of each shade. In space, far birds fade, and so do those about to pass the eye."""
    if not space:
        return _colours(colour, theme, np.arange(SHADES), np.zeros(SHADES))
    climbs, shades = np.meshgrid(np.linspace(-1, 1, _CLIMBS), np.arange(_COMPASS), indexing="ij")
    stride = 1 if colour in ("group", "cluster") else 2
    clear = _colours(colour, theme, shades.ravel() * stride, climbs.ravel())
    haze = np.array([QColor(_HAZE if colour == "dusk" else THEMES[theme].canvas).rgba()], np.uint32)
    # Half by mixing with the haze, so that a far crowd stays dim, and half by letting the backdrop through.
    share = np.sqrt(_VISIBILITY)[:, None]
    opacity = 255 * share * np.clip((NEAREST - _MAGNIFICATIONS) / (NEAREST - 2.1), 0, 1)[:, None]
    result = np.zeros((_DEPTHS, len(clear)), np.uint32) | opacity.astype(np.uint32) << 24
    for shift in (0, 8, 16):
        near, far = clear >> shift & 255, haze >> shift & 255
        result |= np.rint(near * share + far * (1 - share)).astype(np.uint32) << shift
    return result.ravel()


def _colours(colour: str, theme: str, shades: NDArray, climb: NDArray) -> NDArray[np.uint32]:
    """The ARGB colour of each shade. `climb` is the z component of the heading."""
    dark, along = theme == "dark", shades / SHADES
    heading, level = 2 * np.pi * along, np.sqrt(1 - climb**2)
    if colour in ("group", "cluster"):
        names = GROUP_COLOURS[theme] if colour == "group" else _CLUSTER_COLOURS[theme]
        colours = np.array([QColor(name).rgba() for name in names], np.uint32)
        return colours[shades % len(colours)]
    if colour == "heading":
        hue = heading + math.radians(215)
        # Yellow is vivid only when light, and blue only when dark.
        yellowness = np.cos(hue - math.radians(105)) * level
        lightness = 0.76 + 0.09 * yellowness if dark else 0.60 + 0.05 * yellowness
        lightness += np.where(climb > 0, 0.16 if dark else 0.05, 0.17 if dark else 0.24) * climb * abs(climb)
        chroma = (0.175 + 0.02 * np.cos(hue - math.radians(350))) * np.sqrt(np.maximum(level, 0.25))
    elif colour == "heading_safe":
        # Blue to yellow across, dark to light upward: the two axes that red-green blindness leaves.
        lightness = (0.74 if dark else 0.48) + 0.17 * np.clip(level * np.sin(heading) + climb, -1, 1)
        chroma = 0.15 * np.abs(np.cos(heading)) * level
        hue = np.radians(np.where(np.cos(heading) > 0, 255, 85))
    elif colour == "neighbours" or memory_shown(colour):
        lightness = 0.55 + 0.40 * along if dark else 0.66 - 0.36 * along
        chroma = np.full(len(shades), 0.17)
        hue = np.radians(265 + 200 * along if dark else 75 - 165 * along)
    else:
        plain = _SILHOUETTE if colour == "dusk" else (0.90 if dark else 0.32, 0.04, 4.4)
        lightness, chroma, hue = (np.full(len(shades), value) for value in plain)
    return _oklch_to_argb(lightness, chroma, hue)


def shades_of(snapshot: Snapshot, rows: Rows, colour: str) -> NDArray[np.uint16]:
    """Each bird's index into the palette. In space, `at_depth` must be applied next."""
    groups = {"group": snapshot.groups, "cluster": snapshot.clusters}.get(colour)
    if groups is not None:
        return taken(groups, rows).astype(np.uint16) % np.uint16(_COMPASS)
    shades = np.zeros(len(snapshot.x if rows is None else rows), np.uint16)
    if colour == "cluster":  # They have not been found yet.
        return shades + np.uint16(NO_CLUSTER)
    if colour == "neighbours":
        others = (taken(snapshot.neighbours, rows) - 1).astype(np.float32)
        share = np.clip(others / np.float32(max_neighbours(snapshot.parameters) - 1), 0, 1)
        shades = (np.sqrt(share) * (SHADES - 1)).astype(np.uint16)
    elif (name := memory_shown(colour)) in snapshot.memory:
        values, low, high = memory_scale(snapshot, name)
        share = (values.take(taken(snapshot.ids, rows)) - low) / (high - low)
        shades = (share * (SHADES - 1)).astype(np.uint16)
    elif colour.startswith("heading"):
        hx, hy = (np.ascontiguousarray(taken(axis, rows)) for axis in (snapshot.hx, snapshot.hy))
        quantise_headings(hx, hy, shades)
    return shades if snapshot.hz is None else with_climb(shades, taken(snapshot.hz, rows))


def taken(array: NDArray, rows: Rows) -> NDArray:
    return array if rows is None else array.take(rows, mode="clip")


def with_climb(shades: NDArray[np.uint16], climbs: NDArray[np.float32]) -> NDArray[np.uint16]:
    """Shades of the plane as shades in space, given the headings' z components."""
    return (climbs * (_CLIMBS // 2) + _CLIMBS / 2).astype(np.uint16) * np.uint16(_COMPASS) + (shades >> 1)


def at_depth(shades: NDArray[np.uint16], magnification: NDArray[np.float32]) -> NDArray[np.uint16]:
    return shades + _DEPTH_OFFSETS.take((magnification * (255 / NEAREST)).astype(np.uint8))


def max_neighbours(parameters: Parameters) -> int:
    """The neighbour count at the top of the colour scale. It does not flicker with the flock."""
    radius = min(parameters.radius, sum(parameters.sides))
    within = math.pi * radius**2 if len(parameters.sides) == 2 else 4 / 3 * math.pi * radius**3
    even = parameters.nearest or 10 * parameters.density * within
    return max(2, min(parameters.n, int(float(f"{max(even + 1, 10):.2g}"))))


def memory_scale(snapshot: Snapshot, name: str) -> tuple[NDArray[np.float64], float, float]:
    """A memory's value by id, or a row's length; and the ends of its scale, which are round to stay still."""
    values = snapshot.memory[name]
    values = values if values.ndim == 1 else np.hypot.reduce(abs(values), axis=1) * _JUST_UNDER_ONE
    lowest = values.min()
    high = round_up(max(values.max(), -lowest, 1))
    return values, -high if lowest < 0 else 0, high


def faded(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def mixed(base: str, other: str, share: float) -> str:
    first, second = QColor(base), QColor(other)
    channels = ((first.red(), second.red()), (first.green(), second.green()), (first.blue(), second.blue()))
    return QColor(*(round(a + share * (b - a)) for a, b in channels)).name()


def _oklch_to_argb(lightness: NDArray, chroma: NDArray, hue: NDArray) -> NDArray[np.uint32]:
    """Oklch colours as opaque sRGB, 0xAARRGGBB."""
    for _ in range(60):  # Give up chroma, never lightness or hue, until the screen can show the colour.
        oklab = np.array([lightness, chroma * np.cos(hue), chroma * np.sin(hue)])
        cones = _OKLAB_TO_CONES @ oklab
        linear = _CONES_TO_RGB @ (cones * cones * cones)
        if not (out_of_gamut := ((linear < 0) | (linear > 1)).any(axis=0)).any():
            break
        chroma = np.where(out_of_gamut, chroma * 0.98, chroma)
    linear = linear.clip(0, 1)
    encoded = np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    red, green, blue = np.rint(255 * encoded).astype(np.uint32)
    return np.uint32(0xFF000000) | red << 16 | green << 8 | blue
