"""The backend that runs the step in NumPy, with the KD-tree."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.vectors import as_vectors
from vicsek_gui.model.backends.interface import Program, UserRules
from vicsek_gui.model.flock import Flock, Predators
from vicsek_gui.model.rules.birds import Intent
from vicsek_gui.model.rules.senses import neighbours_of
from vicsek_gui.model.search.kdtree import KDTree
from vicsek_gui.model.state import State
from vicsek_gui.model.step import StepOutput, step
from vicsek_gui.runtime.stop import Stop


class InterpretedBackend:
    def __init__(self, stop: Stop) -> None:
        self._stop = stop

    @property
    def ids(self) -> NDArray[np.uint32]:
        return self._search.flock.ids

    def advance(self, state: State, orders: NDArray[np.float64], user_rules: UserRules | None) -> State:
        p, d = state.parameters, state.parameters.dimensions
        intent = Intent.empty(p.n, d)
        out = StepOutput(intent, Flock.empty(p.n, d), intent.n, Predators.empty(p.predators, d))
        self._run(step, state, out, KDTree(p, self._stop, None, user_rules and partial(user_rules, intent)))
        state = replace(
            state, step=state.step + 1, flock=out.flock, neighbours=intent.n, predators=out.predators
        )
        orders[0] = state.order()
        return state

    def run(self, program: Program, state: State, out: Any, ids: range | None = None) -> None:
        self._run(program, state, out, KDTree(state.parameters, self._stop, ids))

    def pairs(self, state: State, ids: range, count: int) -> NDArray[np.int64]:
        world, p = state.world(), state.parameters
        return self._search.list_pairs(lambda birds, query: neighbours_of(birds, world, p, query), ids)

    def _run(self, program: Program, state: State, out: Any, search: KDTree) -> None:
        self._search, p = search, state.parameters
        flock, world, out = as_vectors((state.flock, state.world(), out), p.dimensions)
        program(flock, world, p, search, out)
