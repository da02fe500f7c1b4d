"""The distance measures. They add up in a fixed order or in integers, so they too are reproducible."""

import math

import numpy as np

from vicsek_gui.model.neighbours import Neighbours
from vicsek_gui.model.randomness import PAIRS, random_words
from vicsek_gui.model.space import length, offset, tick_size
from vicsek_gui.model.state import State

MEASURES = ("order", "neighbour_distance", "pair_distance")
PAIR_SAMPLE = 125_000


def neighbour_distance(state: State, neighbours: Neighbours) -> float:
    """Each bird's mean distance to its other neighbours, averaged over the birds that have one; else NaN."""
    p = state.parameters
    tick = max(p.box, p.height) / (1 << 32)
    totals, counts = np.zeros((2, p.n), np.int64)
    for pairs in neighbours.pairs():
        np.add.at(totals, pairs.bird, np.rint(length(pairs.offset * tick_size(p)) / tick).astype(np.int64))
        np.add.at(counts, pairs.bird, 1)
    means = totals[counts > 0] / counts[counts > 0]
    return math.fsum(means) / len(means) * tick if len(means) else math.nan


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
    places = state.places()
    distances = length(offset(places.take(first, axis=1), places.take(second, axis=1), p) * tick_size(p))
    return float(distances.cumsum()[-1]) / len(distances)
