"""One step of the plain model, and the known ways to get it wrong."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.model.all_pairs import assert_step_matches, neighbours, offsets, turn_between
from vicsek_gui import Parameters, Simulation

both_searches = pytest.mark.parametrize("search", ["kdtree", "grid"])


def headings_after_step(search, positions, degrees, **values):
    p = Parameters(**{"n": len(degrees), "box": 10, "noise": 0} | values)
    sim = Simulation(p, positions=positions, headings=np.radians(degrees), search=search)
    sim.run(1)
    return sim.headings


@both_searches
@given(
    seed=st.integers(0, 2**63 - 1),
    n=st.integers(1, 70),
    box=st.floats(0.5, 30),
    box_height=st.none() | st.floats(0.5, 30),
    radius=st.floats(0, 8),
    speed=st.floats(0, 40),
    attraction=st.just(0) | st.floats(0, 3),
    update=st.sampled_from(["forward", "backward"]),
    noise_type=st.sampled_from(["angular", "gaussian", "vectorial", "hybrid"]),
)
def test_a_step_without_noise_equals_all_pairs(search, seed, **values):
    assert_step_matches(Simulation(Parameters(noise=0, **values), seed, search=search))


@both_searches
@pytest.mark.parametrize("height", [10, 3, 37])
@pytest.mark.parametrize("share", [0.01, 0.33, 0.34, 0.5, 0.51, 0.71, 2])
def test_each_neighbour_counts_once_however_few_the_cells(search, share, height):
    p = Parameters(n=150, box=10, box_height=height, radius=10 * share, noise=0, attraction=0.5)
    assert_step_matches(Simulation(p, search=search))


@both_searches
def test_shifting_every_bird_across_the_edge_changes_no_heading(search):
    start = Simulation(Parameters(n=200, box=10))
    degrees = np.degrees(start.headings)
    plain = headings_after_step(search, start.positions, degrees, attraction=1)
    shifted = headings_after_step(search, start.positions + np.array([3.75, -16.25]), degrees, attraction=1)
    assert turn_between(plain, shifted).max() == 0


@both_searches
def test_positions_stay_in_the_box(search):
    positions = [[-1e-17, 10], [10 - 1e-15, -10], [1e12, -1e300]]
    sim = Simulation(Parameters(n=3, box=10, speed=37), positions=positions, search=search)
    for change in [{}, {}, {"box": 0.3}, {"speed": 1e300}, {}]:
        sim.change(**change)
        assert ((sim.positions >= 0) & (sim.positions < sim.parameters.box)).all()
        sim.run(1)


@both_searches
@pytest.mark.parametrize("radius", [0, 1])
def test_a_lone_bird_keeps_its_heading(search, radius):
    sim = Simulation(Parameters(n=1, radius=radius, noise=0, attraction=1), headings=[2.0], search=search)
    sim.run(300)
    assert sim.headings[0] == pytest.approx(2.0, abs=3e-7)


@both_searches
@pytest.mark.parametrize(
    ("before", "after"),
    [([0, 90], [45, 45]), ([350, 10], [0, 0]), ([179, -179], [180, 180]), ([30, 210], [30, 210])],
)
def test_two_birds_on_one_spot_average_as_vectors(search, before, after):
    headings = headings_after_step(search, [[5, 5], [5, 5]], before, attraction=1)
    assert turn_between(headings, np.radians(after)).max() < 1e-6


@both_searches
def test_birds_exactly_a_radius_apart_are_not_neighbours(search):
    headings = headings_after_step(search, [[x, 3] for x in range(10)], np.arange(10) * 10)
    assert np.degrees(headings) == pytest.approx(np.arange(10) * 10, abs=1e-4)


@both_searches
def test_balanced_neighbours_pull_nowhere(search):
    headings = headings_after_step(search, [[5, 5], [4.3, 5], [5.7, 5]], [90] * 3, attraction=1)
    assert np.degrees(headings) == pytest.approx([90, 45, 135], abs=1e-4)


@both_searches
def test_permuting_the_birds_permutes_the_step(search):
    start = Simulation(Parameters(n=200, box=10))
    positions, degrees, order = (
        start.positions,
        np.degrees(start.headings),
        np.random.default_rng(1).permutation(200),
    )
    plain = headings_after_step(search, positions, degrees, attraction=0.3)
    assert (
        headings_after_step(search, positions[order], degrees[order], attraction=0.3) == plain[order]
    ).all()


def test_a_million_neighbours_do_not_overflow():
    sim = Simulation(Parameters(n=1_000_000, box=1, radius=10, noise=0, start="aligned"))
    assert sim.run(1)[0] == 1
    assert (sim.headings == 0).all()
    assert (sim.snapshot().neighbours == 1_000_000).all()


@both_searches
@pytest.mark.parametrize("values", [{"box": 1, "radius": 10}, {"box": 10_000, "radius": 1e-4}])
def test_memory_does_not_grow_with_pairs_or_cells(search, values):
    def peak(n):
        sim = Simulation(Parameters(n=n, **values), search=search)
        tracemalloc.start()
        sim.run(1)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    Simulation(Parameters(n=1000, **values), search=search).run(1)  # Loads the compiled code.
    assert peak(3000) < peak(1000) * 3.3 < 200e6


@both_searches
@pytest.mark.parametrize("boundary", ["periodic", "walls"])
def test_the_distance_measures_equal_all_pairs(search, boundary):
    sim = Simulation(Parameters(n=60, box=9, box_height=6, boundary=boundary), search=search)
    sim.run(20)
    p, positions = sim.parameters, sim.positions
    distances = np.array([np.linalg.norm(offsets(p, positions, i), axis=1) for i in range(p.n)])
    near = np.array([neighbours(p, positions, sim.directions, i) for i in range(p.n)]) & ~np.eye(
        p.n, dtype=bool
    )
    means = [row[mask].mean() for row, mask in zip(distances, near, strict=True) if mask.any()]
    assert sim.measure("neighbour_distance") == pytest.approx(np.mean(means), rel=1e-8)
    assert sim.measure("pair_distance") == pytest.approx(distances.sum() / (p.n * (p.n - 1)), rel=1e-8)
    assert sim.measure("order") == pytest.approx(abs(np.exp(1j * sim.headings).mean()), abs=1e-6)


def test_the_sampled_pair_distance_of_a_uniform_flock_is_the_exact_one():
    exact = (np.sqrt(2) + np.arcsinh(1)) / 6
    assert Simulation(Parameters(n=20_000, box=1)).measure("pair_distance") == pytest.approx(exact, abs=0.002)


def test_distances_of_a_lone_bird_are_nan():
    sim = Simulation(Parameters(n=1))
    assert np.isnan([sim.measure("neighbour_distance"), sim.measure("pair_distance")]).all()
