"""What a rule is given, and what the first half of a step hands to the second."""

from collections.abc import Container
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from vicsek_gui.compiler.vectors import Values, Vector
from vicsek_gui.model.flock import Predators
from vicsek_gui.model.memory import Ring
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.interface import NeighbourList, NeighbourQuery

ABSENT = ()
"""In place of an array. That is known while tracing, so a step without the array has no code for it."""


class World(NamedTuple):
    """The state at the start of a step, without the birds and the parameters."""

    seed: int
    step: int
    predators: Predators
    memory: tuple[Ring, ...]
    """One for each of `remembering.MEMORIES`."""


@dataclass(frozen=True)
class Birds:
    """A block of birds. Each `Values`, and each part of a `Vector`, has one item for each bird."""

    world: World
    ids: Values
    ticks: Vector
    """The position, as int64."""
    heading: Vector
    """ĥ, a unit vector."""
    n: Values
    """The number of neighbours, the bird itself included."""
    alignment: Vector
    """A, the sum of their headings."""


@dataclass(frozen=True)
class SensingBirds(Birds):
    """What a steering rule gets: birds with their neighbours."""

    offsets: Vector
    """The sum of the offsets to the neighbours, in ticks, if attraction is on."""
    neighbours: NeighbourList
    query: NeighbourQuery
    """To find others than the neighbours."""


class Intent(NamedTuple):
    """The result of steering, for each bird."""

    n: Any
    alignment: Any
    wish: Any
    pace: Any
    """A factor on its speed."""
    noise: Any = ABSENT
    """A factor on its η."""
    move: Any = ABSENT
    """In ticks, in place of the built-in one. Like `noise`, it is there only if a user's rule sets it."""

    def eta(self, p: Parameters) -> Values:
        return p.noise if self.noise is ABSENT else p.noise * self.noise

    @classmethod
    def empty(cls, n: int, dimensions: int, sets: Container[str] = ()) -> "Intent":
        """`sets` is what users' rules set."""
        alignment, wish = np.empty((2, dimensions, n), np.float32)
        noise = np.empty(n) if "noise" in sets else ABSENT
        move = np.empty((dimensions, n)) if "move" in sets else ABSENT
        return cls(np.empty(n, np.int32), alignment, wish, np.empty(n, np.float32), noise, move)
