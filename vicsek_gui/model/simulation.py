"""A flock that can be stepped, changed and measured."""

import contextlib
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vicsek_gui.model.compute.room import Room
from vicsek_gui.model.compute.team import Team, available_cores
from vicsek_gui.model.compute.vectors import Vector
from vicsek_gui.model.explanation import Explanation, explanation_of
from vicsek_gui.model.flock import ONE
from vicsek_gui.model.measures.points import Points
from vicsek_gui.model.measures.table import CURVE_NAME, CURVES, MEASURE_NAME, MEASURES, check_measurable
from vicsek_gui.model.misnomers import advice_on
from vicsek_gui.model.own_code.blame import RuleError
from vicsek_gui.model.own_rules.applying import own_groups
from vicsek_gui.model.parameters import SPECS, Parameters, canonical_name
from vicsek_gui.model.population import adapted, first_state
from vicsek_gui.model.rules.birds import Intent
from vicsek_gui.model.rules.senses import widest_radius
from vicsek_gui.model.search.grid import Grid, NotCompiled
from vicsek_gui.model.search.neighbours import Search
from vicsek_gui.model.search.tree import Tree
from vicsek_gui.model.snapshot import Snapshot, snapshot_of
from vicsek_gui.model.specs import Spec, check_seed
from vicsek_gui.model.state import State, order_of
from vicsek_gui.model.step import fly, intended, steer, step
from vicsek_gui.model.stop import Abandoned, Stop
from vicsek_gui.progress import notebook_bar

Result = TypeVar("Result")

_SEARCH = Spec("", "", kind="choice", choices=("auto", "kdtree", "grid"))
_STEPS = Spec("", "", kind="integer", limits=(0, 1_000_000_000))
_THREADS = Spec("", "", kind="integer", limits=(1, 1024), optional=True)
_SMALL_FLOCK = 40_000
_BIRD_STEPS_AT_ONCE = 1_000_000  # Python must get a turn now and then, to notice Ctrl+C.
_TREE_SECONDS_A_BIRD = 3e-6


