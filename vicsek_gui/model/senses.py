"""Further rules on whom a bird notices, and how much. Arrays hold one entry for each pair of birds."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.elementary import cos_sin, turns_of
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.randomness import VARIETY, centred, random_words
from vicsek_gui.model.space import Vectors, length, wider_than

SOFTENING = 0.1


def radius_factors(ids: NDArray[np.uint32], p: Parameters, seed: int) -> NDArray[np.float32]:
    """R_i = R·(1 + spread·u_i), where each bird keeps its own u, uniform from −1 to 1."""
    return 1 + centred(random_words(seed, VARIETY, 0, ids)[0]) * (2 * p.radius_spread)


def in_view(heading: Vectors, toward: Vectors, p: Parameters) -> NDArray[np.bool_]:
    """angle(heading, r_j − r_i) ≤ view_angle / 2. A bird on the very same spot is seen."""
    return ~wider_than(heading, toward, p.view_angle / 2)


def inverse_distance(distance: NDArray[Any]) -> NDArray[Any]:
    """w = 1 / max(d, 0.1), here scaled so that the bird itself weighs 1.

    A bird's weights are afterwards scaled to add up to n, so that noise keeps its meaning.
    """
    return SOFTENING / np.maximum(distance, SOFTENING)


def plain_angles(headings: Vectors) -> NDArray[np.float64]:
    """Headings as numbers from 0 up to 1 turn: what arithmetic averaging adds up."""
    return turns_of(*headings.astype(np.float64))


def arithmetic_alignment(alignment: Vectors, mean_turns: NDArray[np.float64]) -> Vectors:
    """A turned to θ = Σθ_j / n, with each θ_j in [0, 2π). This favours θ = π.

    A keeps its length, but never shrinks to nothing, which would lose the direction.
    """
    return np.array(cos_sin(mean_turns)) * np.maximum(length(alignment), 1e-6)
