"""Compiled loops that blend antialiased birds and trails into premultiplied ARGB pixels.

Places are in pixels with y downward; the centre of the first pixel is (0.5, 0.5).
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.drawing.spans import SPAN, blend_span
from vicsek_gui.model.compiled import inlined, kernel

SHADES = 256
ANGLES = 64
"""Sprites a turn: the tip of the longest sprite is then at most a third of a pixel off."""
SHIFTS = 4
"""Sprites a pixel, in x and in y."""

# An arrow of length 1 that points along x: its tip, its two wings, and the notch between them.
TIP, TAIL, WING, NOTCH = 0.55, -0.45, 0.33, -0.22
REACH = 0.56
"""How far the arrow extends from its centre."""
DOT_BELOW = 3.0
"""A shorter arrow is drawn as a dot of the same area."""

_SIDE = math.hypot(WING, TIP - TAIL)
_BACK = math.hypot(WING, NOTCH - TAIL)
_AXIS = np.linspace(-1, 1, 128)
_TURNS = (np.rint(np.arctan2(_AXIS[:, None], _AXIS) / (2 * np.pi) * SHADES) % SHADES).astype(np.uint8).ravel()
_BATCH = 1024
_LANES = np.uint64(0x00FF00FF00FF00FF)
_index = np.uint64  # An unsigned index spares numba its test for negative ones.


@inlined
def _blended(under: Any, colour: Any, alpha: Any) -> Any:
    """`alpha` 256ths of a colour over a pixel. The four channels share one 64-bit multiplication."""
    old, new, part = np.uint64(under), np.uint64(colour), np.uint64(alpha)
    old, new = (old | old << np.uint64(24)) & _LANES, (new | new << np.uint64(24)) & _LANES
    mixed = (old * (np.uint64(256) - part) + new * part) >> np.uint64(8) & _LANES
    return np.uint32(mixed | mixed >> np.uint64(24))


@inlined
def _unit(value: float) -> float:
    return min(max(value, 0.0), 1.0)


@inlined
def _covered(ahead: float, aside: float, length: float, grown: float) -> float:
    """The share of a pixel, at this place from its centre, that an arrow covers when grown all round."""
    front = (TIP * length - ahead) * (WING / _SIDE) + 0.5 + grown
    across = abs(aside) * ((TIP - TAIL) / _SIDE)
    back = (ahead - NOTCH * length) * (WING / _BACK) + abs(aside) * ((NOTCH - TAIL) / _BACK) + 0.5 + grown
    return max(_unit(front - across) + _unit(front + across) + _unit(back) - 2, 0.0)


@kernel
def find_turns(hx: NDArray, hy: NDArray, rows: NDArray, turns: NDArray) -> None:
    half, middle = np.float32(63.5), np.float32(64)
    for k in range(_index(len(rows))):
        bird = rows[k]
        column, row = int(hx[bird] * half + middle) & 127, int(hy[bird] * half + middle) & 127
        turns[k] = _TURNS[_index(row * 128 + column)]


@kernel
def fill_sprites(length: float, reach: int, stride: int, offsets: NDArray, alphas: NDArray) -> int:
    """List the spans of an arrow at every angle and shift; return the length of the longest list.

    Offsets count from the pixel that is `reach` left of and above the arrow's own.
    """
    longest = 0
    for sprite in range(len(offsets)):
        angle = sprite // SHIFTS**2 * (2 * math.pi / ANGLES)
        cos, sin = math.cos(angle), math.sin(angle)
        count = 0
        for row in range(2 * reach + 1):
            dy = row - reach + 0.5 - (sprite // SHIFTS % SHIFTS + 0.5) / SHIFTS
            start = -SPAN
            for column in range(2 * reach + 1):
                dx = column - reach + 0.5 - (sprite % SHIFTS + 0.5) / SHIFTS
                if length < DOT_BELOW:
                    area = WING * (TIP - NOTCH) * length**2
                    share = _unit(area * _unit(1 - abs(dx)) * _unit(1 - abs(dy)))
                else:
                    share = _covered(dx * cos - dy * sin, dx * sin + dy * cos, length, 0.0)
                if share * 255 >= 1:
                    if column >= start + SPAN:
                        start, offsets[sprite, count] = column, row * stride + column
                        count += 1
                    alphas[sprite, count - 1, column - start] = int(share * 255)
        longest = max(longest, count)
    return longest


@kernel
def stamp_sprites(pixels: NDArray, birds: tuple, colours: NDArray, sprites: tuple) -> None:
    """Blend small arrows. There is no clipping: every span must lie wholly within `pixels`."""
    x, y, turns, shades, levels = birds
    offsets, alphas, counts, reach = sprites
    starts, stride, spans = offsets.reshape(-1), pixels.shape[1], _index(offsets.shape[2])
    corners, firsts = np.empty(_BATCH, np.uint32), np.empty(_BATCH, np.uint32)
    for batch in range(0, len(x), _BATCH):
        size = min(_BATCH, len(x) - batch)
        for i in range(size):  # Arithmetic alone, which the compiler does for many birds at once.
            k = _index(batch + i)
            fine_x, fine_y = np.int32(x[k] * np.float32(SHIFTS)), np.int32(y[k] * np.float32(SHIFTS))
            corners[i] = (fine_y // SHIFTS - reach) * stride + fine_x // SHIFTS - reach
            angle = (np.int32(turns[k]) * ANGLES + SHADES // 2) // SHADES % ANGLES
            sprite = ((levels[k] * ANGLES + angle) * SHIFTS + fine_y % SHIFTS) * SHIFTS + fine_x % SHIFTS
            firsts[i] = sprite * np.int64(spans)
        for i in range(size):
            k = _index(batch + i)
            colour, corner, first = colours[shades[k]], _index(corners[i]), _index(firsts[i])
            for span in range(first, first + counts[levels[k]]):
                blend_span(pixels, corner + starts[span], colour, alphas, span * _index(SPAN))


@kernel
def draw_arrows(pixels: NDArray, birds: tuple, rim: float, rim_colour: int) -> None:
    """Blend large arrows from their exact outline. A rim keeps those that overlap apart."""
    x, y, hx, hy, lengths, colours = birds
    height, width = pixels.shape
    for k in range(len(x)):
        cos, sin, length = float(hx[k]), float(hy[k]), float(lengths[k])
        left = min(TIP * cos, TAIL * cos - WING * abs(sin)) * length + x[k] - 2 * rim - 1
        right = max(TIP * cos, TAIL * cos + WING * abs(sin)) * length + x[k] + 2 * rim + 1
        top = min(-TIP * sin, -TAIL * sin - WING * abs(cos)) * length + y[k] - 2 * rim - 1
        bottom = max(-TIP * sin, -TAIL * sin + WING * abs(cos)) * length + y[k] + 2 * rim + 1
        first, last = max(int(left), 0), min(int(right) + 1, width)
        for row in range(max(int(top), 0), min(int(bottom) + 1, height)):
            dy = row + 0.5 - y[k]
            for column in range(first, last):
                dx = column + 0.5 - x[k]
                ahead, aside = dx * cos - dy * sin, dx * sin + dy * cos
                pixel = pixels[_index(row), _index(column)]
                pixel = _blended(pixel, rim_colour, int(150 * _covered(ahead, aside, length, rim)))
                pixel = _blended(pixel, colours[k], int(256 * _covered(ahead, aside, length, 0.0)))
                pixels[_index(row), _index(column)] = pixel


@kernel
def draw_strokes(pixels: NDArray, strokes: NDArray, colours: NDArray, width: float, opacity: float) -> None:
    """Blend lines (x0, y0, x1, y1). Each inks the pixel centres that it passes, so a chain has no seams."""
    flat = pixels.reshape(-1)
    for k in range(len(colours)):
        a0, b0, a1, b1 = strokes[k, 0], strokes[k, 1], strokes[k, 2], strokes[k, 3]
        b_size, a_size = pixels.shape
        a_stride, b_stride = 1, a_size
        if abs(b1 - b0) > abs(a1 - a0):  # From here on, a is the axis along which the line is longer.
            a0, b0, a1, b1 = b0, a0, b1, a1
            a_size, b_size, a_stride, b_stride = b_size, a_size, b_stride, a_stride
        if a0 == a1:
            continue
        slope = (b1 - b0) / (a1 - a0)
        half = width / 2 * math.sqrt(1 + slope * slope)
        for a in range(max(int(min(a0, a1) + 0.5), 0), min(int(max(a0, a1) + 0.5), a_size)):
            middle = b0 + (a + 0.5 - a0) * slope
            for b in range(max(int(middle - half), 0), min(int(middle + half) + 1, b_size)):
                share = _unit(min(b + 1.0, middle + half) - max(float(b), middle - half))
                at = _index(a * a_stride + b * b_stride)
                flat[at] = _blended(flat[at], colours[k], int(256 * opacity * share))
