"""A quick test of who is near, on positions cut down to 16 bits. The exact test settles what it leaves open.

Such a position repeats every ten cells or so, a whole number of times across the box. One instruction then
squares and adds two parts of an offset.
"""

import math
import operator
from functools import reduce
from typing import Any

import numpy as np

from vicsek_gui.compiler.control import Variable
from vicsek_gui.compiler.tracing import Tracer, broadcast
from vicsek_gui.compiler.vectors import (
    Values,
    Vector,
    any_lane,
    i32,
    maximum,
    minimum,
    rint,
    round_to_int,
    sqrt,
    u32,
    where,
)
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.candidates import WIDTH, Block


class ShortPositions:
    """The sorted birds' positions in 16 bits: x and y in one word, and in space z in another."""

    def __init__(self, words: tuple[Any, ...], p: Parameters, cells: Vector) -> None:
        sides = Vector(p.sides)
        widest, shortest = reduce(maximum, (sides / cells)[1:]), reduce(minimum, sides)
        period = shortest / maximum(rint(shortest / widest / 10), 1)
        self.words, self.unit, self._repeats = words, period / 65536, round_to_int(sides / period)
        even = reduce(operator.and_, abs(sides - period * self._repeats) < sides * 1e-6)
        usable = even & (period >= 6 * widest)  # Or a sum of squares could overflow.
        self.period = where(usable, cells[0] // self._repeats[0], 0)
        """In cells along a line; 0 if this box does not suit."""

    def of(self, wrapped: Vector) -> tuple[Values, ...]:
        x, y, *z = wrapped * self._repeats >> 16
        return i32(x | y << 16), *map(i32, z)


class Prefilter:
    """Passes all who are within a limit, and a few more. `in_doubt` says whether there may have been any."""

    def __init__(
        self, short: ShortPositions, block: Block, limit: Values, usable: Any, also: Any = None
    ) -> None:
        self._words, self.usable, self._also = short.words, usable, also
        self._own = [block.own_part(words) for words in short.words]
        radius, error = minimum(sqrt(limit) * (1 / short.unit), 2e4), math.sqrt(block.p.dimensions) + 0.05
        surely, maybe = maximum(radius - error, 0), radius + error
        self._most, self._doubtful = i32(maybe * maybe), u32(i32(maybe * maybe) - i32(surely * surely))
        self._closest_call = Variable(broadcast(-1, np.uint32, WIDTH))

    def begin(self) -> None:
        self._closest_call.value = -1

    def __call__(self, pair: Any) -> Values:
        words = zip(self._words, self._own, strict=True)
        spare = self._most - sum(_squared(theirs.splat(pair.column, WIDTH), own) for theirs, own in words)
        self._closest_call.value = minimum(self._closest_call.value, u32(spare))
        return (spare >= 0) & self._also(pair) if self._also else spare >= 0

    def in_doubt(self) -> Any:
        return any_lane(self._closest_call.value <= self._doubtful)


def _squared(a: Tracer, b: Tracer) -> Tracer:
    """The squared distance between pairs of 16-bit coordinates, whose differences wrap round."""
    apart = i32(a.view(np.int16) - b.view(np.int16))
    squares = apart * apart
    return squares.take(range(0, 2 * WIDTH, 2)) + squares.take(range(1, 2 * WIDTH, 2))
