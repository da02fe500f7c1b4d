"""How the memories of built-in rules are stored. An entry is four float32: x, y, z and one more number.

A `State` keeps each memory as a history: a tuple of arrays of shape (birds, 4), by id, one for each
remembered step and the oldest first. Birds that are too new to have a memory have no row.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

ENTRY = 4
History = tuple[NDArray[np.float32], ...]


class Ring(NamedTuple):
    """A history as the ring buffer that steps work on. Step s writes slot s % slots."""

    entries: Any
    """Flat: slot after slot of `capacity` entries, and then a spare entry for writes that do not count."""
    slots: Any
    capacity: Any
    known: Any
    """The birds with lower ids have a memory."""

    @classmethod
    def of(cls, history: History, n: int, step: int, steps: int) -> "Ring":
        """For so many steps from this one on. It holds only the part of the history that they need."""
        known = len(history[0]) if history else 0
        needed = history[:steps] if known == n else history
        ring = cls(
            np.empty(((len(needed) + 1) * n * bool(needed) + 1) * ENTRY, np.float32),
            len(needed) + 1,
            n,
            known,
        )
        for k, entries in enumerate(needed):
            ring._slot(step + 1 + k)[:known] = entries
        return ring

    def history_after(self, old: History, step: int, steps: int) -> History:
        """The new history, once these steps are made."""
        fresh = len(old) if self.known < self.capacity else min(steps, len(old))
        return old[fresh:] + tuple(self._slot(step + steps - k).copy() for k in range(fresh, 0, -1))

    def _slot(self, step: int) -> NDArray[np.float32]:
        return self.entries[:-ENTRY].reshape(self.slots, self.capacity, ENTRY)[step % self.slots]


def resized(history: History, steps: int, n: int) -> History:
    """For a memory of so many steps and n birds. If it grows, the oldest entries stand in for older ones."""
    kept = tuple(entries[:n] for entries in history[-steps:]) or (np.empty((0, ENTRY), np.float32),)
    return kept[:1] * (steps - len(kept)) + kept
