"""Whatever happens on the simulation thread, every request is answered and no work is lost."""

import sys
import threading
import time
from unittest.mock import Mock

import pytest

from tests.window.driving import go_to, notice, press, settle, wait_until
from vicsek_gui import Parameters, Simulation, rule
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.simulation_thread.flocks import Flocks


@pytest.mark.parametrize("error", [KeyboardInterrupt, GeneratorExit])
def test_a_rule_may_raise_anything(open_window, error):
    @rule
    def rude(birds):
        if birds.step == 3:
            raise error("enough")
        return birds.wish

    window = open_window(Scenario(Parameters(n=20, rules=[rude])))
    wait_until(lambda: f"{error.__name__}: enough" in notice(window))
    assert 'raise error("enough")' in notice(window)
    assert not window.engine.playing
    assert window.engine.scenarios_to_save().result(60)[0].step == 3


def test_with_no_memory_for_a_fingerprint_the_run_is_saved_without_one(paused, monkeypatch):
    go_to(paused, 5)
    monkeypatch.setattr(Simulation, "fingerprint", property(Mock(side_effect=MemoryError)))
    (saved,) = paused.engine.scenarios_to_save().result(60)
    assert (saved.step, saved.fingerprint) == (5, None)


@pytest.mark.parametrize("error", [MemoryError, KeyboardInterrupt, ZeroDivisionError])
def test_a_save_that_fails_is_answered_and_the_thread_goes_on(paused, monkeypatch, error):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "excepthook", Mock())
        patch.setattr(Flocks, "scenarios", Mock(side_effect=error))
        assert isinstance(paused.engine.scenarios_to_save().exception(60), error)
        wait_until(lambda: sys.excepthook.called or "memory" in notice(paused) or "failed" in notice(paused))
    assert go_to(paused, 7).step == 7


def test_a_change_during_a_rewind_branches_at_the_step_that_was_asked_for(paused, monkeypatch):
    go_to(paused, 802)
    paused.engine.request(lambda flocks: flocks.runs[0].checkpoints.drop_after(0))
    replaying, run = threading.Event(), Simulation.run

    def slowly(simulation, steps, stop):
        replaying.set()
        time.sleep(0.0005 * steps)
        return run(simulation, steps, stop)

    monkeypatch.setattr(Simulation, "run", slowly)
    paused.engine.step_by(-1)
    assert replaying.wait(60)
    paused.change({"noise": 0.9})
    frame = settle(paused)
    assert (frame.step, frame.marks, frame.parameters.noise) == (801, (801,), 0.9)
    assert press(paused, "Right").step == 802


def test_slow_steps_get_checkpoints_sooner(monkeypatch):
    played = Run(Scenario(Parameters(n=20)))
    monkeypatch.setattr(time, "perf_counter", lambda: 0.1 * played.step)
    for _ in range(50):
        played.advance(1)
    assert all(step - played.checkpoints.latest(step).state.step < 3 for step in range(3, 50))
