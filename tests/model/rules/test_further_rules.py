"""Each further rule against all pairs or an exact small case, and then its visible effect."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial import cKDTree

from tests.model.all_pairs import assert_step_matches, turn_between
from vicsek_gui import Parameters, Simulation
from vicsek_gui.compiler.vectors import Vector
from vicsek_gui.model.rules.wind import wind_at

RULES = {
    "repulsion": 2,
    "view_angle": 2.5,
    "max_turn": 0.4,
    "nearest": 7,
    "weighting": "inverse_distance",
    "averaging": "arithmetic",
    "radius_spread": 0.8,
    "hesitation": 0.7,
    "wind": 0.3,
    "boundary": "open",
}


def flock(steps, seed=1, **values):
    sim = Simulation(Parameters(**{"n": 200, "box": 10} | values), seed)
    sim.run(steps)
    return sim


def lone_bird(position, degrees, steps=1, **values):
    p = Parameters(**{"n": 1, "box": 10, "noise": 0} | values)
    sim = Simulation(p, positions=[position], headings=[np.radians(degrees)])
    sim.run(steps)
    return sim


def distances_from(sim, point):
    between = sim.positions - point[:2]
    if sim.parameters.boundary == "periodic":
        sides = np.array([sim.parameters.box, sim.parameters.height])
        between -= sides * np.round(between / sides)
    return np.hypot(*between.T)


def step_lengths(sim):
    before = sim.positions
    sim.run(1)
    return np.hypot(*((sim.positions - before + 5) % 10 - 5).T)


@pytest.mark.parametrize("search", ["auto", "kdtree"])
@pytest.mark.parametrize(
    "names", [*RULES, " ".join(RULES.keys() - {"nearest"}), "nearest view_angle weighting"], ids=range(12)
)
def test_a_step_equals_all_pairs(search, names):
    values = {name: RULES[name] for name in names.split()}
    p = Parameters(n=120, box=8, box_height=5, noise=0, attraction=0.3, wind_angle=2, **values)
    sim = Simulation(p, search=search)
    sim.run(3)
    assert_step_matches(sim, sim.snapshot().sizes)


def test_walls_reflect_and_hide_the_birds_beyond():
    sim = lone_bird([9.9, 0.2], -45, speed=np.sqrt(0.5), boundary="walls")
    assert [*sim.positions[0], np.degrees(sim.headings[0])] == pytest.approx([9.6, 0.3, 135], abs=1e-5)
    assert_step_matches(flock(0, noise=0, speed=0, boundary="walls"))


def test_a_bird_flees_a_predator_within_the_fear_radius_only():
    near, far = (lone_bird([5, y], 0, pointer_predator=(5, 1), fear_radius=4) for y in (4, 5.1))
    assert np.degrees([near.headings[0], far.headings[0]]) == pytest.approx([45, 0], abs=1e-4)


def test_a_predator_turns_toward_the_nearest_bird_and_reaches_one():
    sim = flock(0, n=5, speed=0, predators=1, predator_speed=0.02, boundary="open")
    x, y, hx, hy = sim.snapshot().predators[0]
    prey = min((sim.positions - np.array([x, y])) @ [1, 1j], key=abs)
    heading = np.exp(1j * np.angle(hx + 1j * hy + 0.15 * prey / abs(prey)))
    closest = []
    for _ in range(400):
        sim.run(1)
        closest.append(distances_from(sim, sim.snapshot().predators[0]).min())
        if sim.step_count == 1:
            assert complex(*sim.snapshot().predators[0, :2]) == pytest.approx(x + 1j * y + 0.02 * heading)
    assert min(closest) < 0.03


def test_birds_keep_clear_of_a_predator():
    assert distances_from(flock(200, pointer_predator=(5, 5)), np.array([5, 5])).min() > 1.5


def test_stirring_makes_a_whirl():
    assert np.degrees(lone_bird([6, 5], 0, stir=(5, 5)).headings[0]) == pytest.approx(45, abs=1e-4)
    sim = flock(30, n=600, speed=0.01, stir=(5, 5))
    near = distances_from(sim, np.array([5, 5])) < 1
    around = np.angle((sim.positions - 5) @ [1, 1j]) + np.pi / 2
    assert np.cos(sim.headings - around)[near].mean() > 0.7


def test_a_bird_steers_round_an_obstacle():
    # Half-way into the margin of 1.5 and flying head-on: D = (1, 0) + ½·((−1, 0) + (0, −1)).
    sim = lone_bird([2.25, 5], 0, obstacles=[(5, 5, 2)])
    assert np.degrees(sim.headings[0]) == pytest.approx(-45, abs=1e-4)
    sim = lone_bird([1, 5.1], 0, steps=0, obstacles=[(5, 5, 2)], boundary="open")
    for _ in range(60):
        assert step_lengths(sim) == pytest.approx(0.1, abs=1e-6)  # It never so much as grazes the disc.


def test_a_fast_bird_does_not_jump_through_an_obstacle():
    assert lone_bird([3, 5], 0, speed=4, max_turn=0, obstacles=[(5, 5, 0.5)]).positions[0, 0] < 4.5


def test_a_new_obstacle_pushes_birds_to_its_rim_and_scales_with_the_box():
    sim = lone_bird([5.5, 5], 0, steps=0)
    sim.change(obstacles=[(5, 5, 2)])
    sim.change(box=20)
    assert sim.parameters.obstacles == ((10, 10, 4),)
    assert sim.positions[0] == pytest.approx([14, 10], abs=0.01)


def test_repulsion_raises_the_nearest_distance():
    def nearest(repulsion):
        positions = flock(200, repulsion=repulsion).positions
        return cKDTree(positions, boxsize=10).query(positions, 2)[0][:, 1].mean()

    assert nearest(2) > 1.4 * nearest(0)


def test_arithmetic_averaging_favours_one_direction_across_seeds():
    def agreement(averaging):
        directions = [flock(60, seed, averaging=averaging).snapshot().mean_heading for seed in range(12)]
        return -np.cos(directions).mean()

    assert agreement("arithmetic") > 0.9
    assert abs(agreement("circular")) < 0.5


def test_the_nearest_birds_order_a_flock_too_dilute_for_a_radius():
    assert flock(150, box=200, speed=5, nearest=7).order > 0.8 > 0.3 > flock(150, box=200, speed=5).order


def test_a_narrow_view_and_a_turn_limit_slow_the_ordering():
    assert (
        flock(60).order > 0.6 > 0.3 > max(flock(60, view_angle=0.02).order, flock(60, max_turn=0.001).order)
    )


def test_inverse_distance_lets_the_nearer_neighbour_win():
    p = Parameters(n=3, noise=0, weighting="inverse_distance")
    sim = Simulation(p, positions=[[5, 5], [5.1, 5], [4.1, 5]], headings=[0, 1, -1])
    sim.run(1)
    assert sim.headings[0] > 0.3


def test_each_bird_keeps_its_own_speed_and_radius():
    sim = flock(0, n=2000, speed_spread=0.5, radius_spread=0.2)
    speeds, sizes = step_lengths(sim), sim.snapshot().sizes
    assert step_lengths(sim) == pytest.approx(speeds, abs=1e-6)
    assert (sim.snapshot().sizes == sizes).all()
    assert np.quantile(speeds, [0, 0.25, 1]) == pytest.approx([0.05, 0.075, 0.15], abs=0.003)
    assert np.quantile(sizes, [0, 0.25, 1]) == pytest.approx([0.8, 0.9, 1.2], abs=0.01)
    assert abs(np.corrcoef(speeds, sizes)[0, 1]) < 0.1


def test_hesitant_birds_speed_up_as_they_agree():
    assert (
        step_lengths(flock(0, hesitation=1)).mean()
        < 0.05
        < 0.09
        < step_lengths(flock(99, hesitation=1)).mean()
    )


def test_gusts_carry_birds_and_vary_smoothly_in_space_and_time():
    sim = flock(7, n=5000, speed=0, gusts=0.2)
    p, (x, y) = sim.parameters, sim.positions.T
    wind = np.array(wind_at(Vector([x, y]), p, 1, 7))
    assert step_lengths(sim) == pytest.approx(np.hypot(*wind), abs=1e-7)
    assert np.sqrt((wind**2).sum(axis=0).mean()) == pytest.approx(0.2, rel=0.05)
    assert (
        abs(wind - np.array(wind_at(Vector([x + 10.01, y]), p, 1, 8))).max()
        < 0.02
        < abs(wind - np.array(wind_at(Vector([x, y]), p, 1, 200))).mean()
    )


def test_in_open_space_birds_leave_the_box_and_meet_no_images():
    p = Parameters(n=2, box=1, noise=0, speed=1000, boundary="open")
    sim = Simulation(p, positions=[[0.5, 0.5], [3.5, 0.5]], headings=[np.pi, np.pi / 2])
    sim.run(50)
    assert sim.positions == pytest.approx(np.array([[-49_999.5, 0.5], [3.5, 50_000.5]]))
    assert turn_between(sim.headings, [np.pi, np.pi / 2]).max() < 1e-6


_point = st.tuples(st.floats(0, 10), st.floats(0, 10))
_optional = {
    name: st.just(value)
    for name, value in RULES.items()
    if name not in ("nearest", "radius_spread", "boundary")
} | {
    "noise_type": st.sampled_from(["gaussian", "vectorial", "hybrid"]),
    "radius": st.floats(0, 20),
    "speed": st.floats(0, 30),
    "attraction": st.floats(0, 100),
    "update": st.just("backward"),
    "speed_spread": st.floats(0, 1),
    "gusts": st.floats(0, 5),
    "predators": st.integers(0, 3),
    "fear_radius": st.floats(0, 20),
    "pointer_predator": _point,
    "stir": _point,
}


@settings(max_examples=80)
@given(
    rules=st.fixed_dictionaries({}, optional=_optional),
    sense=st.sampled_from([{}, {"nearest": 3}, {"radius_spread": 1}]),
    obstacles=st.lists(st.tuples(st.floats(0, 10), st.floats(0, 10), st.floats(0.01, 2.5)), max_size=4),
    boundary=st.sampled_from(["periodic", "walls", "open"]),
    n=st.integers(1, 40),
)
@pytest.mark.filterwarnings("error")
def test_any_combination_is_finite_reproducible_and_keeps_birds_out_of_solids(rules, sense, **values):
    p = Parameters(box=10, **rules, **sense, **values)
    sim, by_tree = Simulation(p), Simulation(p, search="kdtree")
    for _ in range(5):
        assert all(distances_from(sim, np.array(disc)).min() >= disc[2] for disc in p.obstacles)
        assert p.boundary == "open" or ((sim.positions >= 0) & (sim.positions < 10)).all()
        assert sim.run(1) == by_tree.run(1)
        snapshot = sim.snapshot()
        assert np.hypot(snapshot.hx, snapshot.hy) == pytest.approx(1, abs=1e-6)
        assert np.isfinite(snapshot.predators).all()
    assert sim.fingerprint == by_tree.fingerprint
