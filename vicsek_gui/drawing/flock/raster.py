"""Compiled loops that blend antialiased birds and trails into premultiplied ARGB pixels.

Positions are in pixels with y downward; the centre of the first pixel is (0.5, 0.5). A colour is not
premultiplied. An array of sizes may have one item, which then holds for all birds.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.buffers import Buffer, load, map_lanes
from vicsek_gui.compiler.control import cond, for_loop, if_then
from vicsek_gui.compiler.jit import jit
from vicsek_gui.compiler.tracing import Tracer, broadcast, concatenate, lane_indices
from vicsek_gui.compiler.vectors import Values, clip, f32, i32, i64, maximum, minimum, rint, sqrt, where

SHADES = 256
SPAN = 8
"""Pixels side by side that are blended at once."""

# An arrow of length 1 that points along x: its tip, its two wings, and the notch between them.
TIP, TAIL, WING, NOTCH = 0.55, -0.45, 0.33, -0.22
REACH = 0.56
"""How far the arrow extends from its centre."""
DOT_BELOW = 4.6
"""A shorter arrow is drawn as a dot of the same area."""

_LARGE_DOT = 2.0
"""The area in pixels from which a dot is spread over 4 × 4 of them, and not 2 × 2."""
_BATCH = 1024


def _dot_weights(side: int) -> NDArray[np.float32]:
    """How a dot is shared among a square of pixels, for each eighth of a pixel down and across."""
    gaps = np.arange(side) - (side // 2 - 1) - (np.arange(8)[:, None] + 0.5) / 8
    down, across = gaps[:, None, :, None], gaps[None, :, None, :]
    if side == 2:
        weights = (1 - abs(down)) * (1 - abs(across))
    else:
        weights = np.clip(1.6 - np.hypot(down, across), 0, 1)
    return (weights / weights.sum(axis=(2, 3), keepdims=True)).astype(np.float32).ravel()


DOT_WEIGHTS = _dot_weights(2), _dot_weights(4)


def _blend(pixels: Tracer, colour: Values, coverage: Tracer) -> Tracer:
    """Alpha-blend a colour over each pixel, with a coverage from 0 to 1."""
    colours = broadcast(colour, np.uint32, pixels.width)
    part = i32(coverage * (f32(i32(colours >> 24)) * (256.5 / 255)))
    part = (part | part << 16).view(np.uint16)
    old, new = pixels.view(np.uint16), (colours | 0xFF000000).view(np.uint16)
    # Blue and red, then green and alpha: 256 · old + (new − old) · part. Overflows on the way cancel.
    lows = (old << 8) + ((new & 0xFF) - (old & 0xFF)) * part
    highs = (old & 0xFF00) + ((new >> 8) - (old >> 8)) * part
    return (lows >> 8 | highs & 0xFF00).view(np.uint32)


@jit
def quantise_headings(hx: Buffer, hy: Buffer, turns: Buffer) -> None:
    """Headings in 256ths of a turn. The arc tangent is a parabola: a quarter of a degree off at worst."""

    def turn_of(x: Values, y: Values) -> Values:
        slope = minimum(abs(x), abs(y)) / (maximum(abs(x), abs(y)) + 1e-30)
        turn = slope * (32 + 11.1 * (1 - slope))
        turn = where(abs(y) > abs(x), 64 - turn, turn)
        turn = where(x < 0, 128 - turn, turn)
        return i32(where(y < 0, 256 - turn, turn) + 0.5) & 255

    map_lanes(turn_of, (hx, hy), turns, 0, turns.shape[0], 2 * SPAN)


@jit
def draw_dots(
    pixels: Buffer, dots: Any, axes: Any, shades: Buffer, colours: Buffer, weights: tuple[Buffer, Buffer]
) -> None:
    """Blend dots, given as the arrays x, y and area in pixels. The outer two pixels are room to spill into.

    `axes` map x and y to pixels, each by a centre, a period, its inverse, a scale and the centre's pixel.
    """
    (xs, ys, areas), (height, width) = dots, pixels.shape
    n, each = xs.shape[0], i64(areas.shape[0] > 1)
    corners, shifts = Buffer.on_stack(_BATCH, np.int32), Buffer.on_stack(_BATCH, np.int32)
    for first in for_loop(0, n, _BATCH):
        size = minimum(n - first, _BATCH)
        for i in for_loop(0, size, SPAN):
            x, y = map(_eighths, load((xs, ys), first + i, n, SPAN), axes, (width, height))
            inside = (x >= 8) & (x < 8 * width - 16) & (y >= 8) & (y < 8 * height - 16)
            corners[i], shifts[i] = where(inside, (y >> 3) * width + (x >> 3), 0), (y & 7) * 8 + (x & 7)
        all_tiny = (size == _BATCH) & (each == 0) & (areas[0] < _LARGE_DOT)
        with if_then(all_tiny):  # Shuffled: a dot that overlaps the previous one would stall the CPU.
            area = areas.load(0)
            for turn in for_loop(0, _BATCH):
                i = turn * 41 & (_BATCH - 1)
                _blend_dot(pixels, corners[i], colours[shades[first + i]], weights[0], 2, shifts[i], area)
        for i in for_loop(0, where(all_tiny, 0, size)):
            at, colour, area = corners[i], colours[shades[first + i]], areas.load((first + i) * each)
            with if_then(at != 0):
                cond(
                    area < _LARGE_DOT,
                    lambda: _blend_dot(pixels, at, colour, weights[0], 2, shifts[i], area),
                    lambda: _blend_dot(pixels, at - width - 1, colour, weights[1], 4, shifts[i], area),
                )


def _eighths(position: Values, axis: Any, size: Values) -> Values:
    """A position in eighths of a pixel from the first pixel's centre, clamped to just outside the image."""
    centre, period, inverse, scale, origin = axis
    offset = position - centre
    return i32(clip((origin + scale * (offset - period * rint(offset * inverse))) * 8, 0, 8 * size)) - 4


