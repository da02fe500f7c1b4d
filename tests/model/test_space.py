"""Flocks in three dimensions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.linalg import norm
from scipy import stats

from tests.model.all_pairs import assert_step_matches, neighbours, offsets, shortest
from vicsek_gui import Parameters, Simulation

both_searches = pytest.mark.parametrize("search", ["kdtree", "grid"])
BOUNDARIES = ["periodic", "walls", "open"]
RULES = {
    "repulsion": {"repulsion": 2, "repulsion_radius": 0.7},
    "view": {"view_angle": 2.5},
    "turn": {"max_turn": 0.4},
    "weighting": {"weighting": "inverse_distance"},
    "hesitation": {"hesitation": 0.7},
    "backward": {"update": "backward"},
    "wind": {"wind": 0.3, "wind_angle": 2},
    "predators": {"predators": 2, "predator_speed": 0.7, "fear_radius": 2},
    "pillars": {"obstacles": [(1, 1, 0.8), (4, 2.5, 1)]},
    "roost": {"roost": 0.4},
}
EVERY_RULE = {name: value for rule in RULES.values() for name, value in rule.items()}
SENSES = {"radius": {}, "spread": {"radius_spread": 0.8}, "nearest": {"nearest": 7}}


def space(**values):
    return Parameters(**{"dimensions": 3} | values)


def assert_matches_after_mixing(search, **values):
    p = space(n=60, box=5, box_height=4, box_depth=2.5, speed=0.4, noise=0, attraction=0.3, **values)
    sim = Simulation(p, search=search)
    sim.run(2)
    assert_step_matches(sim, sim.snapshot().sizes)


def assert_searches_agree(p, steps, **start):
    grid, tree = (Simulation(p, search=search, **start) for search in ("grid", "kdtree"))
    assert (grid.run(steps) == tree.run(steps)).all()
    assert grid.fingerprint == tree.fingerprint
    assert (grid.snapshot().neighbours == tree.snapshot().neighbours).all()
    return grid


@both_searches
@settings(max_examples=20)
@given(
    seed=st.integers(0, 2**63 - 1),
    n=st.integers(1, 60),
    box=st.floats(0.5, 12),
    box_height=st.none() | st.floats(0.5, 12),
    box_depth=st.none() | st.floats(0.5, 12),
    radius=st.floats(0, 6),
    speed=st.floats(0, 40),
    attraction=st.just(0) | st.floats(0, 3),
    noise_type=st.sampled_from(["angular", "gaussian", "vectorial", "hybrid"]),
)
def test_a_step_without_noise_equals_all_pairs(search, seed, **values):
    assert_step_matches(Simulation(space(noise=0, **values), seed, search=search))


@both_searches
@pytest.mark.parametrize("thin", ["box", "box_height", "box_depth"])
@pytest.mark.parametrize("side", [0.3, 1.5, 2.01, 3.01])
def test_each_neighbour_counts_once_in_a_thin_box(search, thin, side):
    sides = {"box": 4.5, "box_height": 4.5, "box_depth": 4.5, thin: side}
    assert_step_matches(Simulation(space(n=60, noise=0, attraction=0.5, **sides), search=search))


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_equals_all_pairs(rule):
    assert_matches_after_mixing("grid", **RULES[rule])


@both_searches
@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("sense", SENSES)
def test_all_rules_together_equal_all_pairs(search, boundary, sense):
    assert_matches_after_mixing(search, boundary=boundary, **SENSES[sense], **EVERY_RULE)


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_the_roost_equals_all_pairs_in_the_plane(boundary):
    p = Parameters(n=60, box=9, box_height=4, noise=0, roost=0.4, boundary=boundary)
    assert_step_matches(Simulation(p))


def test_a_roost_keeps_a_flock_in_open_sky():
    def furthest(roost):
        sim = Simulation(space(n=100, box=10, speed=0.3, boundary="open", nearest=7, roost=roost))
        sim.run(300)
        return norm(sim.positions - 5, axis=1).max()

    assert furthest(0.2) < 15 < 50 < furthest(0)


def test_gusts_blow_level_and_alike_at_every_height():
    positions = np.array([[2, 3, 1], [2, 3, 8], [6, 1, 1]])
    sim = Simulation(space(n=3, box=10, speed=0, gusts=0.2), positions=positions)
    sim.run(1)
    low, high, elsewhere = sim.positions - positions
    assert low == pytest.approx(high, abs=1e-8)
    assert abs(low[2]) < 1e-8 < 0.01 < norm(low - elsewhere)


def test_the_distance_measures_equal_all_pairs():
    sim = Simulation(space(n=60, box=3, box_height=2, box_depth=6), search="kdtree")
    p, positions = sim.parameters, sim.positions
    distances = np.array([norm(offsets(p, positions, i), axis=1) for i in range(p.n)])
    near = np.array([neighbours(p, positions, sim.directions, i) for i in range(p.n)]) & (distances > 0)
    means = [row[mask].mean() for row, mask in zip(distances, near, strict=True) if mask.any()]
    assert sim.measure("neighbour_distance") == pytest.approx(np.mean(means), rel=1e-7)
    assert sim.measure("pair_distance") == pytest.approx(distances.sum() / (p.n * (p.n - 1)), rel=1e-7)
    assert sim.order == pytest.approx(norm(sim.directions.mean(axis=0)), abs=1e-6)


def test_an_explanation_is_the_step_that_follows():
    sim = Simulation(space(n=80, box=4, attraction=0.3), search="kdtree")
    told, near = sim.explain(5), neighbours(sim.parameters, sim.positions, sim.directions, 5)
    assert told.alignment == pytest.approx(sim.directions[near].sum(axis=0), abs=1e-5)
    sim.run(1)
    assert told.new_heading == pytest.approx(sim.directions[5], abs=1e-7)
    assert np.cos(told.noise_angle) * norm(told.wish) == pytest.approx(
        told.wish @ sim.directions[5], abs=1e-5
    )


def strayed(toward, **values):
    """Lone birds' directions after a step, in a frame whose first axis is the one that they all had."""
    p = space(n=20_000, box=40, radius=0, **values)
    sim = Simulation(p, directions=np.tile(toward, (p.n, 1)))
    sim.run(1)
    frame, _ = np.linalg.qr(np.column_stack([toward, np.eye(3)]))
    return (sim.directions @ frame * np.sign(frame[:, 0] @ toward)).T


