import numpy as np
from PySide6.QtCore import QPointF

from tests.window.driving import (
    control,
    drag,
    go_to,
    press,
    settle,
    type_in,
    wait_until,
)
from vicsek_gui import Parameters, Simulation
from vicsek_gui.scenarios.playback.orders import OrderHistory
from vicsek_gui.window.chart.time_plot import envelope


def on_chart(window, step):
    strip = window.workspace.chart.plot
    strip.grab()  # Lays the axes out.
    return strip.mapFromScene(strip.view.mapViewToScene(QPointF(step, 0.5)))


def test_a_crowded_curve_keeps_its_extremes():
    values = np.full(50_000, 0.5)
    values[[12_345, 40_001]] = 0.01, 0.99
    steps, orders = envelope(OrderHistory.starting_at(0.5).extended(values), 0, 50_000)
    assert len(steps) < 600
    assert (np.diff(steps) >= 0).all()
    assert (steps[orders.argmin()], steps[orders.argmax()]) == (12_346, 40_002)


def test_distance_curves_are_the_models_own_measures(paused):
    for name in ("neighbour_distance", "pair_distance"):
        paused.commands[name].trigger()
    go_to(paused, 300)
    twin = Simulation()
    twin.run(300)
    wait_until(lambda: 300 in paused.frame.measurements.samples["pair_distance"][:, 0])
    found = paused.frame.measurements.samples
    assert {name: rows[rows[:, 0] == 300, 1].item() for name, rows in found.items()} == {
        name: twin.measure(name) for name in ("neighbour_distance", "pair_distance")
    }
    wait_until(lambda: f"{twin.measure('pair_distance'):#.3g}" in control(paused, "chart_key").text())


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
