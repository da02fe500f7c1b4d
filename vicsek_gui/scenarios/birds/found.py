"""What a file says of its birds, before they are put into a box."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Vectors = NDArray[np.float64]
"""A row for each bird, with two or three columns."""


@dataclass(frozen=True)
class Found:
    positions: Vectors
    numbers: Sequence[int]
    """Of each bird's row or particle in the file."""
    noun: str = "row"
    headings: NDArray[np.float64] | None = None
    """In radians. Velocities beside them are for space. NaN is unknown, here and in the next two."""
    velocities: Vectors | None = None
    moves: Vectors | None = None
    """From one frame to the next, and perhaps across a periodic edge."""
    sides: tuple[float, ...] | None = None
    """Of the file's own box, which has a corner at the origin."""
    frames: tuple[float, float] | None = None
    """The first and the last, if the file has several."""

    @property
    def last_is_taken(self) -> str:
        first, last = self.frames or (0, 0)
        return f"Of the frames {first:.12g} to {last:.12g}, the last is taken."

    def named(self, birds: ArrayLike) -> str:
        return listed(self.noun, [self.numbers[bird] for bird in np.flatnonzero(birds).tolist()])


def listed(noun: str, numbers: Sequence[int]) -> str:
    """Such as "row 3" or "rows 3, 5, 8 and 20 more"."""
    more = f" and {len(numbers) - 3:,} more" if len(numbers) > 3 else ""
    return f"{noun}{'s' * (len(numbers) > 1)} {', '.join(map(str, sorted(numbers)[:3]))}{more}"
