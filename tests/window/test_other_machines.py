"""Other locales, keyboard layouts, touch input and screen readers."""

import os
import shutil
import subprocess
import sys

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QAccessible, QKeyEvent, QNativeGestureEvent, QPointingDevice
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QScrollBar, QWidget

from tests.window.driving import control, press, settle, type_in

OPEN_A_WINDOW = """
from PySide6.QtWidgets import QApplication
from vicsek_gui.window.main_window import MainWindow
application = QApplication([])
MainWindow().close()
"""


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("localedef"), reason="needs glibc's locales")
def test_the_window_opens_in_a_turkish_locale(tmp_path):
    if subprocess.run(["localedef", "-i", "tr_TR", "-f", "UTF-8", tmp_path / "tr_TR.UTF-8"]).returncode:
        pytest.skip("needs the sources of glibc's locales")
    turkish = os.environ | {"LOCPATH": str(tmp_path), "LC_ALL": "tr_TR.UTF-8"}
    subprocess.run([sys.executable, "-c", OPEN_A_WINDOW], env=turkish, check=True, timeout=300)


def press_at(window, scan_code, mac_code, character, modifiers=Qt.KeyboardModifier.NoModifier):
    scan_code += 0 if sys.platform == "win32" else 8
    key = ord(character.upper())
    event = QKeyEvent(QEvent.Type.KeyPress, key, modifiers, scan_code, mac_code, 0, character)
    QApplication.sendEvent(window.focusWidget(), event)
    return settle(window)


def test_keys_work_by_position_where_the_layout_lacks_them(paused):
    press_at(paused, 3, 19, "é")
    assert paused.commands["predator_tool"].isChecked()
    press(paused, "Right")
    assert press_at(paused, 19, 15, "p").step > 0  # Dvorak has an R of its own.
    control(paused, "noise_type").setFocus()
    assert press_at(paused, 19, 15, "к").step == 0


def test_a_field_keeps_its_keys_on_a_russian_layout(paused):
    field = control(paused, "seed")
    field.setFocus()
    field.selectAll()
    press_at(paused, 46, 8, "с", Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == "1"
    press_at(paused, 3, 19, "é")
    assert field.text() == "é" and paused.commands["look_tool"].isChecked()


def test_a_pinch_on_a_touchpad_zooms_about_the_pointer(paused):
    canvas, point = paused.canvases[0], QPointF(200, 150)
    before = canvas._view().to_model(point)
    kind, device = Qt.NativeGestureType.ZoomNativeGesture, QPointingDevice.primaryPointingDevice()
    pinch = QNativeGestureEvent(kind, device, 2, point, point, point, 0.5, QPointF())
    QApplication.sendEvent(canvas.viewport(), pinch)
    assert canvas.camera.zoom == 1.5
    assert canvas._view().to_model(point) == pytest.approx(before)


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS has no touch screens")
def test_a_pinch_on_a_touch_screen_zooms_and_lets_go_of_the_tool(paused):
    press(paused, "2")
    viewport, screen = paused.canvases[0].viewport(), QTest.createTouchDevice()
    middle = viewport.mapTo(paused, viewport.rect().center())

    def touch(action, gap):
        fingers = QTest.touchEvent(paused.windowHandle(), screen, False)
        for finger, side in enumerate((-1, 1)):
            getattr(fingers, action)(finger, middle + QPoint(side * gap, 0), paused.windowHandle())
        fingers.commit()

    touch("press", 50)
    for gap in range(50, 101, 2):
        touch("move", gap)
    touch("release", 100)
    assert paused.canvases[0].camera.zoom == pytest.approx(2, rel=0.1)
    assert not settle(paused).parameters.pointer_predator


def test_a_screen_reader_gets_a_sliders_value_and_can_set_it(paused):
    type_in(paused, "radius", "1.234")
    radius, view = (
        QAccessible.queryAccessibleInterface(control(paused, name).slider)
        for name in ("radius", "view_angle")
    )
    assert radius.text(QAccessible.Text.Name) == "Radius"
    assert (radius.text(QAccessible.Text.Value), radius.valueInterface().currentValue()) == ("1.234", 1.234)
    assert (view.text(QAccessible.Text.Value), view.valueInterface().currentValue()) == ("360°", 360)
    assert radius.actionInterface() is None  # A stray pointer here crashes Qt's bridge to screen readers.
    radius.valueInterface().setCurrentValue(2)
    assert settle(paused).parameters.radius == 2
    assert QAccessible.queryAccessibleInterface(paused.toolbar.pace).text(QAccessible.Text.Value) == "60/s"


def test_a_screen_reader_has_a_name_for_all_that_takes_the_focus(paused):
    press(paused, "E")
    for command in ("keys", "about", "export_video", "export_data"):
        paused.commands[command].trigger()
    nameless = [
        (type(widget).__name__, widget.objectName(), type(widget.parent()).__name__)
        for widget in paused.findChildren(QWidget)
        if (
            widget.focusPolicy() & Qt.FocusPolicy.TabFocus
            or (isinstance(widget, QScrollBar) and widget.isVisible())
        )
        and not widget.focusProxy()
        and widget.window().windowType() != Qt.WindowType.Popup
        and not QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name)
    ]
    assert nameless == []
