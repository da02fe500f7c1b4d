"""The air behind the birds, and the formations that come of it."""

import numpy as np
import pytest

from tests.model import all_pairs
from tests.model.all_pairs import BESIDE, assert_step_matches, left_of, unit
from vicsek_gui import Parameters, Simulation

both_searches = pytest.mark.parametrize("search", ["kdtree", "grid"])
BOTH = {"seek_upwash": 0.3, "clear_view": 0.2}
SKY = {"n": 13, "box": 8, "radius": 12, "noise": 0, "boundary": "open"}


def is_v(sim):
    """Birds b ± 0.3 apart sideways, one foremost, each arm trailing steadily, and two or more on each arm."""
    forward = unit(sim.directions.sum(axis=0))
    along, aside = (sim.positions @ axis / sim.parameters.wingspan for axis in (forward, left_of(forward)))
    along = along[aside.argsort()]
    tip, gains = along.argmax(), np.diff(along)
    evenly = (abs(np.diff(np.sort(aside)) - BESIDE) <= 0.3).all()
    return bool(evenly and 2 <= tip < len(along) - 2 and (gains[:tip] > 0).all() and (gains[tip:] < 0).all())


def eastward(positions, **values):
    p = Parameters(**SKY | {"n": len(positions)} | values)
    return Simulation(p, positions=positions, headings=np.zeros(p.n), search="kdtree")


def test_only_a_v_counts_as_one():
    places = np.arange(-3, 4)
    assert is_v(eastward(np.column_stack([-abs(places), places * BESIDE])))
    for along, apart in [
        (abs(places), BESIDE),
        (-abs(places - 2), BESIDE),
        (places % 2, BESIDE),
        (-abs(places), 1.3),
    ]:
        assert not is_v(eastward(np.column_stack([along, places * apart])))


@pytest.mark.parametrize(("aside", "felt"), [(0, -3.625), (0.91, 1.507), (-0.91, 1.507)])
def test_air_sinks_behind_a_wing_and_rises_beside_it(aside, felt):
    sim = eastward(np.array([[0, 0], [-1, aside]]) * 2.5, wingspan=2.5)
    assert sim.measure("upwash") == pytest.approx(felt / 1.507 / 2, abs=0.001)


@both_searches
@pytest.mark.parametrize(
    "values",
    [
        {"seek_upwash": 0.5},
        {"clear_view": 0.5},
        BOTH | {"wingspan": 0.3, "boundary": "open", "radius": 12},
        BOTH | {"wingspan": 4, "boundary": "walls", "speed": 0.6},
        BOTH | {"box_height": 1.5, "attraction": 0.3, "repulsion": 1, "update": "backward"},
        BOTH | {"view_angle": 2.5, "weighting": "inverse_distance", "radius_spread": 0.5, "max_turn": 0.3},
        BOTH | {"averaging": "arithmetic", "hesitation": 0.5, "wind": 0.2, "roost": 0.2},
        BOTH | {"nearest": 5, "predators": 1, "obstacles": [(4, 4, 1)]},
        BOTH | {"radius": 0},
    ],
    ids=range(9),
)
def test_a_step_and_the_upwash_equal_all_pairs(search, values):
    sim = Simulation(Parameters(**{"n": 40, "box": 9, "radius": 2.5, "noise": 0} | values), search=search)
    sim.run(2)
    sizes = sim.snapshot().sizes
    felt = all_pairs.upwash(sim.parameters, sim.positions, sim.directions, sizes)
    assert sim.measure("upwash") == pytest.approx(felt.mean(), abs=2e-5)
    assert sim.explain(7).air.upwash == pytest.approx(felt[7], abs=1e-4)
    assert_step_matches(sim, sizes)


def test_a_crowd_gives_the_same_bits_with_either_search():
    p = Parameters(n=700, box=1.5, wingspan=0.1, **BOTH)
    grid, tree = (Simulation(p, search=search) for search in ("grid", "kdtree"))
    assert grid.run(1) == tree.run(1)
    assert (grid.fingerprint, grid.measure("upwash")) == (tree.fingerprint, tree.measure("upwash"))


# Saved runs replay only while these hold. They must never change.
@both_searches
@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (SKY | {"clear_view": 0.2}, "d014687ab0d51f98"),
        (BOTH | {"n": 100, "radius": 3, "wingspan": 0.7}, "ca40c6b8ab63c76d"),
    ],
)
def test_fingerprints_stay_as_they_are(search, values, expected):
    sim = Simulation(Parameters(**values), search=search)
    sim.run(20)
    assert sim.fingerprint == expected


def flown(seed, **values):
    sim = Simulation(Parameters(**SKY | values), seed)
    sim.run(1500)
    return sim


def test_a_clear_view_gives_a_v_and_rising_air_alone_does_not():
    assert is_v(flown(1, clear_view=0.2))
    assert not is_v(flown(1, seek_upwash=0.2))


@pytest.mark.long
@pytest.mark.parametrize(
    ("values", "vs", "upwash"),
    [
        ({"clear_view": 1e-12}, 0, -0.24),  # Nothing but keeping station.
        ({"seek_upwash": 0.2}, 0, 0.56),
        ({"clear_view": 0.2}, 20, 1.20),
        ({"seek_upwash": 0.2, "clear_view": 0.2}, 1, 0.72),
        ({"clear_view": 0.2, "noise": 0.05}, 20, 1.06),
        ({"clear_view": 0.2, "noise": 0.15}, 2, 0.75),
        ({"clear_view": 0.2, "n": 25}, 20, 1.28),
        ({"clear_view": 0.2, "n": 25, "radius": 4}, 0, 0.97),  # From a second trial, of 100 seeds.
    ],
)
def test_an_all_pairs_trial_is_met_within_its_scatter(values, vs, upwash):
    flocks = [flown(seed, **values) for seed in range(1, 21)]
    found, felt = sum(map(is_v, flocks)), [sim.measure("upwash") for sim in flocks]
    error = np.std(felt, ddof=1) / np.sqrt(20)
    print(
        f"\n{values}: {found} Vs, expected {vs}; upwash {np.mean(felt):.3f} ± {error:.3f}, expected {upwash}"
    )
    assert abs(found - vs) <= 3
    # The trial has a scatter like ours, and is given to two decimals.
    assert np.mean(felt) == pytest.approx(upwash, abs=3 * np.sqrt(2) * error + 0.005)
