import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from tests.drawing.pixels import centre_of, colourful, flock, rgb
from tests.window.driving import to_pixels
from vicsek_gui.drawing.camera import Camera
from vicsek_gui.scenarios.look import Look
from vicsek_gui.window.flock_view.canvas import FlockCanvas

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton


@pytest.fixture
def canvas(qtbot):
    """Its box is 400 pixels wide, from (108, 8), and has one bird at (208, 108)."""
    canvas = FlockCanvas()
    qtbot.addWidget(canvas)
    canvas.resize(616, 416)
    canvas.show()
    canvas.show_snapshot(flock([2.5, 7.5], n=1000))
    return canvas


def bird(canvas):
    return centre_of(colourful(rgb(canvas.grab().toImage())[:320]))


def heard(canvas):
    log = []
    for name in ("pressed", "dragged", "released", "rightClicked"):
        getattr(canvas, name).connect(lambda x, y, name=name: log.append((name, round(x, 3), round(y, 3))))
    canvas.clicked.connect(lambda bird: log.append(("clicked", bird)))
    return log


def drag(qtbot, canvas, start, end):
    qtbot.mousePress(canvas.viewport(), LEFT, pos=QPoint(*start))
    qtbot.mouseMove(canvas.viewport(), QPoint(*end))
    qtbot.mouseRelease(canvas.viewport(), LEFT, pos=QPoint(*end))


def test_a_grab_shows_the_bird_shown_or_hidden(canvas):
    assert bird(canvas) == pytest.approx([208, 108], abs=1.5)
    shown = canvas.grab().toImage()
    canvas.hide()
    assert canvas.grab().toImage() == shown


def test_the_wheel_zooms_about_the_pointer_and_fit_undoes_it(canvas):
    at, nothing = QPointF(208, 108), Qt.KeyboardModifier.NoModifier
    turn = QWheelEvent(
        at,
        at,
        QPoint(),
        QPoint(0, 600),
        Qt.MouseButton.NoButton,
        nothing,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(canvas.viewport(), turn)
    assert canvas.pixels_per_unit > 80
    assert bird(canvas) == pytest.approx([208, 108], abs=3)
    canvas.fit()
    assert canvas.pixels_per_unit == 40


def test_a_drag_pans_through_the_periodic_edge_and_is_no_click(qtbot, canvas):
    log = heard(canvas)
    drag(qtbot, canvas, (400, 200), (250, 230))
    assert bird(canvas) == pytest.approx([458, 138], abs=1.5)
    assert not log


def test_shift_with_an_arrow_pans(qtbot, canvas):
    qtbot.keyClick(canvas, Qt.Key.Key_Left, Qt.KeyboardModifier.ShiftModifier)
    assert bird(canvas) == pytest.approx([248, 108], abs=1.5)


def test_a_tool_gets_wrapped_places_and_does_not_pan(qtbot, canvas):
    log, canvas.tool_active = heard(canvas), True
    drag(qtbot, canvas, (148, 368), (548, 208))
    qtbot.mouseClick(canvas.viewport(), RIGHT, pos=QPoint(308, 208))
    assert log == [("pressed", 1, 1), ("dragged", 1, 5), ("released", 1, 5), ("rightClicked", 5, 5)]
    assert canvas.camera == Camera()


def test_a_click_with_a_shaky_hand_is_a_click(qtbot, canvas):
    log = heard(canvas)
    drag(qtbot, canvas, (207, 107), (208, 108))
    assert log == [("clicked", 0)]


def test_centre_on_sees_across_the_edge(canvas):
    canvas.zoom_by(1.25)
    canvas.centre_on(9.5, 7.5)
    assert bird(canvas) == pytest.approx([458, 208], abs=1.5)
    places = to_pixels(canvas, 2.5, 7.5)
    assert (len(places), places[0]) == (9, QPointF(458, 208))


def test_presenting_has_larger_arrows_on_a_starker_ground(canvas):
    canvas.set_look(Look(theme="light"))
    plain = rgb(canvas.grab().toImage())[:200]
    canvas.set_presenting(True)
    stark = rgb(canvas.grab().toImage())[:200]
    assert colourful(stark).sum() > 1.7 * colourful(plain).sum()
    assert np.all(stark[150, 400] == 255) and np.all(plain[150, 400] < 255)
