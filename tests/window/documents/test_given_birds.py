"""Starting the window from data, from a flock in Python, and from a saved state."""

import numpy as np
import pytest
from PySide6.QtWidgets import QInputDialog, QPushButton

from tests.window.driving import go_to, notice, settle, wait_until
from vicsek_gui import Parameters, Simulation, show
from vicsek_gui.scenarios.reading import load_scenario
from vicsek_gui.scenarios.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.writing import save_scenario
from vicsek_gui.window.documents import dialogs


def test_tracks_open_at_a_chosen_frame_and_restart_there(paused, tmp_path, monkeypatch):
    (path := tmp_path / "tracks.csv").write_text("frame,id,x,y\n0,1,1,1\n0,2,5,5\n1,1,2,1\n1,2,5,4\n")
    monkeypatch.setattr(dialogs, "ask_open_path", lambda *_: path)
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("0", True))
    paused.commands["open"].trigger()
    wait_until(lambda: "the last is taken" in notice(paused))
    assert settle(paused).snapshots[0].x == pytest.approx([2, 5])
    next(each for each in paused.findChildren(QPushButton) if "a frame" in each.text()).click()
    wait_until(lambda: "This is frame 0" in notice(paused))
    go_to(paused, 3)
    paused.commands["restart"].trigger()
    assert settle(paused).snapshots[0].x == pytest.approx([1, 5])


def test_a_flock_from_python_is_shown_as_it_is_and_flies_on_alike(qapp):
    sim = Simulation(Parameters(n=30), seed=4)
    sim.run(20)
    sim.change(noise=0.4)
    window = show(sim)
    try:
        assert (settle(window).step, window.frame.snapshots[0].order) == (20, sim.order)
        assert go_to(window, 30).snapshots[0].order == sim.run(10)[-1]
        assert go_to(window, 0).step == 20
        assert window.grab().width()
    finally:
        window.close()


def test_a_long_run_opens_without_a_step_and_with_its_chart(open_window, tmp_path):
    (run := Run(Scenario(Parameters(n=20)))).advance(6000)
    save_scenario(run.scenario(), tmp_path / "a.toml")
    frame = open_window(load_scenario(tmp_path / "a.toml")).frame
    assert (frame.step, frame.steps_made) == (6000, 0) and np.array_equal(frame.orders[0], run.orders)
