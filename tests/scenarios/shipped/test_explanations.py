"""With nothing pressed but Explain, each explanation is true of the flock on screen while it is read."""

import pytest

from tests.scenarios.shipped import watching as see
from vicsek_gui.scenarios.shipped.catalogue import lessons
from vicsek_gui.scenarios.storyboard import shots_of

SHOTS = {shot.page.title: shot for lesson in lessons().values() for shot in shots_of(lesson) if shot.page.ask}


def order(run, steps=100):
    return run.orders[run.step - steps : run.step].mean()


def rotation(run):
    return run.simulation.measure("rotation")


def upwash(run):
    return run.simulation.measure("upwash")


def turned(run, degrees=1):
    """The share of the birds that have left their first heading."""
    return (see.degrees_between(see.arrows(run), 1) > degrees).mean()


TRUE_OF = {
    "Strangers": lambda run: order(run) > 0.9,
    "Nobody is perfect": lambda run: 0.86 < order(run, 50) < 0.94,
    "Who chose the way?": lambda *runs: see.degrees_between(*map(see.course, runs)) > 135,
    "Turn up the heat": lambda run: order(run, 400) < 0.15,
    "Draw the phase diagram": lambda run: 0.45 < order(run, 2000) < 0.55,
    "On the edge": lambda run: run.orders[run.step - 1000 : run.step].std() > 4 * run.orders[200:700].std(),
    "Why never zero?": lambda run: round(order(run), 2) == 0.03,
    "Too lonely to flock": lambda run: 0.65 < order(run) < 0.75,
    "How many does it take?": lambda run: 0.4 < order(run, 2000) < 0.6,
    "Look farther": lambda run: order(run, 400) > 0.55,
    "The starlings' way": lambda left, right: order(left) < 0.35 < 0.7 < order(right),
    "A slide or a jump": lambda left, right: order(left) < 0.5 < 0.75 < order(right),
    "Some of each": lambda run: order(run) > 0.8,
    "A flock with a memory": lambda run: run.simulation.parameters.noise == 0.62 and order(run) < 0.3,
    "Agreeing is not gathering": lambda run: see.company(run) > 50,
    "Take away the box": lambda run: see.spread(run) > 15,
    "Elbow room": lambda run: see.nearest_distance(run) > 0.2 and see.spread(run) < 6,
    "350° and 10°": lambda run: see.degrees_between(see.course(run), 1) > 60,
    "A compass that nobody built": lambda _, right: see.degrees_between(see.course(right), -1) < 45,
    "A flock that will not melt": lambda left, right: order(left) < 0.06 < 0.2 < order(right),
    "An even start": lambda run: see.crowding(run).max() > 2,
    "Two phases at once": lambda run: see.crowding(run).max() > 3,
    "Only near the edge": lambda run: order(run) < 0.05 and see.crowding(run).max() < 1.5,
    "Follow the one in front": lambda run: rotation(run) > 0.9 > 0.25 > run.simulation.order,
    "Break the spell": lambda run: run.simulation.order > 0.9 > 0.3 > rotation(run),
    "A hawk": lambda run: see.local_order(run) > 0.85 and (see.from_predator(run) < 1).sum() < 5,
    "News travels": lambda left, right: turned(left) > 0.9 > turned(right) > 0,
    "The air behind a wing": lambda run: upwash(run) > 0.49,
    "Is rising air enough?": lambda run: not see.is_a_v(run) and upwash(run) > 0.3,
    "A clear view": see.is_a_v,
    "Which saves more?": lambda left, right: see.is_a_v(right) and upwash(right) > 1.5 * upwash(left),
    "A gusty day": lambda run: not see.is_a_v(run) and order(run) > 0.9,
    "A wave of turning": lambda left, right: turned(left, 30) > 0.05 and not turned(right, 30),
    "Old news": lambda run: round(order(run, 400), 1) == 0.4,
}
STANDING_STILL = {"What one bird does", "Bad steering or bad eyes", "Two wishes"}
"""These explain the diagram of one bird's rule, which `test_lessons.py` checks at every value named."""


def test_every_page_is_checked_and_explain_moves_the_control_that_it_asks_for():
    assert TRUE_OF.keys() | STANDING_STILL == SHOTS.keys()
    for title, shot in SHOTS.items():
        page = shot.page
        assert (page.follow_bird and not page.paused) == (title in STANDING_STILL)
        assert page.then.keys() <= set(page.controls), title
        assert page.then or page.follow_bird or not page.controls, title


@pytest.mark.parametrize("title", TRUE_OF)
def test_the_explanation_is_true_once_it_has_been_read(title):
    shot = SHOTS[title]
    runs = [see.opened(scenario) for scenario in shot.scenarios]
    # A paused page starts to fly only with its explanation.
    last = shot.last_step - shot.page.paused * (round(shot.step_at(shot.explain_at)) - shot.first_step)
    for run in runs:
        run.seek(last)
    assert TRUE_OF[title](*runs), [order(run) for run in runs]
