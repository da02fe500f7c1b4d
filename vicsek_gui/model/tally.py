"""The innermost loop of the compiled searches: sixteen birds against a run of candidates."""

from typing import TypeAlias

from vicsek_gui.model.compiled import inlined
from vicsek_gui.model.flock import Flock, Sums, unpacked
from vicsek_gui.model.lanes import Values, f32, i32, i64, item, load, store, where
from vicsek_gui.model.rules import Reach, distance_squared

Tally: TypeAlias = tuple[Values, Values, Values, Values, Values]
"""The exact sums so far, in the order of `Sums`."""

_BURST = 255  # So many headings add up within 32 bits.


@inlined
def empty_tally(x: Values) -> Tally:
    zero = i64(x & 0)
    return i32(zero), zero, zero, zero, zero


@inlined
def _unwrapped(wrapped: Values, coarse: Values) -> Values:
    """An exact sum, from its low 32 bits and the sum of its terms over 256. 64-bit lanes would be slower."""
    return (i64(coarse) << 8) + i64(wrapped - (coarse << 8))


@inlined
def add_near(
    tally: Tally, x: Values, y: Values, flock: Flock, start: int, stop: int, reach: Reach, offsets: bool
) -> Tally:
    """Add, for the birds at (x, y), those of the rows from start to stop that are within reach."""
    n, ax, ay, cx, cy = tally
    while start < stop:
        end = min(stop, start + _BURST)
        hx = hy = coarse_x = coarse_y = wrapped_x = wrapped_y = n & 0
        for row in range(start, end):
            dx, dy = i32(item(flock.x, row) - x), i32(item(flock.y, row) - y)
            near = distance_squared(dx, dy, reach) < reach.squared
            n = where(near, n + 1, n)
            hx = where(near, hx + item(flock.hx, row), hx)
            hy = where(near, hy + item(flock.hy, row), hy)
            if offsets:
                dx, dy = where(near, dx, 0), where(near, dy, 0)
                coarse_x, coarse_y = coarse_x + (dx >> 8), coarse_y + (dy >> 8)
                wrapped_x, wrapped_y = wrapped_x + dx, wrapped_y + dy
        if offsets:
            cx, cy = cx + _unwrapped(wrapped_x, coarse_x), cy + _unwrapped(wrapped_y, coarse_y)
        ax, ay, start = ax + i64(hx), ay + i64(hy), end
    return n, ax, ay, cx, cy


@inlined
def store_tally(tally: Tally, flock: Flock, sums: Sums, start: int, stop: int, offsets: bool) -> None:
    n, ax, ay, cx, cy = tally
    alone = n < 1  # At R = 0 a bird does not find itself, yet it counts.
    store(sums.n, start, stop, where(alone, 1, n))
    store(sums.ax, start, stop, unpacked(where(alone, i64(load(flock.hx, start, stop)), ax)))
    store(sums.ay, start, stop, unpacked(where(alone, i64(load(flock.hy, start, stop)), ay)))
    if offsets:
        store(sums.cx, start, stop, f32(cx))
        store(sums.cy, start, stop, f32(cy))
