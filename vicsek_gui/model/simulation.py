"""A flock that can be stepped, changed and measured."""

import contextlib
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Generic, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vicsek_gui.compiler.threads import available_cores
from vicsek_gui.model.backends.compiled import CompiledBackend, NotCompiled
from vicsek_gui.model.backends.interface import Backend
from vicsek_gui.model.backends.interpreted import InterpretedBackend
from vicsek_gui.model.explanation import Explanation, explanation_of
from vicsek_gui.model.flock import ONE
from vicsek_gui.model.measures.points import Points
from vicsek_gui.model.measures.table import (
    CURVE_NAME,
    CURVES,
    MEASURES,
    check_measurable,
    measure_names,
    measures_of,
)
from vicsek_gui.model.parameters import LATER, SPECS, Parameters, canonical_name
from vicsek_gui.model.population import adapted, first_state
from vicsek_gui.model.rules.birds import Intent
from vicsek_gui.model.snapshot import Snapshot, snapshot_of
from vicsek_gui.model.space import tick_size
from vicsek_gui.model.state import State
from vicsek_gui.model.user_rules.defining.errors import RuleError
from vicsek_gui.model.user_rules.running.applying import apply_user_rules, user_groups
from vicsek_gui.model.user_rules.running.birds import Memory
from vicsek_gui.model.user_rules.running.starting import with_memory
from vicsek_gui.model.validation.spec import Spec, check_seed
from vicsek_gui.model.validation.suggestions import advice_on
from vicsek_gui.runtime.progress import notebook_bar
from vicsek_gui.runtime.stop import NEVER, Cancelled, Stop

Result = TypeVar("Result")

_SEARCH = Spec("", "", kind="choice", choices=("auto", "kdtree", "grid"))
_STEPS = Spec("", "", kind="integer", limits=(0, 1_000_000_000))
_THREADS = Spec("", "", kind="integer", limits=(1, 1024), optional=True)
_TREE_SECONDS_A_BIRD = 3e-6


