import itertools
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLineEdit

from vicsek_gui import Parameters, sweep
from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.experiments import workers
from vicsek_gui.scenarios.user_rules import rules_from
from vicsek_gui.storage.folders import data_folder
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.experiments.view import ExperimentsView

LIVE = Parameters(n=40, box=3, noise=0.3, speed=0.4)
SAMPLE = Path(__file__).parents[2] / "samples" / "sweep.csv"


@pytest.fixture
def view(qtbot):
    view = ExperimentsView()
    qtbot.addWidget(view)
    view.resize(480, 620)
    view.show()
    view.set_live(LIVE, 7, 0.8)
    view.form.steps.setValue(200)
    view.messages, view.chosen = [], []
    view.error.connect(view.messages.append)
    view.pointChosen.connect(view.chosen.append)
    yield view
    view.shutdown()


def choose(box, data):
    assert box.findData(data) >= 0
    box.setCurrentIndex(box.findData(data))


def run(qtbot, view, *axes):
    for names, field, (name, values) in zip(view.form.names, view.form.values, axes, strict=False):
        choose(names, name)
        field.setText(values)
    qtbot.mouseClick(view.start, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: not view.running, timeout=120_000)
    return view.results.newest


def opened(qtbot, view, path):
    view.open_file(path)
    qtbot.waitUntil(lambda: path.name in view.status.text() or bool(view.messages))


def pixel(view, x, y):
    plot = view.results.plot
    plot.grab()  # Lays the axes out.
    return plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(x, y)))


def click(qtbot, view, x, y):
    qtbot.mouseClick(view.results.plot.viewport(), Qt.MouseButton.LeftButton, pos=pixel(view, x, y))


def pixels_of(view, colour):
    image = view.results.plot.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    return np.count_nonzero(np.frombuffer(image.constBits(), np.uint32) == QColor(colour).rgb())


def test_a_sweep_of_the_live_flock_is_drawn_and_a_click_sends_the_flock_there(qtbot, view):
    result = run(qtbot, view, ("noise", "0:1:6"))
    assert (result.plan.parameters, result.plan.seed) == (LIVE, 7)
    for theme in THEMES.values():
        view.set_theme(theme)
        assert pixels_of(view, theme.curves[0]) > 50
    click(qtbot, view, 0.9, 0.9)
    click(qtbot, view, 0.6, result.table["order"][3])
    assert view.chosen == [LIVE.replace(noise=0.6)]
    assert "η = 0.6" in view.results.readout.text()


def test_points_can_be_chosen_by_keyboard(qtbot, view):
    opened(qtbot, view, SAMPLE)
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Return):
        qtbot.keyClick(view.results.plot, key)
    assert view.chosen == [Parameters(n=100, box=5, noise=0.5)]


def test_the_marker_follows_the_live_flock(qtbot, view):
    opened(qtbot, view, SAMPLE)
    view.set_live(Parameters(n=100, box=5, noise=0.7), 7, 0.25)
    plot = view.results.plot
    qtbot.waitUntil(lambda: plot.live_line.value() == 0.7)
    assert plot.live_dot.isVisible()
    assert np.ravel(plot.live_dot.getData()).tolist() == [0.7, 0.25]
    assert "live" in view.results.legend.text()
    for other in {"speed": 0.5}, {"n": 99}, {"box": 6}, {"noise_type": "gaussian"}:
        plot.show_live(Parameters(**{"n": 100, "box": 5} | other), 0.5)
        assert not (plot.live_line.isVisible() or plot.live_dot.isVisible() or plot.marker_text)
    plot.show_live(Parameters(n=25, box=2.5, hybrid_angle=2, start="aligned"), 0.5)
    assert plot.live_line.isVisible()


def test_the_marker_on_an_axis_of_n_needs_the_density_that_was_held(qtbot, view):
    choose(view.form.names[0], "n")
    view.form.hold_density.click()
    run(qtbot, view, ("n", "10, 160"))
    for box, shown in (4.5, True), (3, False):
        view.results.plot.show_live(LIVE.replace(n=90, box=box), 0.5)
        assert view.results.plot.live_line.isVisible() == shown


