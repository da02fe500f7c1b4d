"""The examples that remember, move or choose their neighbours, each against a sum or a known behaviour."""

import itertools

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from vicsek_gui import Parameters, Simulation, load
from vicsek_gui.scenarios.user_rules import example_files, rules_from


def flock(example, seed=1, **values):
    return Simulation(Parameters(rules=rules_from(example), **{"noise": 0} | values), seed, search="kdtree")


def offsets(sim):
    """From each bird to each, the short way round a square box."""
    box = sim.parameters.box
    return (sim.positions - sim.positions[:, None] + box / 2) % box - box / 2


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


@pytest.mark.parametrize("name", example_files())
def test_each_is_short_is_a_preset_and_works_in_space(name):
    assert len(example_files()[name].read_text("utf-8").splitlines()) <= 20
    assert load(name, n=30).parameters.rules == rules_from(name)
    assert np.isfinite(flock(name, n=30, box=3, dimensions=3).run(3)).all()


def test_among_still_birds_an_alarm_crosses_one_link_a_step():
    sim = flock("alarm", n=300, box=10, speed=0, contagion=1, false_alarms=0)
    links = np.linalg.norm(offsets(sim), axis=2) < 1
    hops = shortest_path(links, unweighted=True, indices=[0, 1, 2]).min(axis=0)
    sim.run(5)
    assert sim.memory["alarm"] == pytest.approx(np.where(hops <= 5, 0.95 ** (5 - hops.clip(0, 5)), 0))
    assert 0.1 < sim.measure("alarmed") == (hops <= 5).mean() < 1


def test_soft_discs_are_pushed_apart_and_keep_their_headings():
    sim = flock("active-brownian", n=60, box=6, speed=0.03)
    start, headings, apart = sim.unwrapped, sim.directions, offsets(sim)
    distances = np.linalg.norm(apart, axis=2, keepdims=True) + np.eye(60)[..., None]
    pushes = -0.3 * ((1 - distances).clip(0) * apart / distances).sum(axis=1)
    sim.run(1)
    assert sim.directions == pytest.approx(headings, abs=1e-6)
    assert sim.unwrapped - start == pytest.approx(0.03 * headings + pushes, abs=1e-6)


@pytest.mark.long
def test_persistent_discs_separate_into_two_phases_and_noisy_ones_do_not():
    def spread_of_density(noise):
        (sim := load("active-brownian", noise=noise)).run(5000)
        counts = np.histogram2d(*sim.positions.T, bins=8, range=[(0, 46)] * 2)[0]
        return np.percentile(counts, [10, 90]) / counts.mean()

    (gas, dense), (low, high) = spread_of_density("0.012 rad"), spread_of_density("0.3 rad")
    assert gas < 0.65 and dense > 1.3 and low > 0.85 and high < 1.15


@pytest.mark.parametrize("dimensions", [2, 3])
def test_no_bird_leaves_the_arena(dimensions):
    sim = flock("arena", n=100, box=10, speed=2, wind=3, noise=0.5, dimensions=dimensions)
    for _ in range(30):
        sim.run(1)
        assert 4.8 < np.linalg.norm(sim.unwrapped - 5, axis=1).max() < 4.9 + 1e-8


def test_a_voter_copies_one_neighbour():
    sim = flock("voter", n=200, box=8)
    near, old = np.linalg.norm(offsets(sim), axis=2) < 1, sim.directions
    sim.run(1)
    copied = np.linalg.norm(sim.directions[:, None] - old, axis=2).argmin(axis=1)
    assert sim.directions == pytest.approx(old[copied], abs=1e-6) and near[range(200), copied].all()
    assert (copied == range(200)).mean() == pytest.approx((1 / near.sum(axis=1)).mean(), abs=0.06)


@pytest.mark.long
def test_voters_who_see_everybody_lose_diversity_as_in_the_wright_fisher_model():
    def differing(seed):
        (sim := flock("voter", seed, n=10, box=1)).run(5)
        return (np.linalg.norm(sim.directions - sim.directions[:, None], axis=2) > 1e-4).mean()

    assert np.mean([differing(seed) for seed in range(60)]) == pytest.approx(0.9**6, abs=0.06)


def test_voronoi_neighbours_are_those_of_empty_circumcircles():
    sim = flock("voronoi", n=30, box=10)
    apart, old = offsets(sim), sim.directions
    sim.run(1)
    for bird in range(0, 30, 3):
        others, neighbours = apart[bird], {bird}
        for pair in map(list, itertools.combinations(set(range(30)) - {bird}, 2)):
            centre = np.linalg.solve(2 * others[pair], (others[pair] ** 2).sum(axis=1))
            nearest = np.linalg.norm((others - centre + 5) % 10 - 5, axis=1).min()
            neighbours |= set(pair) if nearest > np.linalg.norm(centre) - 1e-9 else set()
        assert sim.directions[bird] == pytest.approx(unit(old[list(neighbours)].sum(axis=0)), abs=1e-5)


def test_the_three_zones_bird_by_bird():
    sim = flock("three-zones", n=40, box=14, radius=5, align_within=2)
    apart, old = offsets(sim), sim.directions
    sim.run(1)
    for bird, others in enumerate(apart):
        distance = np.where(np.arange(40) == bird, np.inf, np.linalg.norm(others, axis=1))
        close, middle, far = (np.digitize(distance, [1, 2, 5]) == zone for zone in range(3))
        wish = unit(unit(others[far]).sum(axis=0)) if far.any() else 0
        wish += unit(old[bird] + old[middle].sum(axis=0)) * middle.any()
        wish = -unit(others[close]).sum(axis=0) if close.any() else wish
        assert sim.directions[bird] == pytest.approx(unit(wish), abs=1e-5)


@pytest.mark.long
@pytest.mark.parametrize(
    ("zone", "ordered", "rotating"), [(1, False, False), (5, False, True), (15, True, False)]
)
def test_three_zones_give_a_swarm_a_torus_and_a_parallel_flock(zone, ordered, rotating):
    (sim := load("three-zones", align_within=zone)).run(700)
    for value, high in ((sim.order, ordered), (sim.measure("rotation"), rotating)):
        assert value > 0.75 if high else value < 0.3
    assert sim.measure("clusters") == 1
