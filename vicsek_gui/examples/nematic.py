"""Rods that cannot tell head from tail: Ginelli, Peruani, Bär and Chaté, PRL 104, 184502 (2010)."""

import numpy as np

from vicsek_gui import rule


@rule
def nematic(birds):
    """A bird aligns with each neighbour's line of flight, whichever way along it is nearer."""
    others = birds.neighbours
    agreement = sum(birds.directions.T.take(others.bird, axis=1) * others.directions.T)
    return birds.directions + birds.total(np.sign(agreement)[:, None] * others.directions)
