"""The model in float64, written from the equations and sharing no code.

`step` has every rule but no noise, bird by bird. `flights` has the plain model with noise, for statistics.
Points and directions are arrays whose last axis has two parts in the plane, and three in space.
"""

from itertools import islice

import numpy as np
from numpy.linalg import norm

BESIDE = 0.5 + np.pi / 8


def shortest(p, between):
    sides = np.array(p.sides[: between.shape[-1]])
    return between - sides * np.round(between / sides) if p.boundary == "periodic" else between


def offsets(p, positions, i):
    return shortest(p, positions - positions[i])


def unit(vector):
    return vector / norm(vector) if norm(vector) > 1e-9 else 0 * vector


def level(p, x, y):
    return np.array([x, y, 0][: p.dimensions], float)


def left_of(vector):
    return np.array([-vector[1], vector[0]])


def neighbours(p, positions, directions, i, radius_factors=None):
    between = offsets(p, positions, i)
    distances = norm(between, axis=1)
    near = distances < p.radius * (1 if radius_factors is None else radius_factors[i])
    if p.nearest:
        near = np.isin(np.arange(p.n), np.argsort(distances, kind="stable")[: p.nearest + 1])
    if p.view_angle < 2 * np.pi:
        near &= between @ directions[i] >= distances * np.cos(p.view_angle / 2)
    near[i] = True
    return near


def alignment_of(p, between, directions):
    weights = np.ones(len(between)) if p.weighting == "equal" else 1 / np.maximum(norm(between, axis=1), 0.1)
    alignment = np.average(directions, axis=0, weights=weights) * len(between)
    if p.averaging == "arithmetic":
        angle = np.average(np.arctan2(*directions.T[::-1]) % (2 * np.pi), weights=weights)
        return norm(alignment) * np.array([np.cos(angle), np.sin(angle)])
    return alignment


def wake(h):
    def f(x):
        return 0.5 * np.log(((x + 0.5) ** 2 + 0.1**2) / ((x - 0.5) ** 2 + 0.1**2))

    return f(h - np.pi / 8) - f(h + np.pi / 8)


def those_ahead(p, between, alignment):
    """How far ahead and how far to the left they are, in wingspans."""
    along, aside = (between @ axis / p.wingspan for axis in (unit(alignment), left_of(unit(alignment))))
    return along[along > 0], aside[along > 0]


def upwash(p, positions, directions, radius_factors=None):
    """For each bird."""
    felt = []
    for i in range(p.n):
        near = neighbours(p, positions, directions, i, radius_factors)
        between = offsets(p, positions, i)[near]
        felt.append(wake(-those_ahead(p, between, alignment_of(p, between, directions[near]))[1]).sum())
    return np.array(felt) / wake(np.linspace(0.8, 1, 20_001)).max()


def formation(p, between, alignment):
    """What the wakes add to the wish, and the factor on the speed."""
    along, aside = those_ahead(p, between, alignment)
    if not len(along):
        return 0, 1
    slope = (wake(1e-6 - aside).sum() - wake(-1e-6 - aside).sum()) / 2e-6
    move = min(aside.max() + BESIDE, aside.min() - BESIDE, key=abs)
    urge = p.seek_upwash * slope / np.hypot(1, slope) + p.clear_view * np.clip(move, -1, 1)
    return urge * left_of(alignment), 1 + 0.2 * np.clip(along.min() - 0.8, -1, 1)


def surroundings(p, position, heading, predators):
    """What predators, obstacles and the roost add to the wish, for each neighbour."""
    push = np.zeros(p.dimensions)
    for predator in predators:
        away = shortest(p, position - predator[: p.dimensions])
        push += 4 * max(1 - norm(away) / p.fear_radius, 0) * unit(away)
    for *centre, radius in p.obstacles:
        away = shortest(p, position[:2] - centre)
        outward, closeness = unit(away), max(1 - (norm(away) - radius) / (radius / 2 + 5 * p.speed), 0)
        around = left_of(outward) * np.sign(heading[:2] @ left_of(outward))
        push[:2] += closeness * max(-heading[:2] @ outward, 0) * (outward + around)
    home = 1 - 2 * position / p.sides
    return push + p.roost * max(norm(home) - 0.5, 0) * unit(home / p.sides)


def turned(p, heading, wish):
    if not unit(wish).any():
        return heading
    if p.max_turn == np.pi or unit(wish) @ heading >= np.cos(p.max_turn):
        return unit(wish)
    return np.cos(p.max_turn) * heading + np.sin(p.max_turn) * unit(wish - (wish @ heading) * heading)


def moved(p, position, heading, move):
    for *centre, radius in p.obstacles:
        away, flat = shortest(p, position[:2] - centre), move[:2]
        if (share := min(-away @ flat / (flat @ flat), 1)) > 0 and norm(away + share * flat) < radius:
            move = move - level(p, *(flat @ unit(away) * unit(away)))
    arrived = position + move
    if p.boundary == "walls":
        walls_met, beyond = np.divmod(arrived, p.sides)
        bounced = walls_met % 2 == 1
        arrived = np.where(bounced, p.sides - beyond, beyond)
        heading = np.where(bounced & (heading * move > 0), -heading, heading)
    blocked = any(norm(shortest(p, arrived[:2] - centre)) < radius for *centre, radius in p.obstacles)
    return position if blocked else arrived, heading


