import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.window.driving import LEFT, click, drag, go_to, press, settle, to_pixels


def at(window, x, y):
    return to_pixels(window.canvases[0], x, y)[0].toPoint()


def test_obstacles_are_placed_sized_moved_and_removed(paused):
    sky = paused.canvases[0].viewport()
    click(paused, "obstacle_tool_button")
    drag(sky, at(paused, 5, 5), at(paused, 8, 5))
    assert settle(paused).parameters.obstacles == (pytest.approx((5, 5, 3), abs=0.1),)
    drag(sky, at(paused, 6, 5), at(paused, 16, 12))
    assert settle(paused).parameters.obstacles == (pytest.approx((15, 12, 3), abs=0.15),)
    birds, (x, y, radius) = paused.frame.snapshots[0], paused.frame.parameters.obstacles[0]
    assert np.hypot(birds.x - x, birds.y - y).min() >= radius - 1e-4
    drag(sky, at(paused, 3, 18))
    assert len(settle(paused).parameters.obstacles) == 2
    QTest.mouseClick(sky, Qt.MouseButton.RightButton, pos=at(paused, 15, 13))
    assert settle(paused).parameters.obstacles[0][:2] == pytest.approx((3, 18), abs=0.1)
    click(paused, "fold_world")
    assert click(paused, "obstacles").parameters.obstacles == ()


@pytest.mark.parametrize(("key", "name"), [("2", "pointer_predator"), ("4", "stir")])
def test_a_held_tool_acts_until_it_is_let_go_and_replays(paused, key, name):
    sky, first = paused.canvases[0].viewport(), paused.frame.step
    undisturbed = go_to(paused, first + 20).snapshots[0].order
    go_to(paused, first)
    press(paused, key)
    QTest.mousePress(sky, LEFT, pos=at(paused, 11, 11))
    assert getattr(go_to(paused, first + 10).parameters, name) == pytest.approx((11, 11), abs=0.1)
    QTest.mouseRelease(sky, LEFT, pos=at(paused, 11, 11))
    frame = go_to(paused, first + 20)
    assert getattr(frame.parameters, name) == ()
    assert frame.snapshots[0].order != undisturbed
    press(paused, "Home")
    assert go_to(paused, first + 20).snapshots[0].order == frame.snapshots[0].order
