"""The chart's distance curves. They cost more than a step, so they are measured only now and then."""

import time
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.simulation import Simulation
from vicsek_gui.model.stop import Stop

Samples = NDArray[np.float64]
"""Rows of the step, the first flock's value, and the second's or NaN."""

_MOST_SAMPLES = 4000
_MOST_BIRDS = 2000
_SHARE_OF_TIME = 0.1


class Distances:
    def __init__(self) -> None:
        self.samples: dict[str, Samples] = {}
        """Replaced, never altered, so that a frame can keep it."""
        self._due = 0.0

    def choose(self, names: Sequence[str]) -> None:
        self.samples = {name: self.samples.get(name, np.empty((0, 3))) for name in names}
        self._due = 0

    def drop_from(self, step: int) -> None:
        self.samples = {name: rows[rows[:, 0] < step] for name, rows in self.samples.items()}

    def sample(self, simulations: Sequence[Simulation], stop: Stop, hurried: bool) -> None:
        step, started = simulations[0].step_count, time.perf_counter()
        if hurried and started < self._due:
            return
        for name, rows in self.samples.items():
            if step not in rows[:, 0]:
                values = [each.measure(name, stop, sample=_MOST_BIRDS) for each in simulations]
                if stop.is_set():
                    return
                rows = np.insert(rows, rows[:, 0].searchsorted(step), [step, *values, np.nan][:3], axis=0)
                if len(rows) > _MOST_SAMPLES:
                    rows = np.vstack([rows[: _MOST_SAMPLES // 2 : 2], rows[_MOST_SAMPLES // 2 :]])
                self.samples = self.samples | {name: rows}
        self._due = started + (time.perf_counter() - started) / _SHARE_OF_TIME
