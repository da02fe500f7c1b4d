"""Compiled loops that blend antialiased birds and trails into premultiplied ARGB pixels.

Places are in pixels with y downward; the centre of the first pixel is (0.5, 0.5). An array of sizes may
have one item, which then holds for all birds.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.drawing.spans import SPAN, blend_large_dot, blend_small_dot, blend_span
from vicsek_gui.model.compute.compiling import inlined, kernel

SHADES = 256

# An arrow of length 1 that points along x: its tip, its two wings, and the notch between them.
TIP, TAIL, WING, NOTCH = 0.55, -0.45, 0.33, -0.22
REACH = 0.56
"""How far the arrow extends from its centre."""
DOT_BELOW = 4.6
"""A shorter arrow is drawn as a dot of the same area."""

_LARGE_DOT = np.float32(2)
"""The area in pixels from which a dot is spread over 4 × 4 of them, and not 2 × 2."""
_BATCH = 1024
_LANES = np.uint64(0x00FF00FF00FF00FF)
_index = np.uint64  # An unsigned index spares numba its test for negative ones.
_real = np.float32
_TIP, _TAIL, _NOTCH, _HALF = (_real(number) for number in (TIP, TAIL, NOTCH, 0.5))


def _dot_weights(side: int) -> NDArray[np.float32]:
    """How a dot is shared among a square of pixels, for each eighth of a pixel down and across."""
    gaps = np.arange(side) - (side // 2 - 1) - (np.arange(8)[:, None] + 0.5) / 8
    down, across = gaps[:, None, :, None], gaps[None, :, None, :]
    if side == 2:
        weights = (1 - abs(down)) * (1 - abs(across))
    else:
        weights = np.clip(1.6 - np.hypot(down, across), 0, 1)
    return (weights / weights.sum(axis=(2, 3), keepdims=True)).astype(np.float32).ravel()


_SMALL_WEIGHTS, _LARGE_WEIGHTS = _dot_weights(2), _dot_weights(4)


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


@kernel
def find_turns(hx: NDArray, hy: NDArray, turns: NDArray) -> None:
    """Headings in 256ths of a turn. The arc tangent is a parabola: a quarter of a degree off at worst."""
    for k in range(_index(len(turns))):
        x, y = abs(hx[k]), abs(hy[k])
        slope = min(x, y) / (max(x, y) + _real(1e-30))
        turn = slope * (_real(32) + _real(11.1) * (_real(1) - slope))
        turn = _real(64) - turn if y > x else turn
        turn = _real(128) - turn if hx[k] < 0 else turn
        turn = _real(256) - turn if hy[k] < 0 else turn
        turns[k] = np.int32(turn + _HALF) & 255


@inlined
def _eighths(place: Any, axis: tuple, size: int) -> Any:
    """Where on an axis of the image a place lies, in eighths of a pixel. Far outside, it is just outside."""
    centre, period, inverse, scale, origin = axis
    offset = place - centre
    eighths = (origin + scale * (offset - period * np.rint(offset * inverse))) * _real(8)
    return np.int32(min(eighths, _real(8 * size)) if eighths > 0 else _real(0))


@kernel
def draw_dots(
    pixels: NDArray, dots: tuple, across: tuple, down: tuple, shades: NDArray, colours: NDArray
) -> None:
    """Blend dots, given as the arrays x, y and area in pixels. The outer two pixels are room to spill into.

    `across` and `down` map x and y to pixels: a centre, a period, its inverse, a scale, the centre's pixel.
    """
    xs, ys, areas = dots
    height, width = pixels.shape
    each, corners, shifts = _index(len(areas) > 1), np.empty(_BATCH, np.int32), np.empty(_BATCH, np.int32)
    for first in range(0, len(xs), _BATCH):
        size = _index(min(_BATCH, len(xs) - first))
        for i in range(size):  # Arithmetic alone, which the compiler does for many birds at once.
            x = np.int32(_eighths(xs[_index(first) + i], across, width) - 4)
            y = np.int32(_eighths(ys[_index(first) + i], down, height) - 4)
            inside = (x >= 8) & (x < np.int32(8 * width - 16)) & (y >= 8) & (y < np.int32(8 * height - 16))
            corners[i], shifts[i] = ((y >> 3) * width + (x >> 3)) * inside, (y & 7) * 8 + (x & 7)
        if size == _BATCH and not each and areas[0] < _LARGE_DOT:
            # A million specks. Out of turn, since one that overlaps the last would have to wait for it.
            area, own = areas[0], shades[first:]
            for turn in range(size):
                j = turn * _index(41) & _index(_BATCH - 1)
                blend_small_dot(pixels, corners[j], colours[own[j]], _SMALL_WEIGHTS, shifts[j], area)
            continue
        for i in range(size):
            k = _index(first) + i
            at, colour, area = corners[i], colours[shades[k]], areas[k * each]
            if at and area < _LARGE_DOT:
                blend_small_dot(pixels, at, colour, _SMALL_WEIGHTS, shifts[i], area)
            elif at:
                blend_large_dot(pixels, at - width - 1, colour, _LARGE_WEIGHTS, shifts[i], area)


@kernel
def draw_arrows(
    pixels: NDArray, arrows: tuple, shades: NDArray, colours: NDArray, rim: float, rim_rgb: int
) -> None:
    """Blend arrows from their exact outline. A rim keeps those that overlap apart.

    `arrows` has the arrays x, y, cosine, sine, length and half the width. The last SPAN columns of
    `pixels` are room to spill into.
    """
    xs, ys, cosines, sines, lengths, wings = arrows
    height, width = pixels.shape
    each = _index(len(lengths) > 1)
    for k in range(_index(len(xs))):
        x, y, cos, sin, length, wing = xs[k], ys[k], cosines[k], sines[k], lengths[k * each], wings[k * each]
        tip, tail, notch = _TIP * length, _TAIL * length, _NOTCH * length
        side = _real(1) / math.sqrt(wing * wing + length * length)
        back = _real(1) / math.sqrt(wing * wing + (notch - tail) * (notch - tail))
        for is_rim in range(rim > 0, -1, -1):
            colour, grown = np.int64(colours[shades[k]]), _HALF
            if is_rim:
                colour, grown = (colour >> 24) * 150 >> 8 << 24 | rim_rgb & 0xFFFFFF, _HALF + _real(rim)
            shape = (
                *(cos, sin),
                *(-wing * side, -length * side, tip * wing * side + grown),
                *(wing * back, (notch - tail) * back, grown - notch * wing * back),
            )
            out, wide, tall = grown + grown - _HALF, wing * abs(sin), wing * abs(cos)
            left, right = x + min(tip * cos, tail * cos - wide), x + max(tip * cos, tail * cos + wide)
            top, bottom = y - max(tip * sin, tail * sin + tall), y - min(tip * sin, tail * sin - tall)
            first, last = max(int(top - out + _HALF), 0), min(int(bottom + out + _HALF), height)
            for column in range(
                max(int(left - out + _HALF), 0), min(int(right + out + _HALF), width - SPAN), SPAN
            ):
                dx, dy = _real(column) + _HALF - x, _real(first) + _HALF - y
                for row in range(first, last):
                    blend_span(pixels, row * width + column, colour, dx, dy, shape)
                    dy += _real(1)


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
        colour, ink = colours[k] | 0xFF000000, opacity * (colours[k] >> 24)
        slope = (b1 - b0) / (a1 - a0)
        half = width / 2 * math.sqrt(1 + slope * slope)
        for a in range(max(int(min(a0, a1) + 0.5), 0), min(int(max(a0, a1) + 0.5), a_size)):
            middle = b0 + (a + 0.5 - a0) * slope
            for b in range(max(int(middle - half), 0), min(int(middle + half) + 1, b_size)):
                share = _unit(min(b + 1.0, middle + half) - max(float(b), middle - half))
                at = _index(a * a_stride + b * b_stride)
                flat[at] = _blended(flat[at], colour, int(ink * share))
