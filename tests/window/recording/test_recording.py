"""Record and the exports, in the real window."""

import threading
from contextlib import contextmanager

import gsd.hoomd
import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractSpinBox, QDialog

from tests.drawing.pixels import colourful, rgb
from tests.export.decoding import frames_of, is_fast_start, metadata_of
from tests.window.driving import click, control, fly, go_to, notice, press, settle, type_in, wait_until
from vicsek_gui import Parameters
from vicsek_gui.drawing.film.frame import VideoFrame
from vicsek_gui.export.video.encoding import Encoder
from vicsek_gui.export.video.settings import VideoSettings
from vicsek_gui.scenarios.files.reading import parse_scenario
from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.storyboard import shots_of
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.recording import controller
from vicsek_gui.window.recording.film_dialog import FilmDialog

SMALL = Scenario(Parameters(n=200, box=10), seed=4, title="A small flock")


@pytest.fixture
def window(open_window):
    return open_window(SMALL)


@pytest.fixture
def played(open_window):
    """Paused at step 30, after the flock shrank to two birds at step 20."""
    window = open_window(Scenario(SMALL.parameters, step=20, fingerprint=""))
    type_in(window, "n", "2")
    go_to(window, 30)
    return window


@pytest.fixture
def drawn(monkeypatch):
    """The step of each frame that is drawn for a video. Record's frames are made small, to save time."""
    steps, image = [], VideoFrame.image
    monkeypatch.setattr(controller, "VideoSettings", lambda *_: VideoSettings(320, 180))
    monkeypatch.setattr(
        VideoFrame, "image", lambda s, *size: steps.append(s.snapshots[0].step) or image(s, *size)
    )
    return steps


@pytest.fixture
def name_file(monkeypatch, tmp_path):
    def answer(name):
        monkeypatch.setattr(dialogs, "ask_save_path", lambda *_: tmp_path / name)
        return tmp_path / name

    return answer


@contextmanager
def encoder_held(monkeypatch):
    free, add = threading.Event(), Encoder.add
    monkeypatch.setattr(Encoder, "add", lambda *args: free.wait() and add(*args))
    try:
        yield
    finally:
        free.set()


def stop_recording(window, folder):
    click(window, "record_button")
    wait_until(lambda: "Recorded" in notice(window))
    (path,) = folder.glob("*.mp4")
    assert str(path) in notice(window) and control(window, "notice_offer").text() == "Show folder"
    return path


def dialog_for(window, command, **choices):
    window.commands[command].trigger()
    (dialog,) = (dialog for dialog in window.findChildren(QDialog) if dialog.isVisible())
    for name, value in choices.items():
        field = control(dialog, name)
        field.setValue(value) if isinstance(value, int) else field.setCurrentText(value)
    return dialog


def export(window, dialog, until="Exported"):
    control(dialog, "export").click()
    wait_until(lambda: until in notice(window))


def test_record_keeps_every_step_through_slider_moves_and_resizing(window, drawn, private_folders):
    click(window, "record_button")
    assert control(window, "record_button").text().startswith("Stop 0:0")
    wait_until(lambda: len(drawn) > 3)
    type_in(window, "n", "2")
    window.resize(1001, 651)
    fly(window, 8)
    path = stop_recording(window, private_folders)

    assert set(np.diff(drawn)) == {1}
    (change,) = parse_scenario(metadata_of(path)["comment"]).timeline
    frames = frames_of(path)
    assert {frame.shape for frame in frames} == {(180, 320, 3)} and is_fast_start(path)
    crowded = [colourful(frame[:140, :170]).sum() > 300 for frame in frames]
    assert crowded == [step <= change.step for step in drawn]
    assert crowded[0] and not crowded[-1] and change.values == {"n": 2}


def test_a_slow_encoder_holds_up_the_run_and_not_the_window(
    window, drawn, private_folders, monkeypatch, qtbot
):
    with encoder_held(monkeypatch):
        window.commands["record"].trigger()
        wait_until(lambda: drawn and window.frame.step >= drawn[0] + 3)
        qtbot.wait(200)
        assert window.frame.step == drawn[0] + 3  # One frame is being encoded, two wait, and one is offered.
    fly(window, 5)
    assert len(frames_of(stop_recording(window, private_folders))) == len(drawn) > 5
    assert set(np.diff(drawn)) == {1}


