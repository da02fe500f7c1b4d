import math
import threading

import numpy as np
import pytest
from PySide6.QtGui import QColor

import vicsek_gui
from tests.drawing.pixels import colourful
from tests.window.driving import (
    click,
    control,
    fly,
    go_to,
    notice,
    pixels,
    press,
    settle,
    slide,
    type_in,
)
from vicsek_gui import Parameters, Simulation
from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.scenarios.files.reading import load_scenario
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.shipped.catalogue import presets


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_the_window_has_bird_and_curve_pixels(window, theme):
    control(window, "theme").setCurrentText(theme.capitalize())
    go_to(window, 200)
    window.workspace.chart.plot.show_frame(window.frame, 200)
    birds = pixels(control(window, "flock"))
    assert colourful(birds).sum() > 10_000
    background = QColor(THEMES[theme].canvas).getRgb()[:3]
    assert (birds == background).all(axis=2).mean() > 0.2
    curve = (
        np.abs(pixels(control(window, "chart")) - QColor(THEMES[theme].curves[0]).getRgb()[:3]).sum(axis=2)
        < 60
    )
    assert curve.any(axis=0).mean() > 0.8


def test_show_returns_a_running_window_whose_thread_steps_the_model(qapp, monkeypatch):
    threads, run = set(), Simulation.run
    monkeypatch.setattr(
        Simulation, "run", lambda *given: threads.add(threading.current_thread()) or run(*given)
    )
    window = vicsek_gui.show(Parameters(n=200, box=5), seed=9)
    try:
        frame = fly(window, 5)
    finally:
        window.close()
    assert threading.main_thread() not in threads
    assert not any(thread.is_alive() for thread in threads)
    assert frame.snapshots[0].order == Simulation(Parameters(n=200, box=5), 9).run(frame.step)[-1]


def test_play_pause_step_restart_seed_and_reset(window):
    slide(window, "noise", 0.6)
    step = press(window, "Space").step
    assert not window.engine.playing
    assert click(window, "step_button").step == step + 1
    assert press(window, "Left").step == step
    noise = window.frame.parameters.noise
    frame = press(window, "R")
    assert (frame.step, frame.parameters.noise, frame.snapshots[0].seed, frame.marks) == (0, noise, 1, ())
    assert click(window, "new_seed_button").snapshots[0].seed != 1
    assert type_in(window, "seed", "42").snapshots[0].seed == 42
    frame = press(window, "Ctrl+Shift+R")
    assert (frame.parameters, frame.snapshots[0].seed) == (Parameters(), 1)
    assert fly(window, 3)


def test_at_top_speed_the_chart_still_gets_every_step_and_the_grid_takes_over(paused):
    press(paused, "R")
    slide(paused, "pace", 1)
    assert paused.engine.pace == math.inf
    press(paused, "Space")
    frame = fly(paused, 1500)
    assert not frame.uses_tree
    assert frame.orders[0][1:1501].tolist() == Simulation().run(1500).tolist()


def test_a_slow_pace_is_served_by_the_tree(paused):
    slide(paused, "pace", 0)
    press(paused, "R")
    assert press(paused, "Right").uses_tree


def test_moving_a_slider_back_abandons_a_slow_step(paused):
    for name, text in (("n", "100000"), ("box", "1"), ("radius", "10")):
        type_in(paused, name, text)
    press(paused, "Space")
    fly(paused, 1)
    # Ten thousand million pairs, each checked for being in view: this step would outlast the test's limit.
    paused.change({"view_angle": 3.0})
    step = settle(paused).step
    assert slide(paused, "noise", 1).parameters.noise == 1
    assert paused.frame.step == step
    slide(paused, "radius", 0)
    assert fly(paused, 1).parameters.radius == 0


def test_closing_abandons_a_slow_step(paused):
    paused.change({"n": 100_000, "box": 1, "radius": 10, "view_angle": 3.0})
    press(paused, "Space")
    paused.close()
    assert "simulation" not in [thread.name for thread in threading.enumerate()]


def test_every_preset_opens_from_the_list_and_flies(window):
    choice = control(window, "preset")
    click(window, "preset")
    # In PySide6 6.9, QAction.menu() would give the menu away to be deleted.
    titles = [action.iconText() for action in choice.menu.actions() if not action.isSeparator()]
    *groups, lessons = (window.commands.menus[title] for title in titles)
    assert choice.menu.isVisible()
    choice.menu.close()
    actions = [action for group in groups for action in group.actions()]
    for action, scenario in zip(actions, presets().values(), strict=True):
        action.trigger()
        assert fly(window, 2).parameters == scenario.parameters
        assert notice(window) == action.toolTip() == scenario.description
        assert scenario.title in window.windowTitle()
        assert choice.currentText() == action.text() == scenario.title
    next(action for action in lessons.actions() if action.objectName() == "lesson-bands").trigger()
    settle(window)
    assert choice.currentText() == "Lesson 7: Travelling bands"
    assert window.lessons.page.title == "An even start"
    window.open(Scenario())
    assert choice.currentIndex() == -1
    window.open(load_scenario("mill"))  # As `vicsek open mill` does.
    settle(window)
    assert choice.currentText() == presets()["mill"].title
