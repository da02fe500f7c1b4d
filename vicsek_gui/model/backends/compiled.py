"""The backend that runs the step as machine code, on several threads if the flock is large."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.arguments import Packed
from vicsek_gui.compiler.jit import Kernel, jit
from vicsek_gui.compiler.stages import WORK_FOR_A_THREAD, Schedule, run_stages
from vicsek_gui.compiler.threads import WorkerPool
from vicsek_gui.model.backends import kernels
from vicsek_gui.model.backends.builds import Build, encode
from vicsek_gui.model.backends.interface import Program, UserRules
from vicsek_gui.model.backends.workspace import Workspace
from vicsek_gui.model.memory import Ring
from vicsek_gui.model.parameters import Parameters, built_in
from vicsek_gui.model.rules.remembering import MEMORIES
from vicsek_gui.model.search.bvh import BVH
from vicsek_gui.model.search.cell_list import CellList
from vicsek_gui.model.state import State
from vicsek_gui.runtime.stop import NEVER, Cancelled

_WORK_IN_A_CALL = 1_000_000  # Python must get a turn now and then, to notice Ctrl+C.
_POLL_SECONDS = 0.02
_NO_RINGS = Packed(tuple(Ring.of((), 0, 0, 0) for _ in MEMORIES))


class NotCompiled(Exception):
    """The code is being compiled on another thread, and the caller would rather not wait."""


class _Plan(NamedTuple):
    build: Build
    advance: Kernel
    schedule: Packed
    most_steps: int
    """In one call."""


class CompiledBackend:
    """It keeps its memory from call to call. Set `stop` and `patience` before use, and `close` it after."""

    def __init__(self, threads: int) -> None:
        self.stop = NEVER
        self.patience: float | None = None
        """The seconds to wait for the compiler before raising `NotCompiled`; None for no limit."""
        self._pool, self._workspace = WorkerPool(threads), Workspace(0, 0, 0)
        self._parameters: Parameters | None = None
        self._newest: Any = None, None
        """The flock that `advance` last returned, and arrays that hold the same, packed already."""
        self._sorted: Any = None
        self._rings: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        return CompiledBackend, (self._pool.size,)

    def close(self) -> None:
        self._pool.close()
        self._sorted = self._rings = None

    @property
    def ids(self) -> NDArray[np.uint32]:
        return self._sorted.value[0].ids

    def advance(self, state: State, orders: NDArray[np.float64], user_rules: UserRules | None) -> State:
        source = self._prepare(state)
        (out, result, self._sorted), self._newest = self._workspace.step_arrays(), (None, None)
        callback = user_rules and partial(user_rules, out.value.intent)
        for plan in self._plans:
            part = orders[: plan.most_steps]
            self._plan, self._rings = plan, _rings_of(state, len(part))
            if made := self._call(plan.advance, state, source, None, callback, out, part):
                arrays = self._workspace.kept(out.value, state)
                self._newest = arrays[0], result
                histories = state.histories and state.histories_after(self._rings.value, made)
                return State(state.parameters, state.seed, state.step + made, *arrays, histories)
        raise Cancelled

    def run(self, program: Program, state: State, out: Any, ids: range | None = None) -> None:
        source = self._prepare(state)
        self._sorted, self._rings = Packed(self._workspace.new_birds()), _rings_of(state, 1)
        for plan in self._plans:
            self._plan = plan
            if self._call(jit(kernels.run, program, plan.build), state, source, ids, None, out):
                return
        raise Cancelled

    def pairs(self, state: State, ids: range, count: int) -> NDArray[np.int64]:
        found, kernel = np.empty(count + 1, np.int64), jit(kernels.list_pairs, self._plan.build)
        made = self._call(kernel, state, self._sorted, ids, None, found)
        self.stop.check()
        return found[:made]

    def _prepare(self, state: State) -> Packed:
        """Work out what depends on the parameters, unless they are those of the last call. Pack the birds."""
        if (p := state.parameters) is not self._parameters:
            self._parameters, self._newest = None, (None, None)
            shape = p.n, p.dimensions, p.predators
            if (self._workspace.shape, self._workspace.sets) != (shape, p.rules.sets):
                self._workspace = Workspace(*shape, p.rules.sets)
            self._numbers = Packed(encode(built_in(p)))
            self._plans = [self._planned(p, build) for build in Build.choices(built_in(p))]
            self._parameters = p
        flock, packed = self._newest
        return packed if flock is state.flock else Packed((state.flock, state.predators))

    def _planned(self, p: Parameters, build: Build) -> _Plan:
        work = p.n * (BVH if build.bvh else CellList).cost(p.dimensions, build.plain)
        threads = self._pool.size if work >= 2 * WORK_FOR_A_THREAD else 1
        pauses = bool(p.rules.in_step)
        steps = _WORK_IN_A_CALL // work if threads == 1 and self._workspace.is_small and not pauses else 1
        return _Plan(build, jit(kernels.advance, build), Packed(Schedule.start(threads, pauses)), steps)

    def _call(
        self,
        kernel: Kernel,
        state: State,
        source: Packed,
        ids: range | None,
        callback: Callable[[], None] | None,
        *outputs: Any,
    ) -> int:
        """The kernel's result, which is 0 if the build gave up."""
        space, bvh, start = self._workspace, self._plan.build.bvh, self._plan.schedule
        wanted = (0, state.parameters.n) if ids is None else (ids.start, ids.stop)
        arrays = source, self._sorted, self._rings, space.index(bvh)
        inputs = kernels.Inputs(self._numbers, state.seed, state.step, *arrays, self.stop.flag, wanted)
        if self.patience is not None:
            self._wait_for(kernel, start, space.scratch(bvh, 0), inputs, *outputs)

        def call(schedule: Packed, worker: int) -> int:
            return kernel(schedule, space.scratch(bvh, worker), inputs, *outputs)

        result = run_stages(call, start, self._pool, callback)
        if not result:
            self.stop.check()
        return result

    def _wait_for(self, kernel: Kernel, *arguments: Any) -> None:
        left = self.patience or 0.0
        while not kernel.ready_within(min(left, _POLL_SECONDS), *arguments):
            self.stop.check()
            if (left := left - _POLL_SECONDS) <= 0:
                raise NotCompiled


def _rings_of(state: State, steps: int) -> Packed:
    return Packed(state.world(steps).memory) if state.histories else _NO_RINGS
