"""The voter rule: a bird copies one other, and takes no mean."""

import numpy as np

from vicsek_gui import rule


@rule
def voter(birds):
    """A bird takes the heading of one neighbour, picked at random. That may be itself."""
    others = birds.count - 1
    pick = (birds.random() * birds.count).astype(int)
    copies, wish = pick < others, birds.directions.copy()
    first_pair = np.cumsum(others) - others  # Pairs come in the order of their birds.
    wish[copies] = birds.neighbours.directions[(first_pair + pick)[copies]]
    return wish
