"""Statistics of one time series whose values are correlated."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Series = NDArray[np.float64]

SHORTEST = 20
"""Fewer values than this say nothing about their own error."""

_MOST_BLOCKS = 1024
_CORRELATION_TIMES_NEEDED = 50
_DRIFT_IN_ERRORS = 5
_NEGLIGIBLE_CHANGE = 1e-3


class Mean(NamedTuple):
    value: float
    error: float
    correlation_time: float
    """τ = ½ + Σ ρ(lag), so that n values are worth n / 2τ independent ones."""


def mean_of(series: Series) -> Mean:
    """The mean, with a standard error that allows for autocorrelation.

    The autocovariances are summed in pairs for as long as these are positive (Geyer's initial positive
    sequence). A long series is first averaged in blocks, lest fast noise end the sum before a weak slow
    mode is counted.
    """
    if len(series) < SHORTEST:
        return Mean(float(series.mean()) if len(series) else math.nan, math.nan, math.nan)
    mean, variance = float(series.mean()), float(series.var())
    if np.ptp(series) == 0:
        return Mean(mean, 0.0, 0.5)
    blocks = _block_means(series, math.ceil(len(series) / _MOST_BLOCKS))
    n = len(blocks)
    spectrum = np.fft.rfft(blocks - blocks.mean(), 1 << (2 * n - 1).bit_length())
    covariances = np.fft.irfft(spectrum.real**2 + spectrum.imag**2)[: n // 2 * 2] / n
    pairs = covariances[0::2] + covariances[1::2]
    kept = int(np.argmax(pairs <= 0)) or 1
    total = max(2 * pairs[:kept].sum() - covariances[0], covariances[0] / 2)
    # Each of the 4·kept − 1 covariances is too small by the variance of the mean that was subtracted.
    squared_error = float(total) / n * (1 + (4 * kept - 1) / n)
    return Mean(mean, math.sqrt(squared_error), squared_error * len(series) / (2 * variance))


def transient(series: Series) -> int:
    """How many first values to drop; up to all of them.

    This is twice the cut that leaves the smallest naive standard error (White's MSER, searched over the
    first half). MSER alone stops where the transient sinks into the noise, while it still biases the mean.
    """
    if len(series) < SHORTEST:
        return 0
    width = math.ceil(len(series) / 1000)
    backwards = _block_means(series - series[-1], width)[::-1]
    counts = np.arange(1, len(backwards) + 1)
    spreads = (np.cumsum(backwards**2) - np.cumsum(backwards) ** 2 / counts) / counts**2
    return 2 * width * int(np.argmin(spreads[::-1][: len(backwards) // 2 + 1]))


def has_settled(series: Series, mean: Mean) -> bool:
    """Whether the series spans many correlation times, and its first tenth agrees with its second half."""
    if np.ptp(series) < _NEGLIGIBLE_CHANGE:
        return True
    if len(series) < _CORRELATION_TIMES_NEEDED * mean.correlation_time:
        return False
    late = mean_of(series[-max(SHORTEST, len(series) // 2) :])
    drift = abs(float(series[: len(series) // 10].mean()) - late.value)
    # A tenth has five times the variance of a half, so their difference has six times.
    return drift <= max(_DRIFT_IN_ERRORS * math.sqrt(6) * late.error, _NEGLIGIBLE_CHANGE)


def _block_means(series: Series, width: int) -> Series:
    return series[: len(series) // width * width].reshape(-1, width).mean(axis=1)
