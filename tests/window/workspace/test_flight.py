from dataclasses import replace

from tests.window.driving import click, control, notice, press, settle, type_in, wait_until
from vicsek_gui import Parameters
from vicsek_gui.scenarios.files.reading import parse_scenario
from vicsek_gui.scenarios.files.writing import scenario_text
from vicsek_gui.scenarios.scenario import Scenario, marked_as_changed


def titles(window):
    """The window's, the list's, and that which a video or a saved file would bear."""
    film = settle(window).scenarios[0].title
    return window.windowTitle().removesuffix(" – Vicsek"), control(window, "preset").currentText(), film


def test_a_title_stays_true(paused):
    press(paused, "N")
    assert titles(paused) == ("One flock",) * 3
    type_in(paused, "noise", "0.9")
    press(paused, "R")
    assert titles(paused) == ("One flock (changed)", "", "One flock (changed)")
    type_in(paused, "noise", "0.15")
    press(paused, "R")
    assert titles(paused) == ("One flock",) * 3
    assert [each.title for each in press(paused, "C").scenarios] == ["One flock", "One flock (changed)"]

    paused.open_preset("lesson-rule")
    assert titles(paused) == ("The one rule", "Lesson 1: The one rule", paused.lessons.page.title)
    click(paused, "leave_button")
    assert titles(paused) == ("Vicsek", "", "")


def test_a_setting_on_the_command_line_marks_the_title_and_a_seed_does_not():
    mill = Scenario(title="Mill")
    assert (mill.overridden({"noise": 1}).title, mill.overridden({}, 5).title) == ("Mill (changed)", "Mill")


def test_the_longest_title_is_marked_once_and_still_opens():
    title = marked_as_changed(marked_as_changed("x" * 200))
    assert parse_scenario(scenario_text(replace(Scenario(), title=title))).title.count("changed") == 1


def test_a_long_replay_shows_its_progress_and_can_be_cancelled(paused):
    paused.open(Scenario(Parameters(n=200), step=10**9, fingerprint="0"), "long.toml")
    wait_until(control(paused, "replay_cancel").isVisible)
    assert "of 1,000,000,000" in control(paused, "replay_text").text() and not notice(paused)
    frame = click(paused, "replay_cancel")
    assert 0 < frame.step < 10**9 and not paused.engine.playing
    assert notice(paused).startswith("Stopped before") and not control(paused, "replay_cancel").isVisible()
