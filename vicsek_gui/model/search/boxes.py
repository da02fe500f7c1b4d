"""The search for crowds and for the k nearest: boxes within boxes, which follow the birds wherever they are.

Birds are sorted along a curve, so that any run of them is compact. Each block has a box round it,
each four boxes a larger one, and so on. A box that is near as a whole is added up at once, exactly.
"""

import math
import operator
from collections.abc import Iterator
from functools import lru_cache, reduce
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from vicsek_gui.model.compute.buffers import Buffer
from vicsek_gui.model.compute.control import Variable, as_long_as, loop, provided, when
from vicsek_gui.model.compute.lanes import Lanes
from vicsek_gui.model.compute.room import Room
from vicsek_gui.model.compute.vectors import (
    Values,
    Vector,
    anyone,
    dot,
    f32,
    f64,
    i32,
    i64,
    maximum,
    minimum,
    where,
)
from vicsek_gui.model.flock import TICKS, Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.candidates import SLACK, WIDTH, Block, Candidates, NearCandidates, Surroundings
from vicsek_gui.model.search.curve import Extent
from vicsek_gui.model.search.nearest import nearest_among
from vicsek_gui.model.search.neighbours import Near
from vicsek_gui.model.space import in_box, offset, tick_size

_BRANCHES = 4
_MARGIN = 1e-5  # Far above the rounding of float32.


class Boxes(NamedTuple):
    """A column for each box, the smallest first. The last four hold all birds."""

    first: Any
    size: Any
    """With `first`, the birds in it."""
    inner: Any
    """The first of the boxes in it, or −1."""
    low: Any
    high: Any
    place_sums: Any
    heading_sums: Any
    outlines: Any
    """Box after box: its middle in ticks less `shift` bits, then as float32 a little over half its size."""
    shift: int

    @classmethod
    def empty(cls, p: Parameters, extent: Extent, room: Room) -> "Boxes":
        nesting = _nesting(p.n)
        shape = p.dimensions, nesting.shape[1]
        wide = room.array("boxes", (4, *shape), np.int64)
        return cls._make([*nesting, *wide, room.array("outlines", (2 * math.prod(shape),)), extent.shift])

    def scratch(self, p: Parameters, room: Room, member: int) -> Any:
        return (
            room.array(("candidates of boxes", member), (2, p.n + SLACK)),
            room.array(("lists of boxes", member), (3, len(self.first) + 1)),
            room.array(("nearest", member), ((p.nearest + 2) * WIDTH,)),
        )

    def fit(self, p: Parameters, flock: Flock) -> None:
        """Draw each box round its birds."""
        tables = [
            table.vector(p.dimensions) for table in (self.low, self.high, self.place_sums, self.heading_sums)
        ]
        for box in loop(0, self.first.shape[0]):
            found = Variable(tuple(Vector([start] * p.dimensions) for start in (2**63 - 1, -(2**63), 0, 0)))

            def add(low: Vector, high: Vector, places: Vector, headings: Vector) -> None:
                old = found.value
                found.value = minimum(old[0], low), maximum(old[1], high), old[2] + places, old[3] + headings

            with provided(self.inner[box] < 0):
                for column in loop(self.first[box], self.first[box] + self.size[box]):
                    place = in_box(_place_at(flock, column), p)
                    add(place, place, place, _at(flock.headings, column))
            with provided(self.inner[box] >= 0):
                for inner in loop(self.inner[box], self.inner[box] + _BRANCHES):
                    add(*(_at(rows, inner) for rows in tables))
            low, high, *_ = found.value
            half = (f64(high - low) / 2 + (2 << self.shift)) * tick_size(p) * (1 + _MARGIN)
            middle, half = _middle(low, high) >> self.shift, where(self.size[box] > 0, half, -math.inf)
            for rows, values in zip(tables, found.value, strict=True):
                for row, value in zip(rows, values, strict=True):
                    row[box] = value
            for index, value in enumerate([*middle, *(part.view(np.int32) for part in f32(half))]):
                self.outlines[box * 2 * p.dimensions + index] = value

    def blocks(self, p: Parameters, flock: Flock, scratch: Any, start: Lanes, stop: Lanes) -> Iterator[Any]:
        """For each block of these columns, its first one, its end and the way to look round it."""
        for first in loop(start, stop, WIDTH):
            yield first, minimum(first + WIDTH, stop), lambda block: _Surroundings(self, block, *scratch)