def test_no_axis_scales_its_numbers_after_a_redraw(qtbot, view, tmp_path):
    rows = "".join(f"{x},{v},0.5,{x * v}\n" for x in (0.57, 0.6, 0.66) for v in (0.001, 0.002))
    (tmp_path / "a.csv").write_text(f"noise,speed,order,susceptibility\n{rows}")
    opened(qtbot, view, tmp_path / "a.csv")
    choose(view.results.measure, "susceptibility")
    for kind in "Heat map", "Curves", "Heat map":
        choose(view.results.kind, kind)
        view.set_theme(THEMES["light"])
        view.grab()
        axes = [item for item in view.results.plot.scene().items() if hasattr(item, "autoSIPrefixScale")]
        assert {axis.autoSIPrefixScale for axis in axes if axis.isVisible()} == {1}


def test_the_boxes_read_what_is_typed_or_refuse_it_and_the_values_are_shown(qtbot, view):
    for box, text in (view.form.steps, "1e2"), (view.form.discard, "2,5"), (view.form.values[0], "0:0,5:3"):
        box.clear()
        qtbot.keyClicks(box, text)
    assert view.form.preview.text() == "3 values: 0, 0.25, 0.5"
    assert run(qtbot, view) is None
    assert view.messages[0].startswith("Discard must be a whole number")
    view.form.discard.setText("auto")
    plan = run(qtbot, view).plan
    assert (plan.steps, plan.discard) == (100, None)


def test_an_opened_sweep_fills_in_the_form_and_can_be_extended(qtbot, view):
    opened(qtbot, view, SAMPLE)
    saved = view.results.newest
    assert [field.text() for field in view.form.values] == ["0.1, 0.5, 0.9", "25, 100"]
    assert (view.form.repeats.value(), view.form.steps.value()) == (2, 2000)
    view.form.values[1].setText("25, 100, 4")
    wider = run(qtbot, view)
    assert wider.plan.parameters == saved.plan.parameters
    assert wider.table["order"][:6] == pytest.approx(saved.table["order"], rel=1e-12)
    assert wider.table["box"][6:].tolist() == [1] * 3
    assert view.results.shown() == [wider]


def test_a_sweep_of_three_axes_keeps_its_third_when_extended(qtbot, view, tmp_path):
    vary = {"noise": "0:1:5", "update": "forward,backward", "speed": [1, 2]}
    saved = sweep(Parameters(n=3), vary, steps=1, discard=0, seed=9, out=tmp_path / "a.xlsx")
    opened(qtbot, view, tmp_path / "a.xlsx")
    assert view.form.values[0].text() == "0:1:5"
    assert run(qtbot, view).plan == saved.plan


def test_there_is_no_marker_on_an_axis_that_does_not_apply_to_the_live_flock(qtbot, view, tmp_path):
    (tmp_path / "a.csv").write_text("hybrid_angle,order\n0,0.5\n2,0.9\n")
    opened(qtbot, view, tmp_path / "a.csv")
    assert not view.results.plot.live_line.isVisible()
    view.set_live(LIVE.replace(noise_type="hybrid"), 7, 0.25)
    qtbot.waitUntil(view.results.plot.live_line.isVisible)


def test_points_arrive_while_it_runs_and_cancel_keeps_them(qtbot, view):
    view.form.steps.setValue(2000)
    choose(view.form.names[0], "n")
    view.form.values[0].setText("10, 20, 500000")
    qtbot.keyClick(view.form.values[0], Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: [len(curve.x) for curve in view.results.plot.curves] == [2], timeout=120_000)
    assert view.start.text() == "Cancel"
    qtbot.mouseClick(view.start, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: not view.running, timeout=30_000)
    assert view.status.text() == "Stopped at 2 of 3 runs"
    assert view.results.plot.curves[0].x.tolist() == [10, 20]


def test_a_huge_table_is_drawn_with_a_bounded_number_of_marks(qtbot, view, tmp_path):
    noise, speed = np.mgrid[0:1:100j, 0:1:60j].reshape(2, -1)
    pd.DataFrame({"noise": noise, "speed": speed, "order": 1 - noise, "unsettled": 1}).to_csv(
        tmp_path / "a.csv"
    )
    opened(qtbot, view, tmp_path / "a.csv")
    for kind in ("Heat map", "Curves"):
        choose(view.results.kind, kind)
        assert (
            500 < sum(len(item.data) for item in view.results.plot.items() if hasattr(item, "points")) < 1010
        )


