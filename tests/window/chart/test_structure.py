"""Measures, curves and clusters in the window."""

import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from PySide6.QtGui import QColor

from tests.window.driving import (
    click,
    control,
    fly,
    go_to,
    notice,
    pixels,
    press,
    settle,
    type_in,
    wait_until,
)
from vicsek_gui import Parameters, Simulation
from vicsek_gui.drawing.colours import GROUP_COLOURS
from vicsek_gui.model.measures import table
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.shipped.catalogue import lessons
from vicsek_gui.window.documents import dialogs

FLOCK = Parameters(n=300, box=20)


@pytest.fixture
def window(open_window):
    return open_window(Scenario(FLOCK))


def curves_at(window, name, step):
    wait_until(
        lambda: (
            [(each.name, each.steps[-1]) for each in window.frame.measurements.curves[:1]] == [(name, step)]
        )
    )
    return window.frame.measurements.curves


def test_each_curve_is_shown_when_chosen_and_is_the_mean_of_recent_steps(paused):
    assert not (control(paused, "curve").isVisible() or control(paused, "chart_key").isVisible())
    go_to(paused, 20)
    twin = Simulation(FLOCK)
    twin.run(20)
    for name, kind in table.CURVES.items():
        paused.commands[name].trigger()
        curves_at(paused, name, twin.step_count)
        samples = [twin.curve(name), (twin.run(1), twin.curve(name))[1]]
        press(paused, "Right")
        (shown,) = curves_at(paused, name, twin.step_count)
        np.testing.assert_array_equal((shown.x, shown.y), kind.mean(samples))
        wait_until(lambda kind=kind: kind.label in control(paused, "curve_figures").text())
    type_in(paused, "noise", "0.9")
    wait_until(lambda: paused.frame.measurements.curves[0].steps == (24,))
    click(paused, "close_curve")
    assert not (control(paused, "curve").isVisible() or paused.frame.measurements.curves)


def test_the_curves_of_two_flocks_are_saved(window, monkeypatch, tmp_path):
    window.commands["cluster_sizes"].trigger()
    press(window, "C")
    go_to(window, 10)
    left, right = curves_at(window, "cluster_sizes", 10)
    wait_until(lambda: f"{left.when}." in control(window, "curve_figures").toolTip())  # It lags the flock.
    for name, outcome in (("a.txt", "not as 'a.txt'"), ("a.csv", "Saved the curve")):
        monkeypatch.setattr(dialogs, "ask_save_path", lambda *_, name=name: tmp_path / name)
        window.commands["save_curve"].trigger()
        wait_until(lambda outcome=outcome: outcome in notice(window))
    saved = pd.read_csv(tmp_path / "a.csv").groupby("flock")["size"].agg(list)
    assert saved.to_dict() == {"left": left.x.tolist(), "right": right.x.tolist()}


def test_the_flock_flies_on_while_a_measure_takes_for_ever(window, monkeypatch):
    begun, free = threading.Event(), threading.Event()
    slow = replace(table.MEASURES["rotation"], function=lambda _: begun.set() or free.wait() * 0.5)
    monkeypatch.setitem(table.MEASURES, "rotation", slow)
    try:
        window.commands["rotation"].trigger()
        wait_until(begun.is_set)
        assert not fly(window, 10).measurements.samples["rotation"].size
    finally:
        free.set()
    wait_until(lambda: "Rotation <b>0.50" in control(window, "chart_key").text())


def test_upwash_gives_way_in_space_and_a_branch_drops_what_came_after(paused):
    paused.commands["upwash"].trigger()
    for step in (5, 15):
        go_to(paused, step)
        wait_until(lambda step=step: step in paused.frame.measurements.samples["upwash"][:, 0])
    go_to(paused, 5)
    paused.change({"dimensions": 3})
    assert 15 not in settle(paused).measurements.samples["upwash"][:, 0]
    wait_until(lambda: "Upwash <b>none" in control(paused, "chart_key").text())
    paused.commands["upwash"].trigger()
    settle(paused)
    assert not paused.commands["upwash"].isEnabled()


def test_birds_take_the_colours_of_their_clusters(paused):
    go_to(paused, 30)
    paused.appearance.choose(replace(paused.look, colour="cluster", theme="dark"))
    wait_until(lambda: paused.frame.snapshots[0].clusters is not None)
    seen = pixels(paused.canvases[0])
    for colour in GROUP_COLOURS["dark"][:5]:
        assert (abs(seen - QColor(colour).getRgb()[:3]).max(axis=2) < 8).sum() > 30


def test_a_lesson_chooses_what_is_charted_and_then_gives_the_choice_back(window):
    window.commands["clusters"].trigger()
    window.open(lessons()["lesson-mills-and-predators"])
    assert list(settle(window).measurements.samples) == ["rotation"]
    window.lessons.leave()
    assert list(settle(window).measurements.samples) == ["clusters"]
    window.commands["reset"].trigger()
    assert not settle(window).measurements.samples
