"""The flock at one step, as drawing and export see it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.parameters import Parameters


@dataclass(frozen=True, eq=False)
class Snapshot:
    """An immutable copy that any thread may read. Lengths are in the model's units.

    Row k of each array is the bird `ids[k]`. Small flocks come in the order of their ids, so that
    overlapping arrows do not flicker; large ones come row by row through the box, which draws faster.
    """

    parameters: Parameters
    seed: int
    step: int
    order: float
    mean_heading: float
    ids: NDArray[np.uint32]
    x: NDArray[np.float32]
    y: NDArray[np.float32]
    hx: NDArray[np.float32]
    """With `hy`, the unit vector of the heading."""
    hy: NDArray[np.float32]
    neighbours: NDArray[np.int32]
    """How many neighbours each bird had in the last step, itself included; 1 before its first step."""
    sizes: NDArray[np.float32] | None
    """Each bird's radius factor, if `radius_spread` is on."""
    predators: NDArray[np.float64]
    """One row (x, y, hx, hy) for each predator, without `parameters.pointer_predator`."""