def test_curves_overlay_and_are_named_by_what_differs(qtbot, view):
    run(qtbot, view, ("noise", "0:1:3"))
    view.set_live(LIVE.replace(n=80), 7, 0.5)
    run(qtbot, view)
    assert [curve.name for curve in view.results.plot.curves] == ["N = 40", "N = 80"]
    view.results.overlay.click()
    assert len(view.results.plot.curves) == 1


def test_two_parameters_give_a_heat_map_and_repeats_a_histogram(qtbot, view):
    view.form.repeats.setValue(2)
    run(qtbot, view, ("noise", "0:1:10"), ("n", "10:90:9"))
    assert view.results.kind.currentText() == "Heat map"
    picture = view.results.plot.grab().toImage()
    ordered, disordered = (picture.pixelColor(pixel(view, x, 7.3)) for x in (0.1, 0.9))
    assert ordered.green() > 200 > 100 > disordered.green()
    click(qtbot, view, 0.97, 7.3)
    assert view.chosen == [LIVE.replace(noise=1, n=80)]
    choose(view.results.kind, "Histogram")
    assert view.results.plot.grab().toImage() != picture


@pytest.mark.parametrize(
    "axes",
    [
        [("noise", "0.5")],
        [("noise_type", "angular, hybrid"), ("update", "forward, backward")],
        [("noise_rad", "0:6:4"), ("noise_type", "angular, gaussian")],
        [("step", "0:20:3"), ("density", "1, 2")],
    ],
)
def test_every_chart_on_offer_can_be_drawn_and_picked(qtbot, view, axes):
    view.form.repeats.setValue(2)
    view.form.steps.setValue(20)
    view.form.measures.choose(["neighbour_distance", "pair_distance"])
    run(qtbot, view, *axes)
    drawn = 0
    for measure in range(view.results.measure.count()):
        view.results.measure.setCurrentIndex(measure)
        for kind in range(view.results.kind.count()):
            view.results.kind.setCurrentIndex(kind)
            view.grab()
            qtbot.keyClick(view.results.plot, Qt.Key.Key_Right)
            qtbot.keyClick(view.results.plot, Qt.Key.Key_Return)
            drawn += 1
    assert len(view.chosen) == drawn > 5
    assert not view.messages


def test_bad_values_and_bad_files_give_a_message_and_leave_the_chart(qtbot, view, tmp_path):
    opened(qtbot, view, SAMPLE)
    shown = view.results.newest
    assert run(qtbot, view, ("noise", "0:9:4")) is shown
    view.open_file(tmp_path / "missing.csv")
    qtbot.waitUntil(lambda: len(view.messages) == 2)
    assert "from 0 to 5" in view.messages[0]
    assert "missing.csv" in view.messages[1]
    assert view.results.newest is shown


def test_tables_and_figures_are_saved(qtbot, view, tmp_path, monkeypatch):
    result = run(qtbot, view, ("noise", "0:1:3"))
    for button, name in ((view.save_button, "a.csv"), (view.figure_button, "a.svg")):
        monkeypatch.setattr(dialogs, "ask_save_path", lambda *_, name=name: tmp_path / name)
        button.click()
        qtbot.waitUntil(lambda name=name: view.status.text() == f"Saved {name}", timeout=120_000)
    assert pd.read_csv(tmp_path / "a.csv").order.tolist() == pytest.approx(result.table["order"])
    figure = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert "Order ψ" in figure and "Binder" not in figure


def test_a_table_alone_takes_the_other_parameters_from_the_live_flock(qtbot, view, tmp_path):
    opened(qtbot, view, SAMPLE)
    opened(qtbot, view, Path(shutil.copy(SAMPLE, tmp_path / "a&lt;b.csv")))
    assert "a&amp;lt;b" in view.results.legend.text()
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        qtbot.keyClick(view.results.plot, key)
    assert view.chosen == [LIVE.replace(noise=0.1, n=100, box=5)]


def test_a_shipped_experiment_takes_the_place_of_the_running_one(qtbot, view):
    view.start_shipped("hybrid-size")
    view.start_shipped("attraction-radius")
    qtbot.waitUntil(lambda: view.results.newest is not None, timeout=120_000)
    assert view.results.newest.along == "radius"
    assert view.results.measure.currentText() == "Pair distance"


