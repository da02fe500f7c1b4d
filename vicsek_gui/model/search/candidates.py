"""The innermost loops of the compiled searches: a block of birds against one candidate after another."""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from vicsek_gui.compiler.buffers import Buffer, get_item, load
from vicsek_gui.compiler.control import Variable, cond, for_loop, if_then, tree_map
from vicsek_gui.compiler.tracing import Tracer, broadcast, lane_indices, result_type
from vicsek_gui.compiler.vectors import Values, Vector, dot, f32, f64, i32, i64, maximum, minimum, where
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.interface import Filters, Terms, total_type
from vicsek_gui.model.space import tick_size

WIDTH = 8
"""Birds in a block: an AVX2 register of them. Twice as many would have half as many candidates again."""
SLACK = 8 * WIDTH
"""How far past its end a list of candidates may be written."""
_BATCH = 254  # So many terms add up within 32 bits.
_EVERY_LANE = (1 << WIDTH) - 1


@dataclass
class Block:
    """Birds that lie side by side in the sorted flock. Each index's `NeighbourQuery` is a subclass."""

    p: Parameters
    flock: Flock
    """All birds, as buffers."""
    angles: Buffer
    start: Tracer
    end: Tracer

    def __post_init__(self) -> None:
        self.own, self.angle = self.own_part(self.flock), self.own_part(self.angles)
        self.in_block: Values = lane_indices(WIDTH) < self.end - self.start
        self.lists: list[Candidates] = []
        """Those made so far, while tracing."""

    def own_part(self, buffers: Any) -> Any:
        return load(buffers, self.start, self.p.n, WIDTH)


def image_range(flock: Flock, p: Parameters) -> tuple[Vector, Vector]:
    """The lowest and highest image along each axis. Only open space has any but 0."""
    low, high = (Variable(Vector([np.int32(0)] * p.dimensions)) for _ in range(2))
    with if_then(p.boundary == "open"):
        low.value = high.value = get_item(flock.images, 0)
        for column in for_loop(0, p.n):
            images = Vector(row.load(column) for row in flock.images)
            low.value, high.value = minimum(low.value, images), maximum(high.value, images)
    return i64(low.value), i64(high.value)


class Candidates:
    """All who may be near a block. An entry is column << 8, plus a bit for each bird that it may be near."""

    def __init__(self, block: Block, scratch: Buffer) -> None:
        """`scratch` has two rows. A block's first list keeps one, and later lists share the other."""
        self.block, self.row = block, min(len(block.lists), 1)
        block.lists.append(self)
        self._entries, self.count, self.filtered = scratch[self.row], Variable(0), Variable(False)
        self.complete_within = Variable(broadcast(0, np.float32, WIDTH))
        """For each bird, a squared distance within which nobody has been filtered out; 0 if none is known."""

    def extend(self, start: Tracer, stop: Tracer, at_once: int = WIDTH) -> None:
        """Add a run of columns. `at_once` are written even if it is shorter, to spare a branch."""
        count, first = self.count.value, (lane_indices(WIDTH) << WIDTH) + (start << WIDTH | _EVERY_LANE)
        for more in range(0, at_once, WIDTH):
            self._entries[count + more] = first + (more << WIDTH)
        for later in for_loop(at_once, stop - start, WIDTH):
            self._entries[count + later] = first + (later << WIDTH)
        self.count.value = count + (stop - start)

    def keep(self, test: Terms, far_apart: Any = None) -> None:
        """Clear the bits of pairs that fail a test, and drop the candidates that are left with none."""
        kept = Variable(0)
        for pair in self.pairs(far_apart=far_apart):
            bits = test(pair).bits() & pair.bits
            self._entries[kept.value] = pair.column << WIDTH | bits
            kept.value += (bits + _EVERY_LANE) >> WIDTH  # With no branch, which the CPU could not predict.
        self.count.value, self.complete_within.value = kept.value, 0

    def pairs(self, span: Any = None, far_apart: Any = None) -> Iterator["Candidate"]:
        if self.row and self is not self.block.lists[-1]:
            raise RuntimeError("A later `within` has overwritten this list. Finish with one list at a time.")
        far_apart = self.far_apart() if far_apart is None else far_apart
        for index in for_loop(*span or (0, self.count.value)):
            entry = self._entries[index] & 0xFFFFFFFF
            pair = Candidate(self.block, entry >> WIDTH, far_apart)
            pair.bits = entry & _EVERY_LANE
            pair.is_near = self._entries.splat(index, WIDTH) << (31 - lane_indices(WIDTH)) < 0
            yield pair

    def far_apart(self) -> Any:
        """Whether an offset may be too long for 32 bits."""
        return False

    def whole_nodes(self) -> Iterator[Any]:
        """Nodes of a BVH that are near as a whole and are not in the list, each as one pair."""
        return iter(())

    def expand_nodes(self) -> None:
        """Add their birds to the list."""


class _Short(Tracer):
    """int64 ticks that fit 32 bits, in which `narrow` holds them. Arithmetic on them gives a plain tracer."""

    def __init__(self, narrow: Tracer) -> None:
        super().__init__(i64(narrow).ir, np.int64)
        self.narrow = narrow


