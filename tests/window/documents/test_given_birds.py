"""Starting the window from data, from a flock in Python, and from a saved state."""

import time

import numpy as np
import pytest
from PySide6.QtWidgets import QInputDialog, QProgressBar, QPushButton

from tests.window.driving import go_to, notice, settle, wait_until
from vicsek_gui import Parameters, Simulation, show
from vicsek_gui.export.data.trajectories import export_trajectory
from vicsek_gui.scenarios.files.reading import load_scenario
from vicsek_gui.scenarios.files.writing import save_scenario
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.storage.spreadsheets.blocks import TextBlock
from vicsek_gui.storage.spreadsheets.layout import TableLayout
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.documents.columns_dialog import ColumnsDialog
from vicsek_gui.window.documents.progress_dialog import ProgressDialog


def dialog_of(window, kind):
    wait_until(lambda: any(each.isVisible() for each in window.findChildren(kind)))
    return next(each for each in window.findChildren(kind) if each.isVisible())


def test_tracks_open_at_a_chosen_frame_and_restart_there(paused, tmp_path, monkeypatch):
    (path := tmp_path / "tracks.csv").write_text("frame,id,x,y\n0,1,1,1\n0,2,5,5\n1,1,2,1\n1,2,5,4\n")
    monkeypatch.setattr(dialogs, "ask_open_path", lambda *_: path)
    paused.commands["open"].trigger()
    wait_until(lambda: "2 birds from frame 1 (of 0 to 1), in 2 dimensions" in notice(paused))
    assert settle(paused).snapshots[0].x == pytest.approx([2, 5])
    next(each for each in paused.findChildren(QPushButton) if "and frame" in each.text()).click()
    dialog = dialog_of(paused, ColumnsDialog)
    dialog.frame.setText("first")
    assert not dialog.start.isEnabled()
    dialog.frame.setText("0")
    dialog.start.click()
    wait_until(lambda: "from frame 0" in notice(paused))
    go_to(paused, 3)
    paused.commands["restart"].trigger()
    assert settle(paused).snapshots[0].x == pytest.approx([1, 5])


def test_a_trajectory_opens_at_a_chosen_frame(paused, tmp_path, monkeypatch):
    export_trajectory(Scenario(Parameters(n=4)), path := tmp_path / "a.gsd", 0, 2)
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("1", True))
    paused.documents.open(path)
    wait_until(lambda: "4 birds from frame 2" in notice(paused))
    next(each for each in paused.findChildren(QPushButton) if "a frame" in each.text()).click()
    wait_until(lambda: "4 birds from frame 1" in notice(paused))


def test_the_window_asks_which_column_is_what(paused, tmp_path):
    (path := tmp_path / "bare.txt").write_text("1 0 1 1\n2 0 4 4\n1 1 2 1\n2 1 5 4\n")
    paused.documents.open(path)
    dialog = dialog_of(paused, ColumnsDialog)
    assert "which columns are x and y" in dialog.reason.text() and not dialog.start.isEnabled()
    for choice, role in zip(dialog.choices, ("id", "frame", "x", "y"), strict=True):
        choice.setCurrentText(role)
    dialog.start.click()
    wait_until(lambda: "2 birds from frame 1" in notice(paused))
    assert settle(paused).snapshots[0].x == pytest.approx([2, 5])


def test_the_window_asks_about_a_z_that_may_be_a_height(paused, tmp_path):
    (path := tmp_path / "a.csv").write_text("id,t,x,y,z\n1,0,1,1,1.6\n2,0,3,1,2\n1,1,2,1,1.6\n2,1,4,1,2")
    paused.documents.open(path)
    dialog = dialog_of(paused, ColumnsDialog)
    assert [choice.currentText() for choice in dialog.choices] == ["id", "frame", "x", "y", "z"]
    dialog.choices[4].setCurrentText("not used")
    dialog.start.click()
    wait_until(lambda: "in 2 dimensions" in notice(paused))


@pytest.mark.parametrize("how", ["cancel", "quit"])
def test_a_table_without_end_shows_progress_and_is_given_up(paused, tmp_path, monkeypatch, how):
    def endless(layout, progress):
        while True:
            progress(1, 4)
            time.sleep(0.01)
            yield TextBlock("1,1\n", np.array([2]), ",")

    monkeypatch.setattr(TableLayout, "blocks", endless)
    (path := tmp_path / "a.csv").write_text("x,y\n1,1")
    before = paused.frame.parameters
    paused.documents.open(path)
    dialog = dialog_of(paused, ProgressDialog)
    assert dialog.findChild(QProgressBar).value() == 250
    dialog.findChild(QPushButton).click() if how == "cancel" else paused.close()
    wait_until(lambda: not paused.documents.busy)
    assert paused.frame.parameters == before and not notice(paused)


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
