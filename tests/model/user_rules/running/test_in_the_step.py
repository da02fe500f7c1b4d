import math
import signal
import threading
import time

import numpy as np
import pytest

from vicsek_gui import Parameters, RuleError, Simulation, rule
from vicsek_gui.model.user_rules.running import applying
from vicsek_gui.runtime.stop import Stop


def flock(*rules, search="kdtree", **values):
    return Simulation(Parameters(**{"n": 150, "box": 6, "rules": rules} | values), seed=3, search=search)


@rule(pull=(0, 2))
def attraction_again(birds, pull=0.5):
    centre = birds.total(birds.neighbours.offsets)
    size = np.linalg.norm(centre, axis=1, keepdims=True)
    strength = pull * np.linalg.norm(birds.wish, axis=1, keepdims=True)
    return birds.wish + np.where(size > 0, strength * centre / size, 0)


@rule(sets="speed")
def dither(birds):
    return birds.random() + birds.random()


@rule(sets="group")
def eastern(birds):
    return birds.positions[:, 0] > birds.box[0] / 2


@pytest.mark.parametrize("values", [{}, {"dimensions": 3, "box": 4}, {"boundary": "open", "nearest": 5}])
def test_a_rule_that_restates_attraction_matches_the_built_in_one(values):
    own, built_in = flock(attraction_again, pull=0.7, **values), flock(attraction=0.7, **values)
    own.run(3), built_in.run(3)
    assert abs(own.directions - built_in.directions).max() < 1e-4
    assert abs(own.positions - built_in.positions).max() < 1e-5


def test_rules_that_change_nothing_change_no_bit():
    idle = rule(lambda birds: birds.wish)
    with_rules, without = flock(idle, eastern, hesitation=0.3), flock(hesitation=0.3)
    assert (with_rules.run(10) == without.run(10)).all()
    assert with_rules.fingerprint == without.fingerprint


@pytest.mark.parametrize(
    "values",
    [
        {},
        pytest.param({"view_angle": 4, "radius_spread": 0.5, "boundary": "walls"}, marks=pytest.mark.long),
        pytest.param({"nearest": 6, "boundary": "open"}, marks=pytest.mark.long),
        pytest.param({"dimensions": 3}, marks=pytest.mark.long),
        pytest.param({"n": 2000, "box": 2}, marks=pytest.mark.long),
        pytest.param({"n": 45_000, "box": 150}, marks=pytest.mark.long),
        pytest.param({"radius": 0}, marks=pytest.mark.long),
    ],
)
def test_search_and_blocks_change_nothing(values, monkeypatch):
    tree, grid = (flock(attraction_again, dither, search=each, **values) for each in ("kdtree", "grid"))
    tree.run(3)
    monkeypatch.setattr(applying, "_PAIRS_AT_ONCE", 3 * tree.parameters.n)
    monkeypatch.setattr(applying, "_PAIRS_LISTED", 8 * tree.parameters.n)
    grid.run(3)
    assert tree.fingerprint == grid.fingerprint


def test_a_rule_is_shown_what_the_manual_says():
    seen = []
    sim = flock(rule(lambda birds: seen.append(birds) or birds.total(birds.neighbours.directions)), box=5)
    positions, directions = sim.positions, sim.directions
    sim.run(1)
    offsets = (positions[None] - positions[:, None] + 2.5) % 5 - 2.5
    near = (np.linalg.norm(offsets, axis=2) < 1) & ~np.eye(150, dtype=bool)
    (birds,), (own, other) = seen, np.nonzero(near)
    pairs = birds.neighbours
    assert (pairs.bird.tolist(), pairs.ids.tolist()) == (own.tolist(), other.tolist())
    assert np.allclose(pairs.offsets, offsets[near])
    assert np.allclose(pairs.distances, np.hypot(*offsets[near].T))
    assert (birds.positions == positions).all() and (birds.flock.directions == directions).all()
    assert (birds.total(1) + 1 == birds.count).all() and (birds.count == near.sum(1) + 1).all()
    assert np.allclose(birds.total(pairs.directions), near @ directions)
    assert (birds.step, birds.box.tolist(), birds.parameters) == (0, [5, 5], sim.parameters)
    shown = birds.ids, birds.positions, birds.directions, birds.count, pairs.offsets, birds.flock.positions
    assert not any(array.flags.writeable for array in shown)


def test_random_numbers_differ_by_rule_call_step_and_bird():
    draws = []

    def first(birds):
        draws.extend([birds.random(), birds.random()])
        return 1

    def second(birds):
        return first(birds)

    flock(rule(first, sets="speed"), rule(second, sets="speed"), n=1000, box=30).run(2)
    assert len(np.unique(draws)) == 8000 and 0 <= np.min(draws) < np.max(draws) < 1
    assert abs(np.corrcoef(draws) - np.eye(8)).max() < 0.12 and abs(np.mean(draws) - 0.5) < 0.015


def test_rules_follow_each_other_and_come_before_the_sharpest_turn():
    @rule
    def north(birds):
        return np.tile([0, 1], (len(birds.ids), 1))

    sim = flock(north, rule(lambda birds: -birds.wish), noise=0, start="aligned", max_turn=0.25)
    sim.run(1)
    assert np.allclose(sim.headings, -0.25, atol=1e-5)


