from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from vicsek_gui import Parameters
from vicsek_gui.scenarios.files.lesson_reading import load_lesson, parse_document
from vicsek_gui.scenarios.files.lesson_writing import lesson_text
from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.storyboard import default_seconds, frame_times, shots_of
from vicsek_gui.scenarios.timeline import Change, parameters_at

SHOTS = shots_of(load_lesson(Path(__file__).parents[1] / "samples" / "lesson-format-2.toml"))


def values(shot, t, side=0):
    scenario = shot.scenarios[side]
    return parameters_at(scenario.parameters, scenario.timeline, round(shot.step_at(t)))


def flock(scenario, step):
    run = Run(scenario)
    run.seek(step)
    return run.simulation


def two_pages(first, second, **keys):
    pages = Page("", "", "", first, seconds=1), Page("", "", "", second, glide=True, seconds=1, **keys)
    return shots_of(Lesson("", pages))


def test_pages_follow_on_in_steps_and_seconds():
    assert [(shot.start, shot.first_step, shot.last_step) for shot in SHOTS] == [
        (0, 0, 90),
        (1.5, 90, 210),
        (3.5, 210, 245),  # From 60 steps a second to 10.
        (4.5, 20, 440),
        (11.5, 440, 500),
    ]
    assert [SHOTS[2].pace_at(t) for t in (0, 0.5, 1)] == [60, 35, 10]
    assert (SHOTS[2].step_at(1) - SHOTS[2].step_at(0.99)) == pytest.approx(0.1, rel=0.01)


def test_numbers_ease_and_the_rest_switches_at_once():
    noise = [values(SHOTS[1], t).noise for t in (0, 0.5, 1, 1.5, 2)]
    assert noise == pytest.approx(0.8 - 0.7 * np.array([0, 5 / 32, 0.5, 27 / 32, 1]))
    assert (noise[-1], values(SHOTS[1], 0).noise_type) == (0.1, "vectorial")
    assert values(SHOTS[0], 1.5).noise_type == "angular"


@pytest.mark.parametrize("step", [90, 1000])
@pytest.mark.parametrize("noise", [0.15, 0.8])
def test_a_glide_arrives_whatever_the_timeline_before_it_has_still_to_come(step, noise):
    rewound = Scenario(timeline=(Change(step, {"noise": 0.8}),))
    shots = two_pages(rewound, Scenario(Parameters(noise=noise)))
    assert values(shots[1], 1).noise == noise
    assert rewound.parameters.replace(noise=0.8).replace(**shots[1].live_glide_values[0]).noise == noise
    lesson = Lesson("", tuple(shot.page for shot in shots))
    assert parse_document(lesson_text(lesson), "") == lesson


def test_a_ramp_plays_on_through_glides_that_do_not_name_it():
    ramp = "[[page]]\nseconds = 1\n[[page.timeline]]\nstep = 0\nuntil = 600\nset = { noise = 0.75 }\n"
    shots = shots_of(parse_document("format = 2\n" + ramp + "[[page]]\nglide = true\nseconds = 2\n" * 2, ""))
    assert [shot.glide_values for shot in shots[1:]] == [({},), ({},)]
    assert values(shots[2], 1).noise == pytest.approx(0.15 + 0.6 * 240 / 600)


def test_a_glide_begins_with_the_flock_that_the_page_before_ended_with():
    assert flock(SHOTS[1].scenarios[0], 210).fingerprint == flock(SHOTS[2].opening[0], 210).fingerprint


def test_the_camera_eases_and_keeps_its_goal_in_the_picture():
    shot = SHOTS[2]
    assert [shot.look_at(t).zoom for t in (0, 0.5, 1)] == pytest.approx([1, 8**0.5, 8])
    off_centre = [(1 - shot.pan_at(t)) * shot.look_at(t).zoom for t in np.linspace(0, 1, 20)]
    assert off_centre == sorted(off_centre, reverse=True)
    assert (shot.looks[0].centre, shot.looks[1].centre, shot.looks[1].bird) == ((1, 5.5), (), 17)


def test_the_camera_turns_the_short_way():
    shot = two_pages(Scenario(look=Look(azimuth=3)), Scenario(look=Look(azimuth=-3)))[1]
    assert abs(shot.look_at(0.5).azimuth) == pytest.approx(np.pi)


def test_then_comes_with_the_explanation_and_is_inherited():
    shot, after = SHOTS[3:]
    assert values(shot, shot.explain_at).radius == 0
    ended = [values(shot, shot.explain_at + 2, side) for side in (0, 1)]
    assert [(p.radius, p.speed) for p in ended] == [(1, 0.2), (1, 0.01)]
    assert shot.opening[0] == shot.page.scenario
    assert (values(after, 1).radius, values(after, 1).n, len(after.scenarios)) == (1, 50, 1)
    assert 0 < values(after, 1).noise < values(after, 0).noise  # The page's own ramp goes on.


def test_a_second_flock_splits_off_from_the_first():
    small = Scenario(Parameters(n=30))
    shot = two_pages(small, small, compare={"noise": 0.9})[1]
    assert len({flock(each, shot.first_step).fingerprint for each in shot.scenarios}) == 1
    assert [values(shot, 1, side).noise for side in (0, 1)] == [small.parameters.noise, 0.9]


@pytest.mark.parametrize("new", [{}, {"obstacles": [(30, 30, 1)]}, {"dimensions": 3, "obstacles": []}])
def test_obstacles_survive_a_glide_of_the_box(new):
    start = Parameters(n=30, box=10, obstacles=[(9, 9, 1)])
    shot = two_pages(Scenario(start), Scenario(target := start.replace(box=40, **new)))[1]
    end = flock(shot.scenarios[0], shot.last_step).parameters
    assert (end.box, np.ravel(end.obstacles)) == (40, pytest.approx(np.ravel(target.obstacles)))


def test_a_box_that_was_dragged_eases_though_its_obstacles_were_rounded_on_the_way():
    start = target = Parameters(n=30, box=10, obstacles=[(9.1, 8.3, 0.7)])
    for box in np.linspace(10, 40, 37):
        target = target.replace(box=box)
    assert target != start.replace(box=40)
    assert 20 < values(two_pages(Scenario(start), Scenario(target))[1], 0.5).box < 30


def test_cached_states_are_used_only_before_the_glide():
    run = Run(Scenario(Parameters(n=30)))
    run.seek(200)
    cached = replace(run.scenario(), step=0, fingerprint=None)
    target = Scenario(Parameters(n=30, noise=0.9))
    with_cache, without = (
        two_pages(each, target)[1] for each in (cached, replace(cached, replay_cache=None))
    )
    assert flock(with_cache.scenarios[0], 200).fingerprint == flock(without.scenarios[0], 200).fingerprint


@pytest.mark.parametrize("fps", [1, 24, 29.97, 60])
def test_a_film_has_its_length_at_any_rate(fps):
    times = [shot.start + t for shot, t in frame_times(SHOTS, fps)]
    assert times == pytest.approx(np.arange(round(12.5 * fps)) / fps)


def test_a_page_lasts_as_long_as_its_text_takes_to_read():
    texts = "Short.", "word " * 60, "鸟" * 100
    assert [default_seconds(Page("", text, "", Scenario())) for text in texts] == [6, 21, 21]
