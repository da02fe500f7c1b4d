import pytest
from PySide6.QtCore import QEvent, QPoint, QRect
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDialog,
    QLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QWidget,
    QWidgetItem,
)
from shiboken6 import getAllValidWrappers

from tests.window.driving import LEFT, along, control, press, settle, wait_until
from vicsek_gui import Parameters
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.shipped.catalogue import lessons

FIRST_SCREEN = ("noise", "noise_type", "radius", "speed", "attraction", "n", "box")


def place(widget):
    return QRect(widget.mapTo(widget.window(), QPoint()), widget.size())


def in_full_view(widget):
    return widget.isVisible() and widget.visibleRegion().boundingRect() == widget.rect()


def resize(window, *size):
    window.resize(*size)
    settle(window)
    assert window.size().toTuple() == size


def chart_is_below(window):
    return place(window.workspace.chart).top() > place(window.canvases[0]).bottom()


def test_a_square_flock_takes_the_height_and_the_first_controls_stay_in_view(paused):
    paused.welcome.hide()
    for size, share in (((1920, 1080), 0.8), ((1366, 768), 0.8), ((960, 540), 0.75)):
        resize(paused, *size)
        canvas = paused.canvases[0]
        assert canvas.pixels_per_unit * paused.frame.parameters.height >= share * paused.height()
        assert place(paused.workspace.chart).left() > place(canvas).right()
        assert all(in_full_view(control(paused, name)) for name in (*FIRST_SCREEN, "chart"))


def test_a_wide_box_gets_the_chart_below_but_not_under_the_hand(open_window, qtbot):
    window = open_window(Scenario(Parameters(n=20, box=20, box_height=10)))
    assert chart_is_below(window)
    slider = control(window, "speed").slider
    QTest.mousePress(slider, LEFT, pos=along(slider, 0.5))
    window.change({"box": 10})
    settle(window)
    qtbot.wait(200)
    assert chart_is_below(window)
    QTest.mouseRelease(slider, LEFT, pos=along(slider, 0.5))
    wait_until(lambda: not chart_is_below(window))


@pytest.mark.parametrize("preset", ["flock", "lesson-noise"])
def test_nothing_leaves_a_small_screen(paused, preset):
    paused.open_preset(preset)
    paused.lessons.turn_to(1)
    for key in ("E", "C"):
        press(paused, key)
        resize(paused, 960, 540)
        for widget in paused.findChildren(QWidget):
            if widget.isVisible() and isinstance(widget, QAbstractButton | QComboBox | QLineEdit):
                scrolls = any(area.isAncestorOf(widget) for area in paused.findChildren(QScrollArea))
                assert in_full_view(widget) or scrolls, widget.accessibleName()
                shown = widget.visibleRegion().boundingRect()
                assert shown.isEmpty() or shown.width() == widget.width(), widget.accessibleName()
        for button in paused.findChildren(QPushButton):
            if button.isVisible():
                assert button.width() >= button.sizeHint().width(), button.accessibleName()
        paused.workspace.notice.show_error("A long complaint. " * 20, ("And a way out", print))
        text = control(paused, "notice")
        assert in_full_view(control(paused, "status")) and in_full_view(text)
        assert text.heightForWidth(text.width()) <= text.height()
        paused.workspace.notice.dismiss()
    for command in ("keys", "about", "export_video", "export_data"):
        paused.commands[command].trigger()
        dialog = paused.findChildren(QDialog)[-1]
        assert dialog.width() <= 960 and dialog.height() <= 510, command


def test_rearranging_leaves_no_wrapper_of_a_deleted_layout_item(open_window):
    """PySide would hand it out for the next object at that address, and a chart would then lose its dots."""

    def items():
        return {id(each): each for each in getAllValidWrappers() if isinstance(each, QWidgetItem)}

    before = items()
    window = open_window()
    for name in ("lesson-kinds-of-noise", "lesson-mills-and-predators"):
        window.open_preset(name)
        for page in range(3):
            window.lessons.turn_to(page)
            settle(window)
    window.open_preset("flock")
    settle(window)
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    layouts = [each for each in getAllValidWrappers() if isinstance(each, QLayout)]
    laid_out = {id(layout.itemAt(k)) for layout in layouts for k in range(layout.count())}
    assert not items().keys() - before.keys() - laid_out


def test_the_chart_makes_room_for_the_rule_card_and_the_slider_of_a_page(open_window):
    window = open_window(lessons()["lesson-attraction"])
    window.resize(1280, 600)
    window.lessons.turn_to(1)
    workspace = window.workspace
    wait_until(lambda: workspace.rule_card.isVisible())
    settle(window), settle(window)
    slider = workspace.panel.rows["attraction"]
    assert slider.visibleRegion().boundingRect() == slider.rect()
    window.lessons.turn_to(2)
    assert workspace.chart.isVisible()
