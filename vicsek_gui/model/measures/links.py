"""Which birds are joined by a chain of links: union-find over a k-d tree.

Two nodes are passed over at once if they are too far apart, or if each is of one cluster already and it is
the same one. So neither a collapsed flock nor a far stray makes it try all pairs.
"""

from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.buffers import get_item, set_item
from vicsek_gui.compiler.control import Variable, cond, for_loop, if_then, while_loop
from vicsek_gui.compiler.jit import jit
from vicsek_gui.compiler.vectors import Vector, as_vectors, dot, i64, maximum, minimum, where
from vicsek_gui.model.space import squared
from vicsek_gui.model.state import State

_LEAF = 12
_DEEPEST = 1024  # A split halves one of three sides, each of 2⁶⁴ ticks at most, and two nodes descend.


class LinkArrays(NamedTuple):
    """Points are sorted so that a node holds a range of them."""

    points: Any
    columns: Any
    """The bird of each point."""
    parents: Any
    """The union-find forest over the points. A parent comes before its child."""
    start: Any
    stop: Any
    child: Any
    """The first of a node's two halves, or 0 for a leaf."""
    united: Any
    """Whether all of a node's points are known to be of one cluster."""
    low: Any
    high: Any
    pending: Any
    """A stack of pairs of nodes."""

    @classmethod
    def empty(cls, n: int, dimensions: int) -> "LinkArrays":
        """Only the pages that are written to take up memory."""
        for_points, for_nodes = np.empty((2, n), np.int32), np.empty((4, 2 * n), np.int32)
        bounds, pending = np.empty((2, dimensions, 2 * n)), np.empty(2 * _DEEPEST, np.int32)
        return cls._make([np.empty((dimensions, n)), *for_points, *for_nodes, *bounds, pending])


def cluster_labels(state: State) -> NDArray[np.int32]:
    """Column by column, a number below N that birds share if, and only if, they are of one cluster."""
    p, arrays = state.parameters, LinkArrays.empty(state.parameters.n, state.parameters.dimensions)
    if (limit := float(squared(p.radius))) == 0:
        return np.arange(p.n, dtype=np.int32)
    arrays.points[:] = state.positions()
    periods = Vector(side if p.boundary == "periodic" else np.inf for side in map(float, p.sides))
    jit(find_clusters)(arrays, p.n, periods, limit)
    labels = np.empty(p.n, np.int32)
    labels[arrays.columns] = arrays.parents
    return labels


def find_clusters(arrays: LinkArrays, n: Any, periods: Vector, limit: Any) -> None:
    """In traced code: link points whose squared distance is below the limit, and leave roots in `parents`."""
    tree = as_vectors(arrays, len(periods))
    for k in for_loop(0, n):
        tree.columns[k] = tree.parents[k] = k
    count = _split(tree, n)
    for index in for_loop(0, count):
        _link_halves(tree, count - 1 - index, periods, limit)
    for k in for_loop(0, n):
        tree.parents[k] = tree.parents[tree.parents[k]]


def _split(tree: LinkArrays, n: Any) -> Any:
    """Halve nodes along their longest side, and sort the points to match. Returns the number of nodes."""
    tree.start[0], tree.stop[0], done, count = 0, n, Variable(0), Variable(1)
    for _ in while_loop(lambda: done.value < count.value):
        node, done.value = done.value, done.value + 1
        start, stop = tree.start[node], tree.stop[node]
        bounds = Variable((get_item(tree.points, start),) * 2)
        for k in for_loop(start, stop):
            point = get_item(tree.points, k)
            bounds.value = minimum(bounds.value[0], point), maximum(bounds.value[1], point)
        low, high = bounds.value
        set_item((tree.low, tree.high, tree.child), node, (low, high, 0))
        longest = reduce(maximum, high - low)
        with if_then((stop - start > _LEAF) & (longest > 0)):

            def along_longest(vector: Vector) -> Any:
                axes = zip(high - low, vector, strict=True)
                return reduce(lambda other, axis: where(axis[0] == longest, axis[1], other), axes, 0.0)

            cut, moved = Variable(start), (tree.points, tree.columns)
            middle = along_longest(low) + longest / 2
            middle = where(middle < along_longest(high), middle, along_longest(low))
            for k in for_loop(start, stop):  # To swap always is quicker than to guess wrong half the time.
                here, there = get_item(moved, k), get_item(moved, cut.value)
                set_item(moved, k, there)
                set_item(moved, cut.value, here)
                cut.value += i64(along_longest(here[0]) <= middle)
            tree.child[node] = child = count.value
            set_item((tree.start, tree.stop), child, (start, cut.value))
            set_item((tree.start, tree.stop), child + 1, (cut.value, stop))
            count.value += 2
    return count.value


