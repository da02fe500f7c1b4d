"""What both backends offer."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import ABSENT, Intent, World
from vicsek_gui.model.search.interface import Search
from vicsek_gui.model.state import State
from vicsek_gui.model.step import intend

Program = Callable[[Flock, World, Parameters, Search, Any], None]
"""A function like `step.intend`, which sorts the flock and fills the arrays of its last argument."""
UserRules = Callable[[Intent], None]


class Backend(Protocol):
    """Its methods raise `Cancelled` once its `Stop` is set."""

    @property
    def ids(self) -> NDArray[np.uint32]:
        """The birds in the order of the last run, which its outputs share."""

    def advance(self, state: State, orders: NDArray[np.float64], user_rules: UserRules | None) -> State:
        """The state after 1 to `len(orders)` steps. The order ψ after each is written to `orders`."""

    def run(self, program: Program, state: State, out: Any, ids: range | None = None) -> None:
        """With `ids`, the other birds' results may be left unset."""

    def pairs(self, state: State, ids: range, count: int) -> NDArray[np.int64]:
        """After a run: id << 32 | the other's id, for the `count` neighbours of these birds, in any order."""


def intent_of(state: State, backend: Backend) -> Intent:
    """The first half of the next step, before users' rules."""
    intent = Intent.empty(state.parameters.n, state.parameters.dimensions, state.parameters.rules.sets)
    backend.run(intend, state, intent._replace(noise=ABSENT, move=ABSENT))
    return intent
