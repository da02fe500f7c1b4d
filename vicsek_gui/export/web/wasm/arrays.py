"""The memory of one flock in a web page. It is the only argument of every function there."""

from types import SimpleNamespace
from typing import Any, NamedTuple, cast

import numpy as np

from vicsek_gui.compiler.stages import Schedule
from vicsek_gui.model.backends.builds import encode
from vicsek_gui.model.flock import Flock, Predators
from vicsek_gui.model.memory import ENTRY
from vicsek_gui.model.parameters import SPECS, Parameters
from vicsek_gui.model.rules.birds import Intent
from vicsek_gui.model.rules.remembering import MEMORIES
from vicsek_gui.model.search.bvh import BVHArrays
from vicsek_gui.model.search.cell_list import CellArrays

MOST_BIRDS = 20_000
MOST_PREDATORS = int(SPECS["predators"].limits[1])
MOST_STEPS = 4096
"""In one call."""
MOST_LISTED = 200
"""Of one bird's neighbours."""
MOST_POINTS = 1024


class FlockArrays(NamedTuple):
    """Tables have room for three axes and for MOST_BIRDS. The script uses the fields up to `known`."""

    numbers: Any
    """The parameters, as `builds.encode` lays them out."""
    wanted: Any
    """The same, for `check`, `start` and `change` to take on."""
    seed: Any
    step: Any
    argument: Any
    """A whole number for the function that is called next."""
    results: Any
    """Float64 that a function leaves, such as the order after each step."""
    picture: Any
    """By id, as float32: rows for x, y, z, the heading's three parts, the size and the neighbours."""
    output: Any
    """The bytes to hash, as uint32."""
    flock: Flock
    neighbours: Any
    predators: Predators
    rings: tuple[Any, ...]
    """The entries of a `Ring` for each memory."""
    known: Any
    """`Ring.known` for each."""

    sorted: tuple[Flock, Predators]
    trial: tuple[Flock, Any, Predators]
    """Where a step goes that is only explained."""
    intent: Intent
    indexes: tuple[CellArrays, BVHArrays]
    scratch: tuple[Any, Any]
    pairs: Any
    counters: Any
    halt: Any

    @classmethod
    def empty(cls) -> "FlockArrays":
        n, numbers, indexes = (
            MOST_BIRDS,
            encode(Parameters()),
            (CellArrays.empty(MOST_BIRDS, 3), BVHArrays.empty(MOST_BIRDS, 3)),
        )
        return cls(
            numbers=numbers,
            wanted=numbers.copy(),
            seed=np.empty(1, np.int64),
            step=np.empty(1, np.int64),
            argument=np.empty(1, np.int64),
            results=np.empty(MOST_STEPS),
            picture=np.empty(8 * n, np.float32),
            output=np.empty(9 * n + 12 * MOST_PREDATORS, np.uint32),
            flock=Flock.empty(n, 3),
            neighbours=np.empty(n, np.int32),
            predators=Predators.empty(MOST_PREDATORS, 3),
            rings=tuple(np.empty((slots * n + 1) * ENTRY, np.float32) for slots in ring_slots()),
            known=np.empty(len(MEMORIES), np.int64),
            sorted=(Flock.empty(n, 3), Predators.empty(MOST_PREDATORS, 3)),
            trial=(Flock.empty(n, 3), np.empty(n, np.int32), Predators.empty(MOST_PREDATORS, 3)),
            intent=Intent.empty(n, 3),
            indexes=indexes,
            scratch=(indexes[0].scratch(n), indexes[1].scratch(n)),
            pairs=np.empty(MOST_LISTED + 1, np.int64),
            counters=Schedule.start().counters,
            halt=np.empty(1, np.uint8),
        )


def ring_slots() -> list[int]:
    """For each memory, enough for its parameter's highest value."""
    highest = cast(Parameters, SimpleNamespace(**{name: spec.limits[1] for name, spec in SPECS.items()}))
    return [int(each.length(highest)) + 1 for each in MEMORIES]
