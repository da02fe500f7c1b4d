"""How far a bird's departure from the mean heading, δu = û − ⟨û⟩, is shared by others.

Cavagna et al., PNAS 107, 11865 (2010).
"""

import math

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.buffers import Buffer
from vicsek_gui.compiler.control import for_loop
from vicsek_gui.compiler.jit import jit
from vicsek_gui.compiler.vectors import i64, minimum, sqrt, where
from vicsek_gui.model.measures.geometry import positions_and_directions
from vicsek_gui.model.measures.points import Points
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.randomness import PAIRS, random_words
from vicsek_gui.model.state import State

ALL_PAIRS_UP_TO = 2000
_PAIRS_DRAWN, _FEWEST_PARTNERS = 3_000_000, 10
_PAIRS_IN_FIRST_BIN, _FEWEST_BINS, _MOST_BINS = 100, 5, 50
_ROUNDING = 1e-12  # Of |δu|²: headings that differ by less are the same.


def correlation(state: State) -> Points:
    """C(r) = ⟨δu_i·δu_j⟩ / ⟨|δu|²⟩, over the pairs i ≠ j whose distance lies in the bin of r.

    The even bins reach to half the box's shorter side. Returns their centres and C, of shape (bins,).
    Above 2,000 birds the pairs are a seeded sample, in which each is as likely as any other.

    >>> from vicsek_gui import Parameters, Simulation
    >>> opposed = Simulation(Parameters(n=2, box=10), positions=[[1, 1], [3.5, 1]], headings=[0, 3])
    >>> opposed.curve("correlation")
    (array([0.5, 1.5, 2.5, 3.5, 4.5]), array([nan, nan, -1., nan, nan]))
    """
    p, (positions, u) = state.parameters, positions_and_directions(state)
    shifts = _shifts(state)
    bins = _bin_count(p, len(shifts) * p.n)
    width = min(p.sides) / 2 / bins
    departures = u - u.mean(axis=1, keepdims=True)
    spread = float((departures * departures).sum()) / p.n
    birds, periods = np.zeros((p.n, 6)), np.full(4, np.inf)
    birds[:, : p.dimensions], birds[:, 3 : 3 + p.dimensions] = positions.T / width, departures.T
    if p.boundary == "periodic":
        periods[: p.dimensions] = np.divide(p.sides, width)
    sums, counts = np.zeros((2, bins + 1))
    _add_pairs(birds, periods, shifts, sums, counts)
    means = sums[:-1] / np.where(counts[:-1] > 0, counts[:-1], np.nan)
    return (np.arange(bins) + 0.5) * width, means / (spread if spread > _ROUNDING else np.nan)


def correlation_length(state: State) -> float:
    """ξ, the first r at which C(r) = 0, with straight lines between the bins; NaN if C stays above 0.

    >>> from vicsek_gui import Parameters, Simulation
    >>> opposed = Simulation(Parameters(n=2, box=10), positions=[[1, 1], [3.5, 1]], headings=[0, 3])
    >>> round(opposed.measure("correlation_length"), 6)
    1.25
    """
    return first_zero(correlation(state))


def first_zero(curve: Points) -> float:
    """Where a curve first crosses zero, or NaN. It starts from C(0) = 1 and skips empty bins."""
    known = np.isfinite(curve[1])
    r, c = np.r_[0.0, curve[0][known]], np.r_[1.0, curve[1][known]]
    after = int(np.argmax(c <= 0))
    return float(np.interp(0, c[[after, after - 1]], r[[after, after - 1]])) if after else math.nan


def _shifts(state: State) -> NDArray[np.int64]:
    """Offsets in id, modulo N: bird i is paired with bird i + shift for each of them."""
    n = state.parameters.n
    if n <= ALL_PAIRS_UP_TO:
        return np.arange(1, n // 2 + 1, dtype=np.int64)
    # One from each of so many equal stretches of the ring, so that next to no pair comes twice.
    count = min(max(_PAIRS_DRAWN // n, _FEWEST_PARTNERS), n // 2)
    draws = random_words(state.seed, PAIRS, state.step, np.arange(count, dtype=np.uint32))[0] / 2**32
    return 1 + ((np.arange(count) + draws) * (n // 2 / count)).astype(np.int64)


def _bin_count(p: Parameters, pairs: int) -> int:
    """The most bins that leave an even flock enough pairs in the first, lest noise cross zero there."""
    unit_ball = math.pi if p.dimensions == 2 else 4 / 3 * math.pi
    narrowest = (_PAIRS_IN_FIRST_BIN * math.prod(p.sides) / (unit_ball * max(pairs, 1))) ** (1 / p.dimensions)
    return min(max(int(min(p.sides) / 2 / narrowest), _FEWEST_BINS), _MOST_BINS)


@jit
def _add_pairs(birds: Buffer, periods: Buffer, shifts: Buffer, sums: Buffer, counts: Buffer) -> None:
    """A bird's row is its position in bin widths, then its δu. The last bin takes all that are too far."""
    n, period = birds.shape[0], periods.load(0, 4)
    for index in for_loop(0, shifts.shape[0]):
        shift = shifts[index]
        for i in for_loop(0, where(2 * shift == n, shift, n)):  # Half way round, pairs would come twice.
            one, other = birds[i], birds[where(i + shift < n, i + shift, i + shift - n)]
            apart = abs(one.load(0, 4) - other.load(0, 4))  # Its last lane is not used.
            apart, product = minimum(apart, period - apart), one.load(2, 4) * other.load(2, 4)
            square = apart * apart
            at = i64(minimum(sqrt(square[0] + square[1] + square[2]), sums.shape[0] - 1))
            sums[at] += product[1] + product[2] + product[3]
            counts[at] += 1
