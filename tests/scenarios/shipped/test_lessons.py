"""Each test does what a page asks, and checks what its explanation says."""

import re
from dataclasses import replace

import numpy as np
import pytest

from tests.scenarios.shipped import watching as see
from tests.scenarios.shipped.watching import after, opened, settled
from vicsek_gui.model.rules.wakes import PEAK, upwash
from vicsek_gui.scenarios.shipped.catalogue import lessons

GUIDED = [lesson for name, lesson in lessons().items() if name != "lesson-order-from-noise"]
PAGES = {page.title: page for lesson in GUIDED for page in lesson.pages}
CLAIMS = {}


def page(title):
    def enter(check):
        CLAIMS[title] = check

    return enter


def flocks_of(title):
    shown = PAGES[title]
    return [opened(shown.scenario), *([opened(shown.scenario, **shown.compare)] if shown.compare else [])]


@pytest.mark.parametrize("title", PAGES)
def test_the_page_tells_the_truth(title):
    CLAIMS[title](*flocks_of(title))


@pytest.mark.long
@pytest.mark.parametrize("title", [title for title, p in PAGES.items() if p.controls and not p.follow_bird])
def test_it_still_does_if_the_teacher_first_talks_for_45_seconds(title):
    CLAIMS[title](*(after(run, round(45 * PAGES[title].scenario.pace)) for run in flocks_of(title)))


def test_every_page_asks_briefly_and_explains():
    assert len(GUIDED) == 10
    assert sum(len(lesson.pages) for lesson in GUIDED) == len(PAGES) == len(CLAIMS)
    for shown in PAGES.values():
        assert len(re.findall(r"[.?](?:\s|$)", shown.ask)) in (2, 3), shown.title
        assert shown.explain
        assert len(shown.controls) <= 2


def reseeded(run, seed):
    return opened(replace(run.scenario(), seed=seed, step=0))


@page("Strangers")
def _(run):
    assert settled(run) < 0.1
    assert see.local_order(after(run, 15, radius=1)) > 0.85 > 0.5 > run.simulation.order
    assert settled(run, wait=600) > 0.95


@page("What one bird does")
def _(run):
    wish = see.near(run) @ see.arrows(run)
    assert see.degrees_between(see.arrows(after(run, 1)), wish).max() < 0.1


@page("Nobody is perfect")
def _(run):
    wish = see.near(run) @ see.arrows(run)
    assert 33 < see.degrees_between(see.arrows(after(run, 1)), wish).max() < 36.1
    assert settled(run, watch=3000) == pytest.approx(0.9, abs=0.03)


@page("Who chose the way?")
def _(left, right):
    assert np.array_equal(left.simulation.positions, right.simulation.positions[:-1])
    for wait in (600, 300, 300):
        one, other = (see.course(after(run, wait)) for run in (left, right))
        assert min(abs(one), abs(other)) > 0.75
        assert see.degrees_between(one, other) > 135
    others = ([see.course(after(reseeded(run, seed), 900)) for run in (left, right)] for seed in range(3, 8))
    assert np.median([see.degrees_between(*pair) for pair in others]) < 30


@page("Turn up the heat")
def _(run):
    assert settled(run, watch=2000, noise=0.6) > 0.25 > 0.15 > settled(run, watch=2000, noise=0.7)
    assert settled(run, noise=0.05) > 0.95


@page("Draw the phase diagram")
def _(run):
    orders = np.array([settled(run, watch=2000, noise=tenths / 10) for tenths in range(11)])
    assert orders[5] == pytest.approx(0.5, abs=0.05)
    assert np.diff(orders).argmin() in (5, 6)
    assert orders[2] > 0.9 > 0.15 > orders[7:].max()


@page("On the edge")
def _(run):
    low, edge, high = (after(run, 200, noise=noise).advance(3000).std() for noise in (0.2, 0.6, 1))
    assert edge > 2 * max(low, high)


@page("Why never zero?")
def _(run):
    few, many = settled(run, watch=2000), settled(run, watch=2000, n=1000)
    assert (round(few, 1), round(many, 2)) == (0.3, 0.03)
    assert few / many == pytest.approx(10, rel=0.1)


@page("Too lonely to flock")
def _(run):
    assert settled(run, watch=2000) < 0.2
    assert settled(run, wait=600, n=3000) == pytest.approx(0.7, abs=0.03)


@page("How many does it take?")
def _(run):
    orders = [settled(run, wait=600, watch=1500, n=n) for n in (400, 800, 1600, 3200)]
    assert orders[0] < orders[1] < 0.5 < orders[2] < orders[3] < 0.76


