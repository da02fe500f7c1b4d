"""Neighbours without a radius: those whose Voronoi cells touch, which are the Delaunay triangles' edges."""

import itertools

import numpy as np
import scipy

from vicsek_gui import rule


@rule
def voronoi(birds):
    """A bird aligns with those whose cells touch its own, however far away they are."""
    flock, p = birds.flock, birds.parameters
    shifts = itertools.product([0, -1, 1] if p.boundary == "periodic" else [0], repeat=p.dimensions)
    points = np.concatenate([flock.positions + birds.box * shift for shift in shifts])
    starts, others = scipy.spatial.Delaunay(points).vertex_neighbor_vertices
    links = scipy.sparse.csr_array((np.ones(len(others)), others % p.n, starts), (len(points), p.n))
    return birds.directions + links[birds.ids] @ flock.directions
