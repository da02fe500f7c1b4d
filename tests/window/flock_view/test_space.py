"""The window in three dimensions."""

import math
import re

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.window.driving import (
    LEFT,
    click,
    control,
    drag,
    go_to,
    notice,
    pixels,
    press,
    settle,
    type_in,
    wait_until,
)
from vicsek_gui import Parameters, Simulation
from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.shipped.catalogue import presets
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.flock_view.space_switch import closer_sides

SPACE = Parameters(n=80, box=4, dimensions=3)


@pytest.fixture
def at_rest(open_window):
    return lambda p: open_window(Scenario(p, fingerprint=Simulation(p).fingerprint))


def test_the_switch_keeps_the_flock_together_and_puts_back_what_it_changed(at_rest):
    start = Parameters(n=80, box=8, box_height=6, clear_view=0.2)
    window = at_rest(start)
    panel = window.workspace.panel
    panel.set_open_folds(["World", "Wakes"])
    go_to(window, 2)
    press(window, "4")
    p = click(window, "space_button").parameters
    assert (p.dimensions, p.clear_view, window.frame.step) == (3, 0, 2)
    assert p.density * 4 / 3 == pytest.approx(start.density, rel=0.01)
    assert p.box / p.height == pytest.approx(8 / 6, rel=0.01)
    assert "clear view" in notice(window)
    assert panel.rows["box_depth"].isVisible() and not panel.rows["dimensions"].isVisible()
    assert panel.rows["clear_view"].isVisible() and not panel.rows["clear_view"].isEnabled()
    assert window.commands["look_tool"].isChecked() and not window.commands["stir_tool"].isEnabled()
    assert press(window, "D").parameters == start
    assert panel.rows["clear_view"].isEnabled() and window.commands["stir_tool"].isEnabled()

    press(window, "D")
    assert click(window, "notice_offer").parameters.sides == (8, 6, 8)
    assert go_to(window, 1).parameters == start
    assert not window.commands["space"].isChecked()
    assert go_to(window, 2).in_space and window.commands["space"].isChecked()


def test_only_a_box_in_which_birds_would_scatter_is_shrunk():
    assert closer_sides(next(iter(presets().values())).parameters).keys() == {"box"}
    for values in ({"box": 8}, {"nearest": 7}, {"boundary": "open"}, {"radius": 0}, {"radius": 1e300}):
        assert not closer_sides(Parameters(**values))


def test_the_camera_is_shared_by_compared_flocks_and_saved(at_rest, tmp_path, monkeypatch):
    window = at_rest(SPACE)
    press(window, "C")
    go_to(window, 20)
    left, right = window.canvases
    before = pixels(right)
    drag(left.viewport(), QPoint(100, 100), QPoint(130, 110), QPoint(160, 120))
    turned = window.look
    assert turned.azimuth == pytest.approx(Look.azimuth - 60 * math.pi / left.height())
    assert turned.elevation == pytest.approx(Look.elevation + 20 * math.pi / left.height())
    assert (pixels(right) != before).any()

    assert press(window, "+") and window.look.zoom == 1.25
    place, buttons = QPointF(50, 50), (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    wheel = QWheelEvent(place, place, QPoint(), QPoint(0, 120), *buttons, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(right.viewport(), wheel)
    assert window.look.zoom > 1.25
    press(window, "F")
    assert window.look == turned

    click(window, "circle_button")
    assert window.look.azimuth_at(20) == pytest.approx(turned.azimuth)
    assert window.look.azimuth_at(200) > turned.azimuth + 0.1
    assert left.flock.look == right.flock.look == window.look

    look, path = window.look, tmp_path / "space.toml"
    press(window, "C")
    seen = pixels(left)
    monkeypatch.setattr(dialogs, "ask_save_path", lambda *_: path)
    press(window, "Ctrl+S")
    wait_until(lambda: not window.documents.busy)
    window.open(Scenario(Parameters(n=5)))
    assert not settle(window).in_space and not window.commands["circle"].isEnabled()
    window.documents.open(path)
    wait_until(lambda: settle(window).in_space)
    assert window.look == look and window.commands["circle"].isChecked()
    assert (pixels(left) == seen).all()


def test_a_held_density_is_per_volume(at_rest):
    window = at_rest(SPACE.replace(box_depth=2))
    click(window, "hold_density")
    assert type_in(window, "n", "10").parameters.sides == pytest.approx((2, 2, 1))
    assert type_in(window, "box", "6").parameters.n == 270


def test_a_picked_birds_card_promises_the_direction_that_the_step_gives(at_rest):
    window = at_rest(SPACE.replace(noise_type="hybrid", noise=0.3, attraction=0.5))
    birds, canvas = go_to(window, 10).snapshots[0], window.canvases[0]
    (place,) = canvas.flock.view(canvas._area()).images(birds.x[7], birds.y[7], birds.z[7])
    QTest.mouseClick(canvas.viewport(), LEFT, pos=place.toPoint())
    assert settle(window).explanations[0].bird == 7
    for _ in range(4):
        around, way, climb = re.findall(r"([\d.]+)°&nbsp;(.)([\d.]+)°", control(window, "numbers").text())[-1]
        around, climb = np.radians([float(around), float(climb) * (1 if way == "↑" else -1)])
        after = press(window, "Right").snapshots[0]
        promised = np.cos(climb) * np.cos(around), np.cos(climb) * np.sin(around), np.sin(climb)
        assert (after.hx[7], after.hy[7], after.hz[7]) == pytest.approx(promised, abs=0.002)
    press(window, "T")
    assert THEMES["light"].text in control(window, "numbers").text()
    assert press(window, "D").explanations[0].parameters.dimensions == 2
