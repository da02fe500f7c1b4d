"""A round arena in the middle of the box, which no bird leaves. In space it is a ball."""

import numpy as np

from vicsek_gui import rule


@rule
def shun_rim(birds):
    """Near the rim, a wish to fly outward is mirrored."""
    out = (birds.positions - birds.box / 2) / (birds.box.min() / 2)
    outward = np.maximum((birds.wish * out).sum(axis=1), 0) * (np.linalg.norm(out, axis=1) > 0.96)
    return birds.wish - 2 * outward[:, None] * out


@rule(sets="move")
def arena(birds):
    """A move that would end outside ends at the nearest point of the rim."""
    end, rim = birds.positions + birds.move - birds.box / 2, 0.49 * birds.box.min()
    return birds.move - end * (1 - rim / np.maximum(np.linalg.norm(end, axis=1, keepdims=True), rim))
