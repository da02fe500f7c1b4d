"""The points of a curve, and the mean of several steps' curves."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Points = tuple[Floats, Floats]
"""x and y, of one length. y is NaN where there is nothing to average."""


def mean_by_bin(curves: Sequence[Points]) -> Points:
    """Bin by bin, the mean of the curves that have a value there."""
    ys = np.array([y for _, y in curves])
    with np.errstate(invalid="ignore"):
        return curves[-1][0], np.nansum(ys, axis=0) / np.isfinite(ys).sum(axis=0)


def mean_of_counts(curves: Sequence[Points]) -> Points:
    """The mean of histograms. An x that a curve lacks counts as 0."""
    xs, ys = np.concatenate(curves, axis=1)
    x, bins = np.unique(xs, return_inverse=True)
    return x, np.bincount(bins, ys) / len(curves)


def mean_of_spreads(curves: Sequence[Points]) -> Points:
    """The root mean square of curves of standard deviations."""
    xs, ys = np.stack(curves, axis=1)
    return xs.mean(axis=0), np.sqrt((ys * ys).mean(axis=0))
