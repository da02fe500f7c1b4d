"""The general neighbour search: SciPy's KD-tree. It proposes pairs; `neighbours` judges them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.grid import PAIRS_AT_ONCE, Indices
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.space import Places, tick_size


def _tree(points: NDArray[np.float64], p: Parameters) -> Any:
    from scipy.spatial import cKDTree  # A third of a second that grid-only runs need not wait.

    box = (p.box, p.height) if p.boundary == "periodic" else None
    return cKDTree(points, boxsize=box, balanced_tree=False, compact_nodes=False)


def tree_candidates(
    places: Places, p: Parameters, radius: float, birds: Indices
) -> Iterator[tuple[Indices, Indices]]:
    """Pairs (bird, other) that include all within the radius, a bounded number at a time."""
    points = (places * tick_size(p)).T
    everyone = _tree(points, p)
    radius = radius * (1 + 1e-5) + 1e-12 * float(abs(points).max())
    if len(birds) == p.n:
        birds = everyone.indices  # Birds that are near in the tree make compact chunks.
    most = max(8 * PAIRS_AT_ONCE, p.n)
    size = most // p.n  # Safe even if all birds are within reach of each other.
    while len(birds):
        chunk = birds[:size]
        some = _tree(points[chunk], p)
        if len(chunk) * p.n > 4 * most and some.count_neighbors(everyone, radius) > most:
            size = len(chunk) // 2
            continue
        pairs = some.sparse_distance_matrix(everyone, radius, output_type="ndarray")
        yield chunk[pairs["i"]], pairs["j"]
        birds, size = birds[size:], max(1, min(8 * size, size * most // (2 * len(pairs))))


def tree_nearest(places: Places, p: Parameters, k: int, birds: Indices) -> Iterator[tuple[Indices, Indices]]:
    """Chunks of birds, each with a row of the k birds nearest to it, itself most likely among them."""
    points = (places * tick_size(p)).T
    everyone = _tree(points, p)
    size = max(1, PAIRS_AT_ONCE // k)
    for start in range(0, len(birds), size):
        chunk = birds[start : start + size]
        yield chunk, everyone.query(points[chunk], k)[1].reshape(len(chunk), k)