@page("Look farther")
def _(run):
    assert settled(run, watch=2000) < 0.2 < 0.55 < settled(run, watch=2000, radius=3)


@page("The starlings' way")
def _(left, right):
    assert min(settled(run, 150, 100) for run in (left, right)) > 0.65
    assert settled(left, 300, 300, box=60) < 0.35 < 0.7 < settled(right, 300, 300, box=60)


@page("Bad steering or bad eyes")
def _(run):
    def errors(**changes):
        run.change(**changes)
        wish = see.near(run) @ see.arrows(run)
        return see.degrees_between(see.arrows(after(run, 1)), wish).mean()

    agreeing = errors(), errors(noise_type="vectorial")
    after(run, 1, noise=1, noise_type="angular")
    assert agreeing[1] < 0.75 * agreeing[0]
    assert errors(noise=0.4, noise_type="vectorial") > 2 * agreeing[1]
    after(run, 1, noise=1, noise_type="angular")
    assert errors(noise=0.4) == pytest.approx(agreeing[0], rel=0.2)


@page("A slide or a jump")
def _(left, right):
    noises = np.arange(20, 81, 2) / 100
    slide, jump = (
        np.diff([settled(run, 100, 100, noise=noise) for noise in noises]) for run in (left, right)
    )
    assert slide.min() > -0.2 > -0.5 > jump.min()
    assert slide.sum() < -0.8
    assert 0.6 <= noises[jump.argmin()] < 0.7


@page("Some of each")
def _(run):
    assert settled(run) < 0.6 < 0.8 < settled(run, hybrid_angle=1.5)


@page("A flock with a memory")
def _(run):
    assert run.orders[:200].min() > 0.7 > 0.1 > settled(run, 0, 100)
    assert opened(replace(run.scenario(), timeline=(), step=0)).advance(4000).min() > 0.7
    run.change(noise=0.62)
    assert run.advance(4000).max() < 0.3
    assert settled(run, noise=0.5) > 0.8


@page("Agreeing is not gathering")
def _(run):
    before = see.company(run)
    assert run.simulation.order > 0.7
    assert see.company(after(run, 400, attraction=0.3)) > 5 * before


@page("Two wishes")
def _(run):
    close = see.near(run)
    along = close @ see.arrows(run)
    toward = (close * [see.offsets(run, place) for place in run.simulation.positions]).sum(axis=1)
    some = toward != 0
    for pull in (0, 1, 2):
        wish = along[some] / abs(along[some]) + pull * toward[some] / abs(toward[some])
        headings = see.arrows(after(opened(run.scenario()), 1, attraction=pull))
        assert see.degrees_between(headings[some], wish).max() < 0.5


@page("Take away the box")
def _(run):
    assert see.spread(after(run, 500)) < 2
    assert see.spread(after(run, 600, attraction=0)) > 15
    assert run.simulation.order < 0.5


@page("Elbow room")
def _(run):
    before = see.nearest_distance(run)
    assert see.nearest_distance(after(run, 200, repulsion=1)) > 3 * before
    assert see.spread(run) < 6


@page("350° and 10°")
def _(run):
    for talk in (100, 600, 2000, 6000):
        run.seek(talk)
        before = see.course(run)
        assert before.real > 0.9
        thrown = see.course(after(opened(run.scenario()), 30, averaging="arithmetic"))
        assert see.degrees_between(thrown, before) > 60


@page("A compass that nobody built")
def _(left, right):
    true, biased = (
        [see.course(after(reseeded(run, seed), 60)) for seed in range(8)] for run in (left, right)
    )
    assert see.degrees_between(np.array(biased), -1).max() < 30
    assert abs(np.mean(true / np.abs(true))) < 0.6


@page("A flock that will not melt")
def _(left, right):
    assert min(settled(left), settled(right, 50, 20)) > 0.9
    assert settled(left, 50, 100, noise=0.8) < 0.06 < 0.2 < settled(right, 50, 100, noise=0.8)


@page("An even start")
def _(run):
    assert see.crowding(run).max() < 1.3
    after(run, 2500)
    assert see.crowding(run).max() > 3 > 1.5 > see.crowding(run, axis=1).max()
    assert see.degrees_between(see.course(run), 1) < 30