@pytest.mark.parametrize(("pace", "apart"), [(240, 4), (30, 0.5)])
def test_a_recording_plays_at_the_pace_of_the_window(window, drawn, private_folders, pace, apart):
    window.toolbar.paceChosen.emit(pace)
    click(window, "record_button")
    wait_until(lambda: len(drawn) > 4)
    held = 60 // min(pace, 60)  # The first frame has no step before it to move from.
    assert len(frames_of(stop_recording(window, private_folders))) == len(drawn) + held - 1
    assert set(np.diff(drawn)) == {apart}


def test_closing_leaves_a_playable_video_and_says_where(window, open_window, drawn, private_folders, capsys):
    click(window, "record_button")
    wait_until(lambda: len(drawn) > 4)
    window.close()
    (path,) = private_folders.glob("*.mp4")
    assert len(frames_of(path)) == len(drawn) >= 5
    assert str(path) in capsys.readouterr().err
    assert str(path) in notice(open_window(SMALL))
    assert str(path) not in notice(open_window(SMALL))


def test_a_full_disk_ends_the_recording_and_the_flock_flies_on(window, drawn, private_folders, monkeypatch):
    add = Encoder.add

    def add_until_full(*args):
        if len(drawn) > 5:
            raise OSError(28, "No space left on device")
        add(*args)

    monkeypatch.setattr(Encoder, "add", add_until_full)
    click(window, "record_button")
    wait_until(lambda: "the disk is full. The first 5 frames" in notice(window))
    assert control(window, "record_button").text() == "Record"
    assert len(frames_of(next(private_folders.glob("*.mp4")))) == 5
    fly(window, 5)


def test_record_says_at_once_that_it_cannot_write_and_offers_another_folder(
    window, drawn, monkeypatch, tmp_path
):
    (tmp_path / "file").touch()
    monkeypatch.setattr(controller, "videos_folder", lambda: tmp_path / "file" / "videos")
    click(window, "record_button")
    assert notice(window).startswith("Cannot record") and not window.recording.active
    assert "Errno" not in notice(window)
    monkeypatch.setattr(dialogs, "ask_folder", lambda *_: tmp_path)
    click(window, "notice_offer")
    wait_until(lambda: drawn)
    assert frames_of(stop_recording(window, tmp_path))


def test_recording_a_paused_flock_leaves_no_empty_file(played, private_folders):
    click(played, "record_button")
    click(played, "record_button")
    wait_until(lambda: "Nothing was recorded" in notice(played))
    assert not list(private_folders.glob("*.mp4"))


def test_export_video_replays_from_where_the_user_has_rewound_to(played, name_file):
    go_to(played, 14)
    path = name_file("a.webm")
    choices = {"format": "WebM video (.webm)", "size": "201 x 201", "layout": "The flock alone"}
    dialog = dialog_for(played, "export_video", steps_per_frame=2, **choices)
    assert dialog.note.text().startswith("9 frames of 200 × 200")
    assert colourful(rgb(control(dialog, "preview").pixmap().toImage())).sum() > 1000
    export(played, dialog)
    assert [colourful(frame).sum() > 500 for frame in frames_of(path)] == [True] * 3 + [False] * 6
    assert settle(played).step == 14


def test_a_comparison_is_exported_with_both_flocks(window, name_file):
    press(window, "C")
    go_to(window, 3)
    path = name_file("a.mp4")
    export(window, dialog_for(window, "export_video", first=0, last=3, size="480x270"))
    flocks = colourful(frames_of(path)[3][:150])
    assert min(flocks[:, :240].sum(), flocks[:, 240:].sum()) > 500
    left, right = (parse_scenario(metadata_of(path)[key]) for key in ("comment", "description"))
    assert left.parameters != right.parameters


