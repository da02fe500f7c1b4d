import json
import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QPushButton

from tests.window.driving import LEFT, control, drag, fly, go_to, notice, press, settle, slide, wait_until
from vicsek_gui import cli
from vicsek_gui.scenarios.files.reading import load_scenario
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.help.crash import CrashReporter
from vicsek_gui.window.simulation_thread.flocks import Flocks


@pytest.fixture
def target(tmp_path, monkeypatch):
    markup = "&lt;" if sys.platform == "win32" else "<b>"  # Windows forbids < in a name.
    path = tmp_path / f"R&D {markup}η.toml"
    monkeypatch.setattr(dialogs, "ask_save_path", lambda *_: path)
    return path


def save(window, path):
    window.commands["save"].trigger()
    wait_until(lambda: str(path) in notice(window))
    return load_scenario(path)


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
    )
    wait_until(lambda: path.name in notice(window))
    return settle(window)


def test_a_run_with_slider_and_pointer_moves_replays_on_the_command_line(window, target, capsys):
    canvas = window.canvases[0]
    for name, share in (("noise", 0.4), ("n", 0.4), ("box", 0.3), ("attraction", 0.2)):
        slide(window, name, share)
        fly(window, 3)
    press(window, "3")
    drag(canvas.viewport(), canvas.rect().center(), canvas.rect().center() * 1.1)
    fly(window, 5)
    saved = save(window, target)
    assert len({change.step for change in saved.timeline}) >= 5
    with pytest.raises(SystemExit) as ended:
        cli.main(["run", str(target), "--steps", str(saved.step), "--json"])
    assert ended.value.code == 0
    assert json.loads(capsys.readouterr().out)["fingerprint"] == saved.fingerprint


def test_a_saved_run_reopens_at_its_step_and_an_edited_one_says_so(paused, target):
    go_to(paused, 150)
    slide(paused, "noise", 0.5)
    control(paused, "trails").setValue(7)
    order = go_to(paused, 220).snapshots[0].order
    save(paused, target)
    press(paused, "Ctrl+Shift+R")
    (recent,) = paused.commands.menus["Open recent"].actions()
    assert "R&&D" in recent.text()
    recent.trigger()
    wait_until(lambda: "opens at step 220" in notice(paused))
    frame = settle(paused)
    assert (frame.step, frame.snapshots[0].order, paused.look.trails) == (220, order, 7)
    assert not paused.engine.playing

    target.write_text(target.read_text("utf-8").replace("seed = 1", "seed = 2"), "utf-8")
    paused.documents.open(target)
    wait_until(lambda: "differs from the one that was saved" in notice(paused))


def test_saving_straight_after_a_comparison_ends_writes_one_flock(paused, target):
    press(paused, "C")
    paused.commands["compare"].trigger()
    paused.commands["save"].trigger()
    wait_until(lambda: not paused.documents.busy)
    assert notice(paused).startswith("Saved the run")


def test_an_opened_noise_that_looks_like_radians_gets_a_notice(paused, tmp_path):
    (tmp_path / "paper.toml").write_text("description = 'From paper.toml.'\n[parameters]\nnoise = 2\n")
    assert drop(paused, tmp_path / "paper.toml").parameters.noise == 2
    assert "η = 0.318" in notice(paused)


def test_a_failed_open_leaves_the_run_alone(paused, tmp_path):
    before = slide(paused, "noise", 0.5)
    (tmp_path / "bad.toml").write_text("[parameters]\nnoize = 1\n")
    for path, words in (
        (tmp_path / "bad.toml", "Did you mean noise"),
        (tmp_path / "gone.toml", "Cannot read"),
    ):
        frame = drop(paused, path)
        assert words in notice(paused)
        assert (frame.step, frame.parameters) == (before.step, before.parameters)
    assert not paused.settings.recent


@pytest.mark.parametrize("name", ["mine", "noise_0.55"])
def test_the_save_dialog_adds_the_ending_before_it_asks_about_replacing(paused, tmp_path, name):
    (tmp_path / f"{name}.toml").write_text("precious")
    asked = []

    def answer():
        widget = QApplication.activeModalWidget()
        if isinstance(widget, QMessageBox):
            asked.append(widget.text())
            widget.button(QMessageBox.StandardButton.No).click()
        elif isinstance(widget, QFileDialog) and asked:
            widget.reject()
        elif isinstance(widget, QFileDialog):
            widget.findChild(object, "fileNameEdit").setText(str(tmp_path / name))
            QTimer.singleShot(0, widget.accept)

    hand = QTimer(interval=30)
    hand.timeout.connect(answer)
    hand.start()
    paused.commands["save"].trigger()
    hand.stop()
    assert f"{name}.toml" in asked[0]
    assert (tmp_path / f"{name}.toml").read_text() == "precious"


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_logged_shown_and_the_run_can_be_saved(
    window, target, monkeypatch, private_folders
):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr("threading.excepthook", None)
    CrashReporter(window, window.engine, window.documents)
    slide(window, "noise", 1)
    with monkeypatch.context() as patch:
        patch.setattr(Flocks, "advance", lambda *_: 1 / 0)
        wait_until(lambda: window.findChild(QPushButton, "save_run"))
    assert "ZeroDivisionError" in (private_folders / "errors.log").read_text("utf-8")
    assert not window.engine.playing
    window.findChild(QPushButton, "save_run").click()
    wait_until(target.exists)
    assert load_scenario(target).timeline[-1].values == {"noise": 1}
    window.engine.set_playing(True)
    assert fly(window, 2)


def test_a_lesson_from_a_file_is_not_timed_on_the_gui_thread(paused, tmp_path, monkeypatch):
    for module in ("workspace.run_controller", "lessons.navigator"):
        monkeypatch.delattr(f"vicsek_gui.window.{module}.shots_of")
    (path := tmp_path / "a.toml").write_text("format = 2\n[[page]]\n[[page]]\nglide = true\n")
    paused.documents.open(path)
    wait_until(lambda: not paused.documents.busy)
    assert len(paused.lessons.lesson.pages) == 2
