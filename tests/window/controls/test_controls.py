import math

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QSlider, QWidget

from tests.window.driving import LEFT, along, click, control, fly, notice, press, settle, slide, type_in
from vicsek_gui import Parameters, Simulation
from vicsek_gui.drawing.slider_stops import stops_of
from vicsek_gui.model.parameters import SPECS
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.controls.rows import has_row

NUMBERS = [name for name, spec in SPECS.items() if has_row(spec) and spec.kind != "choice"]
NUMBERS = [name for name in NUMBERS if name not in ("dimensions", "box_depth")]


def unfold(window):
    for fold in (*window.workspace.panel.folds.values(), window.workspace.panel.look):
        fold.button.setChecked(True)
    settle(window)


def test_every_control_acts_by_the_next_step(open_window):
    start = Parameters(n=60, box=5)
    window = open_window(Scenario(start, fingerprint=Simulation(start).fingerprint))
    unfold(window)
    twin = Simulation(start)
    for name in window.workspace.panel.rows:
        if name in ("nearest", "dimensions", "box_depth"):  # They would refuse others, or need space.
            continue
        before = window.frame.parameters
        if SPECS[name].kind == "choice":
            control(window, name).setFocus()
            press(window, "End")
        else:
            slide(window, name, 0.3)
        changes = click(window, "step_button").parameters.differences(before)
        assert list(changes) == [name]
        twin.change(**changes)
        twin.run(1)
        assert window.frame.snapshots[0].order == twin.order, name


def test_every_extreme_runs(open_window):
    window = open_window(
        Scenario(Parameters(n=40, box=5, noise_type="hybrid", predators=1, wind=0.1, repulsion=1))
    )
    unfold(window)
    for name in NUMBERS:
        row = control(window, name)
        row.slider.setFocus()
        for key, end in zip((Qt.Key.Key_End, Qt.Key.Key_Home), SPECS[name].slider[::-1], strict=True):
            if end == 1_000_000:  # The preset of a million birds has that.
                continue
            QTest.keyClick(row.slider, key)
            frame = fly(window, 1)
            assert getattr(frame.parameters, name) == end, name
            assert 0 <= frame.snapshots[0].order <= 1 + 1e-6
        QTest.mouseDClick(row.slider, LEFT)
    assert not notice(window)


def test_a_slider_acts_while_it_is_held(window):
    slider = control(window, "noise").slider
    QTest.mousePress(slider, LEFT, pos=along(slider, 0.5))
    QTest.mouseMove(slider, along(slider, 1))
    assert settle(window).parameters.noise == 1
    QTest.mouseRelease(slider, LEFT, pos=along(slider, 1))
    QTest.mouseDClick(slider, LEFT, pos=along(slider, 1))
    assert settle(window).parameters.noise == 0.15


@pytest.mark.parametrize("name", NUMBERS)
def test_a_slider_has_its_ends_and_stops_only_at_allowed_values(name):
    stops = stops_of(SPECS[name])
    assert (stops[0], stops[-1]) == SPECS[name].slider
    assert len(stops) > 10
    assert [SPECS[name].check(name, stop) for stop in stops] == stops


def test_typing_reaches_the_limit_and_no_further(paused):
    unfold(paused)
    for name, text, value in (
        ("noise", "5", 5),
        ("noise", "2 rad", 1 / math.pi),
        ("speed", "0,25", 0.25),
        ("n", "3,000", 3000),
        ("n", "1e3", 1000),
        ("view_angle", "180", math.pi),
        ("view_angle", "pi/2", math.pi / 2),
        ("view_angle", "6.2832", 2 * math.pi),
        ("view_angle", "6.283°", math.radians(6.283)),
        ("box_height", "11", 11),
        ("box_height", "", None),
    ):
        assert getattr(type_in(paused, name, text).parameters, name) == value
    before = paused.frame.parameters
    for name, text, words in (
        ("noise", "5.1", "noise must be a number from 0 to 5"),
        ("radius", "nan", "radius must be a number, 0 or more"),
        ("n", "<b>many</b>", "<b>many</b>"),
        ("box", "1,000", "could mean"),
        ("seed", "-1", "seed must be"),
    ):
        assert type_in(paused, name, text).parameters == before
        assert words in notice(paused)
    assert control(paused, "noise").field.text() == "0.3183"
    assert control(paused, "noise").note.text() == "= 2.00 rad wide"


def test_a_noise_that_looks_like_radians_runs_with_a_notice(paused):
    assert type_in(paused, "noise", "2").parameters.noise == 2
    assert "η = 0.318" in notice(paused)
    press(paused, "C")
    type_in(paused, "noise", "2 rad")
    assert "η =" not in notice(paused)
    assert type_in(paused, "right_noise", "pi").snapshots[1].parameters.noise == math.pi
    assert "η = 0.5" in notice(paused)


