"""Project a flock in space and sort it back to front. It is `Perspective.project`, compiled for a crowd."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.buffers import Buffer, get_item, map_lanes, set_item
from vicsek_gui.compiler.control import for_loop, tree_map
from vicsek_gui.compiler.jit import jit
from vicsek_gui.compiler.sorting import counts_to_starts
from vicsek_gui.compiler.vectors import Vector, as_vectors, dot, i32, maximum, rint, where
from vicsek_gui.drawing.perspective import NEAREST, Perspective


def far_to_near(
    positions: Sequence[NDArray[np.float32]], view: Perspective, reach: float, slabs: int
) -> tuple[NDArray[np.float32], NDArray[np.intp]]:
    """The birds in view, as (3, n) projected points and their indices. Within a slab they keep their order.

    `reach` is a bird's radius at the target.
    """
    n, area = len(positions[0]), view.area.adjusted(*(np.array([-1, -1, 1, 1]) * reach * NEAREST))
    camera = (
        Vector(view.target),
        Vector(view.sides * view.periodic),
        tuple(map(Vector, view.axes)),
        (view.distance, view.scale, view.centre.x(), view.centre.y()),
        (area.left(), area.right(), area.top(), area.bottom()),
    )
    (unsorted, projected), (keys, order) = np.empty((2, 3, n), np.float32), np.empty((2, n), np.intp)
    arrays, starts = Vector(map(np.ascontiguousarray, positions)), np.zeros(slabs + 1, np.int32)
    hidden = _sort(arrays, tree_map(np.float32, camera), (unsorted, keys), starts, (projected, order))
    return projected[:, hidden:], order[hidden:]


@jit
def _sort(positions: Vector, camera: Any, scratch: Any, starts: Buffer, out: Any) -> Any:
    """A counting sort. Returns the number of birds out of view, who come first."""
    target, periods, axes, (distance, scale, *centre), (left, right, top, bottom) = camera
    n, slabs, ((unsorted, keys), out) = (
        positions[0].shape[0],
        starts.shape[0] - 1,
        as_vectors((scratch, out), 3),
    )

    def project(position: Vector) -> Any:
        offset = position - target
        offset -= rint(offset * where(periods > 0, 1 / periods, 0)) * periods
        across, down, away = (dot(offset, axis) for axis in axes)
        depth = away * (1 / distance) + 1
        size = 1 / maximum(depth, 1 / NEAREST)
        x, y = Vector([across, down]) * (size * scale) + Vector(centre)
        seen = (depth > 1 / NEAREST) & (x > left) & (x < right) & (y > top) & (y < bottom)
        return Vector([x, y, size]), where(seen, i32(size * ((slabs - 1) / NEAREST) + 1), 0)

    map_lanes(project, (positions,), (unsorted, keys), 0, n, 8)
    for bird in for_loop(0, n):
        starts[keys[bird]] += 1
    counts_to_starts(starts, slabs + 1)
    for bird in for_loop(0, n):
        starts[keys[bird]] = (index := starts[keys[bird]]) + 1
        set_item(out, index, (get_item(unsorted, bird), bird))
    return starts[0]
