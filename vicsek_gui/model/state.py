"""Everything that the future of a run depends on."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.vectors import Values, Vector, f64, length, minimum
from vicsek_gui.model.flock import ONE, Flock, Predators, columns_by_id
from vicsek_gui.model.memory import ENTRY, History, Ring, resized
from vicsek_gui.model.parameters import Parameters, built_in
from vicsek_gui.model.rules.birds import World
from vicsek_gui.model.rules.remembering import MEMORIES
from vicsek_gui.model.space import position_of


@dataclass(frozen=True, eq=False)
class State:
    """Nothing in it is ever changed: a step makes a new one. So any thread may keep it and read it."""

    parameters: Parameters
    seed: int
    step: int
    flock: Flock
    neighbours: NDArray[np.int32]
    """Column by column, how many neighbours the last step found. Only drawing uses it."""
    predators: Predators
    histories: Mapping[str, History] = field(default_factory=dict)
    """The memories of the built-in rules that are on, by name."""
    memory: Mapping[str, NDArray[np.float64]] = field(default_factory=dict)
    """The memories of users' rules, by name: of shape (n,) or (n, k), and by id."""

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in (*self.flock, self.neighbours, *self._remembered()))

    @cached_property
    def heading_sum(self) -> Vector:
        # So many headings add up within 32 bits, which is three times as quick.
        some = np.add.reduceat(self.flock.headings, np.arange(0, self.parameters.n, 255), 1, np.int32)
        return Vector(some.sum(axis=1, dtype=np.int64).tolist())

    def order(self) -> float:
        return float(order_of(self.heading_sum, self.parameters.n))

    def in_id_order(self) -> "State":
        """This state with bird k in column k."""
        ids = self.flock.ids
        if (ids[:-1] < ids[1:]).all():
            return self
        columns = columns_by_id(ids)
        return replace(self, flock=self.flock.taken(columns), neighbours=self.neighbours[columns])

    def positions(self) -> Vector:
        """Column by column, in the model's units."""
        return position_of(Vector(self.flock.ticks()), self.parameters)

    def world(self, steps: int = 1) -> World:
        """For so many steps from here. They write to its rings, and `histories_after` reads them."""
        histories = (self.histories.get(each.name, ()) for each in MEMORIES)
        rings = tuple(Ring.of(history, self.parameters.n, self.step, steps) for history in histories)
        return World(self.seed, self.step, self.predators, rings)

    def histories_after(self, rings: tuple[Ring, ...], steps: int) -> dict[str, History]:
        return {
            each.name: ring.history_after(self.histories[each.name], self.step, steps)
            for each, ring in zip(MEMORIES, rings, strict=True)
            if each.name in self.histories
        }

    def under(self, p: Parameters) -> "State":
        """With other parameters, and the histories made to fit them."""
        lengths = {each.name: each.steps(built_in(p)) for each in MEMORIES}
        histories = {name: resized(self.histories.get(name, ()), k, p.n) for name, k in lengths.items() if k}
        return replace(self, parameters=p, histories=histories)

    def _remembered(self) -> list[NDArray[Any]]:
        built_in = [entries for _, history in sorted(self.histories.items()) for entries in history]
        return built_in + [self.memory[name] for name in sorted(self.memory)]

    def fingerprint(self) -> str:
        """A hash of where every bird and predator is and heads, and of what birds remember."""
        flock, digest = self.in_id_order().flock, hashlib.sha256()
        images = [flock.images] if self.parameters.boundary == "open" else []
        for array in (flock.wrapped, flock.headings, *images, *self.predators, *self._remembered()):
            digest.update(array.astype(array.dtype.newbyteorder("<"), copy=False).tobytes())
        return digest.hexdigest()[:16]

    def arrays(self) -> dict[str, NDArray[Any]]:
        """The birds, in the order of their ids. Files keep these, so names and types must stay."""
        state = self.in_id_order()
        arrays = dict(zip(_ARRAYS, (*state.flock[1:], state.neighbours, *state.predators), strict=True))
        arrays |= {_MEMORY + name: values for name, values in self.memory.items()}
        return arrays | {f"history_{name}": np.array(history) for name, history in self.histories.items()}

    @classmethod
    def from_arrays(cls, p: Parameters, seed: int, step: int, arrays: Mapping[str, Any]) -> "State":
        """The reverse of `arrays`. A ValueError says what does not fit."""
        birds, predators = (p.dimensions, p.n), (p.dimensions, p.predators)
        shapes, parts = (birds, birds, birds, (p.n,), predators, predators), []
        for (name, kind), shape in zip(_ARRAYS.items(), shapes, strict=True):
            array = np.asarray(arrays.get(name))
            if array.shape != shape or array.dtype.name != kind:
                raise ValueError(f"The birds' {name} must be {kind} of shape {shape}.")
            parts.append(np.array(array, kind, order="C"))
        wrapped, images, headings, neighbours, ticks, aims = parts
        lengths = np.concatenate([length(Vector(headings / ONE)), length(Vector(aims))])
        if not (abs(lengths - 1) < 1e-3).all() or (p.boundary == "walls" and images.any()):
            raise ValueError("The birds' headings must be unit vectors, and their places within the walls.")
        flock = Flock(np.arange(p.n, dtype=np.uint32), wrapped, images, headings)
        saved = {each.name: arrays.get(f"history_{each.name}") for each in MEMORIES}
        histories = {
            name: _checked_history(name, array) for name, array in saved.items() if array is not None
        }
        names = [key.removeprefix(_MEMORY) for key in arrays if key.startswith(_MEMORY)]
        memory = {name: _checked_memory(name, arrays[_MEMORY + name], p.n) for name in names}
        return cls(p, seed, step, flock, neighbours, Predators(ticks, aims), histories, memory).under(p)


_MEMORY = "memory_"
_ARRAYS = {
    "spots": "uint32",
    "laps": "int32",
    "headings": "int32",
    "neighbours": "int32",
    "predator_places": "int64",
    "predator_headings": "float64",
}


def _checked_history(name: str, array: NDArray[Any]) -> History:
    if array.dtype != np.float32 or array.shape[2:] != (ENTRY,) or not np.isfinite(array).all():
        raise ValueError(
            f"The birds' memory for {name} must be finite float32 of shape (steps, birds, {ENTRY})."
        )
    return tuple(array)


def _checked_memory(name: str, array: NDArray[Any], n: int) -> NDArray[np.float64]:
    fits = array.dtype.name == "float64" and array.shape[:1] == (n,) and array.ndim <= 2 and array.size
    if not (fits and np.isfinite(array).all()):
        raise ValueError(f"The birds' memory {name} must be finite float64, with a row for each bird.")
    return np.array(array, np.float64, order="C")


def order_of(heading_sum: Vector, n: Values) -> Values:
    """ψ = |Σ ĥ| / N, from the sum of the fixed-point headings."""
    return minimum(length(f64(heading_sum)) / f64(n * ONE), 1.0)