def test_a_video_shows_the_change_marks_and_the_followed_birds_rule_if_wanted(played, name_file, monkeypatch):
    filmed, image = [], VideoFrame.image
    monkeypatch.setattr(VideoFrame, "image", lambda frame, *size: filmed.append(frame) or image(frame, *size))
    press(played, "B")
    for wanted in (True, False):
        name_file(f"{wanted}.mp4")
        dialog = dialog_for(played, "export_video", first=29, size="64x64")
        control(dialog, "rule").setChecked(wanted)
        preview = filmed[-1]
        export(played, dialog, until=f"{wanted}.mp4")
        for frame in (preview, filmed[-1]):
            assert (frame.scenes[0].explanation is not None, frame.chart.marks) == (wanted, (20,))


def test_videos_have_the_measures_that_are_charted(played, name_file, monkeypatch):
    filmed, image = [], VideoFrame.image
    monkeypatch.setattr(controller, "VideoSettings", lambda *_: VideoSettings(320, 180))
    monkeypatch.setattr(VideoFrame, "image", lambda frame, *size: filmed.append(frame) or image(frame, *size))
    played.commands["pair_distance"].trigger()
    wait_until(lambda: len(played.frame.measurements.samples.get("pair_distance", ())))
    shown = played.frame.measurements.samples["pair_distance"][-1]
    name_file("a.mp4")
    export(played, dialog_for(played, "export_video", first=28, size="64x64"), until="a.mp4")
    rows = filmed[-1].chart.samples["pair_distance"]
    assert (rows[:, 0].tolist(), rows[-1, 1]) == ([28, 29, 30], shown[1])

    played.commands["record"].trigger()
    go_to(played, 31)
    wait_until(lambda: filmed[-1].snapshots[0].step == 31)
    assert filmed[-1].chart.samples["pair_distance"][0, 1] == shown[1]


@pytest.mark.parametrize(("command", "name"), [("export_video", "a.mp4"), ("export_data", "a.csv")])
def test_enter_in_a_box_exports(played, name_file, command, name):
    path, dialog = name_file(name), dialog_for(played, command, first=30)
    dialog.activateWindow()
    control(dialog, "first").setFocus()
    wait_until(control(dialog, "first").hasFocus)
    QTest.keyClick(control(dialog, "first"), Qt.Key.Key_Return)
    assert dialog.job is not None
    wait_until(lambda: "Exported" in notice(played))
    assert path.exists()


def test_the_video_dialog_says_what_will_not_do(played, name_file, tmp_path):
    dialog = dialog_for(played, "export_video", size="9000 x 9000")
    assert "4K" in dialog.note.text() and not control(dialog, "export").isEnabled()
    control(dialog, "size").setCurrentText("64x64")
    control(dialog, "last").setValue(20)
    assert "preview is of step 30" in dialog.note.text()
    (tmp_path / "a-00000.png").write_text("work")
    for name, cause in (("gone/a.mp4", "no folder"), ("a.avi", ".mp4"), ("a.png", "another name")):
        name_file(name)
        control(dialog, "export").click()
        assert cause in dialog.note.text()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["work"]
    played.close()
    assert not dialog.isVisible()


def test_no_box_turns_one_number_into_another(played):
    dialog = dialog_for(played, "export_video", size="64x64")
    for name, keys, words in (
        ("fps", "29.97", "at 29.97 a second"),
        ("steps_per_frame", "1e1", "4 frames"),
        ("last", "2.5", "To step must be a whole number"),
        ("last", "300", "from 0 to 30, not 300"),
    ):
        control(dialog, name).selectAll()
        QTest.keyClicks(control(dialog, name), keys)
        assert control(dialog, name).text() == keys and words in dialog.note.text()
    assert not control(dialog, "export").isEnabled()
    played.commands["experiments"].trigger()
    assert not played.findChildren(QAbstractSpinBox), "they drop the keys that they dislike"


def test_cancelling_an_export_keeps_the_old_file(played, name_file, monkeypatch, tmp_path):
    name_file("a.mp4").write_text("work")
    dialog = dialog_for(played, "export_video", size="64x64")
    with encoder_held(monkeypatch):
        control(dialog, "export").click()
        wait_until(lambda: dialog.note.text().startswith("Frame "))
        dialog.reject()
    wait_until(lambda: "no file was written" in notice(played))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["work"]


