"""My rules. Edit this file and save it, and the flock follows at once.

Each array has a row for each bird, and a vector is a row [x, y], or [x, y, z] in space.

    birds.wish          where each would head by the built-in rules
    birds.count         how many birds it sees, itself included
    birds.ids, birds.positions, birds.directions, birds.random()
    birds.neighbours    a row for each pair: .bird, .ids, .offsets, .distances, .directions
    birds.memory[name]  what the rule of that name, with sets="memory", returned at the last step
    birds.total(values) adds up values of pairs for each bird
    birds.box, birds.step, birds.parameters, birds.flock.positions, birds.flock.directions
"""

import numpy as np

from vicsek_gui import rule


@rule(pull=(0, 2))  # A parameter, and its slider's range.
def leaders(birds, pull=0.5):
    """One bird in twenty is drawn to the middle of the box."""
    inward = birds.box / 2 - birds.positions
    inward /= np.linalg.norm(inward, axis=1, keepdims=True) + 1e-9
    return birds.wish + pull * (is_leader(birds) * birds.count)[:, None] * inward


@rule(sets="group")  # This colours birds. Others set "speed", "noise", "move", "memory" or a "measure".
def is_leader(birds):
    return birds.ids % 20 == 0
