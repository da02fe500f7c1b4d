"""A user's hands and eyes."""

import time

import numpy as np
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QImage, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

LEFT = Qt.MouseButton.LeftButton


def wait_until(condition, seconds=120):
    """The limit only catches a hang: the first test may have to compile the kernels on a busy machine."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the window never got there"
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        time.sleep(0.002)


def settle(window):
    """Wait until the window shows the answer to everything that was asked of it."""
    wait_until(
        lambda: window.frame and window.frame.answered == window.engine.asked and window.frame.goal is None
    )
    QApplication.processEvents()
    return window.frame


def fly(window, steps):
    goal = settle(window).step + steps
    wait_until(lambda: window.frame.step >= goal)
    return window.frame


def go_to(window, step):
    window.engine.go_to(step)
    return settle(window)


def control(window, name):
    found = window.findChild(QWidget, name)
    assert found is not None, name
    return found


def click(window, name):
    widget = control(window, name)
    assert widget.isVisible() and widget.isEnabled(), name
    QTest.mouseClick(widget, LEFT, pos=QPoint(10, widget.height() // 2))
    return settle(window)


def press(window, keys):
    QTest.keySequence(window.windowHandle(), QKeySequence(keys))
    return settle(window)


def type_in(window, name, text):
    field = getattr(control(window, name), "field", None) or control(window, name)
    field.setFocus()
    field.selectAll()
    field.insert(text)
    QTest.keyClick(field, Qt.Key.Key_Return)
    window.canvases[0].setFocus()
    return settle(window)


def along(slider, share):
    return QPoint(round(share * (slider.width() - 1)), slider.height() // 2)


def drag(widget, *points):
    QTest.mousePress(widget, LEFT, pos=points[0])
    for point in points[1:]:
        QTest.mouseMove(widget, point)
    QTest.mouseRelease(widget, LEFT, pos=points[-1])


def slide(window, name, share):
    slider = control(window, name)
    slider = getattr(slider, "slider", slider)
    drag(slider, along(slider, 0.5), along(slider, share))
    return settle(window)


def pixels(widget):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def notice(window):
    return window.workspace.notice.text


def to_pixels(canvas, x, y):
    """Every place on the canvas where a point of the plane is drawn."""
    return canvas._view().images(x, y)