@page("Two phases at once")
def _(run):
    band, gap = see.crowding(run) > 2, see.crowding(run) < 0.5
    assert abs(see.arrows(run)[band].mean()) > 0.8 > 0.4 > abs(see.arrows(run)[gap].mean())
    profile = np.convolve(run.simulation.curve("density_profile")[1], np.ones(3) / 3, "same")
    ahead = np.roll(profile, -profile.argmax())
    assert ahead[0] > 3 * run.simulation.parameters.density
    assert ahead[1:9].sum() < ahead[-8:].sum()
    later = see.crowding(after(run, 300))
    assert later.max() > 3
    assert (later[band] > 2).mean() < 0.7


@page("Only near the edge")
def _(run):
    bands = see.crowding(run).std()
    assert settled(run, 3000, 10, noise=0.4) > 0.8
    assert see.crowding(run).std() < bands / 2
    assert settled(run, 600, 10, noise=0.7) < 0.05
    assert see.crowding(run).std() < bands / 2


@page("Follow the one in front")
def _(run):
    unlucky = reseeded(run, 2)
    assert after(run, 200).simulation.measure("rotation") > 0.9 > 0.25 > run.simulation.order
    assert settled(unlucky, 100, 10) > 0.95


@page("Break the spell")
def _(run):
    assert after(run, 200).simulation.measure("rotation") > 0.9
    assert settled(run, 300, 10, view_angle="360 deg") > 0.9 > 0.3 > run.simulation.measure("rotation")


@page("A hawk")
def _(run):
    def close_to_hawk():
        return np.mean([(see.from_predator(after(run, 5)) < 1.5).sum() for _ in range(30)])

    fearless = close_to_hawk()
    after(run, 30, fear_radius=2.5)
    assert close_to_hawk() < fearless / 2
    assert see.local_order(run) > 0.85
    assert settled(run, 250, 10, fear_radius=0) > 0.9


@page("News travels")
def _(left, right):
    def turned_unafraid(run):
        frightened = see.from_predator(after(run, 0, predators=1)) < 2.01
        for _ in range(100):
            frightened |= see.from_predator(after(run, 1)) < 2.01
        return (see.degrees_between(see.arrows(run), 1)[~frightened] > 10).sum()

    assert turned_unafraid(right) == 0
    assert turned_unafraid(left) > 50


def mean_upwash(run):
    return np.mean([after(run, 50).simulation.measure("upwash") for _ in range(10)])


@page("The air behind a wing")
def _(run):
    assert run.simulation.measure("upwash") < 0
    gap = np.diff(see.formation(after(run, 300)))[0]
    assert 0.85 < abs(gap.imag) < 1 and abs(gap.real) > 0.5
    assert 2 * run.simulation.measure("upwash") == pytest.approx(1, abs=0.02)
    assert upwash(np.zeros(1, np.float32)) < -2 * PEAK


@page("Is rising air enough?")
def _(run):
    assert not see.is_a_v(after(run, 600, seek_upwash=0.2))
    assert np.ptp(see.formation(run).imag) < 0.6 * 12 * 0.89  # Far narrower than a V.
    assert mean_upwash(run) > 0.3


@page("A clear view")
def _(run):
    assert not see.is_a_v(run) and see.is_a_v(after(run, 700, clear_view=0.2))


@page("Which saves more?")
def _(left, right):
    assert mean_upwash(left) == pytest.approx(0.5, abs=0.1)
    assert right.simulation.measure("upwash") == pytest.approx(1.2, abs=0.05)
    lifts = sorted(right.simulation.explain(bird).air.upwash for bird in range(13))
    assert see.is_a_v(right) and lifts[0] == 0 and lifts[1] > 0.9


@page("A gusty day")
def _(run):
    def share_of_vs(noise):
        return np.mean([see.is_a_v(after(run, 20, noise=noise)) for _ in range(15)][5:])

    assert see.is_a_v(run) and share_of_vs(0.05) > 0.8
    assert share_of_vs(0.2) < 0.2 and run.simulation.order > 0.9
    assert see.is_a_v(after(run, 300, noise=0.02))


@page("A wave of turning")
def _(left, right):
    def turned(run):
        return see.degrees_between(see.arrows(run), 1) > 30

    hawk = after(left, 44).simulation.snapshot().predators[0, :2]
    assert turned(after(right, 44)).sum() > 100
    after(left, 150), after(right, 150)
    assert turned(left).sum() > 200 and not turned(right).any()
    assert np.median(abs(see.offsets(left, hawk))[turned(left)]) > 2 * left.simulation.parameters.fear_radius


@page("Old news")
def _(run):
    assert (round(settled(run), 1), round(settled(run, watch=600, delay=5), 1)) == (0.1, 0.4)
