"""Cells and boxes against the KD-tree, on flocks made to trip them."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vicsek_gui import Parameters, Simulation

SENSES = [
    {},
    {"view_angle": 3},
    {"weighting": "inverse_distance", "averaging": "arithmetic"},
    {"radius_spread": 1},
    {"repulsion": 1, "repulsion_radius": 0.1},
    {"nearest": 1},
    {"nearest": 20, "repulsion": 1, "view_angle": 4},
    {"clear_view": 1, "seek_upwash": 1, "wingspan": 0.05},
    {"nearest": 7, "repulsion": 1, "repulsion_radius": 0.02},
]


def assert_alike(p, positions, steps=1):
    sims = [Simulation(p, positions=positions, search=search) for search in ("grid", "kdtree")]
    assert (sims[0].run(steps) == sims[1].run(steps)).all()
    assert (sims[0].snapshot().neighbours == sims[1].snapshot().neighbours).all()
    assert sims[0].fingerprint == sims[1].fingerprint


def awkward_flock(seed, clump, strays, senses, n, **values):
    """A clump round a corner of the box, and some birds anywhere."""
    p, random = Parameters(n=n, box=1, **senses, **values), np.random.default_rng(seed)
    positions = (random.random((n, p.dimensions)) - 0.5) * clump * p.sides
    positions[: n // 20] = random.normal(size=(n // 20, p.dimensions)) * strays
    assert_alike(p, positions % p.sides if p.boundary == "walls" else positions)


AWKWARD = {
    "seed": st.integers(0, 1000),
    "clump": st.sampled_from([1, 0.3, 0.02, 0, 7]),
    "strays": st.sampled_from([1, 300, 1e5]),
    "n": st.sampled_from([750, 750, 1, 9, 33, 130]),
    "box_height": st.floats(0.3, 3) | st.sampled_from([1, 2]),
    "radius": st.floats(0.01, 0.8) | st.floats(0.01, 0.17) | st.sampled_from([0, 0.25, 0.5, 5]),
    "attraction": st.sampled_from([0, 1]),
    "boundary": st.sampled_from(["periodic", "walls", "open"]),
}


@settings(max_examples=40)
@given(senses=st.sampled_from(SENSES), **AWKWARD)
def test_awkward_flocks_give_the_same_bits_by_the_grid_as_by_the_tree(**values):
    awkward_flock(**values)


@pytest.mark.long
@settings(max_examples=1500)
@given(
    senses=st.sampled_from(
        SENSES + [each | {"dimensions": 3} for each in SENSES[:2] + SENSES[3:7] + SENSES[8:]]
    ),
    **AWKWARD,
)
def test_many_more_awkward_flocks_in_the_plane_and_in_space(**values):
    awkward_flock(**values)


@pytest.mark.parametrize("boundary", ["periodic", "open"])
@pytest.mark.parametrize("values", [{}, {"box_height": 80, "view_angle": 4}, {"radius_spread": 1e-4}])
def test_pairs_a_hair_within_and_beyond_the_radius_are_told_apart(boundary, values):
    random = np.random.default_rng(1)
    first, way = random.random((1500, 2)) * 40, np.exp(2j * np.pi * random.random(1500))
    second = first + np.column_stack([way.real, way.imag]) * (1 + random.normal(size=(1500, 1)) * 2e-4)
    assert_alike(Parameters(n=3000, box=40, boundary=boundary, **values), np.vstack([first, second]))


@pytest.mark.parametrize("search", ["grid", "kdtree"])
@pytest.mark.parametrize("nearest", [1, 5, 13, 21])
def test_of_birds_equally_near_the_lower_ids_are_the_neighbours(search, nearest):
    random = np.random.default_rng(1)
    lattice = random.permutation(np.indices((16, 16)).reshape(2, -1).T)
    p = Parameters(n=256, box=16, nearest=nearest, noise=0)
    sim = Simulation(p, positions=lattice, search=search)
    apart = (lattice[:, None] - lattice + 8) % 16 - 8
    chosen = np.argsort((apart**2).sum(axis=2), kind="stable")[:, : nearest + 1]
    expected = sim.directions[chosen].sum(axis=1)
    sim.run(1)
    assert sim.directions == pytest.approx(expected / np.hypot(*expected.T)[:, None], abs=1e-5)


@pytest.mark.parametrize("view", [{}, {"view_angle": 2}])
@pytest.mark.parametrize("reach", [0.3, 1, 1.000001, 3])
def test_birds_repel_whether_or_not_they_are_among_the_nearest_or_in_view(reach, view):
    p = Parameters(n=256, box=16, nearest=3, repulsion=1, repulsion_radius=reach, **view)
    assert_alike(p, np.indices((16, 16)).reshape(2, -1).T, steps=20)


@pytest.mark.parametrize("search", ["grid", "kdtree"])
def test_on_one_spot_a_bird_counts_itself_and_then_the_lowest_ids(search):
    p = Parameters(n=40, nearest=1, noise=0)
    sim = Simulation(p, positions=np.ones((40, 2)), headings=np.arange(40) / 20, search=search)
    sim.run(1)
    assert sim.headings == pytest.approx([1 / 40, *(np.arange(1, 40) / 40)], abs=1e-6)


@pytest.mark.parametrize("senses", SENSES[1:], ids=lambda senses: " ".join(senses))
def test_memory_grows_with_the_birds_and_not_with_the_pairs_of_a_collapsed_flock(senses):
    def peak(n):
        tracemalloc.start()
        Simulation(Parameters(n=n, box=0.1, **senses), threads=1).run(1)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    Simulation(Parameters(n=2000, box=0.1, **senses)).run(1)  # Loads the compiled code.
    assert peak(2000) < 2000 * 250
