"""Zones of repulsion, alignment and, out to R, attraction: Couzin et al., doi:10.1006/jtbi.2002.3065."""

import numpy as np

from vicsek_gui import rule


@rule(repel_within=(0, 3), align_within=(0, 17))
def three_zones(birds, repel_within=1, align_within=3):
    """A bird flees any in the first zone. With none there, it heeds the other two zones equally."""
    distance, toward = birds.neighbours.distances[:, None], unit(birds.neighbours.offsets)
    close, middle = distance < repel_within, distance < align_within
    align, attract = birds.total(middle * birds.neighbours.directions), birds.total(~middle * toward)
    social = unit(birds.directions + align) * (birds.total(middle) > 0) + unit(attract)
    return np.where(birds.total(close) > 0, -birds.total(close * toward), social)


def unit(vectors):
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-12)
