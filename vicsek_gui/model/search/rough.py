"""A quicker test of who is near, on places cut down to 16 bits. The exact test settles what it leaves open.

Such a place repeats every ten cells or so, a whole number of times across the box. One instruction then
squares and adds two parts of an offset.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from vicsek_gui.model.compute.control import Variable
from vicsek_gui.model.compute.lanes import spread, squared_halves
from vicsek_gui.model.compute.room import Room
from vicsek_gui.model.compute.vectors import Values, Vector, anyone, i32, maximum, minimum, sqrt, u32
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.candidates import WIDTH, Block


class Rough(NamedTuple):
    places: tuple[Any, ...]
    """For each sorted bird, x and y in one word; in space, z in another."""
    repeats: tuple[int, ...]
    unit: float
    period: int
    """In cells along a line; 0 if this box does not suit."""

    @classmethod
    def of(cls, p: Parameters, cells: tuple[int, ...], room: Room) -> "Rough":
        widest = max(side / parts for side, parts in zip(p.sides[1:], cells[1:], strict=True))
        period = min(p.sides) / max(1, round(min(p.sides) / widest / 10))
        repeats = tuple(round(side / period) for side in p.sides)
        even = all(
            math.isclose(side, period * k, rel_tol=1e-6) for side, k in zip(p.sides, repeats, strict=True)
        )
        suits = even and period >= 6 * widest  # Or a sum of squares could overflow.
        places = tuple(room.array("rough", (p.dimensions - 1, p.n)))
        return cls(places, repeats, period / 65536, cells[0] // repeats[0] if suits else 0)

    def cut_down(self, spots: Vector) -> tuple[Values, ...]:
        x, y, *z = spots * Vector(self.repeats) >> 16
        return i32(x | y << 16), *map(i32, z)


class RoughTest:
    """Passes all who are within a limit, and a few more. `in_doubt` says whether there may have been any."""

    def __init__(self, rough: Rough, block: Block, limit: Values, usable: Any, also: Any = None) -> None:
        self._places, self.usable, self._also = rough.places, usable, also
        self._own = [block.own_part(words) for words in rough.places]
        radius, error = minimum(sqrt(limit) * (1 / rough.unit), 2e4), math.sqrt(block.p.dimensions) + 0.05
        surely, maybe = maximum(radius - error, 0), radius + error
        self._most, self._doubtful = i32(maybe * maybe), u32(i32(maybe * maybe) - i32(surely * surely))
        self._closest_call = Variable(spread(-1, np.uint32, WIDTH))

    def begin(self) -> None:
        self._closest_call.value = -1

    def __call__(self, pair: Any) -> Values:
        words = zip(self._places, self._own, strict=True)
        spare = self._most - sum(
            squared_halves(theirs.repeated(pair.column, WIDTH), own) for theirs, own in words
        )
        self._closest_call.value = minimum(self._closest_call.value, u32(spare))
        return (spare >= 0) & self._also(pair) if self._also else spare >= 0

    def in_doubt(self) -> Any:
        return anyone(self._closest_call.value <= self._doubtful)
