"""The general search, and the witness that the others are right: SciPy's KD-tree, with the rules in NumPy.

The tree only proposes pairs. Our own arithmetic judges them, so that its rounding is moot.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.compute.control import leafwise
from vicsek_gui.model.compute.room import Room
from vicsek_gui.model.compute.vectors import Values, Vector, dot, f32, f64
from vicsek_gui.model.flock import Flock, columns_by_id
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.neighbours import Arrays, Near, Terms
from vicsek_gui.model.space import offset, position_of, tick_size
from vicsek_gui.model.stop import Stop

Indices = NDArray[np.intp]
_BIRDS_AT_ONCE = 16384  # Their arrays fit the CPU's cache.
_PAIRS_AT_ONCE = 1 << 18


class Tree:
    def __init__(self, p: Parameters, room: Room, stop: Stop) -> None:
        self.p, self.room, self.stop = p, room, stop
        self.marks = np.zeros(p.n, np.int32)

    def arrange(self, flock: Flock) -> None:
        self.flock = flock.taken(columns_by_id(flock.ids))
        self.places = Vector(self.flock.places())
        self.points = np.transpose(position_of(self.places, self.p))
        self.margin = 1e-12 * float(abs(self.points).max())
        self._tree = None

    @property
    def everyone(self) -> Any:
        self._tree = self._tree or self.tree_of(self.points)
        return self._tree

    def tree_of(self, points: NDArray[np.float64]) -> Any:
        from scipy.spatial import cKDTree  # A third of a second that runs on the grid need not wait.

        box = self.p.sides if self.p.boundary == "periodic" else None
        return cKDTree(points, boxsize=box, balanced_tree=False, compact_nodes=False)

    def each(self, function: Callable[..., Any], results: Arrays, extra: Any, *inputs: Any) -> Arrays:
        for start in range(0, self.p.n, _BIRDS_AT_ONCE):
            self.stop.check()
            birds = slice(start, start + _BIRDS_AT_ONCE)
            flock, *given = part_of((self.flock, *inputs), birds)
            _put(results, birds, function(flock, self.p, extra, *given))
        return results

    def apply(self, function: Callable[..., Any], results: Arrays, extra: Any, *inputs: Any) -> Arrays:
        _put(results, slice(None), function(self.p, extra, *part_of(inputs, slice(None))))
        return results

    def look(
        self, function: Callable[..., Any], results: Arrays, extra: Any, ids: range | None = None
    ) -> Arrays:
        for birds in self._blocks(ids):
            _put(
                results, birds, function(part_of(self.flock, birds), self.p, extra, Surroundings(self, birds))
            )
        return results

    def pairs(self, function: Callable[..., Near], extra: Any, ids: range, most: int) -> NDArray[np.int64]:
        found = [np.empty(0, np.int64)]
        for birds in self._blocks(ids):
            near: Any = function(part_of(self.flock, birds), self.p, extra, Surroundings(self, birds))
            for pairs in near.chunks():
                own = birds[pairs.bird].astype(np.int64)
                found.append((own << 32 | pairs.other)[own != pairs.other])
        return np.sort(np.concatenate(found))

    def _blocks(self, ids: range | None) -> Iterator[Indices]:
        # Birds that are near in the tree make compact blocks.
        birds = self.everyone.indices if ids is None else np.arange(ids.start, ids.stop)
        for start in range(0, len(birds), _BIRDS_AT_ONCE):
            yield birds[start : start + _BIRDS_AT_ONCE]


def part_of(arrays: Any, birds: Any) -> Any:
    return leafwise(lambda a: a[birds] if a.ndim == 1 else Vector(row[birds] for row in a), arrays)


def _put(results: Any, birds: Any, values: Any) -> None:
    leafwise(lambda row, new: row.__setitem__(birds, new), part_of(results, slice(None)), values)


@dataclass(frozen=True, eq=False)
class Pairs:
    """An entry for each pair: the bird's place in its block, and the other's id."""

    tree: Tree
    bird: Indices
    other: Indices
    ticks: Vector

    @cached_property
    def apart(self) -> Vector:
        return Vector(f32(f64(self.ticks)) * tick_size(self.tree.p))

    @cached_property
    def squared(self) -> Values:
        return dot(self.apart, self.apart)

    @property
    def offset(self) -> Vector:
        return self.ticks * tick_size(self.tree.p)

    @property
    def count(self) -> Values:
        return np.ones(len(self.bird), np.int32)

    @property
    def heading(self) -> Vector:
        return Vector(part_of(self.tree.flock.headings, self.other))

    @property
    def mark(self) -> Values:
        return self.tree.marks[self.other]

    def own(self, values: Any) -> Any:
        return leafwise(lambda own: own[self.bird] if np.ndim(own) else own, values)

    def only(self, which: NDArray[Any]) -> "Pairs":
        rows = np.flatnonzero(which) if which.dtype == bool else which
        return Pairs(self.tree, *part_of((self.bird, self.other, self.ticks), rows))


@dataclass(frozen=True)
class _Near(Near):
    birds: int
    search: Callable[[], Iterator[Pairs]]
    kept: list[Pairs]
    """All the pairs, once they have proved few enough to keep."""

    def chunks(self) -> Iterator[Pairs]:
        found: list[Pairs] = []
        count = 0
        for pairs in self.kept or self.search():
            count += len(pairs.bird)
            found = [*found, pairs] if count <= 2 * _PAIRS_AT_ONCE else []
            for is_on, test in self.filters:
                pairs = pairs.only(test(pairs)) if is_on else pairs
            yield pairs
        self.kept[:] = found

    def total(self, terms: Terms) -> Any:
        def kind(term: Values) -> Any:
            return np.float64 if np.result_type(term) == np.int32 else np.int64

        return self._reduced(np.add, lambda term: np.zeros(self.birds, kind(term)), terms)

    def plain_total(self, terms: Terms) -> Any:
        return self.total(terms)

    def least(self, terms: Terms) -> Any:
        return self._reduced(np.minimum, lambda _: np.full(self.birds, np.inf, np.float32), terms)

    def _reduced(self, operation: np.ufunc, start: Callable[[Values], Any], terms: Terms) -> Any:
        results = None
        for pairs in self.chunks():
            values = terms(pairs)
            results = leafwise(start, values) if results is None else results
            leafwise(lambda r, v: operation.at(r, pairs.bird, np.asarray(v, r.dtype)), results, values)
        return results


class Surroundings:
    """The `Around` of some birds, given by their ids."""

    def __init__(self, tree: Tree, birds: Indices) -> None:
        self._tree, self._birds, self.mark = tree, birds, tree.marks[birds]

    def within(self, limit: Values, offsets: Any) -> Near:
        def search() -> Iterator[Pairs]:
            for pairs in self._candidates(self._widened(float(np.sqrt(np.max(limit))))):
                yield pairs.only(pairs.squared < pairs.own(limit))

        return _Near((), len(self._birds), search, [])

    def nearest(self, k: int) -> Near:
        kept, everyone = min(k + 1, self._tree.p.n), np.arange(len(self._birds))
        return _Near((), len(self._birds), lambda: self._nearest(everyone, kept, kept + 2), [])

    def _widened(self, distance: Values) -> Values:
        return distance * (1 + 1e-5) + self._tree.margin

    def _measured(self, bird: Indices, other: Indices) -> Pairs:
        tree = self._tree
        tree.stop.check()
        start, end = part_of(tree.places, self._birds[bird]), part_of(tree.places, other)
        return Pairs(tree, bird, other, offset(start, end, tree.p))

    def _candidates(self, radius: float) -> Iterator[Pairs]:
        """Pairs that include all within the radius, a bounded number at a time."""
        tree, n, start = self._tree, self._tree.p.n, 0
        if len(self._birds) == 1:  # Quicker than building a tree.
            yield self._measured(np.zeros(n, np.intp), np.arange(n))
            return
        most = max(2 * _PAIRS_AT_ONCE, n)
        size = most // n  # Safe even if all birds are within reach of each other.
        while start < len(self._birds):
            some = tree.tree_of(tree.points[self._birds[start : start + size]])
            if some.n * n > 4 * most and some.count_neighbors(tree.everyone, radius) > most:
                size = some.n // 2
                continue
            found = some.sparse_distance_matrix(tree.everyone, radius, output_type="ndarray")
            yield self._measured(start + found["i"], found["j"])
            start, size = start + some.n, max(1, min(8 * size, size * most // (2 * len(found))))

    def _nearest(self, which: Indices, kept: int, asked: int) -> Iterator[Pairs]:
        """Ask the tree for a few more than are kept, and for more again where the last of those may tie."""
        tree, n = self._tree, self._tree.p.n
        asked = n if len(self._birds) == 1 else min(asked, n)
        for some in np.array_split(which, -(-len(which) * asked // max(_PAIRS_AT_ONCE, asked))):
            if asked == n:
                beyond, others = np.full(len(some), np.inf), np.tile(np.arange(n), len(some))
            else:
                distances, others = tree.everyone.query(tree.points[self._birds[some]], asked)
                beyond = distances[:, -1]
            pairs = self._measured(some.repeat(asked), others.ravel())
            rank = pairs.squared.view(np.int32).astype(np.int64) << 32 | pairs.other
            rank[self._birds[pairs.bird] == pairs.other] = -1
            best = (
                rank.reshape(-1, asked).argpartition(kept - 1)[:, :kept]
                + asked * np.arange(len(some))[:, None]
            )
            settled = beyond > self._widened(np.sqrt(pairs.squared[best[:, -1]], dtype=float))
            yield pairs.only(best[settled].ravel())
            if not settled.all():
                yield from self._nearest(some[~settled], kept, 4 * asked)