def _blend_dot(
    pixels: Buffer, at: Any, colour: Any, weights: Buffer, side: int, shift: Any, area: Any
) -> None:
    """Spread a dot's area over the `side` × `side` pixels whose top left is `at`."""
    starts = [at + row * pixels.shape[1] for row in range(side)]
    square = concatenate([pixels.load(start, side) for start in starts])
    square = _blend(square, colour, minimum(weights.load(shift * side**2, side**2) * area, 1))
    for row, start in enumerate(starts):
        pixels[start] = square.take(range(row * side, (row + 1) * side))


@jit
def draw_arrows(pixels: Buffer, arrows: Any, shades: Buffer, colours: Buffer, rim: Any, rim_rgb: Any) -> None:
    """Blend arrows from their exact outline. A rim keeps those that overlap apart.

    `arrows` has the arrays x, y, cosine, sine, length and half the width. The last SPAN columns of
    `pixels` are room to spill into.
    """
    (height, width), each = pixels.shape, i64(arrows[4].shape[0] > 1)
    for k in for_loop(0, arrows[0].shape[0]):
        x, y, cos, sin = (array.load(k) for array in arrows[:4])
        length, wing = (array.load(k * each) for array in arrows[4:])
        tip, tail, notch = TIP * length, TAIL * length, NOTCH * length
        side = 1 / sqrt(wing * wing + length * length)
        back = 1 / sqrt(wing * wing + (notch - tail) * (notch - tail))
        wide, tall = wing * abs(sin), wing * abs(cos)
        left, right = x + minimum(tip * cos, tail * cos - wide), x + maximum(tip * cos, tail * cos + wide)
        top, bottom = y - maximum(tip * sin, tail * sin + tall), y - minimum(tip * sin, tail * sin - tall)
        for layer in for_loop(i64(rim <= 0), 2):  # The rim, then the bird.
            colour, grown = colours[shades[k]], f32(where(layer == 0, 0.5 + rim, 0.5))
            colour = where(layer == 0, (colour >> 24) * 150 >> 8 << 24 | rim_rgb & 0xFFFFFF, colour)
            first, last = _pixel_range(top, bottom, 2 * grown - 0.5, height)
            for column in for_loop(*_pixel_range(left, right, 2 * grown - 0.5, width - SPAN), SPAN):
                dx = f32(lane_indices(SPAN)) + (f32(column) + 0.5 - x)
                for row in for_loop(first, last):
                    dy = f32(row) + (0.5 - y)
                    ahead, aside = dx * cos - dy * sin, abs(dx * sin + dy * cos)
                    # The share of a pixel within each edge. Near the tip, both sides cut the same pixel.
                    front = ahead * (-wing * side) + (tip * wing * side + grown)
                    across = aside * (length * side)
                    behind = ahead * (wing * back) + (grown - notch * wing * back)
                    behind = behind + aside * ((notch - tail) * back)
                    within_sides = minimum(front - across, 1) + minimum(front + across, 1)
                    coverage = maximum(within_sides + (minimum(behind, 1) - 2), 0)
                    at = row * width + column
                    pixels[at] = _blend(pixels.load(at, SPAN), colour, coverage)


def _pixel_range(low: Any, high: Any, margin: Any, size: Any) -> tuple[Any, Any]:
    """The pixels whose centres lie in a range or its margin, within the image."""
    return maximum(i64(low - margin + 0.5), 0), minimum(i64(high + margin + 0.5), size)


@jit
def draw_strokes(pixels: Buffer, strokes: Buffer, colours: Buffer, width: Any, opacity: Any) -> None:
    """Blend lines (x0, y0, x1, y1). Each inks the pixel centres that it passes, so a chain has no seams."""
    rows, columns = pixels.shape
    for k in for_loop(0, colours.shape[0]):
        x0, y0, x1, y1 = (strokes[k][part] for part in range(4))
        # a is the axis along which the line is longer.
        along_x, along_y = (x0, x1, columns, 1), (y0, y1, rows, columns)
        (a0, a1, a_size, a_stride), (b0, b1, b_size, b_stride) = cond(
            abs(y1 - y0) > abs(x1 - x0), lambda: (along_y, along_x), lambda: (along_x, along_y)
        )
        slope = (b1 - b0) / (a1 - a0)
        half = width / 2 * sqrt(1 + slope * slope)
        for a in for_loop(*_pixel_range(minimum(a0, a1), maximum(a0, a1), 0, a_size)):
            middle = b0 + (a + 0.5 - a0) * slope
            for b in for_loop(*_pixel_range(middle - half, middle + half, 0.5, b_size)):
                share = clip(minimum(b + 1.0, middle + half) - maximum(b, middle - half), 0, 1)
                at = a * a_stride + b * b_stride
                pixels[at] = _blend(pixels.load(at, 1), colours[k], broadcast(opacity * share, np.float32, 1))
