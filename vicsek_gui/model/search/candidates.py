"""The innermost loop of the compiled searches: a block of birds against one candidate after another."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from vicsek_gui.model.compute.buffers import Buffer
from vicsek_gui.model.compute.control import Variable, leafwise, loop, when
from vicsek_gui.model.compute.lanes import Lanes, common, lane_numbers, spread
from vicsek_gui.model.compute.vectors import Values, dot, f32, f64, i32, i64, minimum, where
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.neighbours import Near, Terms
from vicsek_gui.model.space import tick_size

WIDTH = 8
"""Birds in a block: an AVX2 register of them. Twice as many would have half as many candidates again."""
SLACK = 8 * WIDTH
"""How far past its end a list of candidates may be written."""
_BURST = 254  # So many terms add up within 32 bits.


@dataclass(frozen=True)
class Block:
    """Birds that lie side by side in the sorted flock."""

    p: Parameters
    flock: Flock
    """All birds, as buffers."""
    marks: Buffer
    start: Lanes
    end: Lanes
    own: Flock


class Candidates:
    """The columns of all birds that may be near a block."""

    def __init__(self, block: Block, columns: Buffer) -> None:
        self.block, self.columns, self.count = block, columns, Variable(0)

    def extend(self, start: Lanes, stop: Lanes, at_once: int = WIDTH) -> None:
        """Add a run of columns. So many are written even if the run is shorter, to spare a branch."""
        count, first = self.count.value, lane_numbers(WIDTH) + start
        for more in range(0, at_once, WIDTH):
            self.columns[count + more] = first + more
        for later in loop(at_once, stop - start, WIDTH):
            self.columns[count + later] = first + later
        self.count.value = count + (stop - start)

    def far_apart(self) -> Any:
        """Whether an offset may be too long for 32 bits."""
        return False

    def spell_out(self) -> None:
        """List the birds of `crowds` one by one."""

    def crowds(self) -> Iterator[Any]:
        """Groups that are near as a whole, each as one pair."""
        return iter(())

    def pairs(self, start: Any = 0, stop: Any = None, unrolled: int = 1) -> Iterator["Candidate"]:
        far_apart = self.far_apart()
        for index in loop(start, self.count.value if stop is None else stop, unrolled=unrolled):
            yield Candidate(self.block, self.columns[index], far_apart)


class Candidate:
    """The `Pair` of each bird of a block with one other."""

    def __init__(self, block: Block, column: Lanes, far_apart: Any) -> None:
        self._block, self.column, self._far_apart = block, column, far_apart
        self.count = spread(1, np.int32, WIDTH)
        self.apart = self._ticks_as(f32) * tick_size(block.p)
        self.squared = dot(self.apart, self.apart)

    def _theirs(self, buffers: Any) -> Any:
        return leafwise(lambda buffer: buffer.repeated(self.column, WIDTH), buffers)

    def _ticks_as(self, kind: Callable[[Values], Values]) -> Any:
        other, own = self._theirs(self._block.flock), self._block.own
        return when(
            self._far_apart,
            lambda: kind(other.places() - own.places()),
            lambda: kind(i32(other.spots - own.spots)),
        )

    @property
    def ticks(self) -> Any:
        return self._ticks_as(i64)

    @property
    def offset(self) -> Any:
        return self._ticks_as(f64) * tick_size(self._block.p)

    @property
    def heading(self) -> Any:
        return self._theirs(self._block.flock.headings)

    @property
    def id(self) -> Values:
        return self._theirs(self._block.flock.ids)

    @property
    def mark(self) -> Values:
        return self._theirs(self._block.marks)

    def own(self, values: Any) -> Any:
        return values


@dataclass(frozen=True)
class NearCandidates(Near):
    candidates: Candidates
    is_near: Callable[[Candidate], Values]

    def judged(self) -> Iterator[tuple[Candidate, Values]]:
        self.candidates.spell_out()
        for pair in self.candidates.pairs():
            yield pair, self.passes(pair, self.is_near(pair))

    def total(self, terms: Terms) -> Any:
        self.candidates.spell_out()
        return self._total(terms, lambda pair: self.passes(pair, self.is_near(pair)), 1).value

    def plain_total(self, terms: Terms) -> Any:
        totals = self._total(terms, self.is_near, 1)
        for crowd in self.candidates.crowds():
            totals.value = leafwise(lambda total, more: total + more, totals.value, terms(crowd))
        return totals.value

    def least(self, terms: Terms) -> Any:
        least = Variable(leafwise(lambda _: spread(np.inf, np.float32, WIDTH), self._sample(terms)))
        for pair, near in self.judged():
            least.value = leafwise(
                lambda old, new: minimum(where(near, new, np.inf), old), least.value, terms(pair)
            )
        return least.value

    def _total(self, terms: Terms, is_near: Callable[[Candidate], Values], unrolled: int) -> Variable:
        zeros = leafwise(lambda term: spread(0, common(term)[0], WIDTH), self._sample(terms))
        totals, count = Variable(leafwise(_widened, zeros)), self.candidates.count.value
        for first in loop(0, count, _BURST):
            sums = Variable(zeros)
            for pair in self.candidates.pairs(first, minimum(first + _BURST, count), unrolled):
                near = is_near(pair)
                sums.value = leafwise(lambda old, new: old + where(near, new, 0), sums.value, terms(pair))
            totals.value = leafwise(lambda total, more: total + _widened(more), totals.value, sums.value)
        return totals

    def _sample(self, terms: Terms) -> Any:
        """To learn the terms' types. The compiler drops the work."""
        block = self.candidates.block
        return terms(Candidate(block, block.start, False))


def _widened(values: Values) -> Values:
    return f64(values) if values.dtype == np.int32 else values
