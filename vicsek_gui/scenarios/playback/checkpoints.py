"""Saved states to rewind to, within a fixed amount of memory."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vicsek_gui.scenarios.playback.orders import OrderHistory
from vicsek_gui.scenarios.timeline import Cursor

if TYPE_CHECKING:
    from vicsek_gui.model.simulation import Simulation, State

MOST_CHECKPOINTS = 500
_MOST_SECONDS_APART = 0.25


class Checkpoint(NamedTuple):
    state: "State"
    cursor: Cursor


@dataclass(frozen=True, eq=False)
class ReplayCache:
    """Checkpoints and orders from an earlier run of a scenario, so that the next need not start at 0."""

    run_key: object
    """The `Scenario.run_key` for which it is valid."""
    checkpoints: tuple[Checkpoint, ...]
    """In order of steps."""
    orders: OrderHistory
    """At least up to the last checkpoint."""


class Checkpoints:
    """A run's checkpoints within `budget` bytes: dense near the current step, sparser away from it."""

    def __init__(self, budget: int, inherited: tuple[Checkpoint, ...] = ()) -> None:
        self.budget = budget
        self.nbytes = sum(checkpoint.state.nbytes for checkpoint in inherited)
        self._steps = [checkpoint.state.step for checkpoint in inherited]
        self._kept = list(inherited)
        self._too_many_birds = float("inf")

    def all(self, *more: Checkpoint) -> tuple[Checkpoint, ...]:
        return tuple(sorted([*self._kept, *more], key=lambda checkpoint: checkpoint.state.step))

    def latest(self, step: int) -> Checkpoint | None:
        """The last one at or before a step."""
        count = bisect_right(self._steps, step)
        return self._kept[count - 1] if count else None

    def offer(self, simulation: "Simulation", cursor: Cursor, step_seconds: float) -> None:
        """Add a checkpoint here if the one before is far away, in steps or in the time to replay them."""
        step, birds = simulation.step_count, simulation.parameters.n
        place = bisect_right(self._steps, step)
        since = step - (self._steps[place - 1] if place else 0)
        near = since < spacing(birds) and since * step_seconds < _MOST_SECONDS_APART
        if near or birds >= self._too_many_birds:
            return
        state = simulation.save()
        if state.nbytes > self.budget:
            self._too_many_birds = birds
            return
        self._steps.insert(place, step)
        self._kept.insert(place, Checkpoint(state, cursor.copy()))
        self.nbytes += state.nbytes
        while self.nbytes > self.budget or len(self._kept) > MOST_CHECKPOINTS:
            self._drop(self._least_useful(step))

    def drop_after(self, step: int) -> None:
        while self._steps and self._steps[-1] > step:
            self._drop(-1)

    def _least_useful(self, now: int) -> int:
        """The one whose loss leaves the smallest gap, for its distance from the present."""
        steps = np.array([0, *self._steps, 2 * self._steps[-1]], dtype=float)
        return int(np.argmin((steps[2:] - steps[:-2]) / np.sqrt(np.abs(steps[1:-1] - now) + 1)))

    def _drop(self, index: int) -> None:
        del self._steps[index]
        self.nbytes -= self._kept.pop(index).state.nbytes


def spacing(birds: int) -> int:
    """The most steps between checkpoints: some hundredths of a second of a plain flock."""
    return max(25, 1_000_000 // (birds + 50))
