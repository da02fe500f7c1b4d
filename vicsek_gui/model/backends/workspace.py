"""The memory in which compiled code works on a flock of one size."""

from functools import cached_property
from typing import Any

import numpy as np

from vicsek_gui.compiler.arguments import Packed
from vicsek_gui.model.backends.buffer_pool import BufferPool
from vicsek_gui.model.flock import Flock, Predators
from vicsek_gui.model.rules.birds import Intent
from vicsek_gui.model.search.bvh import BVHArrays
from vicsek_gui.model.search.cell_list import CellArrays
from vicsek_gui.model.state import State
from vicsek_gui.model.step import StepOutput

_LARGE_FLOCK = 40_000


class Workspace:
    """A small flock is stepped in fixed arrays and copied out, which spares Python's time. A large one is
    sorted into new arrays and stepped there, one step at a time, which spares memory."""

    def __init__(self, n: int, dimensions: int, predators: int, sets: frozenset[str] = frozenset()) -> None:
        """`sets` is what users' rules set."""
        self.sets = sets
        self.shape, self.is_small = (n, dimensions, predators), n < _LARGE_FLOCK
        self._counts, self._flocks = BufferPool(n), BufferPool((1 + 3 * dimensions) * n)
        self._indexes: dict[bool, Packed] = {}
        self._scratch: dict[tuple[bool, int], tuple[int, Packed]] = {}

    def step_arrays(self) -> tuple[Packed, Packed, Packed]:
        """For the next steps: their `StepOutput`, that as `Inputs.state`, and `Inputs.sorted`."""
        return self._fixed_arrays if self.is_small else self._new_arrays()

    def kept(self, out: StepOutput, before: State) -> tuple[Flock, Any, Predators]:
        """The arrays of a new state, which no later step will change."""
        if not self.is_small:
            return out[1:]
        predators = Predators(*map(np.ndarray.copy, out.predators)) if self.shape[2] else before.predators
        return Flock(*map(np.ndarray.copy, out.flock)), out.neighbours.copy(), predators

    def new_birds(self) -> tuple[Flock, Predators]:
        n, dimensions, predators = self.shape
        return Flock.empty(n, dimensions, self._flocks.take()), Predators.empty(predators, dimensions)

    def index(self, bvh: bool) -> Packed:
        if bvh not in self._indexes:
            self._indexes[bvh] = Packed((BVHArrays if bvh else CellArrays).empty(*self.shape[:2]))
        return self._indexes[bvh]

    def scratch(self, bvh: bool, worker: int) -> Any:
        """One thread's lists of candidates. That of worker 0, who may run a whole step, suits any flock."""
        needed = self.index(bvh).value.scratch_size() if worker else self.shape[0]
        size, scratch = self._scratch.get((bvh, worker), (0, None))
        if size < needed:
            self._scratch[bvh, worker] = needed, (scratch := Packed(self.index(bvh).value.scratch(needed)))
        return scratch

    @cached_property
    def _intent(self) -> Intent:
        return Intent.empty(*self.shape[:2], self.sets)

    @cached_property
    def _fixed_arrays(self) -> tuple[Packed, Packed, Packed]:
        return *self._new_arrays()[:2], Packed(self.new_birds())

    def _new_arrays(self) -> tuple[Packed, Packed, Packed]:
        flock, predators = birds = self.new_birds()
        out = StepOutput(self._intent, flock, self._counts.take(), predators)
        return Packed(out), Packed(birds), Packed((flock, Predators(*map(np.empty_like, predators))))