def assert_follows(sample, distribution):
    assert stats.kstest(sample, distribution.cdf).pvalue > 0.001


def assert_no_side_is_favoured(along, x, y):
    around = np.arctan2(y, x)
    assert_follows(around, stats.uniform(-np.pi, 2 * np.pi))
    assert abs(np.corrcoef([along, np.cos(around), np.sin(around)])[0, 1:]).max() < 4 / np.sqrt(len(x))


any_way = pytest.mark.parametrize(
    "toward", [(1, 0, 0), (0, 0, -1), (1, -2, 2.2)], ids=["x", "down", "aslant"]
)


@any_way
@pytest.mark.parametrize("noise", [0.02, 0.6, 3])
@pytest.mark.filterwarnings("ignore:noise = 3")
def test_angular_noise_is_uniform_on_its_cap(toward, noise):
    along, x, y = strayed(toward, noise=noise)
    depth = 2 * min(noise, 1)  # The cap's solid angle is 2π times its depth.
    assert_follows(along, stats.uniform(1 - depth, depth))
    assert_no_side_is_favoured(along, x, y)


@any_way
def test_gaussian_noise_is_normal_across_the_wish(toward):
    along, x, y = strayed(toward, noise=0.2, noise_type="gaussian")
    for draw in np.array([x, y]) / np.hypot(x, y) * np.arctan2(np.hypot(x, y), along):
        assert_follows(draw, stats.norm(0, np.sqrt(0.2)))
    assert_no_side_is_favoured(along, x, y)


@any_way
def test_vectorial_noise_adds_a_uniform_point_of_the_sphere(toward):
    along, x, y = strayed(toward, noise=2, noise_type="vectorial")
    reach = along + np.sqrt(along**2 + 3)  # |D + 2ξ|, for a D of length 1.
    assert_follows((reach * along - 1) / 2, stats.uniform(-1, 2))
    assert_no_side_is_favoured(along, x, y)


