"""The index for most flocks: sort the birds into lines of cells, and try the cells round each block.

The cells always wrap round the box. So in open space they cover wherever birds go, at no cost; a tag, which
says roughly where a bird really is, tells a neighbour from one that is a box away or behind a wall.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np

from vicsek_gui.compiler.buffers import Buffer, store
from vicsek_gui.compiler.control import Variable, cond, for_loop, if_then, while_loop
from vicsek_gui.compiler.sorting import counts_to_starts
from vicsek_gui.compiler.stages import Stages
from vicsek_gui.compiler.tracing import Tracer, broadcast
from vicsek_gui.compiler.vectors import Values, Vector, any_lane, i32, i64, maximum, minimum, sqrt, where
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.candidates import SLACK, WIDTH, Block, CandidateList, Candidates, image_range
from vicsek_gui.model.search.interface import Filters
from vicsek_gui.model.search.prefilter import Prefilter, ShortPositions

_FINER = 3
"""Along a line, so many cells make up the reach."""


class CellArrays(NamedTuple):
    order: Any
    """The unsorted birds' columns, in the order of the cells. A block's worth of zeros follows."""
    starts: Any
    """The first column of each cell, line after line, and then the number of birds."""
    tags: Any
    short_positions: tuple[Any, ...]
    most_candidates: Any
    """One item: the most that any block can have."""
    failed: Any
    """One item: whether a rule has looked beyond the reach, so that neighbours may have been missed."""

    @classmethod
    def empty(cls, n: int, dimensions: int) -> "CellArrays":
        sizes = n + WIDTH, _FINER * n + 1, n, *[n] * (dimensions - 1)
        order, starts, tags, *short = (np.empty(size, np.int32) for size in sizes)
        return cls(order, starts, tags, tuple(short), np.array([n]), np.array([0]))

    def scratch_size(self) -> int:
        """In candidates. Workers get no more than they need, or memory would grow with the cores."""
        return min(len(self.tags), 1 << int(self.most_candidates[0]).bit_length())

    def scratch(self, size: int) -> Any:
        return np.empty((2, size + SLACK), np.int32)


class CellList:
    """Cells as small as the reach allows, but no more of them than birds."""

    def __init__(self, arrays: CellArrays, p: Parameters, reach: Values) -> None:
        self.arrays, self.starts, self.p, self.reach = arrays, arrays.starts, p, reach
        # A box may be thinner than a cell, so every choice of its sides counts.
        choices = (each for k in range(p.dimensions) for each in itertools.combinations(p.sides, k + 1))
        side = reduce(maximum, (_root(math.prod(sides) / p.n, len(sides)) for sides in choices), reach)
        along, *others = maximum(i64(Vector(p.sides) / side), 1)
        self.shape = Vector([along * _FINER, *others])
        self.short = ShortPositions(arrays.short_positions, p, self.shape)

    @staticmethod
    def cost(dimensions: int, plain: bool) -> int:
        """Of finding a bird's neighbours, in the units of `Stages.parallel`."""
        return (dimensions - 1) * (1 if plain else 2)

    def find_order(self, flock: Flock, spare: Flock, stages: Stages) -> None:
        """A counting sort, with `spare` as scratch space. It ends the run if a BVH would do better."""
        n, starts, order, cells = self.p.n, self.starts, self.arrays.order, math.prod(self.shape)
        homes, ranks, crowding, longest = spare.images[0], spare.images[1], Variable(0), Variable(0)
        with stages.serial():
            for cell in for_loop(0, cells + 1):
                starts[cell] = 0
            for column in for_loop(0, n):
                homes[column] = self._index(self._cell_of(flock, column))
            for column in for_loop(0, n, unroll=4):
                home = homes[column]
                ranks[column] = rank = starts[home]
                starts[home] = rank + 1
                crowding.value += rank
            counts_to_starts(starts, cells + 1)
            for column in for_loop(0, n, unroll=4):
                order[starts[homes[column]] + ranks[column]] = column
            order[n] = broadcast(0, np.int32, WIDTH)
            for line in for_loop(0, cells, self.shape[0]):
                longest.value = maximum(longest.value, starts[line + self.shape[0]] - starts[line])
            self.arrays.most_candidates[0] = longest.value * 3 ** (len(self.shape) - 1)
            self.arrays.failed[0] = 0
            crowded = crowding.value * 2 * _FINER > maximum(80 * n, 500_000)
            stages.running.value = ~crowded & self._tags_suffice(flock)

    def add(self, birds: Flock, first: Tracer, stop: Tracer) -> None:
        """Store the short positions and the tags of a block of sorted birds."""
        store(self.short.words, first, stop, WIDTH, self.short.of(birds.wrapped))
        quarters = birds.images << 2 | i32(birds.wrapped >> 30)
        bounded = self.p.boundary != "periodic"
        cond(bounded, lambda: store(self.arrays.tags, first, stop, WIDTH, _tag(quarters)))

    def finish(self, flock: Flock, stages: Stages) -> None:
        """Cells need nothing more."""

    def succeeded(self) -> Any:
        return self.arrays.failed[0] == 0

    def _tags_suffice(self, flock: Flock) -> Any:
        def bounded() -> Any:
            low, high = image_range(flock, self.p)
            images = reduce(maximum, high) - reduce(minimum, low)
            small = self.reach <= reduce(minimum, self.p.sides) / 4
            return small & (images < 2 ** (32 // self.p.dimensions - 3) - 2)

        return cond(self.p.boundary != "periodic", bounded, lambda: True)

    def blocks(self, flock: Flock, scratch: Buffer, start: Any, stop: Tracer) -> Iterator["CellQuery"]:
        """These columns, block by block. No block crosses the end of a line of cells."""
        done = Variable(start)
        for _ in while_loop(lambda: done.value < stop):
            begin, line = done.value, self._cell_of(flock, done.value)[1:]
            done.value = line_end = minimum(self.starts[self._index([self.shape[0], *line])], stop)
            lines = list(self._lines_round(line))
            for first in for_loop(begin, line_end, WIDTH):
                end = minimum(first + WIDTH, line_end)
                left, right = self._cell_of(flock, first)[0], self._cell_of(flock, end - 1)[0]
                span = left - _FINER, right + _FINER + 1
                yield CellQuery(self.p, flock, self.arrays.order, first, end, self, scratch, lines, *span)

    def _cell_of(self, flock: Flock, column: Tracer) -> list[Tracer]:
        return [
            (wrapped[column] * (parts & 0xFFFFFFFF)) >> 32
            for wrapped, parts in zip(flock.wrapped, self.shape, strict=True)
        ]

    def _index(self, cell: list[Any]) -> Any:
        index = cell[-1]
        for part, parts in zip(cell[-2::-1], self.shape[-2::-1], strict=True):
            index = index * parts + part
        return index

    def _lines_round(self, line: list[Tracer]) -> Iterator[tuple[Tracer, Any]]:
        """Each one's first cell, and whether it is new: a thin box has fewer than three lines."""
        for steps in itertools.product(range(3), repeat=len(line)):
            across = list(zip(line, steps, self.shape[1:], strict=True))
            new = [k < parts for _, k, parts in across]
            first = self._index([0, *(_wrapped(at + k - 1, parts) for at, k, parts in across)])
            yield first, new[0] & new[-1]


def _root(x: Values, degree: int) -> Values:
    """The first, square or cube root. The last is a guess from the exponent, and errs on the large side."""
    if degree < 3:
        return sqrt(x) if degree == 2 else x
    root = (x.view(np.int64) // 3 + 0x2A9F7893782DA1CE).view(np.float64)
    return (2 * root + x / (root * root)) / 3


def _wrapped(line: Tracer, lines: Any) -> Tracer:
    return where(line < 0, lines - 1, where(line < lines, line, 0))


def _tag(quarters: Any) -> Values:
    """Integers for the axes, side by side in 32 bits."""
    return sum(part << (32 // len(quarters) * axis) for axis, part in enumerate(quarters))


@dataclass
class CellQuery(Block):
    cells: CellList
    scratch: Buffer
    lines: list[tuple[Tracer, Any]]
    """From `CellList._lines_round`."""
    left: Tracer
    right: Tracer
    """With `left`, the range of cells to try in each line. It may pass the line's ends."""

    def within(
        self, limit: Values, offsets: Any = True, nearest: Any = 0, filters: Filters = ()
    ) -> CandidateList:
        """`nearest` is left to the BVH."""
        p, cells, limit = self.p, self.cells, broadcast(limit, np.float32, WIDTH)
        with if_then(any_lane(limit > cells.reach * cells.reach * (1 + 1e-6))):
            cells.arrays.failed[0] = 1
        tags, bounded = cells.arrays.tags, p.boundary != "periodic"
        lowest = cond(bounded, lambda: self.own_part(tags) - _tag([1] * p.dimensions), lambda: 0)

        def in_next_quarter(pair: Any) -> Values:
            return (tags.splat(pair.column, WIDTH) - lowest) & ~_tag([3] * p.dimensions) == 0

        def is_near(pair: Any) -> Values:
            return pair.squared < cond(
                bounded, lambda: where(in_next_quarter(pair), limit, 0.0), lambda: limit
            )

        # Short positions serve only if no two of the candidates are a whole period of them apart.
        compact = self.right - self.left + 1 <= cells.short.period
        prefilter = partial(Prefilter, cells.short, self, limit)
        prefilters = [prefilter(compact & (p.boundary == "periodic"))]
        if bounded is not False:  # A loop of its own, since a branch in it would cost a third more.
            prefilters.append(prefilter(compact & bounded, in_next_quarter))
        return CandidateList(self._candidates(), is_near, filters, prefilters)

    def _candidates(self) -> Candidates:
        candidates, left, right = Candidates(self, self.scratch), self.left, self.right
        starts, along = self.cells.starts, self.cells.shape[0]

        def add(left: Any, right: Any, at_once: int) -> None:
            for first, new in self.lines:
                with if_then(new):
                    candidates.extend(starts[first + left], starts[first + right], at_once)

        add(maximum(left, 0), minimum(right, along), 4 * WIDTH)
        # Beyond the edges, as far as no cell comes twice.
        with if_then((left < 0) | (right > along)):
            beyond = maximum(left + along, minimum(right, along)), minimum(right - along, maximum(left, 0))
            add(where(left < 0, beyond[0], 0), where(left < 0, along, beyond[1]), WIDTH)
        return candidates