class Candidate:
    """The `Pair` of each bird of a block with one other."""

    def __init__(self, block: Block, column: Tracer, far_apart: Any) -> None:
        self._block, self.column, self._far_apart = block, column, far_apart
        self.bits: Any = _EVERY_LANE
        self.is_near: Values = None
        """With `bits`, what the filters found."""
        self.count = broadcast(1, np.int32, WIDTH)
        self.apart = self._ticks_as(f32) * tick_size(block.p)
        self.squared = dot(self.apart, self.apart)

    def _theirs(self, buffers: Any) -> Any:
        return tree_map(lambda buffer: buffer.splat(self.column, WIDTH), buffers)

    def _ticks_as(self, kind: Callable[[Values], Values]) -> Any:
        other, own = self._theirs(self._block.flock), self._block.own

        def far() -> Any:
            if kind is i64:
                return other.ticks() - own.ticks()
            return kind(f64(other.images - own.images) * 2.0**32 + (f64(other.wrapped) - f64(own.wrapped)))

        return cond(self._far_apart, far, lambda: kind(i32(other.wrapped - own.wrapped)))

    @property
    def ticks(self) -> Any:
        return Vector(map(_Short, self._ticks_as(i32))) if self._far_apart is False else self._ticks_as(i64)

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
    def angle(self) -> Values:
        return self._theirs(self._block.angles)

    def own(self, values: Any) -> Any:
        return values


@dataclass(frozen=True)
class CandidateList:
    """The `NeighbourList` of compiled code: the candidates that pass `test` and the filters."""

    candidates: Candidates
    test: Terms
    filters: Filters
    prefilters: Sequence[Any] = ()

    def filtered(self) -> Candidates:
        candidates = self.candidates
        with if_then(~candidates.filtered.value):
            for test in self._tests():
                candidates.keep(test)
            candidates.expand_nodes()
            for is_on, test in self.filters:
                cond(is_on, lambda: candidates.keep(test))
            candidates.filtered.value = True
        return candidates

    def total(self, terms: Terms) -> Any:
        self.filtered()
        return self._add_up(self._totals(terms), terms, operator.attrgetter("is_near"))

    def linear_total(self, *names: str) -> Any:
        terms = operator.attrgetter(*names)

        def at_once() -> Any:
            totals = self._totals(terms)
            for test in self._tests():
                self._add_up(totals, terms, test)
            for node in self.candidates.whole_nodes():
                totals.value = tree_map(operator.add, totals.value, terms(node))
            return totals.value

        filtered = reduce(operator.or_, (on for on, _ in self.filters), self.candidates.filtered.value)
        return cond(filtered, lambda: self.total(terms), at_once)

    def least(self, terms: Terms) -> Any:
        least = Variable(tree_map(lambda _: broadcast(np.inf, np.float32, WIDTH), self._sample(terms, None)))
        for pair in self.filtered().pairs():
            found = tree_map(lambda term: where(pair.is_near, term, np.inf), terms(pair))
            least.value = tree_map(minimum, found, least.value)
        return least.value

    def _tests(self) -> Iterator[Terms]:
        """A prefilter where it can be used, and the exact one unless that has settled everything."""
        settled = Variable(False)
        for prefilter in self.prefilters:
            with if_then(prefilter.usable):
                prefilter.begin()
                yield prefilter
                settled.value = ~prefilter.in_doubt()
        with if_then(~settled.value):
            yield self.test

    def _totals(self, terms: Terms) -> Variable:
        return Variable(tree_map(lambda t: broadcast(0, total_type(t), WIDTH), self._sample(terms, False)))

    def _add_up(self, totals: Variable, terms: Terms, test: Terms) -> Any:
        candidates, count = self.candidates, self.candidates.count.value
        totals.value = tree_map(lambda _: 0, totals.value)

        def add_up(far_apart: bool) -> None:
            sample = self._sample(terms, far_apart)
            for first in for_loop(0, count, _BATCH):
                sums = Variable(tree_map(_zero, sample))
                for pair in candidates.pairs((first, minimum(first + _BATCH, count)), far_apart):
                    near = test(pair)
                    sums.value = tree_map(lambda term, old: _added(old, term, near), terms(pair), sums.value)
                more = tree_map(lambda term, batch: _exact(batch, term), sample, sums.value)
                totals.value = tree_map(operator.add, totals.value, more)

        cond(candidates.far_apart(), lambda: add_up(True), lambda: add_up(False))
        return totals.value

    def _sample(self, terms: Terms, far_apart: Any) -> Any:
        """To learn the terms' types. The compiler drops the work."""
        block = self.candidates.block
        return terms(Candidate(block, block.start, far_apart))


def _zero(term: Values) -> Any:
    if isinstance(term, _Short):
        return _zero(term.narrow), _zero(term.narrow)
    return broadcast(0, result_type(term)[0], WIDTH)


def _added(total: Any, term: Values, near: Values) -> Any:
    """64-bit lanes are slow, so short ticks are added up twice in 32: wrapping round, and in 256s."""
    if isinstance(term, _Short):
        masked = where(near, term.narrow, 0)
        return total[0] + masked, total[1] + (masked >> 8)
    return total + where(near, term, 0)


def _exact(total: Any, term: Values) -> Values:
    if isinstance(term, _Short):
        wrapped, coarse = total
        return (i64(coarse) << 8) + i64(wrapped - (coarse << 8))
    return total.astype(total_type(term))
