"""A flock that can be stepped, changed and measured."""

import contextlib
import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vicsek_gui.model import measures
from vicsek_gui.model.explanation import Explanation, explanation_of
from vicsek_gui.model.fast_step import FastStep
from vicsek_gui.model.general_step import is_plain, next_state
from vicsek_gui.model.neighbours import Neighbours
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.population import adapted, first_state
from vicsek_gui.model.snapshot import Snapshot, snapshot_of
from vicsek_gui.model.space import tick_size
from vicsek_gui.model.specs import Spec
from vicsek_gui.model.state import State
from vicsek_gui.model.stop import Abandoned, Stop
from vicsek_gui.model.team import Team, available_cores

MAX_SEED = 2**63 - 1
_SEARCH = Spec("", "", kind="choice", choices=("auto", "kdtree", "grid"))
_MEASURE = Spec("", "", kind="choice", choices=measures.MEASURES)
_STEPS = Spec("", "", kind="integer", limits=(0, 1_000_000_000))
_THREADS = Spec("", "", kind="integer", limits=(1, 1024), optional=True)


def check_seed(seed: Any) -> int:
    with contextlib.suppress(TypeError):
        if not isinstance(seed, bool) and 0 <= operator.index(seed) <= MAX_SEED:
            return operator.index(seed)
    raise ValueError(f"seed must be a whole number from 0 to {MAX_SEED}, not {seed!r:.80}.")


class Simulation:
    """The Vicsek model. A seed gives the same bits with any search, thread count, batching or CPU.

    `positions` (n, 2) and `headings` (n,), in radians, replace the random start. `search` is "auto",
    "kdtree" or "grid". `threads` limits the cores that a large flock uses; by default it may use all.

    >>> sim = Simulation(Parameters(n=300, box=5, noise="0.1 rad"), seed=1)
    >>> bool(sim.run(500)[-1] > 0.99)
    True
    """

    def __init__(
        self,
        parameters: Parameters | None = None,
        seed: int = 1,
        *,
        positions: ArrayLike | None = None,
        headings: ArrayLike | None = None,
        search: str = "auto",
        threads: int | None = None,
    ) -> None:
        parameters = Parameters() if parameters is None else parameters
        if not isinstance(parameters, Parameters):
            raise TypeError(f"parameters must be a Parameters, not a {type(parameters).__name__}.")
        self._search = _SEARCH.check("search", search)
        self._threads = _THREADS.check("threads", threads) or available_cores()
        self._check_search(parameters)
        self._state = first_state(parameters, check_seed(seed), positions, headings)
        self._fast: FastStep | None = None
        self.prefer_tree = False
        """Whether "auto" takes the KD-tree where the grid would do. The window decides by its pace."""

    @property
    def parameters(self) -> Parameters:
        return self._state.parameters

    @property
    def seed(self) -> int:
        return self._state.seed

    @property
    def step_count(self) -> int:
        return self._state.step

    @property
    def uses_tree(self) -> bool:
        return bool(self.parameters.nearest) or {"auto": self.prefer_tree}.get(
            self._search, self._search == "kdtree"
        )

    @property
    def order(self) -> float:
        """ψ, the length of the mean unit heading: 1 for one flock, near 0 for disorder."""
        return self._state.order()

    @property
    def positions(self) -> NDArray[np.float64]:
        """A copy, shape (n, 2). Row i is always the same bird."""
        return (self._state.in_id_order().places() * tick_size(self.parameters)).T.copy()

    @property
    def headings(self) -> NDArray[np.float64]:
        """A copy, shape (n,), in radians from −π to π."""
        flock = self._state.in_id_order().flock
        return np.arctan2(flock.hy, flock.hx, dtype=np.float64)

    @property
    def fingerprint(self) -> str:
        """A short hash of the state. Two runs with the same one have every bird alike, bit for bit."""
        return self._state.fingerprint()

    def run(self, steps: int, stop: Stop | None = None) -> NDArray[np.float64]:
        """Take some steps, and return the order after each.

        Once `stop` is set, the step under way is abandoned and the orders so far come back.
        """
        orders, stop, first = np.empty(_STEPS.check("steps", steps)), stop or Stop(), self.step_count
        compiled = is_plain(self.parameters) and not self.uses_tree
        with contextlib.suppress(Abandoned), Team(self._threads, self.parameters.n) as team:
            while (done := self.step_count - first) < len(orders) and not stop.is_set():
                if compiled:
                    self._fast = self._fast or FastStep(self._state)
                    self._fast.advance(self._state, orders[done:], team, stop)
                else:
                    self._state = next_state(self._state, self.uses_tree, stop)
                    orders[done] = self.order
        return orders[: self.step_count - first]

    def change(self, **values: Any) -> None:
        """Change parameters without restarting. A bad value raises ValueError and changes nothing."""
        parameters = self.parameters.replace(**values)
        self._check_search(parameters)
        self._state, self._fast = adapted(self._state, parameters), None

    def measure(self, name: str, stop: Stop | None = None, *, sample: int | None = None) -> float:
        """`order`, `neighbour_distance` or `pair_distance`; NaN where there is nothing to average.

        `sample` limits `neighbour_distance` to so many birds. If `stop` is set meanwhile, it gives NaN.
        """
        if _MEASURE.check("measure", name) == "order":
            return self.order
        state = self._state.in_id_order()
        if name == "pair_distance":
            return measures.pair_distance(state)
        birds = np.arange(min(sample or self.parameters.n, self.parameters.n))
        try:
            return measures.neighbour_distance(
                state, Neighbours(state, self.uses_tree, stop or Stop(), birds)
            )
        except Abandoned:
            return np.nan

    def explain(self, bird: int) -> Explanation:
        """How one bird will take its next step, in the very numbers that the step will use."""
        return explanation_of(self._state.in_id_order(), bird, self.uses_tree)

    def snapshot(self) -> Snapshot:
        return snapshot_of(self._state)

    def save(self) -> State:
        """A checkpoint for `restore`. Leave it unchanged."""
        return self._state.copy()

    def restore(self, checkpoint: State) -> None:
        self._state, self._fast = checkpoint.copy(), None

    def _check_search(self, parameters: Parameters) -> None:
        if parameters.nearest and self._search == "grid":
            raise ValueError(
                'nearest looks to any distance, which search="grid" cannot. Use "auto" or "kdtree".'
            )
