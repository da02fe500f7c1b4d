"""Everything that the future of a run depends on."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.flock import Flock, rows_by_id
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules import order_of
from vicsek_gui.model.space import Places


@dataclass(eq=False)
class State:
    parameters: Parameters
    seed: int
    step: int
    flock: Flock
    neighbours: NDArray[np.int32]
    """Row by row, how many neighbours the last step found. Only drawing uses it."""
    laps: NDArray[np.int32] | None
    """In open space, the whole boxes to add to each position, shape (2, n), in the order of ids."""
    predators: Places
    predator_headings: NDArray[np.float64]

    @property
    def nbytes(self) -> int:
        return sum(
            column.nbytes for column in (*self.flock, self.neighbours, self.laps) if column is not None
        )

    def heading_sum(self) -> tuple[int, int]:
        return int(self.flock.hx.sum(dtype=np.int64)), int(self.flock.hy.sum(dtype=np.int64))

    def order(self) -> float:
        return order_of(*self.heading_sum(), self.parameters.n)

    def copy(self) -> "State":
        """Only the flock and its counts are ever changed in place; the rest can be shared."""
        return replace(self, flock=Flock._make(map(np.copy, self.flock)), neighbours=self.neighbours.copy())

    def in_id_order(self) -> "State":
        """This state with bird k in row k. It may be this very one."""
        ids = self.flock.ids
        if (ids[:-1] < ids[1:]).all():
            return self
        rows = rows_by_id(ids)
        return replace(self, flock=self.flock.rows(rows), neighbours=self.neighbours[rows])

    def places(self) -> Places:
        """Row by row, the whole position in ticks."""
        places = np.array([self.flock.x, self.flock.y], np.int64)
        if self.laps is not None:
            places += self.laps.take(self.flock.ids, axis=1).astype(np.int64) << 32
        return places

    def moved_to(self, places: Places) -> "State":
        """This state, which must be in the order of ids, with its birds elsewhere."""
        flock = self.flock._replace(x=places[0].astype(np.uint32), y=places[1].astype(np.uint32))
        laps = (places >> 32).astype(np.int32) if self.parameters.boundary == "open" else None
        return replace(self, flock=flock, laps=laps)

    def fingerprint(self) -> str:
        """A hash of where every bird and predator is and heads, alike on every machine."""
        state = self.in_id_order()
        digest = hashlib.sha256()
        for array in (*state.flock[:4], state.laps, state.predators, state.predator_headings):
            if array is not None:
                digest.update(array.astype(array.dtype.newbyteorder("<"), copy=False).tobytes())
        return digest.hexdigest()[:16]
