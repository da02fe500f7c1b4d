"""What a rule may know at the start of a step, and what the first half of a step hands to the second."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from vicsek_gui.model.compute.room import Room
from vicsek_gui.model.compute.vectors import Values, Vector
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.neighbours import Around, Near


class World(NamedTuple):
    """All but the birds and the parameters. Each table has a row for each thing, in the model's units."""

    seed: int
    step: int
    predators: Any
    whirls: Any
    obstacles: Any
    waves: Any


@dataclass(frozen=True)
class Birds:
    """Some of the birds."""

    world: World
    ids: Values
    places: Vector
    heading: Vector
    """ĥ, a unit vector."""
    n: Values
    """The number of neighbours, the bird itself included."""
    alignment: Vector
    """A, the sum of their headings."""


@dataclass(frozen=True)
class Sensing(Birds):
    """Birds that are still looking round."""

    offsets: Vector
    """The sum of the offsets to the neighbours, in ticks, if there is attraction."""
    neighbours: Near
    around: Around
    """To look for others than the neighbours."""


class Intent(NamedTuple):
    """What each bird has made of its surroundings."""

    n: Any
    alignment: Any
    wish: Any
    pace: Any
    """A factor on its speed."""

    @classmethod
    def empty(cls, p: Parameters, room: Room) -> "Intent":
        table = room.array("intent", (2 * p.dimensions + 1, p.n), np.float32)
        return cls(room.fresh("neighbours", p.n), table[: p.dimensions], table[p.dimensions : -1], table[-1])