def test_a_refused_combination_gives_its_reason_and_the_slider_goes_back(paused):
    unfold(paused)
    type_in(paused, "radius_spread", "0.5")
    assert slide(paused, "nearest", 0.5).parameters.nearest == 0
    assert "no meaning" in notice(paused)
    assert control(paused, "nearest").slider.value() == 0


def test_holding_the_density(paused):
    density = paused.frame.parameters.density
    click(paused, "hold_density")
    assert type_in(paused, "n", "4000").parameters.box == 44
    assert type_in(paused, "n", "1").parameters.density == pytest.approx(density)
    assert type_in(paused, "box", "1").parameters.n == 2
    assert type_in(paused, "box", "22").parameters.n == 1000, "rounding must not add up"
    assert type_in(paused, "box", "9000").parameters.box == 22
    assert "cannot be held" in notice(paused)
    click(paused, "hold_density")
    assert type_in(paused, "n", "500").parameters.box == 22


def test_only_controls_that_apply_are_shown_and_folds_say_what_is_on(paused):
    assert not control(paused, "hybrid_angle").isVisible()
    control(paused, "noise_type").setCurrentText("Hybrid")
    settle(paused)
    assert control(paused, "hybrid_angle").isVisible()
    folds = paused.workspace.panel.folds
    assert not any(fold.summary.text() for fold in folds.values())
    paused.open_preset("starlings")
    settle(paused)
    assert not control(paused, "nearest").isVisible()
    assert "Nearest" in folds["Senses"].button.toolTip()
    assert folds["Senses"].summary.text()


def test_the_wheel_changes_no_control(paused):
    unfold(paused)
    for widget in (control(paused, "noise").slider, control(paused, "noise_type")):
        none = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(QPointF(5, 5), QPointF(5, 5), QPoint(), QPoint(0, -120), *none, False)
        QApplication.sendEvent(widget, event)
        assert not event.isAccepted()
    assert settle(paused).parameters == Parameters()


def test_a_focused_control_keeps_its_own_keys(paused):
    step = paused.frame.step
    control(paused, "noise").slider.setFocus()
    assert (press(paused, "Right").parameters.noise, paused.frame.step) == (0.16, step)
    control(paused, "hold_density").setFocus()
    press(paused, "Space")
    assert control(paused, "hold_density").isChecked()
    assert not paused.engine.playing
    paused.canvases[0].setFocus()
    assert press(paused, "Right").step == step + 1


def test_a_dragged_slider_leaves_the_keys_to_the_run(paused):
    step = paused.frame.step
    control(paused, "n").slider.setFocus(Qt.FocusReason.MouseFocusReason)
    assert [press(paused, key).step for key in ("Right", "Home", "End")] == [step + 1, 0, step + 1]
    assert paused.frame.parameters == Parameters()


def test_space_still_plays_once_a_dragged_slider_is_gone(paused):
    control(paused, "box").slider.setFocus(Qt.FocusReason.MouseFocusReason)
    control(paused, "box").hide()
    press(paused, "Space")
    assert paused.engine.playing


def test_the_window_fits_a_small_projector_with_the_experiments_open(paused):
    press(paused, "E")
    assert paused.minimumSizeHint().width() <= 1024
    paused.resize(1024, 700)
    settle(paused)
    for button in paused.toolbar.findChildren(QAbstractButton):
        assert button.width() >= button.sizeHint().width(), button.objectName()


def test_every_control_has_a_name_and_is_reached_by_tab(paused):
    unfold(paused)
    for key in ("C", "B", "E", "Space"):  # Comparing sets the flocks going.
        press(paused, key)
    assert not paused.engine.playing
    reached = set()
    for _ in range(250):
        QTest.keyClick(paused.windowHandle(), Qt.Key.Key_Tab)
        reached.add(QApplication.focusWidget())
    kinds = QAbstractButton, QComboBox, QLineEdit, QSlider
    controls = [w for w in paused.findChildren(QWidget) if isinstance(w, kinds) and w.isVisible()]
    assert len(controls) > 70
    for widget in controls:
        whole = widget.parent() if widget.objectName() == "qt_spinbox_lineedit" else widget
        assert whole.accessibleName(), widget
        assert whole in reached or not whole.isEnabled(), whole.accessibleName()


def test_a_double_click_selects_the_whole_number(paused):
    field = control(paused, "noise").field
    QTest.mouseDClick(field, LEFT, pos=field.rect().center() + QPoint(field.width() // 3, 0))
    assert field.selectedText() == "0.15"
