"""The search for most flocks: sort the birds into lines of cells, and try the cells round each block.

The cells always wrap round the box. So in open space they cover wherever birds go, at no cost; a tag, which
says roughly where a bird really is, tells a neighbour from one that is a box away or behind a wall.
"""

import itertools
import math
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from vicsek_gui.model.compute.buffers import Buffer
from vicsek_gui.model.compute.control import Variable, as_long_as, loop, provided, when
from vicsek_gui.model.compute.lanes import Lanes, spread
from vicsek_gui.model.compute.room import Room
from vicsek_gui.model.compute.vectors import Values, i32, maximum, minimum, where
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.candidates import (
    SLACK,
    WIDTH,
    Block,
    Candidates,
    NearCandidates,
    Surroundings,
)
from vicsek_gui.model.search.neighbours import Near
from vicsek_gui.model.search.rough import Rough, RoughTest

_FINER = 3
"""Along a line, so many cells make up the radius."""


class Cells(NamedTuple):
    shape: tuple[int, ...]
    starts: Any
    """The first column of each cell, line after line, and then the number of birds."""
    homes: Any
    ranks: Any
    """With `homes`, each unsorted bird's cell and its place among the birds there."""
    tags: Any
    order: Any
    """The unsorted birds' columns, in the order of the cells. A block's worth of zeros follows."""
    rough: Rough

    @classmethod
    def covering(cls, p: Parameters, radius: float, room: Room) -> "Cells":
        """Cells as small as the radius allows, but not many more of them than birds."""
        side, sides = radius, sorted(p.sides)
        for thin in range(len(sides)):  # A box may be thinner than a cell.
            side = max(side, (math.prod(sides[thin:]) / p.n) ** (1 / (len(sides) - thin)))
        along, *others = (max(1, int(length / side)) for length in p.sides)
        shape = (along * _FINER, *others)
        starts = room.array("starts", (math.prod(shape) + 1,))
        (homes, ranks, tags), order = room.array("cells", (3, p.n)), room.array("order", (p.n + WIDTH,))
        order[p.n :] = 0
        return cls(shape, starts, homes, ranks, tags, order, Rough.of(p, shape, room))

    @staticmethod
    def can_hold(flock: Flock, p: Parameters, radius: float) -> bool:
        """Whether the tags can tell all pairs apart."""
        if p.boundary == "periodic":
            return True
        laps = 0 if p.boundary == "walls" else int(flock.laps.max()) - int(flock.laps.min())
        return radius <= min(p.sides) / 4 and laps < 2 ** (32 // p.dimensions - 3) - 2

    def scratch(self, p: Parameters, room: Room, member: int) -> Any:
        """Helpers get only what the census shows that they need, or memory would grow with the cores."""
        most = p.n
        if member:
            longest_line = int(np.diff(self.starts[:: self.shape[0]]).max())
            most = min(most, 3 ** (p.dimensions - 1) << longest_line.bit_length())
        return room.array(("candidates", member), (2, most + SLACK))

    def blocks(self, p: Parameters, flock: Flock, scratch: Buffer, start: Any, stop: Lanes) -> Iterator[Any]:
        """For each block of these columns, its first one, its end and the way to look round it."""
        done = Variable(start)
        for _ in as_long_as(lambda: done.value < stop):
            begin, line = done.value, self._cell_of(flock, done.value)[1:]
            done.value = line_end = minimum(self.starts[self._index([self.shape[0], *line])], stop)
            lines = list(self._lines_round(line))
            for first in loop(begin, line_end, WIDTH):
                end = minimum(first + WIDTH, line_end)
                left, right = self._cell_of(flock, first)[0], self._cell_of(flock, end - 1)[0]
                listed = partial(self._candidates, lines=lines, left=left - _FINER, right=right + _FINER + 1)
                compact = right - left + 2 * _FINER + 2 <= self.rough.period
                yield first, end, lambda block: _Surroundings(block, self, scratch, listed, compact)

    def _cell_of(self, flock: Flock, column: Lanes) -> list[Lanes]:
        return [
            (spots[column] * (parts & 0xFFFFFFFF)) >> 32
            for spots, parts in zip(flock.spots, self.shape, strict=True)
        ]

    def _index(self, cell: list[Any]) -> Any:
        index = cell[-1]
        for part, parts in zip(cell[-2::-1], self.shape[-2::-1], strict=True):
            index = index * parts + part
        return index

    def _lines_round(self, line: list[Lanes]) -> Iterator[tuple[Lanes, Any]]:
        """Each one's first cell, and whether it is new: a thin box has fewer than three lines."""
        for steps in itertools.product(range(3), repeat=len(line)):
            across = list(zip(line, steps, self.shape[1:], strict=True))
            new = [k < parts for _, k, parts in across]
            yield (
                self._index([0, *(_wrapped(at + k - 1, parts) for at, k, parts in across)]),
                new[0] & new[-1],
            )

    def _candidates(self, block: Block, entries: Buffer, lines: Any, left: Lanes, right: Lanes) -> Candidates:
        candidates, along = Candidates(block, entries), self.shape[0]

        def add(left: Any, right: Any, at_once: int) -> None:
            for first, new in lines:
                with provided(new):
                    candidates.extend(self.starts[first + left], self.starts[first + right], at_once)

        add(maximum(left, 0), minimum(right, along), 4 * WIDTH)
        # Beyond the edges, as far as no cell comes twice.
        with provided((left < 0) | (right > along)):
            beyond = maximum(left + along, minimum(right, along)), minimum(right - along, maximum(left, 0))
            add(where(left < 0, beyond[0], 0), where(left < 0, along, beyond[1]), WIDTH)
        return candidates

    def take_census(self, flock: Flock) -> Lanes:
        """Fill `starts` and `order`. Returns the crowding: the ordered pairs that share a cell."""
        n, starts = flock.ids.shape[0], self.starts
        for cell in loop(0, starts.shape[0]):
            starts[cell] = 0
        for column in loop(0, n):
            self.homes[column] = self._index(self._cell_of(flock, column))
        filled, crowding = Variable(0), Variable(0)
        for column in loop(0, n, unrolled=4):
            home = self.homes[column]
            self.ranks[column] = rank = starts[home]
            starts[home] = rank + 1
            crowding.value += rank
        for cell in loop(0, starts.shape[0], unrolled=4):
            birds = starts[cell]
            starts[cell] = filled.value
            filled.value += birds
        for column in loop(0, n, unrolled=4):
            self.order[starts[self.homes[column]] + self.ranks[column]] = column
        return crowding.value * 2 * _FINER


def _wrapped(line: Lanes, lines: Any) -> Lanes:
    return where(line < 0, lines - 1, where(line < lines, line, 0))


def is_crowded(crowding: Any, n: Any) -> Any:
    """Whether boxes beat cells."""
    return crowding > maximum(80 * n, 500_000)


def tag_of(birds: Flock) -> Values:
    return _tag(birds.laps << 2 | i32(birds.spots >> 30))


def _tag(quarters: Any) -> Values:
    """Whole numbers for the axes, side by side in 32 bits."""
    return sum(part << (32 // len(quarters) * axis) for axis, part in enumerate(quarters))


class _Surroundings(Surroundings):
    def __init__(self, block: Block, cells: Cells, lists: Buffer, listed: Any, compact: Lanes) -> None:
        """`compact` says that no two of the candidates are a whole period of the rough places apart."""
        super().__init__(block)
        self._cells, self._lists, self._listed, self._compact = cells, lists, listed, compact

    def within(self, limit: Values, offsets: Any) -> Near:
        block, p, tags, limit = self.block, self.block.p, self._cells.tags, spread(limit, np.float32, WIDTH)
        bounded = p.boundary != "periodic"
        lowest = when(bounded, lambda: block.own_part(tags) - _tag([1] * p.dimensions), lambda: 0)

        def in_next_quarter(pair: Any) -> Values:
            return (tags.repeated(pair.column, WIDTH) - lowest) & ~_tag([3] * p.dimensions) == 0

        def is_near(pair: Any) -> Values:
            return pair.squared < when(
                bounded, lambda: where(in_next_quarter(pair), limit, 0.0), lambda: limit
            )

        rough = partial(RoughTest, self._cells.rough, block, limit)
        quicker = [rough(self._compact & (p.boundary == "periodic"))]
        if bounded is not False:  # A loop of its own, since a branch in it would cost a third more.
            quicker.append(rough(self._compact & bounded, in_next_quarter))
        return NearCandidates((), self._listed(block, self._lists[self.next_list()]), is_near, quicker)
