from tests.window.driving import fly, go_to, press, settle, slide, type_in
from vicsek_gui.scenarios.playback.run import Run


def test_one_drag_is_one_undo(paused):
    first = slide(paused, "noise", 0.3).parameters.noise
    second = slide(paused, "noise", 0.9).parameters.noise
    assert paused.commands["undo"].text() == "&Undo change Noise"
    assert [press(paused, "Ctrl+Z").parameters.noise for _ in range(2)] == [first, 0.15]
    assert not paused.commands["undo"].isEnabled()
    assert [press(paused, "Ctrl+Y").parameters.noise for _ in range(2)] == [first, second]


def test_a_refused_value_leaves_nothing_to_undo(paused):
    type_in(paused, "radius", "-1")
    assert not paused.commands["undo"].isEnabled()


def test_undo_brings_the_tuned_flock_back_after_a_preset_and_a_reset(paused):
    go_to(paused, 10)
    type_in(paused, "noise", "0.4")
    paused.canvases[0].zoom_by(2)
    tuned, title = go_to(paused, 30), paused.windowTitle()
    for throw_away in (lambda: paused.open_preset("murmuration"), paused.commands["reset"].trigger):
        throw_away()
        other = fly(paused, 1).parameters
        back = press(paused, "Ctrl+Z")
        assert (back.step, back.parameters, paused.windowTitle()) == (30, tuned.parameters, title)
        assert sorted(back.snapshots[0].x) == sorted(tuned.snapshots[0].x)
        assert paused.look.zoom == 2 and not paused.engine.playing
        assert press(paused, "Ctrl+Y").parameters == other
        press(paused, "Ctrl+Z")
    assert Run(back.scenarios[0]).parameters_at(5).noise == 0.15
    restarted = press(paused, "R")
    assert (restarted.parameters.noise, restarted.scenarios[0].timeline) == (0.4, ())


def test_undo_keeps_each_side_of_a_comparison(paused):
    press(paused, "C")
    type_in(paused, "right_noise", "0.9")
    type_in(paused, "speed", "0.3")
    paused.open_preset("flock")
    seen = [press(paused, "Ctrl+Z").snapshots for _ in range(3)]
    assert [(right.parameters.noise, left.parameters.speed) for left, right in seen] == [
        (0.9, 0.3),
        (0.9, 0.1),
        (0.6, 0.1),
    ]


def test_undo_goes_in_and_out_of_a_lesson(paused):
    paused.open_preset("lesson-noise")
    paused.lessons.turn_to(1)
    settle(paused)
    press(paused, "Ctrl+Z")
    assert paused.lessons.page and paused.lessons.number == 0
    press(paused, "Ctrl+Z")
    assert paused.lessons.page is None
    press(paused, "Ctrl+Y")
    assert paused.lessons.page