def _link_halves(tree: LinkArrays, node: Any, periods: Vector, limit: Any) -> None:
    """Link a node's two halves, each of which is linked already; or the points of a leaf."""
    start, child, waiting = tree.start[node], tree.child[node], Variable(0)

    def push(a: Any, b: Any) -> None:
        tree.pending[waiting.value], tree.pending[waiting.value + 1] = a, b
        waiting.value += 2

    with if_then((child == 0) & (tree.stop[node] - start > _LEAF)):  # All coincide, so one stands for all.
        for k in for_loop(start, tree.stop[node]):
            tree.parents[k] = start
        tree.stop[node] = start + 1
    tree.united[node] = 0
    push(where(child > 0, child, node), where(child > 0, child + 1, node))
    for _ in while_loop(lambda: waiting.value > 0):
        waiting.value -= 2
        a, b = tree.pending[waiting.value], tree.pending[waiting.value + 1]
        up = get_item(tree.low, b) - get_item(tree.high, a)
        down = get_item(tree.low, a) - get_item(tree.high, b)
        gap = maximum(minimum(maximum(up, down), periods + minimum(up, down)), 0.0)
        with if_then(dot(gap, gap) < limit), if_then(~_same_cluster(tree, a, b)):
            swap = (tree.child[a] == 0) | ((tree.child[b] != 0) & (b < a))
            a, b = where(swap, b, a), where(swap, a, b)
            for half in for_loop(0, where(tree.child[a] > 0, 2, 0)):
                push(tree.child[a] + half, b)
            with if_then(tree.child[a] == 0):
                _link_leaves(tree, a, b, periods, limit)
    united = Variable(cond(child > 0, lambda: _same_cluster(tree, child, child + 1), lambda: True))
    for k in for_loop(start + 1, where(child > 0, 0, tree.stop[node])):
        united.value &= _root(tree, k) == _root(tree, start)
    tree.united[node] = united.value


def _link_leaves(tree: LinkArrays, a: Any, b: Any, periods: Vector, limit: Any) -> None:
    parents = tree.parents
    for i in for_loop(tree.start[a], tree.stop[a]):
        point = get_item(tree.points, i)
        for j in for_loop(tree.start[b], where(a == b, i, tree.stop[b])):
            apart = abs(point - get_item(tree.points, j))
            apart = minimum(apart, periods - apart)
            with if_then((dot(apart, apart) < limit) & (parents[i] != parents[j])):
                first, second = _root(tree, i), _root(tree, j)
                parents[maximum(first, second)] = parents[i] = parents[j] = minimum(first, second)


def _same_cluster(tree: LinkArrays, a: Any, b: Any) -> Any:
    both = (tree.united[a] & tree.united[b]) != 0
    return cond(both, lambda: _root(tree, tree.start[a]) == _root(tree, tree.start[b]), lambda: False)


def _root(tree: LinkArrays, point: Any) -> Any:
    at = Variable(point)
    for _ in while_loop(lambda: tree.parents[at.value] != at.value):
        tree.parents[at.value] = at.value = tree.parents[tree.parents[at.value]]
    return at.value
