"""Clusters. Two birds are linked when nearer than R, whatever other rules are on; a lone bird is a cluster.

For their sizes in this model see Huepe and Aldana, Phys. Rev. Lett. 92, 168701 (2004).
"""

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.measures.links import cluster_labels
from vicsek_gui.model.measures.points import Points
from vicsek_gui.model.state import State


def clusters(state: State) -> float:
    """The number of connected parts of the graph that has a link wherever |r_i − r_j| < R.

    >>> from vicsek_gui import Parameters, Simulation
    >>> chain_and_stray = Simulation(Parameters(n=4), positions=[[1, 1], [1.9, 1], [2.8, 1], [9, 9]])
    >>> chain_and_stray.measure("clusters"), chain_and_stray.measure("largest_cluster")
    (2.0, 0.75)
    """
    return float(len(_sizes(state)))


def largest_cluster(state: State) -> float:
    """max(s) / N, over the clusters' sizes s. See `clusters` for an example."""
    return int(_sizes(state).max()) / state.parameters.n


def cluster_sizes(state: State) -> Points:
    """Each size s that occurs, rising, and the number of clusters of s birds. Both have shape (sizes,).

    >>> from vicsek_gui import Parameters, Simulation
    >>> Simulation(Parameters(n=4), positions=[[1, 1], [1.9, 1], [5, 5], [9, 9]]).curve("cluster_sizes")
    (array([1., 2.]), array([2., 1.]))
    """
    sizes, counts = np.unique(_sizes(state), return_counts=True)
    return sizes.astype(float), counts.astype(float)


def _sizes(state: State) -> NDArray[np.intp]:
    sizes = np.bincount(cluster_labels(state))
    return sizes[sizes > 0]