def test_speed_is_a_factor_and_groups_are_those_of_the_step_on_show():
    sim = flock(rule(lambda birds: birds.ids % 3, sets="speed"), eastern, boundary="open", speed=0.5)
    assert (sim.snapshot().groups == (sim.positions[:, 0] > 3)).all()
    before = sim.positions
    sim.run(1)
    assert np.allclose(np.hypot(*(sim.positions - before).T), 0.5 * (np.arange(150) % 3), atol=1e-5)
    assert (sim.snapshot().groups == (sim.positions[:, 0] > 3)).all()
    sim.change(rules=[rule(lambda birds: getattr(birds, "count" + ""), sets="group")], radius=0)
    assert sim.snapshot().groups.tolist() == [1] * 150


def test_one_bird_is_explained_with_the_rules():
    sim = flock(attraction_again, rule(lambda birds: birds.wish + birds.flock.directions.mean(0)))
    told = sim.explain(7)
    sim.run(1)
    assert told.new_heading.tolist() == sim.directions[7].tolist()


@pytest.mark.parametrize(
    ("sets", "fault", "said"),
    [
        ("wish", lambda birds: birds.wish * np.nan, "NaN for bird 0"),
        ("wish", lambda birds: birds.wish * 1e30, "for bird 0, not a number from"),
        ("wish", lambda birds: birds.wish.T, r"shape \(2, 150\), not \(150, 2\)"),
        ("wish", lambda birds: None, "nothing"),
        ("wish", lambda birds: birds.wish * 1j, "complex"),
        ("wish", lambda birds: birds.neighbors, "Did you mean neighbours"),
        ("wish", lambda birds: birds.wish.__iadd__(1), "read-only"),
        ("wish", lambda birds: birds.total(birds.ids), "a row for each of the"),
        ("wish", lambda birds: exit(), "SystemExit"),
        ("wish", lambda birds: (_ for _ in ()).throw(GeneratorExit), "GeneratorExit"),
        (
            "wish",
            lambda birds: 1 if birds.count > 3 else 0,
            r"bird by bird: np.where\(\(birds.count > 3\)\[:",
        ),
        ("speed", lambda birds: max(birds.count, 3), r"np.where\(birds.count > 3, 1, 0\).*np.maximum"),
        ("wish", lambda birds: [bird.wish for bird in birds], "a row for each bird.*no loop: np.where"),
        ("wish", lambda birds: birds[0], "a row for each bird.*no loop"),
        ("wish", lambda birds: list(birds.neighbours), r"birds.total\(birds.neighbours.directions\)"),
        ("wish", lambda birds: np.where(birds.count > 3, -birds.wish, birds.wish), r"needs \[:, None\]"),
        ("wish", lambda birds: birds.count * np.array([1, 0]), r"needs \[:, None\]"),
        ("wish", lambda birds: birds.wish + birds.neighbours.offsets, r"birds.total\(values\) turns"),
        ("speed", lambda birds: math.sqrt(birds.count), "np.sin for math.sin"),
        ("speed", lambda birds: 1 / birds.ids, "inf for bird 0"),
        ("group", lambda birds: birds.ids / 2, "0.5 for bird 1"),
        ("group", lambda birds: birds.ids - 1, "-1 for bird 0"),
    ],
)
def test_a_fault_stops_the_flock_where_it_was_and_names_the_line(sets, fault, said):
    @rule(sets=sets)
    def faulty(birds):
        if birds.step == 2:
            return fault(birds)
        return birds.wish if sets == "wish" else 1

    sim, healthy = flock(faulty), flock()
    with pytest.raises(RuleError, match=f"The rule faulty failed at step 2.*{said}") as caught:
        sim.run(5)
    healthy.run(2)
    assert (sim.step_count, sim.snapshot().step, sim.fingerprint) == (2, 2, healthy.fingerprint)
    last = str(caught.value).splitlines()[-1]
    assert last.startswith("test_in_the_step.py, line ") and ("lambda" in last or "return fault" in last)


def test_a_flat_vector_in_space_is_named():
    with pytest.raises(RuleError, match="In space a vector has three parts"):
        flock(rule(lambda birds: birds.wish + np.array([1, 0])), dimensions=3).run(1)


@pytest.mark.parametrize("stop", [None, Stop()])
def test_a_rule_that_raises_keyboard_interrupt_has_failed(stop):
    @rule
    def rude(birds):
        raise KeyboardInterrupt

    with pytest.raises(RuleError, match=r"rude failed at step 0\. KeyboardInterrupt"):
        flock(rude).run(1, stop)


def interrupt(*_):
    raise KeyboardInterrupt


@pytest.mark.parametrize("handler", [signal.default_int_handler, interrupt])
def test_ctrl_c_within_a_rule_interrupts(handler):
    before = signal.signal(signal.SIGINT, handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            flock(rule(lambda birds: signal.raise_signal(signal.SIGINT))).run(1)
    finally:
        signal.signal(signal.SIGINT, before)


def test_a_stop_ends_a_rule_that_never_returns():
    stop, threads = Stop(), []

    @rule
    def endless(birds):
        threads.append(threading.current_thread())
        stop.set()
        while True:
            time.sleep(0.001)

    sim = flock(endless)
    assert len(sim.run(3, stop)) == sim.step_count == 0
    threads[0].join(10)
    assert not threads[0].is_alive()


def test_memory_is_bounded_in_a_crowd_even_if_pairs_are_asked_for_by_stealth(monkeypatch):
    monkeypatch.setattr(applying, "_PAIRS_AT_ONCE", 2000)
    sizes = []

    @rule(sets="speed")
    def crowded(birds, word="neighbours"):
        sizes.append(len(getattr(birds, word).ids))
        return 1

    flock(crowded, box=1).run(1)
    assert max(sizes) <= 2000 and sum(sizes) == 150 * 149