def test_it_fits_a_small_pane_and_every_control_has_a_name(qtbot, view):
    opened(qtbot, view, SAMPLE)
    for height, entry in itertools.product((300, 410), range(view.experiment.count())):
        view.resize(400, height)
        view.experiment.setCurrentIndex(entry)
        for _ in range(2):
            view.set_up.click()
            assert view.layout().minimumSize().width() <= 400
            assert view.layout().minimumHeightForWidth(400) <= view.height() == height
    controls = [each for kind in (QAbstractButton, QComboBox, QLineEdit) for each in view.findChildren(kind)]
    for control in (*controls, *view.form.values, view.results.plot):
        assert control.accessibleName()
        assert control.focusPolicy() & Qt.FocusPolicy.TabFocus
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in (view.status, view.results.readout))


def test_closing_during_a_sweep_exits_cleanly():
    script = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from vicsek_gui.window.experiments.view import ExperimentsView
application = QApplication([])
view = ExperimentsView()
view.show()
view.start_shipped("order-noise")
timer = QTimer(interval=20, timeout=lambda: view.results.newest and view.close())
timer.start()
application.exec()
assert view.running
view.shutdown()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_in_the_window_a_point_of_a_sweep_reaches_the_flying_flock(qtbot, window):
    view = window.experiments.shown()
    view.form.steps.setValue(20)
    result = run(qtbot, view, ("noise", "0.3, 0.8"))
    assert result.plan.parameters == window.frame.parameters
    click(qtbot, view, 0.8, result.table["order"][1])
    qtbot.waitUntil(lambda: view.results.plot.live_line.value() == 0.8)
    assert window.frame.parameters.noise == 0.8


@pytest.mark.parametrize("with_journal", [True, False])
@pytest.mark.parametrize("more", [{}, {"noise": "0:1:5"}])
def test_a_sweep_of_a_rules_parameter_opens_beside_any_flock(qtbot, view, tmp_path, with_journal, more):
    flock = LIVE.replace(rules=rules_from("circle-swimmers"))
    sweep(flock, {"omega": [0, 0.1]} | more, steps=2, out=tmp_path / "o.csv")
    if not with_journal:
        (tmp_path / "o.journal").unlink()
    opened(qtbot, view, tmp_path / "o.csv")
    for kind in range(view.results.kind.count()):
        view.results.kind.setCurrentIndex(kind)
        assert view.results.plot.curves and not view.results.plot.live_line.isVisible()
    view.set_live(flock, 7, 0.8)
    assert view.form.names[0].currentData() == "omega" and not view.messages


def test_starting_again_shows_what_an_edited_rule_does_now(qtbot, view, tmp_path):
    pull, file = tmp_path / "pull", tmp_path / "mine.py"
    file.write_text(
        "from pathlib import Path\nfrom vicsek_gui import rule\n@rule\ndef east(birds):\n"
        f"    return birds.wish + [float(Path({str(pull)!r}).read_text()), 0]\n"
    )
    view.set_live(LIVE.replace(rules=rules_from(file)), 7, 0.8)
    view.form.steps.setValue(5)
    orders = []
    for strength in ("1", "1", "9"):
        pull.write_text(strength)
        orders.append(run(qtbot, view, ("noise", "0:0.5:4")).table["order"])
    assert (orders[0] == orders[1]).all() and (orders[1] != orders[2]).all()


def test_a_sweep_resumes_though_its_rules_hash_has_changed(qtbot, view, monkeypatch):
    flock = LIVE.replace(rules=rules_from("circle-swimmers"))
    view.set_live(flock, 7, 0.8)
    view.form.steps.setValue(3)
    first = run(qtbot, view, ("noise", "0:1:12"))
    for journal in (data_folder() / "sweeps").glob("noise-*.journal"):
        if (label := flock.rules.labels[0]) in (text := journal.read_text()):
            journal.with_stem("noise-older").write_text(text.replace(label, "circle_swimmers@0"))
            journal.unlink()
    jobs, run_job = [], workers.run_job
    monkeypatch.setattr(workers, "run_job", lambda job, *rest: jobs.append(job) or run_job(job, *rest))
    assert run(qtbot, view).table["order"].tolist() == first.table["order"].tolist()
    assert len(jobs) == 9
