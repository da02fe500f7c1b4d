import math
import re

import pytest
from PySide6.QtTest import QTest

from tests.window.driving import (
    LEFT,
    control,
    go_to,
    pixels,
    press,
    settle,
    type_in,
)
from vicsek_gui import Parameters
from vicsek_gui.model.parameters import SPECS
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.one_bird.rule_card import equations


@pytest.mark.parametrize("noise_type", SPECS["noise_type"].choices)
def test_the_rule_shows_the_heading_that_the_step_then_gives(open_window, noise_type):
    p = Parameters(n=80, box=5, noise=0.3, noise_type=noise_type, attraction=0.5)
    window = open_window(Scenario(p))
    birds, canvas = go_to(window, 30).snapshots[0], window.canvases[0]
    plain = pixels(canvas)
    QTest.mouseClick(canvas.viewport(), LEFT, pos=canvas.to_pixels(birds.x[7], birds.y[7])[0].toPoint())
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
    assert len({tuple(equations(Parameters(noise_type=name))) for name in SPECS["noise_type"].choices}) == 4
