"""Which birds are joined by a chain of links: union-find over a tree of boxes within boxes.

Two boxes are passed over at once if they are too far apart, or if each is of one cluster already and it is
the same one. So neither a collapsed flock nor a far stray makes it try all pairs.
"""

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.compute.compiling import inlined, kernel
from vicsek_gui.model.rules.senses import squared
from vicsek_gui.model.state import State

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]

_LEAF = 12
_START, _STOP, _CHILD, _UNITED = range(4)
"""A box holds a range of the points. Its halves are boxes `_CHILD` and the next, or none if that is 0."""
_DEEPEST = 1024  # A split halves one of three sides, each of 2⁶⁴ ticks at most, and two boxes descend.


def cluster_labels(state: State) -> Indices:
    """Column by column, a number below N that birds share if, and only if, they are of one cluster."""
    p, limit = state.parameters, float(squared(state.parameters.radius))
    parents = np.arange(p.n, dtype=np.int32)
    if limit == 0:
        return parents
    points, columns, periods = np.zeros((p.n, 3)), parents.copy(), np.full(3, np.inf)
    for axis, values in enumerate(state.positions()):
        points[:, axis] = values
    if p.boundary == "periodic":
        periods[: p.dimensions] = p.sides
    # Only the pages that are written to take up memory.
    boxes, bounds = np.empty((2 * p.n, 4), np.int32), np.empty((2 * p.n, 2, 3))
    count = _split(points, columns, boxes, bounds)
    _link(points, boxes[:count], bounds, periods, limit, parents, np.empty((_DEEPEST, 2), np.int32))
    labels = np.empty_like(parents)
    labels[columns] = parents
    return labels


@kernel
def _split(points: Floats, columns: Indices, boxes: Indices, bounds: Floats) -> int:
    """Halve boxes along their longest side, and sort the points to match. Returns the number of boxes."""
    boxes[0, _START], boxes[0, _STOP] = 0, len(points)
    box, count = 0, 1
    while box < count:
        start, stop = boxes[box, _START], boxes[box, _STOP]
        longest, length = 0, 0.0
        for axis in range(3):
            low = high = points[start, axis]
            for k in range(np.uint32(start), np.uint32(stop)):
                low, high = min(low, points[k, axis]), max(high, points[k, axis])
            bounds[box, 0, axis], bounds[box, 1, axis] = low, high
            if high - low > length:
                longest, length = axis, high - low
        boxes[box, _CHILD] = 0
        if stop - start > _LEAF and length > 0:
            low, high = bounds[box, 0, longest], bounds[box, 1, longest]
            middle = low + length / 2 if low + length / 2 < high else low
            cut = np.uint32(start)
            for k in range(np.uint32(start), np.uint32(stop)):
                below = points[k, longest] <= middle
                for axis in range(3):  # To swap always is quicker than to guess wrong half the time.
                    points[k, axis], points[cut, axis] = points[cut, axis], points[k, axis]
                columns[k], columns[cut] = columns[cut], columns[k]
                cut = np.uint32(cut + below)
            boxes[box, _CHILD] = count
            boxes[count, _START], boxes[count, _STOP] = start, cut
            boxes[count + 1, _START], boxes[count + 1, _STOP] = cut, stop
            count += 2
        box += 1
    return count


@kernel
def _link(
    points: Floats,
    boxes: Indices,
    bounds: Floats,
    periods: Floats,
    limit: float,
    parents: Indices,
    pending: Indices,
) -> None:
    """From the smallest boxes up, link the two halves of each. Leaves each point's root in `parents`."""
    for box in range(len(boxes) - 1, -1, -1):
        start, stop, child = boxes[box, _START], boxes[box, _STOP], boxes[box, _CHILD]
        if not child and stop - start > _LEAF:  # They are all on one spot, so the first stands for all.
            for k in range(start, stop):
                parents[k] = start
            stop = boxes[box, _STOP] = start + 1
        boxes[box, _UNITED] = False
        pending[0, 0], pending[0, 1] = (child, child + 1) if child else (box, box)
        waiting = 1
        while waiting:
            waiting -= 1
            a, b = pending[waiting, 0], pending[waiting, 1]
            gap = 0.0
            for axis in range(3):
                up, down = bounds[b, 0, axis] - bounds[a, 1, axis], bounds[a, 0, axis] - bounds[b, 1, axis]
                along = max(0.0, min(max(up, down), periods[axis] + min(up, down)))
                gap += along * along
            if gap >= limit or _as_one(boxes, parents, a, b):
                continue
            if boxes[a, _CHILD] == 0 or (boxes[b, _CHILD] != 0 and b < a):
                a, b = b, a
            if boxes[a, _CHILD]:
                for half in range(2):
                    pending[waiting, 0], pending[waiting, 1] = boxes[a, _CHILD] + half, b
                    waiting += 1
                continue
            for i in range(np.uint32(boxes[a, _START]), np.uint32(boxes[a, _STOP])):
                for j in range(np.uint32(boxes[b, _START]), i if a == b else np.uint32(boxes[b, _STOP])):
                    gap = 0.0
                    for axis in range(3):
                        along = abs(points[i, axis] - points[j, axis])
                        along = min(along, periods[axis] - along)
                        gap += along * along
                    if gap < limit and parents[i] != parents[j]:
                        first, second = _root(parents, i), _root(parents, j)
                        parents[max(first, second)] = parents[i] = parents[j] = min(first, second)
        united = True
        if child:
            united = _as_one(boxes, parents, child, child + 1)
        else:
            for k in range(start + 1, stop):
                united = united and _root(parents, k) == _root(parents, start)
        boxes[box, _UNITED] = united
    for k in range(len(parents)):  # A parent always comes before its child.
        parents[k] = parents[parents[k]]


@inlined
def _as_one(boxes: Indices, parents: Indices, a: int, b: int) -> bool:
    if not (boxes[a, _UNITED] and boxes[b, _UNITED]):
        return False
    return _root(parents, boxes[a, _START]) == _root(parents, boxes[b, _START])


@inlined
def _root(parents: Indices, point: int) -> int:
    at = np.uint32(point)
    while parents[at] != at:
        parents[at] = parents[np.uint32(parents[at])]
        at = np.uint32(parents[at])
    return int(at)