def test_exported_data_are_what_the_window_showed(played, name_file):
    path = name_file("a.csv")
    dialog = dialog_for(played, "export_data")
    control(dialog, "measures").choose(["neighbour_distance", "pair_distance", "upwash"])
    export(played, dialog)
    table = pd.read_csv(path)
    assert list(table) == ["step", "order", "neighbour_distance", "pair_distance", "upwash", "n"]
    assert table.order.tolist() == pytest.approx(played.frame.orders[0][:].tolist(), rel=1e-14)

    path = name_file("a.gsd")
    kind = "Trajectories, for OVITO and freud (.gsd)"
    export(played, dialog_for(played, "export_data", format=kind, every=15), until="a.gsd")
    with gsd.hoomd.open(str(path)) as frames:
        assert [frame.particles.N for frame in frames] == [200, 200, 2]
        assert frames[2].particles.position[:, 0] + 5 == pytest.approx(played.frame.snapshots[0].x, abs=1e-5)


def test_a_picture_is_the_same_whatever_the_window_and_names_its_run(played, name_file):
    def picture(name):
        path = name_file(name)
        played.commands["save_picture"].trigger()
        wait_until(lambda: name in notice(played))
        return QImage(path)

    shown = picture("a.png")
    played.resize(1001, 651)
    played.hide()
    assert picture("b.png") == shown and colourful(rgb(shown)).sum() > 500
    again = Run(saved := parse_scenario(shown.text("Comment")))
    again.seek(saved.step)
    assert again.simulation.order == played.frame.snapshots[0].order


def test_a_picture_for_print_has_its_key_and_scale_bar(played, name_file):
    path = name_file("print.svg")
    played.commands["save_for_print"].trigger()
    wait_until(lambda: "print.svg" in notice(played))
    assert all(words in path.read_text("utf-8") for words in ('width="86mm"', ">heading<", " R<"))


def test_copy_puts_the_flock_on_the_clipboard(window):
    press(window, "Ctrl+C")
    copied = rgb(QGuiApplication.clipboard().image())
    QGuiApplication.clipboard().clear()
    assert copied.shape == (1440, 1440, 3) and colourful(copied).mean() > 0.02


def test_a_lesson_is_previewed_and_filmed(window, name_file):
    path = name_file("film.mp4")
    lesson = Lesson("A", (Page("", "", "", SMALL, card=True, seconds=0.2),))
    window.recording.export_film(lesson, shots_of(lesson))
    dialog = window.findChild(FilmDialog)
    control(dialog, "size").setCurrentIndex(
        control(dialog, "size").findText("9:16", Qt.MatchFlag.MatchContains)
    )
    assert dialog.stem() == "a-1080x1920"
    control(dialog, "size").setFocus()
    dialog.focusNextChild()
    assert dialog.focusWidget().objectName() == "export"
    control(dialog, "size").setCurrentText("64x128")
    wait_until(lambda: not control(dialog, "preview").pixmap().isNull())
    assert "12 frames of 64 × 128" in dialog.note.text()
    export(window, dialog, until="film.mp4")
    assert [frame.shape[:2] for frame in frames_of(path)] == [(128, 64)] * 12
    wait_until(lambda: not window.findChild(FilmDialog))
    window.recording.export_film(lesson, shots_of(lesson))
    assert "12 frames of 64 × 128" in window.findChild(FilmDialog).note.text()


def test_closing_during_an_export_spares_the_older_film(window, name_file):
    (path := name_file("film.mp4")).write_bytes(b"An older film")
    lesson = Lesson("A", (Page("", "", "", SMALL, seconds=3600),))
    window.recording.export_film(lesson, shots_of(lesson))
    dialog = window.findChild(FilmDialog)
    control(dialog, "size").setCurrentText("64x64")
    control(dialog, "export").click()
    wait_until(lambda: dialog.job.done > 3)
    window.close()
    assert path.read_bytes() == b"An older film"
    assert len(frames_of(path.with_name("film.partial.mp4"))) > 3
