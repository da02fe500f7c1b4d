"""Birds between two steps."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.drawing.camera import headings_of, positions_of
from vicsek_gui.model.snapshot import Snapshot


def interpolated(before: Snapshot, after: Snapshot, share: float) -> Snapshot:
    """The flock a share of the way through a step. Its `step` is fractional."""
    old, new = before.parameters, after.parameters
    if (old.dimensions, old.boundary) != (new.dimensions, new.boundary):
        return before
    rows_by_id = np.full(max(old.n, new.n), -1)
    rows_by_id[after.ids] = np.arange(new.n)
    rows = rows_by_id[before.ids]
    sides = np.array(old.sides, np.float32)[:, None]
    growth = np.array(new.sides, np.float32)[:, None] / sides

    def between(start: NDArray, end: NDArray) -> NDArray:
        """Of rows of positions, then rows of headings."""
        (position, heading), (goal, course) = np.split(start, 2), np.split(end, 2)
        move = goal / growth - position
        if old.boundary == "periodic":
            move -= np.rint(move / sides) * sides
        heading = heading + share * (course - heading) + 1e-9
        return np.vstack([position + share * move, heading / np.sqrt(np.square(heading).sum(axis=0))])

    start, end = (np.array([*positions_of(each), *headings_of(each)]) for each in (before, after))
    birds = between(start, np.where(rows >= 0, end.take(rows, axis=1), start))  # A bird that leaves waits.
    names = ("x", "y", "hx", "hy") if old.dimensions == 2 else ("x", "y", "z", "hx", "hy", "hz")
    values: dict[str, Any] = dict(zip(names, birds, strict=True))
    if old.predators == new.predators:
        values["predators"] = between(before.predators.T, after.predators.T).T
    values |= {"step": before.step + share, "order": before.order + share * (after.order - before.order)}
    return replace(before, **values)
