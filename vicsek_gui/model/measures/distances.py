"""The distance measures. They add up in a fixed order or in integers, so they too are reproducible."""

import math
from typing import Any

import numpy as np

from vicsek_gui.compiler.vectors import Vector, length, maximum, round_to_int
from vicsek_gui.model.backends.interface import Backend
from vicsek_gui.model.flock import TICKS, Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.randomness import PAIRS, random_words
from vicsek_gui.model.rules.birds import World
from vicsek_gui.model.rules.senses import neighbours_of
from vicsek_gui.model.search.interface import Pair, Search
from vicsek_gui.model.space import offset, tick_size
from vicsek_gui.model.state import State

PAIR_SAMPLE = 125_000


def neighbour_distance(state: State, backend: Backend, sample: int | None = None) -> float:
    """Each bird's mean distance to its other neighbours, averaged over the birds that have one; else NaN."""
    p = state.parameters
    birds, counts, totals = range(min(sample or p.n, p.n)), np.zeros(p.n), np.zeros(p.n, np.int64)
    backend.run(_distances, state, (counts, totals), birds)
    some = (counts > 1) & (backend.ids < len(birds))
    means = totals[some] / (counts[some] - 1)
    return math.fsum(means) / len(means) * _tick(p) if len(means) else math.nan


def _tick(p: Parameters) -> Any:
    return maximum(maximum(*p.sides[:2]), p.sides[-1]) / TICKS


def _distances(flock: Flock, world: World, p: Parameters, search: Search, out: Any) -> None:
    def terms(pair: Pair) -> Any:
        return pair.count, round_to_int(length(pair.offset) / _tick(p))

    search.sort(flock)
    search.map_neighbours(lambda birds, query: neighbours_of(birds, world, p, query).total(terms), out)


def pair_distance(state: State) -> float:
    """The mean distance over all pairs up to 500 birds, else over a seeded sample; NaN for one bird."""
    p = state.parameters
    if p.n < 2:
        return math.nan
    if p.n * (p.n - 1) // 2 <= PAIR_SAMPLE:
        first, second = np.triu_indices(p.n, 1)
    else:
        words = random_words(state.seed, PAIRS, state.step, np.arange(PAIR_SAMPLE, dtype=np.uint32))
        first = words[0].astype(np.int64) * p.n >> 32
        second = (first + 1 + (words[1].astype(np.int64) * (p.n - 1) >> 32)) % p.n
    ticks = state.in_id_order().flock.ticks()
    start, end = (Vector(ticks.take(birds, axis=1)) for birds in (first, second))
    distances = length(offset(start, end, p) * tick_size(p))
    return float(distances.cumsum()[-1]) / len(distances)
