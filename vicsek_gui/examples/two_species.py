"""A chase that never ends: Fruchart, Hanai, Littlewood and Vitelli, Nature 592, 363 (2021)."""

import numpy as np

from vicsek_gui import rule


@rule(follow=(-1, 1), avoid=(-1, 1))
def two_species(birds, follow=0.2, avoid=0.2):
    """Each aligns with its own kind. The first follows the second's heading, which avoids the first's."""
    others = birds.neighbours
    mine, theirs = species(birds)[others.bird], others.ids % 2
    weight = np.where(mine == theirs, 1, np.where(mine == 0, follow, -avoid))
    return birds.directions + birds.total(weight[:, None] * others.directions)


@rule(sets="group")
def species(birds):
    return birds.ids % 2
