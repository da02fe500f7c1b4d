"""Everything that the future of a run depends on."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.vectors import Values, Vector, f64, length, minimum
from vicsek_gui.model.flock import ONE, Flock, Predators, columns_by_id
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import World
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

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in (*self.flock, self.neighbours))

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

    def world(self) -> World:
        return World(self.seed, self.step, self.predators)

    def fingerprint(self) -> str:
        """A hash of where every bird and predator is and heads, alike on every machine."""
        flock, digest = self.in_id_order().flock, hashlib.sha256()
        images = [flock.images] if self.parameters.boundary == "open" else []
        for array in (flock.wrapped, flock.headings, *images, *self.predators):
            digest.update(array.astype(array.dtype.newbyteorder("<"), copy=False).tobytes())
        return digest.hexdigest()[:16]

    def arrays(self) -> dict[str, NDArray[Any]]:
        """The birds, in the order of their ids. Files keep these, so names and types must stay."""
        state = self.in_id_order()
        return dict(zip(_ARRAYS, (*state.flock[1:], state.neighbours, *state.predators), strict=True))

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
        return cls(p, seed, step, flock, neighbours, Predators(ticks, aims))


_ARRAYS = {
    "spots": "uint32",
    "laps": "int32",
    "headings": "int32",
    "neighbours": "int32",
    "predator_places": "int64",
    "predator_headings": "float64",
}


def order_of(heading_sum: Vector, n: Values) -> Values:
    """ψ = |Σ ĥ| / N, from the sum of the fixed-point headings."""
    return minimum(length(f64(heading_sum)) / f64(n * ONE), 1.0)
