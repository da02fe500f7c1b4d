from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vicsek_gui import Parameters, Simulation
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.files.reading import parse_scenario
from vicsek_gui.scenarios.files.writing import scenario_text
from vicsek_gui.scenarios.playback import checkpoints, orders, run
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import Change

SMALL = Parameters(n=30, box=4, noise=0.2)
SCRIPT = (Change(5, {"n": 40}), Change(10, {"noise": 0.7, "n": 20}, until=30), Change(50, {"speed": 0.3}))
SCRIPTED = Scenario(SMALL, seed=3, timeline=SCRIPT)


@pytest.fixture(autouse=True, scope="module")
def frequent_checkpoints():
    with pytest.MonkeyPatch.context() as patch:
        for module in (checkpoints, run):
            patch.setattr(module, "spacing", lambda birds: 7)
        yield


def reopened(played):
    again = Run(saved := parse_scenario(scenario_text(played.scenario())), budget=0)
    again.seek(saved.step)
    return again


def test_a_timeline_equals_the_same_changes_made_by_hand():
    by_hand = Simulation(SMALL, seed=3)
    by_hand.run(5)
    by_hand.change(n=40)
    by_hand.run(5)
    for done in range(1, 21):
        by_hand.run(1)
        by_hand.change(noise=0.7 if done == 20 else 0.2 + (0.7 - 0.2) * (done / 20), n=40 - done)
    by_hand.run(20)
    by_hand.change(speed=0.3)
    last = by_hand.run(10)

    played = Run(SCRIPTED)
    assert np.array_equal(played.advance(60)[-10:], last)
    assert played.simulation.fingerprint == by_hand.fingerprint
    assert (played.step, played.end, len(played.orders), played.change_steps) == (60, 60, 61, (5, 10, 50))


CHANGES = [{"noise": 0.5}, {"n": 12}, {"n": 45}, {"box": 3.3}, {"box_height": 2.5}, {"box_height": None}]
ACTIONS = st.one_of(
    st.tuples(st.just("advance"), st.integers(0, 25)),
    st.tuples(st.just("seek"), st.integers(0, 70)),
    st.tuples(st.just("change"), st.sampled_from(CHANGES)),
    st.tuples(st.just("branch"), st.just({})),
)


@settings(max_examples=80)
@given(st.lists(ACTIONS, max_size=14), st.sampled_from([0, 4000, 10**6]))
def test_any_session_replays_from_its_file(actions, budget):
    played = Run(SCRIPTED, budget=budget)
    for verb, what in actions:
        action = getattr(played, verb)
        action(**what) if isinstance(what, dict) else action(what)
        assert played.checkpoints.nbytes <= budget
    again = reopened(played)
    assert again.matches_saved
    assert (again.simulation.parameters, again.change_steps) == (
        played.simulation.parameters,
        played.change_steps,
    )
    again.seek(played.end)
    assert np.array_equal(again.orders, played.orders)


def test_rewinding_and_playing_on_repeats_the_future():
    played = Run(SCRIPTED)
    played.advance(40)
    played.change(noise=0.05)
    played.advance(30)
    ending = played.simulation.fingerprint
    played.seek(17)
    assert (played.step, played.end, played.simulation.parameters.n) == (17, 70, 33)
    played.advance(53)
    assert played.simulation.fingerprint == ending


def test_a_change_in_a_ramp_takes_over_that_parameter_only():
    played = Run(SCRIPTED)
    played.advance(60)
    seen = played.orders
    before = np.array(seen)
    played.seek(20)
    played.change(noise=0.0)
    assert (played.end, played.change_steps) == (20, (5, 10, 20))
    played.advance(40)
    assert played.simulation.parameters == SMALL.replace(noise=0, n=20)
    assert np.array_equal(played.orders[:21], before[:21])
    assert np.array_equal(seen, before), "a reader on another thread keeps what it was given"


def test_a_script_not_yet_played_goes_on_for_other_parameters():
    played = Run(SCRIPTED)
    played.advance(7)
    played.change(noise=0.1)
    played.advance(60)
    assert played.simulation.parameters == SMALL.replace(noise=0.1, n=20, speed=0.3)


def test_a_branch_forgets_what_was_played_and_keeps_what_was_not():
    played = Run(SCRIPTED)
    played.advance(40)
    played.seek(7)
    played.branch()
    assert (played.end, played.change_steps, played.scenario().timeline) == (
        7,
        (5, 50),
        (SCRIPT[0], SCRIPT[2]),
    )
    played.seek(60)
    assert played.simulation.parameters == SMALL.replace(n=40, speed=0.3)


def test_a_refused_or_idle_change_is_not_logged():
    played = Run(Scenario(SMALL, timeline=(Change(50, {"nearest": 3}),)))
    played.advance(20)
    played.seek(10)
    before = played.scenario()
    with pytest.raises(ValueError, match="noise must be"):
        played.change(n=5, noise=-1)
    with pytest.raises(ValueError, match=r"clashes .* step 50"):
        played.change(radius_spread=0.5)
    played.change(noise=0.2)
    assert (played.scenario(), played.end) == (before, 20)


def test_ramps_that_clash_only_on_the_way_are_refused_at_the_start():
    crossing = (Change(10, {"nearest": 0, "radius_spread": 0.5}, until=10**9),)
    with pytest.raises(ValueError, match="step 11: radius_spread has no meaning"):
        Run(Scenario(SMALL.replace(nearest=7), timeline=crossing))


def test_a_replay_that_differs_says_so():
    played = Run(SCRIPTED)
    played.advance(33)
    edited = Run(replace(played.scenario(), seed=4))
    edited.advance(32)
    assert edited.mismatch is None
    edited.advance(100)
    assert "step 33 differs" in edited.mismatch


def test_a_stopped_run_goes_on_as_if_nothing_had_happened():
    stop, stopped, straight = Stop(), Run(SCRIPTED), Run(SCRIPTED)
    for _ in stopped.batches(60, stop):
        if stopped.step >= 15:
            stop.set()
    assert (stopped.step, len(stopped.advance(5, stop))) == (15, 0)
    stopped.seek(60)
    straight.seek(60)
    assert stopped.scenario() == straight.scenario()


def test_checkpoints_cover_a_long_run_and_are_densest_near_the_present():
    played = Run(Scenario(SMALL), budget=20 * Simulation(SMALL).save().nbytes)
    played.advance(7000)
    replay = {step: step - played.checkpoints.latest(step).state.step for step in range(1000, 7000, 10)}
    assert max(replay.values()) < 1000
    assert max(replay[step] for step in range(6900, 7000, 10)) < 150


def test_old_orders_are_thinned_and_recent_ones_exact(monkeypatch):
    monkeypatch.setattr(orders, "EXACT_STEPS", 64)
    kept = orders.OrderHistory.starting_at(0.0)
    for first in range(1, 10_000, 9):
        kept = kept.extended(np.arange(first, first + 9.0))
    steps = np.arange(10_000)
    assert kept._old.size + kept._recent.size <= 128
    assert np.array_equal(kept[-64:], steps[-64:])
    assert set(steps - kept[steps]) == set(range(512))
    assert kept[600] == 512

    branch = kept.branched(1100, 1100.0).extended(np.arange(1101, 3000.0))
    assert np.array_equal(branch[::512], steps[:3000:512])
    with pytest.raises(IndexError):
        branch[3000]
