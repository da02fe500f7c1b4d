"""A colour for each cluster, which it keeps from frame to frame while birds come and go."""

import math

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.measures.links import cluster_labels
from vicsek_gui.model.state import State

COLOURS = 7
"""Clusters have the colours below this. Birds in none to speak of have this one."""
HOLD_FRAMES = 10
"""For so many frames a bird keeps its colour in a cluster of another, since clusters touch and part often.

A frame in which it flew several radii counts as several, or the colours would mix in a fast run.
"""

Numbers = NDArray[np.intp]


def smallest_coloured(n: int) -> int:
    """The least size of a coloured cluster. Smaller ones come and go too fast."""
    return max(2, math.isqrt(n) // 6)


class ClusterColours:
    """Follows one flock. Its arrays are by id."""

    def __init__(self) -> None:
        self._step = 0
        self._begin(0)

    def _begin(self, n: int) -> None:
        self._names: Numbers = np.full(n, n)
        """Each bird's cluster in the last frame, or N for none."""
        self._colours = np.full(n + 1, COLOURS, np.uint8)
        """By a cluster's name."""
        self._shown, self._waited = np.zeros(n, np.uint8), np.zeros(n, np.uint8)

    def update(self, state: State, at_once: bool = False) -> NDArray[np.uint8]:
        """Each bird's colour, by id, in a new array. `at_once` is for a flock that stands still."""
        n, ids = state.parameters.n, state.flock.ids.astype(np.intp)
        if len(self._shown) != n:
            self._begin(n)
            at_once = True
        # A cluster is named after its first bird, which does not depend on the search.
        labels, first, names = cluster_labels(state), np.full(n, n), np.empty(n, np.intp)
        np.minimum.at(first, labels, ids)
        names[ids] = first[labels]
        sizes = np.bincount(names, minlength=n)
        names[sizes[names] < smallest_coloured(n)] = n
        self._colours, self._names = self._inherited_colours(names, sizes), names
        wanted = self._colours[names]
        p, steps, self._step = state.parameters, abs(state.step - self._step), state.step
        frames = int(min(max(steps * p.speed / p.radius, 1), HOLD_FRAMES)) if p.radius else HOLD_FRAMES
        self._waited = (self._waited + frames) * (wanted != self._shown)
        due = at_once | (self._waited >= HOLD_FRAMES)
        self._shown, self._waited = np.where(due, wanted, self._shown), self._waited * ~due
        return self._shown

    def _inherited_colours(self, names: Numbers, sizes: Numbers) -> NDArray[np.uint8]:
        """Each new cluster's colour: an old one's, if each shares more birds with the other than with any."""
        n = len(names)
        pairs, shared = np.unique(
            (names * n + self._names)[(names < n) & (self._names < n)], return_counts=True
        )
        new, old = np.divmod(pairs[np.argsort(-shared, kind="stable")], n)
        same = np.intersect1d(np.unique(new, return_index=True)[1], np.unique(old, return_index=True)[1])
        colours = np.full(n + 1, COLOURS, np.uint8)
        colours[new[same]] = self._colours[old[same]]
        new_ones = (sizes >= smallest_coloured(n)) & (colours[:n] == COLOURS)
        back = np.flatnonzero(new_ones & (self._waited > 0))  # They parted again before their colour changed.
        colours[back] = self._shown[back]
        fresh = np.flatnonzero(new_ones & (colours[:n] == COLOURS))
        fresh = fresh[np.argsort(-sizes[fresh], kind="stable")]
        # The largest get the colours that are least in use; for the many small ones any will do.
        in_use = np.bincount(colours[:n], sizes, COLOURS + 1)[:COLOURS]
        for name in fresh[:COLOURS]:
            colours[name] = in_use.argmin()
            in_use[colours[name]] += sizes[name]
        colours[fresh[COLOURS:]] = fresh[COLOURS:] % COLOURS
        return colours
