import time
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from vicsek_gui import Parameters, Simulation
from vicsek_gui.runtime import priority
from vicsek_gui.runtime.priority import GuiHeartbeat, YieldingStop, gui_priority, yield_to_gui


def test_background_steps_wait_while_the_window_has_the_right_of_way(monkeypatch):
    monkeypatch.setattr(priority, "_LONGEST_WAIT_SECONDS", 100)
    flock = Simulation(Parameters(n=5), search="kdtree")
    flock.run(1)
    with ThreadPoolExecutor(1) as pool:
        with gui_priority():
            with gui_priority():
                steps = pool.submit(flock.run, 3, YieldingStop())
            assert not wait([steps], 0.1).done and flock.step_count == 1
        assert len(steps.result()) == 3


@pytest.mark.parametrize("release", [GuiHeartbeat.answer, GuiHeartbeat.close])
def test_other_threads_wait_for_a_window_that_is_behind(monkeypatch, release):
    monkeypatch.setattr(priority, "_GIVE_UP_SECONDS", 100)
    monkeypatch.setattr(GuiHeartbeat, "current", None)
    pings = []
    heartbeat = GuiHeartbeat(lambda: pings.append(1))
    with ThreadPoolExecutor(1) as pool:
        pool.submit(yield_to_gui).result()
        time.sleep(0.05)
        late = pool.submit(yield_to_gui)
        yield_to_gui()  # The GUI thread never waits for itself.
        assert not wait([late], 0.1).done
        release(heartbeat)
        late.result()
    assert pings == [1]


def test_a_window_that_never_answers_is_not_waited_for_again(monkeypatch):
    monkeypatch.setattr(priority, "_GIVE_UP_SECONDS", 0.1)
    monkeypatch.setattr(GuiHeartbeat, "current", None)
    pings = []
    GuiHeartbeat(lambda: pings.append(1))
    with ThreadPoolExecutor(1) as pool:
        for _ in range(20):
            pool.submit(yield_to_gui).result()
            time.sleep(0.01)
    assert pings == [1]
