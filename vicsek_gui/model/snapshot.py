"""The flock at one step, as drawing and export see it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.vectors import Vector
from vicsek_gui.model.flock import ONE
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.senses import radius_factors
from vicsek_gui.model.space import position_of, tick_size
from vicsek_gui.model.state import State

_MOST_IN_ID_ORDER = {2: 50_000, 3: 10_000}  # In space, depth mostly decides which arrow is on top.


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Any thread may read it, and none may change it. Lengths are in the model's units.

    Row k of each array is the bird `ids[k]`. Small flocks come in the order of their ids, so that
    overlapping arrows do not flicker; large ones come as they lie in the box, which draws faster.
    """

    parameters: Parameters
    seed: int
    step: int
    order: float
    mean_heading: float
    """In space, as seen from above."""
    ids: NDArray[np.uint32]
    x: NDArray[np.float32]
    y: NDArray[np.float32]
    hx: NDArray[np.float32]
    """With `hy` and `hz`, the unit vector of the heading."""
    hy: NDArray[np.float32]
    neighbours: NDArray[np.int32]
    """How many neighbours each bird had in the last step, itself included; 1 before its first step."""
    sizes: NDArray[np.float32] | None
    """Each bird's radius factor, if `radius_spread` is on."""
    predators: NDArray[np.float64]
    """For each predator but `parameters.pointer_predator`, a row: its position, then its heading."""
    z: NDArray[np.float32] | None = None
    """None in the plane."""
    hz: NDArray[np.float32] | None = None
    groups: NDArray[np.uint8] | None = None
    """A small number to colour each bird by, if there is one."""
    clusters: NDArray[np.uint8] | None = None
    """The colour of each bird's cluster, once somebody has found them; see `measures.cluster_colours`."""
    memory: Mapping[str, NDArray[np.float64]] = field(default_factory=dict)
    """The memories of users' rules. Unlike the other arrays, they are by id."""


def snapshot_of(state: State, groups: NDArray[np.uint8] | None = None) -> Snapshot:
    """`groups` are by id."""
    p = state.parameters
    if p.n <= _MOST_IN_ID_ORDER[p.dimensions]:
        state = state.in_id_order()
    flock, (positions, headings) = state.flock, np.empty((2, p.dimensions, p.n), np.float32)
    np.copyto(positions, flock.ticks() if p.boundary == "open" else flock.wrapped, casting="unsafe")
    np.copyto(headings, flock.headings, casting="unsafe")
    positions *= np.array(tick_size(p), np.float32)[:, None]
    headings *= 1 / ONE
    return Snapshot(
        parameters=p,
        seed=state.seed,
        step=state.step,
        order=state.order(),
        mean_heading=math.atan2(state.heading_sum[1], state.heading_sum[0]),
        ids=flock.ids,
        x=positions[0],
        y=positions[1],
        z=positions[2] if p.dimensions == 3 else None,
        hx=headings[0],
        hy=headings[1],
        hz=headings[2] if p.dimensions == 3 else None,
        neighbours=state.neighbours,
        sizes=radius_factors(flock.ids, p, state.seed) if p.radius_spread else None,
        groups=None if groups is None else groups.take(flock.ids),
        memory=state.memory,
        predators=np.column_stack(
            [*position_of(Vector(state.predators.ticks), p), *state.predators.headings]
        ),
    )
