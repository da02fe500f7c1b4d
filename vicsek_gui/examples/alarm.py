"""An alarm that spreads from bird to bird. Each must calm down before it can be alarmed again."""

import numpy as np

from vicsek_gui import rule


@rule(sets="memory", start=lambda birds: birds.ids < 3, contagion=(0, 1), false_alarms=(0, 1e-4))
def alarm(birds, contagion=0.08, false_alarms=2e-6):
    """It jumps to 1, by chance for each alarmed neighbour or for no reason, and then fades."""
    own, near = birds.memory["alarm"], birds.total(birds.neighbours.memory["alarm"] > 0.5)
    caught = (own < 0.05) & (birds.random() < contagion * near + false_alarms)
    return np.where(caught, 1, 0.95 * own)


@rule(sets="measure")
def alarmed(birds):
    """The share of birds that are alarmed."""
    return (birds.memory["alarm"] > 0.5).mean()
