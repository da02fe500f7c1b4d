"""The search for most flocks: sort the birds into lines of cells, and try the cells round each block.

The cells always wrap round the box. So in open space they cover wherever birds go, at no cost; a tag, which
says roughly where a bird really is, tells a neighbour from one that is a box away or behind a wall.
"""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from vicsek_gui.model.compute.buffers import Buffer, Room, load
from vicsek_gui.model.compute.control import Variable, as_long_as, leafwise, loop, provided, when
from vicsek_gui.model.compute.lanes import Lanes
from vicsek_gui.model.compute.vectors import Values, f32, maximum, minimum, where
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.candidates import SLACK, WIDTH, Block, Candidate, Candidates, NearCandidates
from vicsek_gui.model.search.neighbours import Near

_FINER = 1
"""Along a line, so many cells make up the radius."""


class Cells(NamedTuple):
    shape: tuple[int, ...]
    starts: Any
    """The first column of each cell, line after line, and then the number of birds."""
    homes: Any
    ranks: Any
    """With `homes`, each unsorted bird's cell and its place among the birds there."""
    tags: Any

    @classmethod
    def covering(cls, p: Parameters, radius: float, room: Room) -> "Cells":
        """Cells as small as the radius allows, but not many more of them than birds."""
        side, sides = radius, sorted(p.sides)
        for thin in range(len(sides)):  # A box may be thinner than a cell.
            side = max(side, (math.prod(sides[thin:]) / p.n) ** (1 / (len(sides) - thin)))
        along, *others = (max(1, int(length / side)) for length in p.sides)
        shape = (along * _FINER, *others)
        starts = room.array("starts", (math.prod(shape) + 1,))
        return cls(shape, starts, *room.array("cells", (3, p.n)))

    @staticmethod
    def can_hold(flock: Flock, p: Parameters, radius: float) -> bool:
        """Whether the tags can tell all pairs apart."""
        if p.boundary == "periodic":
            return True
        laps = 0 if p.boundary == "walls" else int(flock.laps.max()) - int(flock.laps.min())
        return radius <= min(p.sides) / 4 and laps < 2 ** (32 // p.dimensions - 3) - 2

    def scratch(self, p: Parameters, room: Room, member: int) -> Any:
        return room.array(("candidates", member), (p.n + SLACK,))

    def blocks(
        self, p: Parameters, flock: Flock, scratch: Buffer, start: Lanes, stop: Lanes
    ) -> Iterator[Any]:
        """For each block of these columns, its first one, its end and the way to look round it."""
        first = Variable(start)
        for _ in as_long_as(lambda: first.value < stop):
            start = first.value
            left, *line = self._cell_of(flock, start)
            line_end = self.starts[self._index([0, *line]) + self.shape[0]]
            first.value = end = minimum(minimum(start + WIDTH, stop), line_end)
            right = self._cell_of(flock, end - 1)[0]
            yield (
                start,
                end,
                lambda block: _Surroundings(self, self._candidates(block, scratch, left, right, line)),
            )

    def _cell_of(self, flock: Flock, column: Lanes) -> list[Lanes]:
        return [(spots[column] * parts) >> 32 for spots, parts in zip(flock.spots, self.shape, strict=True)]

    def _index(self, cell: list[Any]) -> Any:
        index = cell[-1]
        for part, parts in zip(cell[-2::-1], self.shape[-2::-1], strict=True):
            index = index * parts + part
        return index

    def _candidates(
        self, block: Block, scratch: Buffer, left: Lanes, right: Lanes, line: list[Lanes]
    ) -> Candidates:
        """No cell comes twice, however few there are."""
        candidates, along = Candidates(block, scratch), self.shape[0]
        whole_line = right - left + 2 * _FINER >= along
        left, right = where(whole_line, 0, left - _FINER), where(whole_line, along, right + _FINER + 1)
        beyond = where(left < 0, left + along, 0), where(left < 0, along, right - along)
        for steps in itertools.product(range(3), repeat=len(line)):
            beside = [where(at + k < 1, parts - 1, where(at + k > parts, 0, at + k - 1))
                      for at, k, parts in zip(line, steps, self.shape[1:], strict=True)]  # fmt: skip
            first, new = (
                self._index([0, *beside]),
                [k < parts for k, parts in zip(steps, self.shape[1:], strict=True)],
            )
            with provided(new[0] & new[-1]):
                starts = self.starts
                candidates.extend(
                    starts[first + maximum(left, 0)], starts[first + minimum(right, along)], 4 * WIDTH
                )
                with provided((left < 0) | (right > along)):
                    candidates.extend(starts[first + beyond[0]], starts[first + beyond[1]])
        return candidates

    def take_census(self, flock: Flock) -> Lanes:
        """Fill `starts`, `homes` and `ranks`. Returns the crowding: the ordered pairs that share a cell."""
        n, starts = flock.ids.shape[0], self.starts
        for cell in loop(0, starts.shape[0]):
            starts[cell] = 0
        for column in loop(0, n):
            self.homes[column] = self._index(self._cell_of(flock, column))
        for column in loop(0, n, unrolled=4):
            home = self.homes[column]
            self.ranks[column] = rank = starts[home]
            starts[home] = rank + 1
        filled, crowding = Variable(0), Variable(0)
        for cell in loop(0, starts.shape[0], unrolled=4):
            birds = starts[cell]
            starts[cell] = filled.value
            filled.value += birds
            crowding.value += birds * birds
        return crowding.value * _FINER

    def sort(self, p: Parameters, flock: Flock, target: Flock, start: Any, stop: Any) -> None:
        """Put some birds where the census has made room for them."""
        for column in loop(start, stop):
            to, bird = (
                self.starts[self.homes[column]] + self.ranks[column],
                leafwise(lambda b: b[column], flock),
            )
            leafwise(lambda buffer, value: buffer.__setitem__(to, value), target, bird)
            when(p.boundary != "periodic", lambda: self.tags.__setitem__(to, _tag(bird.places() >> 30)))


def is_crowded(crowding: Any, n: Any) -> Any:
    """Whether boxes beat cells."""
    return crowding > maximum(80 * n, 500_000)


def _tag(quarters: Any) -> Values:
    """Whole numbers for the axes, side by side in 32 bits."""
    return sum(part << (32 // len(quarters) * axis) for axis, part in enumerate(quarters))


class _Surroundings:
    def __init__(self, cells: Cells, candidates: Candidates) -> None:
        self._cells, self._candidates, block = cells, candidates, candidates.block
        self._load = lambda buffer: load(buffer, block.start, buffer.shape[0], WIDTH)

    @property
    def mark(self) -> Values:
        return self._load(self._candidates.block.marks)

    def within(self, limit: Values, offsets: Any) -> Near:
        p, tags, limit = self._candidates.block.p, self._cells.tags, f32(limit)
        bounded = p.boundary != "periodic"
        lowest = when(bounded, lambda: self._load(tags) - _tag([1] * p.dimensions), lambda: 0)

        def is_near(pair: Candidate) -> Values:
            def in_next_quarter() -> Values:
                return (tags.repeated(pair.column, WIDTH) - lowest) & ~_tag([3] * p.dimensions) == 0

            near = pair.squared < limit
            return when(bounded, lambda: near & in_next_quarter(), lambda: near)

        return NearCandidates((), self._candidates, is_near)
