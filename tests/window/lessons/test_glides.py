"""Presenting pages that glide, and explanations that change the flock."""

import pytest
from PySide6.QtCore import QRectF

from tests.window.driving import control, pixels, press, settle, type_in, wait_until
from vicsek_gui.drawing.camera import position_of
from vicsek_gui.scenarios.files.lesson_reading import parse_document
from vicsek_gui.window.lessons import navigator

LESSON = """
format = 2
title = "Glides"
[[page]]
card = true
ask = "Short?"
explain = "{long}"
then = {{ radius = 2, speed = 0.2 }}
controls = ["radius", "speed"]
parameters = {{ n = 40, box = 6, noise = 0.8 }}
[[page]]
glide = true
seconds = 0.5
caption = "Calmer"
pace = 20
parameters = {{ noise = 0.1 }}
look = {{ zoom = 4, bird = 7 }}
[[page]]
glide = true
seconds = 0.1
compare = {{ noise = 0.6 }}
[[page]]
glide = true
seconds = 0.1
compare = {{}}
""".format(long="A long answer. " * 40)


@pytest.fixture
def lesson(open_window, monkeypatch):
    monkeypatch.setattr(navigator, "THEN_SECONDS", 0.2)
    return open_window(parse_document(LESSON, ""))


def arrive(window, *keys):
    for key in keys:
        press(window, key)
    wait_until(lambda: not window.lessons.glides.running)
    return settle(window)


def values(frame):
    return frame.parameters.radius, frame.parameters.speed, frame.parameters.noise


def test_explain_glides_to_then_and_back_restores_the_question(lesson):
    assert values(arrive(lesson, "PgDown")) == (2, 0.2, 0.8)
    assert values(arrive(lesson, "PgUp")) == (1, 0.1, 0.8)
    assert (lesson.lessons.number, lesson.lessons.explained) == (0, False)


@pytest.mark.parametrize(("typed", "radius"), [(["0.5"], 0.5), (["0.5", "1"], 2)])
def test_explain_leaves_a_value_that_the_user_has_moved(lesson, typed, radius):
    for text in typed:
        type_in(lesson, "radius", text)
    assert values(arrive(lesson, "PgDown")) == (radius, 0.2, 0.8)


def test_a_hand_on_a_slider_takes_it_over_from_a_glide(lesson):
    lesson.lessons.forward()
    lesson.change({"radius": 0.5})
    assert values(arrive(lesson)) == (0.5, 0.2, 0.8)


def test_a_glide_keeps_the_flock_and_arrives_even_after_a_hasty_click(lesson):
    started = []
    lesson.runs.started.connect(started.append)
    lesson.lessons.forward()
    lesson.lessons.forward()
    frame = arrive(lesson)
    assert values(frame) == (2, 0.2, 0.1) and not started
    assert (lesson.engine.pace, lesson.look.zoom, lesson.look.bird) == (20, 4, 7)
    scene = lesson.canvases[0].flock
    view = scene.view(QRectF(0, 0, 100, 100))
    assert (view.x, view.y) == pytest.approx(position_of(scene.snapshot, 7))


def test_a_glide_waits_while_the_flock_is_paused(lesson, qtbot):
    arrive(lesson, "PgDown")
    lesson.lessons.forward()
    lesson.engine.pause()
    qtbot.wait(700)
    assert (settle(lesson).parameters.noise, lesson.look.zoom) == (0.8, 1)
    assert arrive(lesson, "Space").parameters.noise == 0.1


def test_a_second_flock_splits_off_and_goes_and_a_jump_arrives_at_the_same(lesson):
    def noises(*keys):
        return [snapshot.parameters.noise for snapshot in arrive(lesson, *keys).snapshots]

    lesson.lessons.turn_to(1)
    assert values(arrive(lesson)) == (2, 0.2, 0.1)
    before = lesson.frame.step
    assert noises("PgDown") == [0.1, 0.6] and lesson.frame.step >= before
    assert noises("PgDown") == [0.1]
    assert noises("PgUp") == [0.1, 0.6]
    assert lesson.look.zoom == 4


def test_cards_and_captions_stand_over_the_flock_and_the_bar_fits_its_text(lesson):
    bar, short = lesson.workspace.lesson_bar, lesson.workspace.lesson_bar.height()
    assert (lesson.titles.text.kind, lesson.titles.text.heading) == ("card", "Glides")
    assert lesson.titles.geometry() == lesson.canvases[0].geometry()
    press(lesson, "PgDown")
    assert bar.height() > short and bar.text.visibleRegion().boundingRect().height() == bar.text.height()
    press(lesson, "PgDown")
    assert bar.height() < short and lesson.titles.text.body == "Calmer"
    press(lesson, "Esc")
    wait_until(lesson.titles.isHidden)


@pytest.mark.parametrize("key", ["B", "."])
def test_a_clicker_blanks_the_screen_and_any_key_only_brings_it_back(lesson, key):
    press(lesson, "F5")
    press(lesson, key)
    assert not pixels(lesson).any() and not lesson.engine.playing
    press(lesson, "PgDown")
    assert pixels(lesson).any() and lesson.engine.playing and not lesson.lessons.explained
    press(lesson, "Esc")
    assert press(lesson, "B").explanations and control(lesson, "blank_screen").isHidden()
