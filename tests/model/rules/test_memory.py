"""Delay and inertia, against sums over all pairs and against known values."""

import copy

import numpy as np
import pytest

from vicsek_gui import Parameters, Simulation, rule
from vicsek_gui.model.state import State

both_searches = pytest.mark.parametrize("search", ["grid", "kdtree"])


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def sum_of_others(sim):
    offsets = sim.positions - sim.positions[:, None]
    offsets -= np.rint(offsets / sim.parameters.sides) * sim.parameters.sides
    near = np.linalg.norm(offsets, axis=2) < sim.parameters.radius
    return near @ sim.directions - sim.directions


@both_searches
@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_bird_acts_on_what_it_saw_or_else_on_its_oldest(search, dimensions):
    sim = Simulation(Parameters(n=40, box=3, noise=0, delay=3, dimensions=dimensions), search=search)
    seen = []
    for changes in [{}] * 5 + [{"n": 50}, {}, {"delay": 6}, {}, {}, {"n": 30, "delay": 2}, {}, {}, {}]:
        sim.change(**changes)
        p, now = sim.parameters, sum_of_others(sim)
        seen = [kept[-p.delay :] for kept in seen[: p.n]] + [[] for _ in range(p.n - len(seen))]
        expected = unit(sim.directions + [(kept or [own])[0] for kept, own in zip(seen, now, strict=True)])
        seen = [[*kept, own][-p.delay :] for kept, own in zip(seen, now, strict=True)]
        sim.run(1)
        assert sim.directions == pytest.approx(expected, abs=2e-5)


@both_searches
@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_bird_carries_on_a_share_of_its_last_turn(search, dimensions):
    sim = Simulation(Parameters(n=40, box=3, noise=0, inertia=0.7, dimensions=dimensions), search=search)
    last = sim.directions
    for _ in range(5):
        now = sim.directions
        again = 2 * (now * last).sum(axis=1, keepdims=True) * now - last
        expected, last = unit(0.3 * unit(now + sum_of_others(sim)) + 0.7 * again), now
        sim.run(1)
        assert sim.directions == pytest.approx(expected, abs=2e-5)


def test_a_ripple_on_a_lattice_obeys_the_wave_equation():
    m, k, sites = 0.9, 2 * np.pi / 16, np.indices((16, 16)).reshape(2, -1).T
    p, wave = Parameters(n=256, box=16, radius=1.5, speed=0, noise=0, inertia=m), np.cos(k * sites[:, 0])
    sim, g, amplitudes = Simulation(p, positions=sites, headings=0.01 * wave), (1 + 2 * np.cos(k)) / 3, [1, 1]
    for _ in range(60):
        amplitudes.append((2 * m + (1 - m) * g) * amplitudes[-1] - m * amplitudes[-2])
        sim.run(1)
        assert sim.headings == pytest.approx(0.01 * amplitudes[-1] * wave, abs=1e-5)
    assert min(amplitudes) < -0.02  # Without inertia it would only fade.


def test_a_bounce_is_no_turn_to_carry_on():
    p = Parameters(n=1, box=2, noise=0, inertia=0.99, boundary="walls")
    sim = Simulation(p, positions=[[1.9, 0.1]], headings=[0.3])
    sim.run(10)
    assert sim.headings == pytest.approx([np.pi - 0.3], abs=1e-5)


@pytest.mark.parametrize("values", [{"n": 300}, {"n": 300, "nearest": 4}, {"n": 41_000, "box": 140}])
def test_search_threads_batches_copies_and_files_change_no_bit(values):
    p = Parameters(delay=4, inertia=0.6, noise_type="hybrid", hesitation=0.5, boundary="walls", **values)
    whole, pieces = Simulation(p, threads=1), Simulation(p, threads=2)
    for changes, steps in [({}, 7), ({"n": p.n + 9, "delay": 6}, 3), ({"dimensions": 3, "box_depth": 2}, 3)]:
        whole.change(**changes), pieces.change(**changes), whole.run(steps)
        for number in range(steps):
            pieces.prefer_tree = number == 1
            state = pieces.save()
            pieces.restore(State.from_arrays(state.parameters, 1, state.step, state.arrays()))
            pieces = copy.deepcopy(pieces)
            pieces.explain(0), pieces.run(1)
        assert pieces.fingerprint == whole.fingerprint


def test_memory_is_in_the_fingerprint_until_its_rule_is_off():
    sim = Simulation(Parameters(n=50, delay=2))
    sim.run(3)
    twin = Simulation(sim.parameters, positions=sim.positions, directions=sim.directions)
    assert twin.fingerprint != sim.fingerprint
    sim.change(delay=0)
    assert twin.fingerprint == sim.fingerprint


def test_a_delay_that_would_not_fit_is_refused_with_the_figure():
    with pytest.raises(ValueError, match=r"needs 16 GB.*at most 6\."):
        Parameters(n=10_000_000, delay=100)


def test_a_users_parameter_of_the_same_name_hides_the_built_in_one():
    @rule(sets="speed", delay=(0, 1))
    def dawdle(birds, delay=0.5):
        return 1.0

    sim, plain = Simulation(Parameters(n=50, delay=3)), Simulation(Parameters(n=50))
    sim.change(rules=[dawdle], delay=0.25)
    sim.run(5), plain.run(5)
    assert (sim.parameters.delay, sim.fingerprint) == (0.25, plain.fingerprint)
    assert sim.parameters.replace(rules=[]) == plain.parameters


SMALL = {"n": 100, "box": 5, "noise": 0.5}
LARGE = {"n": 131_072, "box": 256, "start": "aligned"}


@pytest.mark.parametrize(
    ("values", "steps", "order", "error"),
    [
        (SMALL | {"delay": 1}, 100_000, 0.603, 0.006),
        (SMALL | {"delay": 5}, 100_000, 0.608, 0.006),
        (SMALL | {"inertia": 0.5}, 100_000, 0.639, 0.009),
        (SMALL | {"inertia": 0.8}, 100_000, 0.534, 0.03),
        pytest.param(LARGE | {"noise": 0.45, "delay": 1}, 5000, 0.568, 0.01, marks=pytest.mark.long),
        pytest.param(LARGE | {"noise": 0.55, "delay": 5}, 5000, 0.440, 0.015, marks=pytest.mark.long),
    ],
)
def test_the_order_is_that_of_other_programs(values, steps, order, error):
    found = Simulation(Parameters(speed=0.5, **values)).run(steps)[1000:].mean()
    assert found == pytest.approx(order, abs=error)


def test_one_birds_rule_shows_what_it_remembers():
    sim, seen, headings = Simulation(Parameters(n=40, box=3, delay=2, inertia=0.5)), [], []
    for _ in range(4):
        seen.append(sum_of_others(sim)[7]), headings.append(sim.directions[7]), sim.run(1)
    explanation = sim.explain(7)
    assert explanation.seen == pytest.approx(seen[-2], abs=1e-5)
    assert explanation.last_heading == pytest.approx(headings[-1], abs=1e-6)
    sim.run(1)
    assert (explanation.new_heading == sim.directions[7]).all()