def test_hybrid_noise_is_vectorial_for_those_who_agree():
    def after_a_step(noise_type):
        sim = Simulation(space(n=200, box=5, noise=0.4, noise_type=noise_type))
        sim.run(1)
        return sim.directions

    start = Simulation(space(n=200, box=5))
    p, positions, directions = start.parameters, start.positions, start.directions
    sums = np.array([directions[neighbours(p, positions, directions, i)].sum(axis=0) for i in range(p.n)])
    agree = (sums * directions).sum(axis=1) > np.cos(p.hybrid_angle) * norm(sums, axis=1)
    assert 40 < agree.sum() < 160
    expected = np.where(agree[:, None], after_a_step("vectorial"), after_a_step("angular"))
    assert (after_a_step("hybrid") == expected).all()


def test_a_noise_in_radians_is_the_opening_of_the_cone_or_sigma():
    assert np.arccos(strayed((1, 0, 0), noise="1.2 rad")[0].min()) == pytest.approx(0.6, abs=0.001)
    sigma = np.sqrt(
        np.mean(np.arccos(strayed((1, 0, 0), noise="0.3 rad", noise_type="gaussian")[0]) ** 2) / 2
    )
    assert sigma == pytest.approx(0.3, rel=0.01)
    assert [space(noise=text).noise for text in ("0 rad", "180 deg", "360 deg")] == [0, 0.5, 1]
    assert Parameters().replace(noise="2 rad", dimensions=3).noise_radians == pytest.approx(2)
    with pytest.raises(ValueError, match=r"6\.283 rad"):
        space(noise="7 rad")


def test_birds_start_anywhere_and_in_any_direction():
    sim = Simulation(space(n=20_000, box=3, box_height=5, box_depth=7))
    shares = np.hstack([sim.positions / [3, 5, 7], (sim.directions + 1) / 2]).T
    for share in shares:
        assert_follows(share, stats.uniform())
    assert abs(np.corrcoef(shares) - np.eye(6)).max() < 4 / np.sqrt(20_000)


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_going_to_space_gives_each_bird_a_height_and_going_back_flattens(boundary):
    sim = Simulation(Parameters(n=500, box=10, box_depth=4, predators=1, boundary=boundary), search="kdtree")
    sim.run(5)
    positions, directions = sim.positions, sim.directions
    sim.change(dimensions=3)
    assert (sim.positions[:, :2] == positions).all()
    assert sim.directions == pytest.approx(np.column_stack([directions, np.zeros(500)]), abs=1e-7)
    assert_follows(sim.positions[:, 2], stats.uniform(0, 4))
    sim.run(5)
    positions, headings = sim.positions, sim.headings
    sim.change(dimensions=2)
    assert (sim.positions == positions[:, :2]).all()
    assert sim.directions == pytest.approx(np.column_stack([np.cos(headings), np.sin(headings)]), abs=1e-6)
    assert norm(sim.snapshot().predators[0, 2:]) == pytest.approx(1)
    assert sim.step_count == 10


def test_a_bird_that_flies_straight_up_has_a_heading_once_flattened():
    sim = Simulation(space(n=1), directions=[[0, 0, 1]])
    sim.change(dimensions=2)
    assert norm(sim.directions) == 1


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("averaging", "arithmetic"),
        ("seek_upwash", 0.2),
        ("clear_view", 0.2),
        ("pointer_predator", (1, 1)),
        ("stir", (1, 1)),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(name, value):
    in_plane, in_space = Simulation(Parameters(n=5, **{name: value})), Simulation(space(n=5))
    for sim, change in ((in_plane, {"dimensions": 3}), (in_space, {name: value})):
        before = sim.parameters, sim.fingerprint
        with pytest.raises(ValueError, match=f"{name} .* no meaning in space"):
            sim.change(**change)
        assert (sim.parameters, sim.fingerprint) == before


def test_upwash_is_not_measured_in_space():
    with pytest.raises(ValueError, match="upwash has no meaning in space"):
        Simulation(space(n=5), search="kdtree").measure("upwash")


