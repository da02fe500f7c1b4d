"""Other ways to step the plain model. Each gives a function that takes so many steps."""

import ctypes

import numpy as np
from scipy.spatial import cKDTree


def scipy_recipe(simulation):
    """The usual Python program: a periodic KD-tree, and sparse row sums of exp(iθ)."""
    p, dice = simulation.parameters, np.random.default_rng(1)
    places, angles = simulation.positions, simulation.headings

    def run(steps):
        for _ in range(steps):
            tree = cKDTree(places, boxsize=p.box)
            near = tree.sparse_distance_matrix(tree, p.radius, output_type="coo_matrix")
            near.data = np.exp(1j * angles[near.col])
            sums = np.asarray(near.sum(axis=1)).ravel()
            angles[:] = np.angle(sums) + p.noise * dice.uniform(-np.pi, np.pi, p.n)
            places[:] = (places + p.speed * np.column_stack([np.cos(angles), np.sin(angles)])) % p.box

    return run


def c_program(path, simulation):
    """Hand our flock to the C program of docs/performance.md, as a shared library. Its box is whole."""
    library, p = ctypes.CDLL(path), simulation.parameters
    side = int(p.box)
    assert side == p.box
    arrays = {
        "pos": np.minimum(simulation.positions, side - 1e-3).astype(np.float32),
        "vel": np.column_stack([np.cos(simulation.headings), np.sin(simulation.headings)]).astype(np.float32),
        "near_nbr_cells": np.empty(4 * side * side, np.intc),
    }
    for name, array in arrays.items():
        ctypes.c_void_p.in_dll(library, name).value = array.ctypes.data
    for name, value in {"N": p.n, "N4": p.n // 4 * 4 + 4, "L": side, "N_cells": side * side}.items():
        ctypes.c_int.in_dll(library, name).value = value
    for name, value in {"eta": p.noise, "v0": p.speed, "inv_2L": 2 / side}.items():
        ctypes.c_float.in_dll(library, name).value = value
    library.sfmt_init_gen_rand(ctypes.byref(ctypes.c_char.in_dll(library, "sfmt")), 1)
    library.set_geometry()

    def run(steps, _kept_alive=arrays):
        library.integrate(steps, 1)

    return run


def all_pairs_with_soft_pull(simulation):
    """The usual NumPy program for a small flock, with the benchmark's rule on pairs."""
    p, dice = simulation.parameters, np.random.default_rng(1)
    places, angles = simulation.positions, simulation.headings

    def run(steps):
        for _ in range(steps):
            offsets = places - places[:, None]
            offsets -= p.box * np.rint(offsets / p.box)
            distances = np.linalg.norm(offsets, axis=2)
            near, headings = distances < p.radius, np.column_stack([np.cos(angles), np.sin(angles)])
            wish = near @ headings + (0.1 * offsets * (near / (0.1 + distances))[..., None]).sum(axis=1)
            angles[:] = np.arctan2(wish[:, 1], wish[:, 0]) + p.noise * dice.uniform(-np.pi, np.pi, p.n)
            places[:] = (places + p.speed * np.column_stack([np.cos(angles), np.sin(angles)])) % p.box

    return run
