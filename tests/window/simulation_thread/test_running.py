import math
import threading

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

import vicsek_gui
from tests.window.driving import (
    click,
    control,
    drag,
    fly,
    go_to,
    notice,
    pixels,
    press,
    settle,
    slide,
    type_in,
    wait_until,
)
from vicsek_gui import Parameters, Simulation
from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.scenarios.orders import Orders
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.shipped import presets
from vicsek_gui.window.chart.time_plot import envelope


def on_chart(window, step):
    strip = window.workspace.chart.plot
    strip.grab()  # Lays the axes out.
    return strip.mapFromScene(strip.view.mapViewToScene(QPointF(step, 0.5)))


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_the_window_has_bird_and_curve_pixels(window, theme):
    control(window, "theme").setCurrentText(theme.capitalize())
    go_to(window, 200)
    window.workspace.chart.plot.show_frame(window.frame, 200)
    birds = pixels(control(window, "flock"))
    assert (np.ptp(birds, axis=2) > 80).sum() > 10_000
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


def test_a_crowded_curve_keeps_its_extremes():
    values = np.full(50_000, 0.5)
    values[[12_345, 40_001]] = 0.01, 0.99
    steps, orders = envelope(Orders.starting_at(0.5).extended(values), 0, 50_000)
    assert len(steps) < 600
    assert (np.diff(steps) >= 0).all()
    assert (steps[orders.argmin()], steps[orders.argmax()]) == (12_346, 40_002)


def test_distance_curves_are_the_models_own_measures(paused):
    for name in ("neighbour_distance", "pair_distance"):
        paused.commands[name].trigger()
    frame, twin = go_to(paused, 300), Simulation()
    twin.run(300)
    assert {name: rows[rows[:, 0] == 300, 1].item() for name, rows in frame.distances.items()} == {
        name: twin.measure(name) for name in ("neighbour_distance", "pair_distance")
    }
    wait_until(lambda: f"{twin.measure('pair_distance'):#.3g}" in control(paused, "order").text())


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
    for index, scenario in enumerate(presets().values()):
        choice.setCurrentIndex(index)
        choice.activated.emit(index)
        assert fly(window, 2).parameters == scenario.parameters
        assert notice(window) == scenario.description
        assert scenario.title in window.windowTitle()
    choice.setCurrentIndex(choice.findData("lesson-bands"))
    choice.activated.emit(choice.currentIndex())
    assert window.lessons.page.title == "An even start"
    window.open(Scenario())
    assert choice.currentIndex() == -1


def test_dragging_along_the_chart_rewinds_and_a_slider_branches(paused):
    press(paused, "R")
    go_to(paused, 300)
    type_in(paused, "noise", "0.9")
    played = np.array(go_to(paused, 600).orders[0])
    wait_until(lambda: paused.workspace.chart.plot._end == 600)  # It redraws less often than the flock.
    drag(paused.workspace.chart.plot.viewport(), on_chart(paused, 500), on_chart(paused, 100))
    frame = settle(paused)
    assert abs(frame.step - 100) <= 2
    assert frame.snapshots[0].order == played[frame.step]
    assert control(paused, "noise").value() == 0.15
    assert press(paused, "End").snapshots[0].order == played[600]
    assert control(paused, "noise").value() == 0.9

    go_to(paused, 100)
    frame = type_in(paused, "speed", "0.5")
    assert (len(frame.orders[0]), frame.marks) == (101, (100,))
    assert go_to(paused, 400).parameters == Parameters(speed=0.5)
