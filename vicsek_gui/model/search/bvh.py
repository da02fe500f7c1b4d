"""The index for crowds and for the k nearest: a bounding volume hierarchy, which adapts to the birds.

Birds are sorted along a Hilbert curve, so that any run of them is compact. Each block is a leaf, and four
nodes have one parent. A node that is near as a whole is added up at once, exactly.
"""

import math
import operator
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from vicsek_gui.compiler.buffers import Buffer, get_item, load, set_item, store
from vicsek_gui.compiler.control import Variable, cond, for_loop, if_then, while_loop
from vicsek_gui.compiler.sorting import bit_length, radix_sort
from vicsek_gui.compiler.stages import Stages
from vicsek_gui.compiler.tracing import Tracer, broadcast, lane_indices
from vicsek_gui.compiler.vectors import (
    Values,
    Vector,
    any_lane,
    as_vectors,
    clip,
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
from vicsek_gui.model.search.candidates import SLACK, WIDTH, Block, CandidateList, Candidates, image_range
from vicsek_gui.model.search.hilbert import hilbert_index
from vicsek_gui.model.search.interface import Filters
from vicsek_gui.model.search.nearest import keep_nearest
from vicsek_gui.model.space import in_box, offset, tick_size

_BRANCHES = 4
_MARGIN = 1e-5  # Far above the rounding of float32.
_COUNT, _SHIFT = range(2)


class BVHArrays(NamedTuple):
    """Nodes are numbered from the leaves up. The last four hold all birds."""

    order: Any
    """The unsorted birds' columns, in the order of the curve. A block's worth of zeros follows."""
    keys: Any
    header: Any
    """The number of nodes; and a shift, with which any offset in ticks fits 32 bits."""
    extent: Any
    """For each axis the lowest image, and the number of images."""
    first: Any
    size: Any
    """With `first`, the birds in a node."""
    child: Any
    """The first of its four children, or −1."""
    summary: tuple[Any, ...]
    """Its birds' lowest and highest ticks, and the sums of their ticks and of their headings."""
    outlines: Any
    """Node after node: its middle in shifted ticks, then as float32 a little over half its size."""

    @classmethod
    def empty(cls, n: int, dimensions: int) -> "BVHArrays":
        nodes = n // (WIDTH - WIDTH // _BRANCHES) + 20 * _BRANCHES  # Empty nodes fill up each level.
        order, outlines = np.empty(n + WIDTH, np.int32), np.empty(2 * dimensions * nodes, np.int32)
        keys, header, extent = (np.empty(shape, np.int64) for shape in ((2, n), 2, (dimensions, 2)))
        first, size, child = np.empty((3, nodes), np.int32)
        summary = tuple(np.empty((4, dimensions, nodes), np.int64))
        return cls(order, keys, header, extent, first, size, child, summary, outlines)

    def scratch_size(self) -> int:
        return int(self.keys.shape[1])

    def scratch(self, size: int) -> Any:
        return np.empty((2, size + SLACK), np.int32), np.empty((3, len(self.first)), np.int32)


class BVH:
    """It has the methods of `CellList`, and needs no reach."""

    def __init__(self, arrays: BVHArrays, p: Parameters) -> None:
        self.arrays, self.p = arrays, p

    @staticmethod
    def cost(dimensions: int, plain: bool) -> int:
        return 16

    @property
    def shift(self) -> Tracer:
        return self.arrays.header[_SHIFT]

    def find_order(self, flock: Flock, spare: Flock, stages: Stages) -> None:
        p, arrays, extent = self.p, self.arrays, as_vectors(self.arrays.extent, self.p.dimensions)
        column_bits = bit_length(p.n)
        bits = minimum((64 - column_bits) // p.dimensions, 20)
        with stages.serial():
            low, high = image_range(flock, p)
            set_item(extent, 0, low)
            set_item(extent, 1, high - low + 1)
            widest = reduce(maximum, high - low + 1)
            arrays.header[_SHIFT] = where(p.boundary == "periodic", 0, bit_length(widest) + 1)
        for start, stop in stages.parallel(p.n, cost=2):
            corner = get_item(extent, 0) << 32
            longest = reduce(maximum, get_item(extent, 1) * Vector(p.sides))
            scale, width = tick_size(p) * ((1 << bits) * (1 - 1e-9) / longest), 2 * WIDTH
            for first in for_loop(start, stop, width):
                point = i32(f64(in_box(load(flock, first, stop, width).ticks(), p) - corner) * scale)
                key = hilbert_index(point, bits) << column_bits | i64(lane_indices(width) + first)
                store(arrays.keys[0], first, stop, width, key)
        with stages.serial():
            keys = radix_sort(arrays.keys, p.n, column_bits, bits * p.dimensions)
            for column in for_loop(0, p.n):
                arrays.order[column] = keys[column] & ((1 << column_bits) - 1)
            arrays.order[p.n] = broadcast(0, np.int32, WIDTH)

    def add(self, birds: Flock, first: Tracer, stop: Tracer) -> None:
        """Nodes are made only once all birds are sorted."""

    def finish(self, flock: Flock, stages: Stages) -> None:
        """Make the nodes, level by level."""
        n, nodes = self.p.n, self.arrays
        with stages.serial():
            span, below, count, width = Variable(WIDTH), Variable(-1), Variable(0), Variable(_BRANCHES + 1)
            for _ in while_loop(lambda: width.value > _BRANCHES):
                width.value = ((n - 1) // (span.value * _BRANCHES) + 1) * _BRANCHES
                for k in for_loop(0, width.value):
                    node, first = count.value + k, k * span.value
                    nodes.first[node], nodes.size[node] = minimum(first, n), clip(n - first, 0, span.value)
                    has_children = (first < n) & (below.value >= 0)
                    nodes.child[node] = where(has_children, below.value + k * _BRANCHES, -1)
                    self._fit(flock, node)
                span.value, below.value = span.value * _BRANCHES, count.value
                count.value += width.value
            nodes.header[_COUNT] = count.value

    def succeeded(self) -> Any:
        return True

    def blocks(self, flock: Flock, scratch: Any, start: Tracer, stop: Tracer) -> Iterator["BVHQuery"]:
        for first in for_loop(start, stop, WIDTH):
            end = minimum(first + WIDTH, stop)
            yield BVHQuery(self.p, flock, self.arrays.order, first, end, self, *scratch)

    def _fit(self, flock: Flock, node: Tracer) -> None:
        """Work out a node's summary and outline, from its birds or its children."""
        p, nodes, summaries = self.p, self.arrays, as_vectors(self.arrays.summary, self.p.dimensions)
        summary = Variable(tuple(Vector([start] * p.dimensions) for start in (2**63 - 1, -(2**63), 0, 0)))

        def add(low: Vector, high: Vector, ticks: Vector, headings: Vector) -> None:
            old = summary.value
            summary.value = minimum(old[0], low), maximum(old[1], high), old[2] + ticks, old[3] + headings

        with if_then(nodes.child[node] < 0):
            for column in for_loop(nodes.first[node], nodes.first[node] + nodes.size[node]):
                bird = get_item(flock, column)
                ticks = in_box(bird.ticks(), p)
                add(ticks, ticks, ticks, bird.headings)
        with if_then(nodes.child[node] >= 0):
            for child in for_loop(nodes.child[node], nodes.child[node] + _BRANCHES):
                add(*get_item(summaries, child))
        set_item(summaries, node, summary.value)
        low, high, *_ = summary.value
        half = (f64(high - low) / 2 + (2 << self.shift)) * tick_size(p) * (1 + _MARGIN)
        middle, half = _middle(low, high) >> self.shift, where(nodes.size[node] > 0, half, -math.inf)
        for index, value in enumerate([*middle, *(part.view(np.int32) for part in f32(half))]):
            nodes.outlines[node * 2 * p.dimensions + index] = value


def _middle(low: Vector, high: Vector) -> Vector:
    return low + ((high - low) >> 1)


class _Traversal(Candidates):
    """The nodes that touch a ball round any bird of the block."""

    def __init__(self, bvh: BVH, block: Block, columns: Buffer, nodes: Buffer) -> None:
        super().__init__(block, columns)
        self._bvh, self._whole, self._waiting = bvh, nodes[self.row], nodes[2]
        self._whole_count, self._far = Variable(0), Variable(False)
        self._own = i32(in_box(block.own.ticks(), block.p) >> bvh.shift)
        self._unit = tick_size(block.p) * f64(1 << bvh.shift)

    def _reach_to(self, node: Tracer) -> tuple[Vector, Vector]:
        """Along each axis, from each bird to the nearest and to the furthest point of a node."""
        axes = self.block.p.dimensions
        outline = [self._bvh.arrays.outlines.splat(node * 2 * axes + k, WIDTH) for k in range(2 * axes)]
        apart = abs(f32(Vector(outline[:axes]) - self._own)) * self._unit
        half = Vector(part.view(np.float32) for part in outline[axes:])
        return maximum(apart - half, 0), apart + half

    def search(self, limit: Values, offsets: Any = None) -> None:
        """Fill the list. Unless `offsets` is None, nodes that are near as a whole go in `whole_nodes`."""
        nodes, p, waiting = self._bvh.arrays, self.block.p, self._waiting
        done, queued, self.count.value = Variable(0), Variable(0), 0

        def look_at_four(first: Tracer) -> None:
            for node in (first + branch for branch in range(_BRANCHES)):
                gap = self._reach_to(node)[0]
                _append(waiting, queued, node, any_lane(dot(gap, gap) <= limit * (1 + _MARGIN)))

        def is_near_as_a_whole(node: Tracer) -> Any:
            # In a periodic box nothing is further than half a side, but offsets there point both ways.
            span, halves = self._reach_to(node)[1], Vector(p.sides) * (0.5 - _MARGIN)
            wraps = span > where(p.boundary == "periodic", halves, math.inf)
            span = where(wraps, where(offsets, math.inf, Vector(p.sides) * 0.5), span)
            whole = ~any_lane(dot(span, span) >= limit * (1 - _MARGIN))
            _append(self._whole, self._whole_count, node, whole)
            return whole

        look_at_four(nodes.header[_COUNT] - _BRANCHES)
        for _ in while_loop(lambda: done.value < queued.value):  # Once for each level.
            first, end = done.value, queued.value
            if offsets is not None:
                queued.value = first
                for index in for_loop(first, end):
                    node = waiting[index]
                    _append(waiting, queued, node, ~is_near_as_a_whole(node))
            done.value = end = queued.value
            for index in for_loop(first, end):
                node = waiting[index]
                cond(nodes.child[node] < 0, lambda: self.add(node), lambda: look_at_four(nodes.child[node]))

    def add(self, node: Tracer) -> None:
        first, p = self._bvh.arrays.first[node], self.block.p
        self.extend(first, first + self._bvh.arrays.size[node])
        with if_then(p.boundary != "periodic"):
            too_long = self._reach_to(node)[1] > Vector(p.sides) * 0.49
            self._far.value |= any_lane(reduce(operator.or_, too_long))

    def copy(self, other: Candidates) -> None:
        self.count.value, self._far.value = other.count.value, other.far_apart()
        for index in for_loop(0, self.count.value, WIDTH):
            self._entries[index] = other._entries.load(index, WIDTH)

    def narrow_down(self, limit: Values) -> None:
        """Drop most that are beyond a limit. Offsets that wrap round in 32 bits can only seem shorter."""
        self.keep(lambda pair: pair.squared <= limit, far_apart=False)
        with if_then(self._far.value):  # A large node has come by, but those left may all be close.
            block, reach = self.block, TICKS // 4
            here = get_item(block.flock, block.start).ticks()
            self._far.value = any_lane(reduce(operator.or_, abs(block.own.ticks() - here) > reach - 1))
            for pair in self.pairs(far_apart=False):
                apart = abs(get_item(block.flock, pair.column).ticks() - here)
                self._far.value |= reduce(operator.or_, apart > reach)

    def far_apart(self) -> Any:
        return self._far.value

    def expand_nodes(self) -> None:
        for index in for_loop(0, self._whole_count.value):
            self.add(self._whole[index])
        self._whole_count.value = 0

    def whole_nodes(self) -> Iterator[Any]:
        nodes, p = self._bvh.arrays, self.block.p
        for index in for_loop(0, self._whole_count.value):
            node = self._whole[index]
            low, high, ticks, headings = get_item(as_vectors(nodes.summary, p.dimensions), node)
            count, middle = nodes.size[node], _middle(low, high)
            ticks = offset(self.block.own.ticks(), middle, p) * count + (ticks - middle * count)
            yield SimpleNamespace(count=count, heading=headings, ticks=ticks)


def _append(items: Buffer, count: Variable, item: Tracer, wanted: Tracer) -> None:
    """With no branch, which the CPU could not predict."""
    items[count.value] = item
    count.value += i64(wanted)


@dataclass
class BVHQuery(Block):
    bvh: BVH
    columns: Buffer
    nodes: Buffer
    """With `columns`, this thread's scratch space."""

    def within(
        self, limit: Values, offsets: Any = True, nearest: Any = 0, filters: Filters = ()
    ) -> CandidateList:
        found, limit = _Traversal(self.bvh, self, self.columns, self.nodes), f32(limit)
        first = self.lists[0]

        def search() -> None:
            found.search(limit, offsets)
            cond(found.far_apart(), lambda: found.narrow_down(limit))

        if found is not first:  # The k nearest mostly include all who are too near, which spares a search.
            cond(any_lane(limit >= first.complete_within.value), search, lambda: found.copy(first))
        else:
            cond(nearest > 0, lambda: self._keep_nearest(found, nearest), search)

        def is_near(pair: Any) -> Values:
            return where(nearest > 0, pair.is_near, pair.squared < limit)

        return CandidateList(found, is_near, filters)

    def _keep_nearest(self, found: _Traversal, k: Any) -> None:
        """The birds beside a block along the curve give a first bound on how far to look."""
        blocks, margin = (self.p.n + WIDTH - 1) >> 3, (k >> 3) + self.p.dimensions - 1
        first = maximum(minimum((self.start >> 3) - margin, blocks - 2 * margin - 1), 0)
        for leaf in for_loop(first, minimum(first + 2 * margin + 1, blocks)):
            found.add(leaf)

        def search_within(bound: Values) -> None:
            found.search(bound)
            found.narrow_down(bound)

        keep_nearest(found, k, search_within)