class _Overridable(Generic[Result]):
    """A read-only property that a label of the same name hides. Older programs may have set such labels."""

    def __init__(self, getter: Callable[[Any], Result]) -> None:
        self._getter, self.__doc__ = getter, getter.__doc__

    def __get__(self, instance: Any, owner: Any = None) -> Result:
        return cast(Result, self) if instance is None else self._getter(instance)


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
        self._state = with_memory(first_state(parameters, check_seed(seed), positions, headings, directions))
        self._compiled = CompiledBackend(self._threads)
        self.prefer_tree = False
        """Whether "auto" takes the KD-tree where the grid would do. The window decides by its pace."""
        self.waits_for_compiler = True
        """If not, the KD-tree stands in for the grid while that is compiled."""

    def __getstate__(self) -> dict[str, Any]:
        """A copy may share the state, which never changes, but not the backend's working memory."""
        return self.__dict__ | {"_compiled": CompiledBackend(self._threads)}

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("_"):
            return super().__setattr__(name, value)
        if (
            name in ("rules", *(self.parameters.specs if "_state" in vars(self) else ()))
            and name not in LATER
        ):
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
        """Image flags: how often each bird has wrapped round a periodic box, shape as `positions`."""
        laps = np.column_stack(self._state.in_id_order().flock.images)
        return laps if self.parameters.boundary == "periodic" else np.zeros_like(laps)

    @_Overridable
    def unwrapped(self) -> NDArray[np.float64]:
        """`positions` with the laps added, so that a bird's path has no jumps."""
        return np.column_stack(self._state.in_id_order().flock.ticks()) * np.array(tick_size(self.parameters))

    @_Overridable
    def memory(self) -> Mapping[str, NDArray[np.float64]]:
        """For the name of each rule with `sets="memory"`, a copy of shape (n,) or (n, k)."""
        return Memory(self._state.memory, np.copy)

    @property
    def fingerprint(self) -> str:
        """A short hash of the state. Two runs with the same one have every bird alike, bit for bit."""
        return self._state.fingerprint()

    def run(self, steps: int, stop: Stop | None = None) -> NDArray[np.float64]:
        """Take some steps, and return the order after each.

        Once `stop` is set, the step under way is abandoned and the orders so far come back. Whatever ends
        a run, be it Ctrl+C or an error, the flock is that of exactly `step_count` steps.
        """
        orders, first = np.empty(_STEPS.check("steps", steps)), self._state.step

        def advance(backend: Backend) -> None:
            state, memory = self._state, {}

            def rules(intent: Intent) -> None:
                memory.update(apply_user_rules(state, backend, intent, stop))

            new = backend.advance(state, orders[done:], rules if state.parameters.rules.in_step else None)
            # A step is made aside, and this one assignment commits it.
            self._state = replace(new, memory=memory) if memory else new

        try:
            with notebook_bar("Running") as progress:
                while (done := self._state.step - first) < len(orders) and not (stop and stop.is_set()):
                    progress(done, len(orders))
                    self._with_backend(advance, stop, close=False)
        except Cancelled:
            pass
        finally:
            self._compiled.close()
        return orders[: self._state.step - first]

    def change(self, **values: Any) -> None:
        """Change parameters without restarting. A bad value raises ValueError and changes nothing."""
        old, p = self.parameters, self.parameters.replace(**values)
        state, refit = (
            adapted(self._state, p),
            (p.n, p.dimensions, p.rules) != (old.n, old.dimensions, old.rules),
        )
        self._state = with_memory(state) if refit else state

    def measure(self, name: str, stop: Stop | None = None, *, sample: int | None = None) -> float:
        """One of the manual's measures or of the rules', by name; NaN where there is nothing to average.

        `sample` limits `neighbour_distance` to so many birds. If `stop` is set meanwhile, it gives NaN.
        """
        (name,), state = measure_names([name], self.parameters), self._state
        check_measurable([name], self.parameters)
        measure = measures_of(self.parameters)[name]
        limit = [sample] if name == "neighbour_distance" else [] if name in MEASURES else [stop]
        if not measure.searches:
            return measure.function(state)
        with contextlib.suppress(Cancelled):
            return self._with_backend(lambda backend: measure.function(state, backend, *limit), stop)
        return np.nan

    def curve(self, name: str) -> Points:
        """One of the manual's curves, by name: x and y, of one length. y is NaN where a bin is empty."""
        return CURVES[CURVE_NAME.check("curve", name)].function(self._state)

    def explain(self, bird: int, stop: Stop | None = None) -> Explanation:
        """How one bird will take its next step, in the very numbers that the step will use."""
        return self._with_backend(lambda backend: explanation_of(self._state, bird, backend, stop), stop)

    def snapshot(self, stop: Stop | None = None) -> Snapshot:
        """It lacks groups if their rule is stopped, or fails, which the next step will report."""
        state = self._state
        if any(rule.sets == "group" for rule in state.parameters.rules):
            with contextlib.suppress(Cancelled, RuleError):
                groups = self._with_backend(lambda backend: user_groups(state, backend, stop), stop)
                return snapshot_of(state, groups)
        return snapshot_of(state)

    def save(self) -> State:
        """A checkpoint for `restore`. Leave it unchanged."""
        return self._state

    def restore(self, checkpoint: State) -> None:
        self._state = checkpoint

    def _with_backend(
        self, work: Callable[[Backend], Result], stop: Stop | None, close: bool = True
    ) -> Result:
        """Have work done by the backend that is in use. Without `close`, its threads are left running."""
        if not self.uses_tree:
            compiled = self._compiled
            compiled.stop = stop or NEVER
            compiled.patience = None if self.waits_for_compiler else self.parameters.n * _TREE_SECONDS_A_BIRD
            try:
                return work(compiled)
            except NotCompiled:
                pass
            finally:
                if close:
                    compiled.close()
        return work(InterpretedBackend(stop or NEVER))


def _advice_on_attribute(name: str) -> str:
    """What to do instead, if a name looks like something that steers a flock; else nothing."""
    if name in ("threads", "search"):
        return f"Give it to Simulation(…, {name}=…)."
    if name in ("memory", "unwrapped"):
        return f"It hides the flock's own {name}."
    if name in ("v0", "r0", "rho", "density", "dt", "sigma"):
        return advice_on(name, SPECS).strip()
    with contextlib.suppress(ValueError):
        return f"Write sim.change({canonical_name(name)}=…)."
    return ""
