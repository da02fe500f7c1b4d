"""What a file says of its birds, before they are put into a box."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vicsek_gui.storage.spreadsheets.layout import TableLayout

Vectors = NDArray[np.float64]
"""A row for each bird, with two or three columns."""


@dataclass(frozen=True)
class FileBirds:
    positions: Vectors
    numbers: NDArray[np.integer]
    """Of each bird's row or particle in the file."""
    noun: str = "row"
    headings: NDArray[np.float64] | None = None
    """In radians. Velocities beside them are for space. NaN is unknown, here and in the next two."""
    velocities: Vectors | None = None
    moves: Vectors | None = None
    """From one frame to the next, and perhaps across a periodic edge."""
    sides: tuple[float, ...] | None = None
    """Of the file's own box, which has a corner at the origin."""
    frame: float | None = None
    frames: tuple[float, float] | None = None
    """The first and the last, if the file has several."""
    warning: str = ""
    """What the user should check about the columns."""
    table: TableLayout | None = None

    def summary(self, dimensions: int) -> str:
        """Such as "3 birds from frame 9 (of 0 to 9), in 2 dimensions"."""
        count = len(self.positions)
        frame = "its only frame"
        if self.frames:
            frame = f"frame {self.frame:.15g} (of {self.frames[0]:.15g} to {self.frames[1]:.15g})"
        return f"{count:,} bird{'s' * (count > 1)} from {frame}, in {dimensions} dimensions."

    def named(self, birds: ArrayLike) -> str:
        return listed(self.noun, np.unique(self.numbers[np.flatnonzero(birds)]))


def listed(noun: str, numbers: ArrayLike) -> str:
    """Such as "row 3" or "rows 3, 5, 8 and 20 more"."""
    numbers = np.sort(numbers)
    more = f" and {len(numbers) - 3:,} more" if len(numbers) > 3 else ""
    return f"{noun}{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:3]))}{more}"
