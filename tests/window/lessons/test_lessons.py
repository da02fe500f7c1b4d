import re
from dataclasses import replace

from PySide6.QtCore import QPoint

from tests.drawing.pixels import colourful
from tests.window.driving import (
    click,
    control,
    go_to,
    notice,
    pixels,
    press,
    settle,
    slide,
    type_in,
    wait_until,
)
from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.rich_text import rich_text
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.shipped.catalogue import lessons
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.lessons import navigator


def visible_controls(window):
    return {name for name, row in window.workspace.panel.rows.items() if row.isVisible()}


def test_every_page_of_every_lesson_with_a_clicker(window, monkeypatch):
    monkeypatch.setattr(navigator, "THEN_SECONDS", 0.01)
    press(window, "F11")
    text = control(window, "lesson_text")
    for name, lesson in lessons().items():
        if not lesson.pages[0].ask:  # A film.
            continue
        next(
            action for action in window.commands.menus["Lessons"].actions() if action.objectName() == name
        ).trigger()
        for page in lesson.pages:
            frame = settle(window)
            assert frame.parameters == replace(page, then={}).final_parameters, page.title
            assert frame.step >= page.scenario.step
            assert len(frame.snapshots) == 1 + bool(page.compare)
            assert bool(frame.explanations) == page.follow_bird == control(window, "equation").isVisible()
            assert visible_controls(window) == set(page.controls)
            assert control(window, "add_point").isVisible() == bool(page.collect)
            assert colourful(pixels(window.canvases[-1])).any(), page.title
            assert text.text() == rich_text(page.ask)
            assert window.engine.playing != (page.paused or page.follow_bird)
            press(window, "PgDown")
            assert text.text() == rich_text(page.explain)
            assert window.engine.playing == (page.paused or not page.follow_bird)
            wait_until(lambda: not window.lessons.glides.running)
            assert settle(window).parameters == page.final_parameters, page.title
            press(window, "PgDown")
        assert "end of the lesson" in notice(window)
        assert text.isVisible()


def test_page_up_goes_back_and_escape_leaves_one_thing_at_a_time(open_window):
    window = open_window(lessons()["lesson-noise"])
    press(window, "F11")
    control(window, "noise").slider.setFocus()
    for key, place in (
        ("PgDown", (0, True)),
        ("PgDown", (1, False)),
        ("PgUp", (0, True)),
        ("PgUp", (0, False)),
        ("PgUp", (0, False)),
    ):
        press(window, key)
        assert (window.lessons.number, window.lessons.explained) == place
    assert window.frame.parameters == window.lessons.page.scenario.parameters
    press(window, "Esc")
    assert not window.isFullScreen()
    assert window.lessons.page
    press(window, "Esc")
    assert {"noise", "radius", "n"} <= visible_controls(window)


def test_presenting_shows_the_sliders_that_were_moved(window):
    slide(window, "speed", 0.5)
    press(window, "F11")
    assert window.isFullScreen()
    assert not window.menuBar().isVisible()
    assert visible_controls(window) == {"noise", "speed"}
    assert window.canvases[0].flock.presenting
    press(window, "Esc")
    assert window.menuBar().isVisible()
    assert len(visible_controls(window)) == 7


def test_students_collect_settled_points(open_window, monkeypatch, tmp_path):
    window = open_window(lessons()["lesson-noise"])
    window.lessons.turn_to(1)
    go_to(window, 100)
    type_in(window, "noise", "0.5")
    click(window, "add_point")
    assert "too soon" in notice(window)
    orders = go_to(window, 500).orders[0]
    click(window, "add_point")
    window.lessons.turn_to(0)
    window.lessons.turn_to(1)
    assert window.workspace.collector.points == [(0.5, orders[300:501].mean())]
    settle(window)
    for name, words in (("gone/a.csv", "no folder"), ("a.csv", "Saved")):
        monkeypatch.setattr(dialogs, "ask_save_path", lambda *_, name=name: tmp_path / name)
        click(window, "save_points")
        assert words in notice(window)
    assert (tmp_path / "a.csv").read_text() == f"noise,order\n0.5,{orders[300:501].mean()}\n"
    click(window, "undo_point")
    assert not window.workspace.collector.points


def test_a_pages_controls_come_in_its_own_order_and_go_back_to_their_groups(open_window):
    def from_the_top():
        settle(window)
        rows = window.workspace.panel.rows
        return sorted(visible_controls(window), key=lambda name: rows[name].mapTo(window, QPoint()).y())

    window = open_window(Lesson("", (Page("", "", "", Scenario(), ("n", "wind", "noise")),)))
    assert from_the_top() == ["n", "wind", "noise"]
    control(window, "n").slider.setFocus()
    press(window, "Tab")
    assert control(window, "wind").field.hasFocus()
    window.lessons.leave()
    assert from_the_top() == ["noise", "noise_type", "radius", "speed", "attraction", "n", "box"]


def test_a_lessons_text_loads_and_runs_nothing(open_window):
    ask = "**Bold** ![x](secret.png) <img src='secret.png'> [go](https://example.org) <script>x</script>"
    window = open_window(Lesson("<i>Mine</i>", (Page("<h1>Title", ask, "", Scenario()),)))
    assert set(re.findall(r"<(\w+)", control(window, "lesson_text").text())) == {"p", "strong"}
    assert "&lt;img src" in control(window, "lesson_text").text()