@settings(max_examples=20)
@given(
    rules=st.lists(st.sampled_from([*RULES.values(), {"gusts": 0.5}, {"speed_spread": 1}])),
    sense=st.sampled_from(list(SENSES.values())),
    boundary=st.sampled_from(BOUNDARIES),
    noise_type=st.sampled_from(["angular", "gaussian", "vectorial", "hybrid"]),
    box_depth=st.floats(0.01, 30),
    radius=st.floats(0, 8),
    speed=st.floats(0, 12),
    n=st.integers(1, 60),
)
@pytest.mark.filterwarnings("error")
def test_any_combination_gives_the_same_bits_and_keeps_birds_out_of_solids(rules, sense, **values):
    p = space(box=6, **{name: value for rule in rules for name, value in rule.items()}, **sense, **values)
    sim = assert_searches_agree(p, 3)
    assert norm(sim.directions, axis=1) == pytest.approx(1, abs=1e-6)
    assert p.boundary == "open" or ((sim.positions >= 0) & (sim.positions < p.sides)).all()
    for *centre, radius in p.obstacles:
        assert norm(shortest(p, sim.positions[:, :2] - centre), axis=1).min() >= radius


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("sense", ["radius", "nearest"])
@pytest.mark.parametrize("clump", [0.1, 0])
def test_crowds_and_far_strays_give_the_same_bits(boundary, sense, clump):
    p = space(n=700, box=6, box_depth=3, radius=0.6, attraction=0.5, boundary=boundary, **SENSES[sense])
    random = np.random.default_rng(1)
    positions = (random.random((p.n, 3)) - 0.5) * clump * p.sides  # Round a corner of the box.
    positions[:40] = random.random((40, 3)) * p.sides
    if boundary == "open":
        positions[:10] *= 10.0 ** np.arange(10)[:, None] / 10
        positions[10:20] = positions[:10] + 0.2
    assert_searches_agree(p, 1, positions=abs(positions) if boundary == "walls" else positions)


@both_searches
def test_of_birds_equally_far_the_lower_ids_are_nearer(search):
    positions = np.vstack([np.zeros(3), np.eye(3), -np.eye(3)]) + 4
    directions = np.array([[1, 0, 0], [0, 1, 0], [0, 1, 0], *[[0, 0, 1]] * 4])
    p = space(n=7, box=8, noise=0, nearest=2)
    sim = Simulation(p, positions=positions, directions=directions, search=search)
    sim.run(1)
    assert sim.directions[0] == pytest.approx(np.array([1, 2, 0]) / np.sqrt(5), abs=1e-6)


# Saved runs replay only while these hold. They must never change.
@both_searches
@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({}, "c05fd37faba7fb44"),
        ({"noise_type": "gaussian", "attraction": 0.5, "box_depth": 1.5}, "d61871661b2133d1"),
        (
            {"noise_type": "hybrid", "noise": 0.6, "boundary": "walls", "gusts": 0.1} | EVERY_RULE,
            "6c609d266578571d",
        ),
        ({"noise_type": "vectorial", "nearest": 7, "boundary": "open", "roost": 0.1}, "b3ca3233b0b6cd0f"),
        ({"dimensions": 2, "roost": 0.1, "predators": 1}, "0c799b2beffb07b3"),
    ],
)
def test_fingerprints_stay_as_they_are(search, values, expected):
    sim = Simulation(space(n=200, box=6, **values), search=search)
    sim.run(8)
    sim.change(n=211, dimensions=5 - sim.parameters.dimensions)
    sim.change(dimensions=3)
    sim.run(4)
    assert sim.fingerprint == expected


EVERYONE = {"n": 2000, "box": 1}
SMALL = {"n": 128, "box": 4, "speed": 0.5}


@pytest.mark.parametrize(
    ("values", "steps", "expected", "tolerance"),
    [
        ({"n": 400, "box": 10, "noise": 1}, 2000, np.sqrt(8 / (3 * np.pi * 400)), 0.002),
        (SMALL | {"noise": 0.2}, 2000, 0.762, 0.01),
        (SMALL | {"noise": 0.45, "noise_type": "vectorial"}, 2000, 0.9045, 0.01),
        *(
            pytest.param(*row, marks=pytest.mark.long)
            for row in [
                ({"n": 100, "box": 5, "speed": 0.2, "noise": 0.25, "attraction": 0.5}, 20_000, 0.707, 0.01),
                (EVERYONE | {"noise": 0.3}, 500, 0.7, 0.002),
                (EVERYONE | {"noise": 0.5, "noise_type": "vectorial"}, 500, 0.8963, 0.002),
            ]
        ),
    ],
)
def test_a_reference_value_is_met(values, steps, expected, tolerance):
    sim = Simulation(space(**values))
    sim.run(500)
    order = sim.run(steps).mean()
    print(f"\n{sim.parameters}: {order:.4f}, expected {expected:.4f}")
    assert order == pytest.approx(expected, abs=tolerance)
