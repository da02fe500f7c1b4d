"""The birds as arrays with a row for each axis. Column k is bird k, so that no sum depends on the search."""

import math

import numpy as np

from vicsek_gui.model.flock import ONE
from vicsek_gui.model.measures.points import Floats
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.state import State


def positions_and_directions(state: State) -> tuple[Floats, Floats]:
    state = state.in_id_order()
    return np.array(state.positions()), state.flock.headings / ONE


def sides_of(p: Parameters) -> Floats:
    return np.array(p.sides, float)[:, None]


def from_centre(positions: Floats, p: Parameters) -> Floats:
    """Offsets from the flock's centre: in a periodic box, the minimum images from its circular mean."""
    if p.boundary != "periodic":
        return positions - positions.mean(axis=1, keepdims=True)
    sides = sides_of(p)
    angles = (positions * (math.tau / sides)).astype(np.float32)  # Whose sines are ten times as quick.
    sines, cosines = (part(angles).sum(axis=1, keepdims=True, dtype=float) for part in (np.sin, np.cos))
    offsets = positions - np.arctan2(sines, cosines) * (sides / math.tau)
    return offsets - np.rint(offsets / sides) * sides


def in_frame(positions: Floats, p: Parameters) -> Floats:
    """Positions from the corner of the box.

    A flock in open space leaves its box. There the box is centred on the median bird, which strays cannot
    drag away, and the birds outside it are left out.
    """
    if p.boundary != "open":
        return positions
    sides = sides_of(p)
    shifted = positions - np.median(positions, axis=1, keepdims=True) + sides / 2
    return shifted.compress(((shifted >= 0) & (shifted < sides)).all(axis=0), axis=1)