@lru_cache(4)
def _nesting(n: int) -> Any:
    """`first`, `size` and `inner`. Empty boxes fill up each level to whole fours."""
    levels: list[Any] = []
    span, below, count = WIDTH, -1, 0
    while not levels or levels[-1].shape[1] > _BRANCHES:
        first = np.arange(-(-n // (span * _BRANCHES)) * _BRANCHES) * span
        inner = np.where((first < n) & (below >= 0), below + first // span * _BRANCHES, -1)
        levels.append(np.array([np.minimum(first, n), np.clip(n - first, 0, span), inner], np.int32))
        span, below, count = span * _BRANCHES, count, count + len(first)
    return np.hstack(levels)


def _at(rows: Vector, column: Lanes) -> Vector:
    return Vector(row[column] for row in rows)


def _place_at(flock: Flock, column: Lanes) -> Vector:
    return Vector(Flock(None, _at(flock.spots, column), _at(flock.laps, column), None).places())


def _middle(low: Vector, high: Vector) -> Vector:
    return low + ((high - low) >> 1)


class _Found(Candidates):
    """The boxes that touch a ball round any bird of the block."""

    def __init__(self, boxes: Boxes, block: Block, columns: Buffer, whole: Buffer) -> None:
        super().__init__(block, columns)
        self._boxes, self._whole, self._whole_count, self._far = boxes, whole, Variable(0), Variable(False)
        self._own = i32(in_box(block.own.places(), block.p) >> boxes.shift)
        self._unit = tick_size(block.p) * f64(1 << boxes.shift)

    def _reach_to(self, box: Lanes) -> tuple[Vector, Vector]:
        """Along each axis, from each bird to the nearest and to the furthest point of a box."""
        axes = self.block.p.dimensions
        outline = [self._boxes.outlines.repeated(box * 2 * axes + k, WIDTH) for k in range(2 * axes)]
        apart = abs(f32(Vector(outline[:axes]) - self._own)) * self._unit
        half = Vector(part.view(np.float32) for part in outline[axes:])
        return maximum(apart - half, 0), apart + half

    def search(self, limit: Values, waiting: Buffer, offsets: Any = None) -> None:
        """Unless `offsets` is None, boxes that are near as a whole are kept apart."""
        boxes, p = self._boxes, self.block.p
        done, queued, self.count.value = Variable(0), Variable(0), 0

        def look_at_four(first: Lanes) -> None:
            for box in (first + branch for branch in range(_BRANCHES)):
                gap = self._reach_to(box)[0]
                _append(waiting, queued, box, anyone(dot(gap, gap) <= limit * (1 + _MARGIN)))

        def is_near_as_a_whole(box: Lanes) -> Any:
            # In a periodic box nothing is further than half a side, but offsets there point both ways.
            span, halves = self._reach_to(box)[1], Vector(p.sides) * (0.5 - _MARGIN)
            wraps = span > where(p.boundary == "periodic", halves, math.inf)
            span = where(wraps, where(offsets, math.inf, Vector(p.sides) * 0.5), span)
            whole = ~anyone(dot(span, span) >= limit * (1 - _MARGIN))
            _append(self._whole, self._whole_count, box, whole)
            return whole

        look_at_four(boxes.first.shape[0] - _BRANCHES)
        for _ in as_long_as(lambda: done.value < queued.value):  # Once for each size of box.
            first, end = done.value, queued.value
            if offsets is not None:
                queued.value = first
                for index in loop(first, end):
                    box = waiting[index]
                    _append(waiting, queued, box, ~is_near_as_a_whole(box))
            done.value = end = queued.value
            for index in loop(first, end):
                box = waiting[index]
                when(boxes.inner[box] < 0, lambda: self.add(box), lambda: look_at_four(boxes.inner[box]))

    def add(self, box: Lanes) -> None:
        first, p = self._boxes.first[box], self.block.p
        self.extend(first, first + self._boxes.size[box])
        with provided(p.boundary != "periodic"):
            too_long = self._reach_to(box)[1] > Vector(p.sides) * 0.49
            self._far.value |= anyone(reduce(operator.or_, too_long))

    def copy(self, other: Candidates) -> None:
        super().copy(other)
        self._far.value = other.far_apart()

    def narrow_down(self, limit: Values) -> None:
        """Drop most that are beyond a limit. Offsets that wrap round in 32 bits can only seem shorter."""
        self.sift(lambda pair: pair.squared <= limit, far_apart=False)
        with provided(self._far.value):  # A large box has come by, but those left may all be close.
            block, reach = self.block, TICKS // 4
            here = _place_at(block.flock, block.start)
            self._far.value = anyone(reduce(operator.or_, abs(block.own.places() - here) > reach - 1))
            for pair in self.pairs(far_apart=False):
                self._far.value |= reduce(
                    operator.or_, abs(_place_at(block.flock, pair.column) - here) > reach
                )

    def far_apart(self) -> Any:
        return self._far.value

    def spell_out_crowds(self) -> None:
        for index in loop(0, self._whole_count.value):
            self.add(self._whole[index])
        self._whole_count.value = 0

    def crowds(self) -> Iterator[Any]:
        boxes, p = self._boxes, self.block.p
        for index in loop(0, self._whole_count.value):
            box = self._whole[index]
            low, high, places, headings = (_at(table.vector(p.dimensions), box) for table in boxes[3:7])
            count, middle = boxes.size[box], _middle(low, high)
            ticks = offset(self.block.own.places(), middle, p) * count + (places - middle * count)
            yield SimpleNamespace(count=count, heading=headings, ticks=ticks)


def _append(items: Buffer, count: Variable, item: Lanes, wanted: Lanes) -> None:
    """With no branch, which the CPU could not predict."""
    items[count.value] = item
    count.value += i64(wanted)


class _Surroundings(Surroundings):
    def __init__(self, boxes: Boxes, block: Block, columns: Buffer, lists: Buffer, best: Buffer) -> None:
        super().__init__(block)
        self._boxes, self._columns, self._whole = boxes, columns, lists
        self._best, self._waiting = best, lists[2]
        self._nearest: _Found | None = None

    def _new_search(self) -> _Found:
        which = self.next_list()
        return _Found(self._boxes, self.block, self._columns[which], self._whole[which])

    def within(self, limit: Values, offsets: Any) -> Near:
        found, limit = self._new_search(), f32(limit)

        def search() -> None:
            found.search(limit, self._waiting, offsets)
            when(found.far_apart(), lambda: found.narrow_down(limit))

        if nearest := self._nearest:  # They mostly include all who are too near, which spares a search.
            when(anyone(limit > nearest.complete_within.value), search, lambda: found.copy(nearest))
        else:
            search()
        return NearCandidates((), found, lambda pair: pair.squared < limit)

    def nearest(self, k: Any) -> Near:
        """The birds beside a block along the curve give a first bound on how far to look."""
        found, block = self._new_search(), self.block
        self._nearest = found
        blocks, margin = (block.flock.ids.shape[0] + WIDTH - 1) >> 3, (k >> 3) + block.p.dimensions - 1
        first = maximum(minimum((block.start >> 3) - margin, blocks - 2 * margin - 1), 0)
        for box in loop(first, minimum(first + 2 * margin + 1, blocks)):
            found.add(box)

        def search_within(bound: Values) -> None:
            found.search(bound, self._waiting)
            found.narrow_down(bound)

        return nearest_among(found, k, self._best, search_within)
