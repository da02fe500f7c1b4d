"""Active Brownian particles: soft discs of diameter R that never align, and yet gather into a dense phase."""

import numpy as np

from vicsek_gui import rule


@rule
def keep_heading(birds):
    """Only the noise turns a disc."""
    return birds.directions


@rule(sets="move", stiffness=(0, 0.3))
def soft_discs(birds, stiffness=0.3):
    """Discs that overlap are pushed apart, by this share of the overlap at each step."""
    others = birds.neighbours
    overlap = np.maximum(birds.parameters.radius - others.distances, 0)
    push = stiffness * overlap / np.maximum(others.distances, 1e-12)
    return birds.move - birds.total(push[:, None] * others.offsets)