class Simulation:
    """The Vicsek model. A seed gives the same bits with any search, thread count, batching or CPU.

    `positions`, and either `headings` (n,) in radians or `directions`, replace the random start; vectors
    are (n, 2) or (n, 3). `search` is "auto", "kdtree" or "grid". `threads` limits the cores that a large
    flock uses; by default it may use all.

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
        directions: ArrayLike | None = None,
        search: str = "auto",
        threads: int | None = None,
    ) -> None:
        parameters = Parameters() if parameters is None else parameters
        if not isinstance(parameters, Parameters):
            raise TypeError(f"parameters must be a Parameters, not a {type(parameters).__name__}.")
        self._search = _SEARCH.check("search", search)
        self._threads = _THREADS.check("threads", threads) or available_cores()
        self._state = first_state(parameters, check_seed(seed), positions, headings, directions)
        self._room = Room()
        self.prefer_tree = False
        """Whether "auto" takes the KD-tree where the grid would do. The window decides by its pace."""
        self.waits_for_compiler = True
        """If not, the KD-tree stands in for the grid while that is compiled."""

    def __getstate__(self) -> dict[str, Any]:
        """A copy may share the state, which never changes, but not the room in which steps are worked out."""
        return self.__dict__ | {"_room": Room()}

    def __setattr__(self, name: str, value: Any) -> None:
        if name in (self.parameters.specs if "_state" in vars(self) else SPECS) or name == "rules":
            raise AttributeError(f"That would not reach the flock. Write sim.change({name}={value!r:.40}).")
        # It may be the user's own label, so it is kept.
        if name not in vars(self) and (advice := _advice_on_attribute(name)):
            warnings.warn(f"sim.{name} is only a label, and does not reach the flock. {advice}", stacklevel=2)
        super().__setattr__(name, value)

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
        return self.prefer_tree if self._search == "auto" else self._search == "kdtree"

    @property
    def order(self) -> float:
        """ψ, the length of the mean unit heading: 1 for one flock, near 0 for disorder."""
        return self._state.order()

    @property
    def positions(self) -> NDArray[np.float64]:
        """A copy, shape (n, 2) or (n, 3). Row i is always the same bird."""
        return np.column_stack(self._state.in_id_order().positions())

    @property
    def directions(self) -> NDArray[np.float64]:
        """A copy of the unit headings, shape (n, 2) or (n, 3)."""
        return np.column_stack(self._state.in_id_order().flock.headings) / ONE

    @property
    def headings(self) -> NDArray[np.float64]:
        """A copy, shape (n,), in radians from −π to π; in space, as seen from above."""
        x, y = self._state.in_id_order().flock.headings[:2]
        return np.arctan2(y, x, dtype=np.float64)

    @property
    def laps(self) -> NDArray[np.int32]:
        """How often each bird has wrapped round a periodic box along each axis, shape as `positions`."""
        laps = np.column_stack(self._state.in_id_order().flock.laps)
        return laps if self.parameters.boundary == "periodic" else np.zeros_like(laps)

    @property
    def fingerprint(self) -> str:
        """A short hash of the state. Two runs with the same one have every bird alike, bit for bit."""
        return self._state.fingerprint()

    def run(self, steps: int, stop: Stop | None = None) -> NDArray[np.float64]:
        """Take some steps, and return the order after each.

        Once `stop` is set, the step under way is abandoned and the orders so far come back. Whatever ends
        a run, be it Ctrl+C or an error, the flock is that of exactly `step_count` steps.
        """
        orders, first = np.empty(_STEPS.check("steps", steps)), self.step_count
        given, stop = stop, stop or Stop()
        team, bar = Team(self._threads, self.parameters.n), notebook_bar("Running")
        with contextlib.suppress(Abandoned), team, bar as progress:
            searches = self._searches(team, stop)
            while (done := self.step_count - first) < len(orders) and not stop.is_set():
                progress(done, len(orders))
                # A step is made aside, and this one assignment commits it.
                self._state = searches(lambda search: _advanced(self._state, search, orders[done:], given))
        return orders[: self.step_count - first]

    def change(self, **values: Any) -> None:
        """Change parameters without restarting. A bad value raises ValueError and changes nothing."""
        self._state = adapted(self._state, self.parameters.replace(**values))

    def measure(self, name: str, stop: Stop | None = None, *, sample: int | None = None) -> float:
        """One of the manual's measures, by name; NaN where there is nothing to average.

        `sample` limits `neighbour_distance` to so many birds. If `stop` is set meanwhile, it gives NaN.
        """
        name, state = MEASURE_NAME.check("measure", name), self._state
        check_measurable([name], self.parameters)
        measure, limit = MEASURES[name], [sample] if name == "neighbour_distance" else []
        if not measure.searches:
            return measure.function(state)
        with contextlib.suppress(Abandoned), Team(self._threads, self.parameters.n) as team:
            return self._searches(team, stop or Stop())(
                lambda search: measure.function(state, search, *limit)
            )
        return np.nan

    def curve(self, name: str) -> Points:
        """One of the manual's curves, by name: x and y, of one length. y is NaN where a bin is empty."""
        return CURVES[CURVE_NAME.check("curve", name)].function(self._state)

    def explain(self, bird: int, stop: Stop | None = None) -> Explanation:
        """How one bird will take its next step, in the very numbers that the step will use."""
        with Team(self._threads, self.parameters.n) as team:
            searches = self._searches(team, stop or Stop())
            return searches(lambda search: explanation_of(self._state, bird, search, stop))

    def snapshot(self, stop: Stop | None = None) -> Snapshot:
        """It lacks groups if their rule is stopped, or fails, which the next step will report."""
        state = self._state
        if any(rule.sets == "group" for rule in state.parameters.rules):
            with contextlib.suppress(Abandoned, RuleError), Team(self._threads, state.parameters.n) as team:
                searches = self._searches(team, stop or Stop())
                return snapshot_of(state, searches(lambda search: own_groups(state, search, intended, stop)))
        return snapshot_of(state)

    def save(self) -> State:
        """A checkpoint for `restore`. Leave it unchanged."""
        return self._state

    def restore(self, checkpoint: State) -> None:
        self._state = checkpoint

    def _searches(self, team: Team, stop: Stop) -> Callable[[Callable[[Search], Result]], Result]:
        """A way to have work done by the search that is in use."""
        p = self.parameters
        patience = None if self.waits_for_compiler else p.n * _TREE_SECONDS_A_BIRD
        grid = None if self.uses_tree else Grid(p, widest_radius(p), self._room, team, stop, patience)

        def with_search(work: Callable[[Search], Result]) -> Result:
            with contextlib.suppress(NotCompiled):
                if grid:
                    return work(grid)
            return work(Tree(p, self._room, stop))

        return with_search


def _advice_on_attribute(name: str) -> str:
    """What to do instead, if a name looks like something that steers a flock; else nothing."""
    if name.startswith("_"):
        return ""
    if name in ("threads", "search"):
        return f"Give it to Simulation(…, {name}=…)."
    if name in ("v0", "r0", "rho", "density", "dt", "sigma"):
        return advice_on(name, SPECS).strip()
    with contextlib.suppress(ValueError):
        return f"Write sim.change({canonical_name(name)}=…)."
    return ""


def _advanced(state: State, search: Search, orders: NDArray[np.float64], stop: Stop | None) -> State:
    """The state after one step or more, but no more than `orders` holds, which is filled that far."""
    p = state.parameters
    if isinstance(search, Grid) and search.build.plain and p.n < _SMALL_FLOCK and not p.rules:
        intent, steps = Intent.empty(p, search.room), min(len(orders), _BIRD_STEPS_AT_ONCE // p.n)
        flock, sums = search.repeat(steer, fly, state.flock, intent, state.world(), steps)
        if made := sums.shape[1]:
            orders[:made] = order_of(Vector(sums), p.n)
            return replace(state, step=state.step + made, flock=flock, neighbours=intent.n)
    state = step(state, search, stop)
    orders[0] = state.order()
    return state
