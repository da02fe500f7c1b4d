"""Who a bird's neighbours are, and what they add up to, under any rules and with either search."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model import senses
from vicsek_gui.model.flock import ONE, Sums, packed, rows_by_id, unpacked
from vicsek_gui.model.grid import Grid, Indices, grid_candidates
from vicsek_gui.model.rules import Reach, distance_squared
from vicsek_gui.model.space import offset, tick_size
from vicsek_gui.model.state import State
from vicsek_gui.model.stop import Stop
from vicsek_gui.model.team import Team
from vicsek_gui.model.tree import tree_candidates, tree_nearest

_SPARE_FOR_TIES = 4


class Pairs(NamedTuple):
    """Birds and their other neighbours, one entry for each pair."""

    bird: Indices
    other: Indices
    offset: NDArray[Any]
    """From the bird to the other, in ticks, shape (2, pairs)."""
    distance_squared: NDArray[np.float32]

    def only(self, which: NDArray[Any]) -> "Pairs":
        rows = np.flatnonzero(which) if which.dtype == bool else which
        return Pairs._make(column.take(rows, axis=-1) for column in self)


class Neighbours:
    """A search of one state, which must be in the order of ids. `birds` are the ids to search for."""

    def __init__(self, state: State, use_tree: bool, stop: Stop, birds: Indices | None = None) -> None:
        self._state, self._p, self._use_tree, self._stop = state, state.parameters, use_tree, stop
        self._birds = np.arange(self._p.n) if birds is None else birds
        self.places = state.places()
        self.headings = np.array([state.flock.hx, state.flock.hy])

    def pairs(self) -> Iterator[Pairs]:
        """The neighbours under the rules in force, a bounded number at a time."""
        p = self._p
        for pairs in self._nearest() if p.nearest else self._within(p.radius, p.radius_spread):
            if p.view_angle < 2 * math.pi:
                heading = self.headings.take(pairs.bird, axis=1)
                pairs = pairs.only(senses.in_view(heading, pairs.offset * tick_size(p), p))
            yield pairs

    def sums(self) -> Sums:
        """What the neighbours add up to under the rules in force."""
        p = self._p
        weighted, arithmetic = p.weighting != "equal", p.averaging != "circular"
        if p.nearest or p.radius_spread or p.view_angle < 2 * math.pi or weighted or arithmetic:
            return self._add_up(self.pairs(), p.attraction > 0, weighted, arithmetic)
        return self.sums_within(p.radius, p.attraction > 0)

    def sums_within(self, radius: float, offsets: bool) -> Sums:
        """What all birds within a radius add up to, whatever the bird's senses."""
        p = self._p
        if self._use_tree or p.boundary != "periodic" or len(self._birds) < p.n:
            return self._add_up(self._within(radius), offsets)
        grid, team = Grid(Reach.of(p, radius), p.n), Team(1, p.n)
        flock, sums = grid.sums(grid.sort(self._state.flock, team), offsets, team, self._stop)
        return sums.rows(rows_by_id(flock.ids))

    def _measured(self, bird: Indices, other: Indices) -> Pairs:
        self._stop.check()
        between = offset(self.places.take(bird, axis=1), self.places.take(other, axis=1), self._p)
        return Pairs(bird, other, between, distance_squared(between[0], between[1], Reach.of(self._p, 0)))

    def _within(self, radius: float, spread: float = 0) -> Iterator[Pairs]:
        p, flock = self._p, self._state.flock
        widest, limit = Reach.of(p, radius * (1 + spread)), Reach.of(p, radius).squared
        if spread:
            limits = np.square(senses.radius_factors(flock.ids, p, self._state.seed)) * limit
        if self._use_tree:
            candidates = tree_candidates(self.places, p, widest.radius, self._birds)
        else:  # Birds that are near between walls or in open space are also near in a periodic box.
            candidates = grid_candidates(flock, widest, self._birds)
        for bird, other in candidates:
            pairs = self._measured(bird, other)
            yield pairs.only((pairs.distance_squared < (limits[bird] if spread else limit)) & (bird != other))

    def _nearest(self) -> Iterator[Pairs]:
        """The k nearest, ranked by our own arithmetic and then by id, so that the tree's rounding is moot."""
        k = min(self._p.nearest, self._p.n - 1)
        asked = min(k + 1 + _SPARE_FOR_TIES, self._p.n)
        for birds, others in tree_nearest(self.places, self._p, asked, self._birds):
            pairs = self._measured(birds.repeat(asked), others.ravel())
            distance = np.where(pairs.bird == pairs.other, np.float32(np.inf), pairs.distance_squared)
            rank = distance.view(np.int32).astype(np.int64) << 32 | pairs.other
            best = rank.reshape(-1, asked).argsort(axis=1)[:, :k]
            yield pairs.only((best + asked * np.arange(len(birds))[:, None]).ravel())

    def _add_up(
        self, chunks: Iterator[Pairs], offsets: bool, weighted: bool = False, arithmetic: bool = False
    ) -> Sums:
        # Rows: hx, hy, then the weight and the plain angle where needed. Each bird starts with its own.
        own = list(self.headings)
        if weighted or arithmetic:
            own.append(np.full(self._p.n, ONE, np.int32))
        if arithmetic:
            own.append(packed(senses.plain_angles(self.headings)))
        totals = np.array(own, np.int64)
        n, centre = np.ones(self._p.n, np.int64), np.zeros((2, self._p.n), np.int64)
        for pairs in chunks:
            np.add.at(n, pairs.bird, 1)
            weight = senses.inverse_distance(np.sqrt(pairs.distance_squared)) if weighted else None
            for total, values in zip(totals, own, strict=True):
                terms = values[pairs.other] if weight is None else np.rint(values[pairs.other] * weight)
                np.add.at(total, pairs.bird, terms.astype(np.int64))
            for axis in (0, 1) if offsets else ():
                np.add.at(centre[axis], pairs.bird, pairs.offset[axis].astype(np.int64))
        alignment = totals[:2] * (n / totals[2]) if weighted else unpacked(totals[:2])
        if arithmetic:
            alignment = senses.arithmetic_alignment(alignment, totals[3] / totals[2])
        return Sums(n.astype(np.int32), *alignment.astype(np.float32), *centre.astype(np.float32))
