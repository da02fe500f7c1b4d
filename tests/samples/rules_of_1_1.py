"""Rules as a user of version 1.1.0 wrote them. Like every sample, this file must not change."""

import numpy as np

from vicsek_gui import rule


@rule(pull=(0, 2))
def soft_pull(birds, pull=0.1):
    pairs = birds.neighbours
    return birds.wish + birds.total(pull * pairs.offsets / (0.1 + pairs.distances)[:, None])


@rule(sets="speed", delay=(0, 1))
def dawdle(birds, delay=0.5):
    return 1 - delay * birds.random() / np.sqrt(birds.count)


@rule(inertia=(0, 5))
def stubborn(birds, inertia=2.0):
    return birds.wish + inertia * birds.directions * (birds.random() < 0.5)[:, None]


@rule
def homeward(birds):
    return birds.wish + 0.05 * (birds.box / 2 - birds.positions) * (birds.step % 3)


@rule
def follow_first(birds):
    return birds.wish + 0.3 * birds.flock.directions[0]


@rule(sets="group")
def crowded(birds):
    return np.minimum(birds.count // 4, 5)
