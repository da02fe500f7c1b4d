"""The backend that runs the step in NumPy, with the KD-tree."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.vectors import as_vectors
from vicsek_gui.model.backends.interface import Program, UserRules
from vicsek_gui.model.flock import Flock, Predators
from vicsek_gui.model.parameters import built_in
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
        intent = Intent.empty(p.n, d, p.rules.sets)
        out = StepOutput(intent, Flock.empty(p.n, d), intent.n, Predators.empty(p.predators, d))
        self.run(step, state, out, None, user_rules and partial(user_rules, intent))
        histories = state.histories_after(self._world.memory, 1)
        state = State(p, state.seed, state.step + 1, *out[1:], histories, state.memory)
        orders[0] = state.order()
        return state

    def pairs(self, state: State, ids: range, count: int) -> NDArray[np.int64]:
        world, p = self._world, self._search.p
        return self._search.list_pairs(lambda birds, query: neighbours_of(birds, world, p, query), ids)

    def run(
        self, program: Program, state: State, out: Any, ids: range | None = None, user_rules: Any = None
    ) -> None:
        p = built_in(state.parameters)
        self._search = KDTree(p, self._stop, ids, user_rules)
        flock, self._world, out = as_vectors((state.flock, state.world(), out), p.dimensions)
        try:
            program(flock, self._world, p, self._search, out)
        finally:
            self._search.user_rules = None  # They refer to this backend: a cycle would keep the flock.
