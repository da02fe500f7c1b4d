"""The search for crowds and for the k nearest: boxes within boxes, which follow the birds wherever they are.

Birds are sorted along a Hilbert curve, so that any run of them is compact. Each block has a box round it,
each four boxes a larger one, and so on. A box that is near as a whole is added up at once, exactly.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from vicsek_gui.model.compute.buffers import Buffer, Room, load
from vicsek_gui.model.compute.control import Variable, as_long_as, loop, provided
from vicsek_gui.model.compute.lanes import Lanes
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
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.candidates import SLACK, WIDTH, Block, Candidates, NearCandidates
from vicsek_gui.model.search.nearest import nearest_among
from vicsek_gui.model.search.neighbours import Near
from vicsek_gui.model.space import in_box, offset, tick_size

_BRANCHES = 4
_MARGIN = 1e-5  # Far above the rounding of float32.


class Extent(NamedTuple):
    """The whole boxes that hold all birds."""

    corner: tuple[int, ...]
    longest: float
    shift: int
    """With so many bits dropped, any offset fits 32 bits."""

    @classmethod
    def of(cls, flock: Flock, p: Parameters) -> "Extent":
        laps = flock.laps if p.boundary == "open" else np.zeros((p.dimensions, 1), int)
        low = laps.min(axis=1).astype(np.int64)
        sizes = laps.max(axis=1) - low + 1
        shift = 0 if p.boundary == "periodic" else int(sizes.max()).bit_length() + 1
        return cls(tuple((low << 32).tolist()), float((sizes * p.sides).max()), shift)


def along_curve(flock: Flock, p: Parameters, extra: tuple[Extent, int]) -> Values:
    """How far along the curve each bird is, by the method of Skilling (AIP Conf. Proc. 707, 381, 2004)."""
    extent, bits = extra
    scale = tick_size(p) * ((1 << bits) * (1 - 1e-9) / extent.longest)
    point = Variable(i32(f64(in_box(flock.places(), p) - Vector(extent.corner)) * scale))
    code = Variable(i64(flock.ids & 0))
    for level in loop(0, bits):
        bit, parts, digits = bits - 1 - level, list(point.value), 0
        lower = (1 << bit) - 1
        for axis in range(p.dimensions):
            digit = (parts[axis] >> bit) & 1
            swapped = (parts[0] ^ parts[axis]) & lower & (digit - 1)
            parts[0] = parts[0] ^ (swapped | (lower & -digit))
            parts[axis] = parts[axis] ^ swapped
            digits = digits + digits + digit
        point.value, code.value = Vector(parts), (code.value << p.dimensions) | digits
    distance = code.value.view(np.uint64)
    for step in (1, 2, 4, 8, 16, 32):  # From a Gray code.
        distance = distance ^ (distance >> step)
    return distance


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
    middle: Any
    """In ticks less `shift` bits."""
    half: Any
    """Half its size, and a little more."""
    shift: int

    @classmethod
    def empty(cls, p: Parameters, extent: Extent, room: Room) -> "Boxes":
        nesting = _nesting(p.n)
        shape = p.dimensions, nesting.shape[1]
        wide = room.array("boxes", (4, *shape), np.int64)
        middle, half = room.array("middle", shape), room.array("half", shape, np.float32)
        return cls._make([*nesting, *wide, middle, half, extent.shift])

    def scratch(self, p: Parameters, room: Room, member: int) -> Any:
        return (
            room.array(("candidates of boxes", member), (2, p.n + SLACK)),
            room.array(("lists of boxes", member), (4, len(self.first) + 1)),
            room.array(("nearest", member), ((p.nearest + 2) * WIDTH,), np.float32),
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
                    bird = Flock(0, *(_at(rows, column) for rows in flock[1:]))
                    place = in_box(bird.places(), p)
                    add(place, place, place, bird.headings)
            with provided(self.inner[box] >= 0):
                for inner in loop(self.inner[box], self.inner[box] + _BRANCHES):
                    add(*(_at(rows, inner) for rows in tables))
            low, high, *_ = found.value
            half = (f64(high - low) / 2 + (2 << self.shift)) * tick_size(p) * (1 + _MARGIN)
            middle, half = _middle(low, high) >> self.shift, where(self.size[box] > 0, half, -math.inf)
            targets = *tables, self.middle.vector(p.dimensions), self.half.vector(p.dimensions)
            for rows, values in zip(targets, (*found.value, middle, half), strict=True):
                for row, value in zip(rows, values, strict=True):
                    row[box] = value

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
        boxes, axes = self._boxes, self.block.p.dimensions
        apart = abs(f32(_at(boxes.middle.vector(axes), box) - self._own)) * self._unit
        half = _at(boxes.half.vector(axes), box)
        return maximum(apart - half, 0), apart + half

    def search(self, limit: Values, waiting: Buffer, touched: Buffer, offsets: Any = None) -> None:
        """Unless `offsets` is None, boxes that are near as a whole are kept apart."""
        boxes, p = self._boxes, self.block.p
        # Round a periodic box nothing is further than half a side, but offsets from there point both ways.
        wraps = where(p.boundary == "periodic", Vector(p.sides) * (0.5 - _MARGIN), math.inf)
        furthest = where(False if offsets is None else offsets, math.inf, Vector(p.sides) * 0.5)
        waiting[0] = boxes.first.shape[0] - _BRANCHES
        done, queued, listed, self.count.value = Variable(0), Variable(1), Variable(0), 0
        for _ in as_long_as(lambda: done.value < queued.value):
            first = waiting[done.value]
            done.value += 1
            for box in (first + branch for branch in range(_BRANCHES)):
                gap, span = self._reach_to(box)
                touches, inner = anyone(dot(gap, gap) <= limit * (1 + _MARGIN)), boxes.inner[box]
                if offsets is not None:
                    span = where(span < wraps, span, furthest)
                    whole = ~anyone(dot(span, span) >= limit * (1 - _MARGIN))
                    _append(self._whole, self._whole_count, box, whole)
                    touches &= ~whole
                _append(waiting, queued, inner, touches & (inner >= 0))
                _append(touched, listed, box, touches & (inner < 0))
        for index in loop(0, listed.value):
            self.add(touched[index])

    def add(self, box: Lanes) -> None:
        first, p = self._boxes.first[box], self.block.p
        self.extend(first, first + self._boxes.size[box])
        with provided(p.boundary != "periodic"):
            for too_long in self._reach_to(box)[1] > Vector(p.sides) * 0.49:
                self._far.value |= anyone(too_long)

    def far_apart(self) -> Any:
        return self._far.value

    def spell_out(self) -> None:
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


class _Surroundings:
    def __init__(self, boxes: Boxes, block: Block, columns: Buffer, lists: Buffer, best: Buffer) -> None:
        self._block, self._best, self._lists = block, best, (lists[2], lists[3])
        # The neighbours must outlive later searches, and so they have a list of their own.
        self._searches = (_Found(boxes, block, columns[min(k, 1)], lists[min(k, 1)]) for k in range(99))

    @property
    def mark(self) -> Values:
        return load(self._block.marks, self._block.start, self._block.marks.shape[0], WIDTH)

    def within(self, limit: Values, offsets: Any) -> Near:
        found, limit = next(self._searches), f32(limit)
        found.search(limit, *self._lists, offsets)
        return NearCandidates((), found, lambda pair: pair.squared < limit)

    def nearest(self, k: Any) -> Near:
        """The birds beside a block along the curve give a first bound on how far to look."""
        found, block = next(self._searches), self._block
        blocks, margin = (block.flock.ids.shape[0] + WIDTH - 1) >> 3, (k >> 3) + block.p.dimensions - 1
        first = maximum(minimum((block.start >> 3) - margin, blocks - 2 * margin - 1), 0)
        for box in loop(first, minimum(first + 2 * margin + 1, blocks)):
            found.add(box)
        return nearest_among(found, k, self._best, lambda bound: found.search(bound, *self._lists))
