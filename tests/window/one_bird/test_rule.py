import math
import re

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QScrollArea

from tests.window.driving import (
    LEFT,
    control,
    go_to,
    pixels,
    press,
    settle,
    to_pixels,
    type_in,
    wait_until,
)
from vicsek_gui import Parameters, Simulation
from vicsek_gui.drawing.equations import equations
from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.model.parameters import SPECS
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.one_bird.rule_card import numbers


@pytest.mark.parametrize("noise_type", SPECS["noise_type"].choices)
def test_the_rule_shows_the_heading_that_the_step_then_gives(open_window, noise_type):
    p = Parameters(n=80, box=5, noise=0.3, noise_type=noise_type, attraction=0.5)
    window = open_window(Scenario(p))
    birds, canvas = go_to(window, 30).snapshots[0], window.canvases[0]
    plain = pixels(canvas)
    QTest.mouseClick(canvas.viewport(), LEFT, pos=to_pixels(canvas, birds.x[7], birds.y[7])[0].toPoint())
    bird = settle(window).explanations[0].bird
    assert math.dist((birds.x[bird], birds.y[bird]), (birds.x[7], birds.y[7])) < 0.03
    assert (pixels(canvas) != plain).any()
    for _ in range(3):
        promised = float(re.findall(r"([\d.]+)°", control(window, "numbers").text())[-1])
        after = press(window, "Right").snapshots[0]
        turned = math.degrees(math.atan2(after.hy[bird], after.hx[bird]))
        assert abs(math.remainder(turned - promised, 360)) <= 0.051
    type_in(window, "n", str(bird))
    assert not settle(window).explanations
    assert not control(window, "equation").isVisible()


def test_each_noise_type_has_its_own_equation():
    flocks = [
        Parameters(noise_type=name, dimensions=d) for name in SPECS["noise_type"].choices for d in (2, 3)
    ]
    assert len({tuple(equations(p)) for p in flocks}) == 8


def test_the_card_tells_what_the_air_does():
    p = Parameters(n=2, radius=5, clear_view=0.2, boundary="open")
    told = Simulation(p, positions=[[0, 0], [1.3, -0.1]], headings=[0, 0]).explain(0)
    lines = {meaning: value for _, _, meaning, value in numbers(told, THEMES["dark"])}
    assert lines["for a clear view"] == f"{math.degrees(math.atan(0.2 * (0.4 + math.pi / 8))):.1f}° left"
    assert lines["speed, to keep station"] == "× 1.10"
    assert float(lines["air sinks"]) < -1


def test_the_card_comes_into_view_and_a_second_flock_is_seen_as_closely_as_the_first(open_window):
    window = open_window(Scenario(Parameters(n=80, box=20), fingerprint=""))
    window.workspace.panel.set_open_folds(["World", "Look"])
    settle(window)
    scroll = window.workspace.findChild(QScrollArea).verticalScrollBar()
    wait_until(scroll.maximum)
    scroll.setValue(scroll.maximum())
    press(window, "B")
    assert scroll.value() == 0
    press(window, "C")
    wait_until(lambda: len(window.frame.explanations) == 2)
    left, right = (canvas.camera.zoom for canvas in window.canvases)
    assert left == pytest.approx(right) and left > 2
    assert any(each.text().endswith(", left") for each in window.workspace.rule_card.findChildren(QLabel))
