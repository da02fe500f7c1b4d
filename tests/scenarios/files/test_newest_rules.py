from dataclasses import replace

import numpy as np
import pytest

from vicsek_gui import Parameters, rule
from vicsek_gui.scenarios.files.newest_rules import page_under
from vicsek_gui.scenarios.lesson import Page
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import Change


@rule(bias=(0, 2))
def lead(birds, bias=0.0):
    return birds.wish + np.array([bias, 0])


OLD = lead


@rule(bias=(0, 2))
def lead(birds, bias=0.0):
    return birds.wish - np.array([bias, 0])


SCENARIO = Scenario(Parameters(n=60, box=4, noise=0.1, rules=[OLD]), step=50)


def flown(scenario, step):
    run = Run(scenario)
    run.seek(step)
    return run.simulation


def test_a_page_under_its_own_rules_is_left_alone():
    page = Page("", "", "", SCENARIO)
    assert page_under([OLD], page) is page


def test_ramps_under_way_and_later_changes_go_on():
    timeline = Change(0, {"noise": 0.7}, until=100), Change(60, {"bias": 1.0})
    saved = page_under([lead], Page("", "", "", replace(SCENARIO, timeline=timeline))).scenario
    p = flown(saved, 75).parameters
    assert (saved.first_step, p.noise, p.bias, list(p.rules)) == (50, pytest.approx(0.55), 1, [lead])


def test_compared_flocks_each_keep_a_past_of_their_own():
    page = page_under([lead], Page("", "", "", SCENARIO, compare={"noise": 1.0}))
    assert (
        flown(page.scenario, 50).order > 0.9 > 0.4 > flown(page.scenario.overridden(page.compare), 50).order
    )