def step(p, positions, directions, radius_factors=None, predators=()):
    """The new positions (not wrapped) and directions, and how sensitive each direction is to rounding."""
    results, wind = [], p.wind * level(p, np.cos(p.wind_angle), np.sin(p.wind_angle))
    for i, (position, heading) in enumerate(zip(positions, directions, strict=True)):
        between, near = offsets(p, positions, i), neighbours(p, positions, directions, i, radius_factors)
        n, alignment = near.sum(), alignment_of(p, between[near], directions[near])
        too_near = norm(between, axis=1) < p.repulsion_radius
        pull = p.attraction * unit(between[near].sum(0)) - p.repulsion * unit(between[too_near].sum(0))
        wish = alignment + norm(alignment) * pull + n * surroundings(p, position, heading, predators)
        speed = p.speed * (1 - p.hesitation * (1 - norm(alignment) / n))
        sensitivity = n * (1 + p.attraction + p.repulsion) / max(norm(wish), 1e-9)
        if p.seek_upwash or p.clear_view:
            sideways, pace = formation(p, between[near], alignment)
            wish, speed = wish + sideways, speed * pace
            # An error in the frame moves the far birds' wakes, whose slope changes within a core of 0.1.
            sensitivity *= 1 + abs(between[near]).max() / p.wingspan * (1 + 10 * p.seek_upwash)
        new = turned(p, heading, wish)
        move = speed * (heading if p.update == "backward" else new) + wind
        results.append((*moved(p, position, new, move), max(sensitivity, 1)))
    return map(np.array, zip(*results, strict=True))


def chased(p, positions, predator):
    position, heading = np.split(predator, 2)
    heading = unit(heading + 0.15 * unit(min(shortest(p, positions - position), key=norm)))
    return moved(p, position, heading, p.predator_speed * heading)


def flights(p, runs, rng):
    """After each step of several flocks in a periodic box: the offsets of all pairs, and the directions."""
    shape = runs, p.n, p.dimensions

    def units(vectors):
        return vectors / np.maximum(norm(vectors, axis=-1, keepdims=True), 1e-300)

    def strayed(aim):
        if p.dimensions == 2:
            gaussian = p.noise_type == "gaussian"
            draw = rng.normal(0, 1 / np.sqrt(3), shape[:2]) if gaussian else rng.uniform(-1, 1, shape[:2])
            angle = np.arctan2(aim[..., 1], aim[..., 0]) + np.pi * p.noise * draw
            return np.stack([np.cos(angle), np.sin(angle)], axis=-1)
        assert p.noise_type != "gaussian"
        cos, aside = 1 - rng.uniform(0, 2 * p.noise, (runs, p.n, 1)), np.cross(aim, rng.normal(size=shape))
        return cos * aim + np.sqrt(1 - cos**2) * units(aside)

    positions, directions = rng.random(shape) * p.sides, units(rng.normal(size=shape))
    between = shortest(p, positions[:, None] - positions[:, :, None])
    while True:
        near = (np.einsum("rijk,rijk->rij", between, between) < p.radius**2).astype(float)
        alignment, centre = near @ directions, np.einsum("rij,rijk->rik", near, between)
        wish = alignment + p.attraction * norm(alignment, axis=-1, keepdims=True) * units(centre)
        blurred = units(wish + p.noise * near.sum(-1, keepdims=True) * units(rng.normal(size=shape)))
        beta = {"vectorial": np.inf, "hybrid": p.hybrid_angle}.get(p.noise_type, 0)
        alpha = np.arccos(np.clip((directions * units(alignment)).sum(-1, keepdims=True), -1, 1))
        new = np.where(alpha < beta, blurred, strayed(units(wish)))
        positions, directions = positions + p.speed * (directions if p.update == "backward" else new), new
        between = shortest(p, positions[:, None] - positions[:, :, None])
        yield between, directions


def mean_measure(p, name, runs, discard, steps):
    """The mean of `order`, `pair_distance` or `neighbour_distance` over `flights`, and its standard error."""
    others, values = ~np.eye(p.n, dtype=bool), []
    for between, directions in islice(flights(p, runs, np.random.default_rng(1)), discard, discard + steps):
        if name == "order":
            values.append(norm(directions.mean(1), axis=-1))
            continue
        distances = norm(between, axis=-1)
        counted = np.ma.masked_where(
            ~others | (distances >= (p.radius if name == "neighbour_distance" else np.inf)), distances
        )
        values.append(counted.mean(2).mean(1))
    means = np.mean(values, axis=0)
    return means.mean(), means.std(ddof=1) / np.sqrt(runs)


def turn_between(a, b):
    return abs(np.angle(np.exp(1j * (np.asarray(a) - b))))


def assert_step_matches(sim, radius_factors=None):
    p, before, predators = sim.parameters, sim.positions, sim.snapshot().predators
    positions, directions, sensitivity = step(p, before, sim.directions, radius_factors, predators)
    sim.run(1)
    tolerance, grain = 1e-6 * sensitivity, 1e-9 * max(p.sides)
    assert (norm(sim.directions - directions, axis=1) < tolerance).all()
    assert (norm(shortest(p, sim.positions - positions), axis=1) < tolerance * p.speed + grain).all()
    for old, new in zip(predators, sim.snapshot().predators, strict=True):
        position, heading = chased(p, before, old)
        assert norm(shortest(p, new[: p.dimensions] - position)) < 1e-6 * p.predator_speed + grain
        assert norm(new[p.dimensions :] - heading) < 1e-6
