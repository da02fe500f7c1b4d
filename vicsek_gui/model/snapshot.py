"""The flock at one step, as drawing and export see it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.flock import unpacked
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules import order_of
from vicsek_gui.model.senses import radius_factors
from vicsek_gui.model.space import tick_size
from vicsek_gui.model.state import State

_MOST_IN_ID_ORDER = 50_000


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
    z: NDArray[np.float32] | None = None
    """With `hz`, None in the plane."""
    hz: NDArray[np.float32] | None = None
    groups: NDArray[np.uint8] | None = None
    """A small whole number for each bird, if a rule gives it one."""


def snapshot_of(state: State) -> Snapshot:
    p = state.parameters
    if p.n <= _MOST_IN_ID_ORDER:
        state = state.in_id_order()
    flock, tick = state.flock, tick_size(p)
    places = (flock.x, flock.y) if state.laps is None else state.places()
    x, y = (np.multiply(places[axis], tick[axis, 0], dtype=np.float32) for axis in (0, 1))
    sum_x, sum_y = state.heading_sum()
    return Snapshot(
        parameters=p,
        seed=state.seed,
        step=state.step,
        order=order_of(sum_x, sum_y, p.n),
        mean_heading=math.atan2(sum_y, sum_x),
        ids=flock.ids.copy(),
        x=x,
        y=y,
        hx=unpacked(flock.hx),
        hy=unpacked(flock.hy),
        neighbours=state.neighbours.copy(),
        sizes=radius_factors(flock.ids, p, state.seed) if p.radius_spread else None,
        predators=np.vstack([state.predators * tick, state.predator_headings]).T.copy(),
    )
