"""The model without noise, bird by bird in float64, written from the equations and sharing no code."""

import numpy as np


def offsets(p, positions, i):
    between = positions - positions[i]
    if p.boundary == "periodic":
        sides = np.array([p.box, p.height])
        between -= sides * np.round(between / sides)
    return between[:, 0] + 1j * between[:, 1]


def unit(z):
    return z / abs(z) if abs(z) > 1e-9 else 0


def neighbours(p, positions, headings, i, radius_factors=None):
    between = offsets(p, positions, i)
    near = abs(between) < p.radius * (1 if radius_factors is None else radius_factors[i])
    if p.nearest:
        near = np.isin(np.arange(p.n), np.argsort(abs(between))[: p.nearest + 1])
    near &= abs(np.angle(between * np.exp(-1j * headings[i]))) <= p.view_angle / 2
    near[i] = True
    return near


def step(p, positions, headings, radius_factors=None):
    """The new positions (not wrapped) and headings, and how sensitive each heading is to rounding."""
    vectors = np.exp(1j * headings)
    new, speeds, sensitivity = np.empty(p.n, complex), np.empty(p.n), np.empty(p.n)
    for i in range(p.n):
        between, near = offsets(p, positions, i), neighbours(p, positions, headings, i, radius_factors)
        weights = 1 / np.maximum(abs(between[near]), 0.1) if p.weighting != "equal" else np.ones(near.sum())
        alignment = np.average(vectors[near], weights=weights) * near.sum()
        if p.averaging == "arithmetic":
            alignment = abs(alignment) * np.exp(
                1j * np.average(headings[near] % (2 * np.pi), weights=weights)
            )
        wish = alignment + abs(alignment) * p.attraction * unit(between[near].sum())
        wish -= abs(alignment) * p.repulsion * unit(between[abs(between) < p.repulsion_radius].sum())
        turn = np.clip(np.angle(wish / vectors[i]), -p.max_turn, p.max_turn) if abs(wish) > 1e-9 else 0
        new[i] = vectors[i] * np.exp(1j * turn)
        speeds[i] = p.speed * (1 - p.hesitation * (1 - abs(alignment) / near.sum()))
        sensitivity[i] = near.sum() * (1 + p.attraction + p.repulsion) / max(abs(wish), 1e-9)
    move = speeds * (vectors if p.update == "backward" else new) + p.wind * np.exp(1j * p.wind_angle)
    return positions + np.column_stack([move.real, move.imag]), np.angle(new), np.maximum(sensitivity, 1)


def turn_between(a, b):
    return abs(np.angle(np.exp(1j * (np.asarray(a) - b))))


def assert_step_matches(sim, radius_factors=None):
    p = sim.parameters
    positions, headings, sensitivity = step(p, sim.positions, sim.headings, radius_factors)
    sim.run(1)
    tolerance = 1e-6 * sensitivity
    assert (turn_between(sim.headings, headings) < tolerance).all()
    apart = sim.positions - positions
    if p.boundary == "periodic":
        apart -= [p.box, p.height] * np.round(apart / [p.box, p.height])
    assert (np.hypot(*apart.T) < tolerance * p.speed + 1e-9 * max(p.box, p.height)).all()
