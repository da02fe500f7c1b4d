"""The reference search, against which the compiled ones are tested: SciPy's KD-tree, with rules in NumPy.

The tree only proposes pairs. Our own arithmetic judges them, so that the tree's rounding changes no bit.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.buffers import get_item, set_item
from vicsek_gui.compiler.control import tree_map
from vicsek_gui.compiler.vectors import Values, Vector, dot, f32, f64
from vicsek_gui.model.flock import Flock, columns_by_id
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.interface import Filters, NeighbourQuery, Terms, total_type
from vicsek_gui.model.space import offset, position_of, tick_size
from vicsek_gui.runtime.stop import Stop

Indices = NDArray[np.intp]
_BIRDS_AT_ONCE = 16384  # Their arrays fit the CPU's cache.
_PAIRS_AT_ONCE = 1 << 18
_LARGEST_TERM = 1.005 * 2**23  # A heading from a file may be a little too long.


class KDTree:
    """A `Search`. `map_neighbours` may skip the birds outside `ids`; `user_rules` is called in a step."""

    def __init__(self, p: Parameters, stop: Stop, ids: range | None = None, user_rules: Any = None) -> None:
        self.p, self.stop, self.ids, self.user_rules = p, stop, ids, user_rules
        self.angles = np.zeros(p.n, np.int32)

    def sort(self, flock: Flock) -> None:
        """By id."""
        columns = columns_by_id(flock.ids)
        self.flock = tree_map(lambda row: row.take(columns, mode="wrap"), flock)
        self.ticks = self.flock.ticks()
        self.points = np.transpose(position_of(self.ticks, self.p))
        self.margin = 1e-12 * float(abs(self.points).max())

    @cached_property
    def everyone(self) -> Any:
        return self.tree_of(self.points)

    def tree_of(self, points: NDArray[np.float64]) -> Any:
        from scipy.spatial import cKDTree  # A third of a second that compiled runs need not wait.

        box = self.p.sides if self.p.boundary == "periodic" else None
        return cKDTree(points, boxsize=box, balanced_tree=False, compact_nodes=False)

    def map(self, function: Callable[..., Any], out: Any, *inputs: Any) -> None:
        for start in range(0, self.p.n, _BIRDS_AT_ONCE):
            self.stop.check()
            birds = slice(start, start + _BIRDS_AT_ONCE)
            set_item(out, birds, function(*get_item((self.flock, *inputs), birds)))

    def map_neighbours(self, function: Callable[[Flock, NeighbourQuery], Any], out: Any) -> None:
        for birds in self._blocks(self.ids):
            set_item(out, birds, function(get_item(self.flock, birds), TreeQuery(self, birds)))

    def apply_user_rules(self) -> None:
        if self.user_rules:
            self.user_rules()

    def each(self, count: int) -> range:
        return range(count)

    def minimum_by(self, key: Callable[[Flock], Values]) -> Flock:
        return get_item(self.flock, key(self.flock).argmin())

    def list_pairs(self, function: Callable[[Flock, NeighbourQuery], Any], ids: range) -> NDArray[np.int64]:
        """id << 32 | the other's id, for the pairs of these birds with others."""
        found = [np.empty(0, np.int64)]
        for birds in self._blocks(ids):
            for pairs in function(get_item(self.flock, birds), TreeQuery(self, birds)).chunks():
                own = birds[pairs.bird].astype(np.int64)
                found.append((own << 32 | pairs.other)[own != pairs.other])
        return np.concatenate(found)

    def _blocks(self, ids: range | None) -> Iterator[Indices]:
        # Birds that are near in the tree make compact blocks.
        birds = self.everyone.indices if ids is None else np.arange(ids.start, ids.stop)
        for start in range(0, len(birds), _BIRDS_AT_ONCE):
            yield birds[start : start + _BIRDS_AT_ONCE]


@dataclass(frozen=True, eq=False)
class Pairs:
    """An entry for each pair: the bird's place in its block, and the other's id."""

    tree: KDTree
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
        return Vector(get_item(self.tree.flock.headings, self.other))

    @property
    def angle(self) -> Values:
        return self.tree.angles[self.other]

    def own(self, values: Any) -> Any:
        return tree_map(lambda own: own[self.bird] if np.ndim(own) else own, values)

    def only(self, which: NDArray[Any]) -> "Pairs":
        rows = np.flatnonzero(which) if which.dtype == bool else which
        return Pairs(self.tree, *get_item((self.bird, self.other, self.ticks), rows))


@dataclass(frozen=True)
class _PairList:
    """The KD-tree's `NeighbourList`."""

    birds: int
    search: Callable[[], Iterator[Pairs]]
    filters: Filters
    kept: list[Pairs] = field(default_factory=list)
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
        def checked(pairs: Any) -> Any:
            return tree_map(_within_range, terms(pairs))

        return self._reduced(np.add, lambda term: np.zeros(self.birds, total_type(term)), checked)

    def linear_total(self, *names: str) -> Any:
        return self.total(attrgetter(*names))

    def least(self, terms: Terms) -> Any:
        return self._reduced(np.minimum, lambda _: np.full(self.birds, np.inf, np.float32), terms)

    def _reduced(self, operation: np.ufunc, start: Callable[[Values], Any], terms: Terms) -> Any:
        results = None
        for pairs in self.chunks():
            values = terms(pairs)
            results = tree_map(start, values) if results is None else results
            tree_map(lambda r, v: operation.at(r, pairs.bird, np.asarray(v, r.dtype)), results, values)
        return results


def _within_range(term: Values) -> Values:
    """Compiled code adds int32 terms up in 32 bits, and cannot afford this check."""
    if np.result_type(term) == np.int32 and np.abs(term).max(initial=0) > _LARGEST_TERM:
        raise OverflowError("An int32 term of a sum over pairs is beyond ±2**23. Scale it down, or use i64.")
    return term


class TreeQuery:
    """The `NeighbourQuery` of some birds, given by their ids."""

    in_block: Values = True

    def __init__(self, tree: KDTree, birds: Indices) -> None:
        self._tree, self._birds, self.angle = tree, birds, tree.angles[birds]

    def within(
        self, limit: Values, offsets: Any = True, nearest: int = 0, filters: Filters = ()
    ) -> _PairList:
        def search() -> Iterator[Pairs]:
            for pairs in self._candidates(self._widened(float(np.sqrt(np.max(limit))))):
                yield pairs.only(pairs.squared < pairs.own(limit))

        kept, everyone = min(nearest + 1, self._tree.p.n), np.arange(len(self._birds))
        found = partial(self._nearest, everyone, kept, kept + 2) if nearest else search
        return _PairList(len(everyone), found, filters)

    def _widened(self, distance: Values) -> Values:
        return distance * (1 + 1e-5) + self._tree.margin

    def _measured(self, bird: Indices, other: Indices) -> Pairs:
        tree = self._tree
        tree.stop.check()
        start, end = get_item(tree.ticks, self._birds[bird]), get_item(tree.ticks, other)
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
            best = rank.reshape(-1, asked).argpartition(kept - 1)[:, :kept]
            best += asked * np.arange(len(some))[:, None]
            settled = beyond > self._widened(np.sqrt(pairs.squared[best[:, -1]], dtype=float))
            yield pairs.only(best[settled].ravel())
            if not settled.all():
                yield from self._nearest(some[~settled], kept, 4 * asked)
