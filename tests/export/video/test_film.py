"""A lesson as a film."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QRectF

from tests.drawing.pixels import rgb
from tests.export.decoding import frames_of, metadata_of
from vicsek_gui import Parameters, cli
from vicsek_gui.drawing.camera import position_of
from vicsek_gui.export.video.film import film_frames, page_frame
from vicsek_gui.scenarios.files.lesson_reading import load_lesson, parse_document
from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.storyboard import shots_of

pytestmark = pytest.mark.usefixtures("qapp")
SAMPLE = Path(__file__).parents[2] / "samples" / "lesson-format-2.toml"
SHOTS = shots_of(load_lesson(SAMPLE))
AREA = QRectF(0, 0, 1280, 720)
STRAIGHT = Parameters(n=5, box=4, noise=0, speed=0.1, start="aligned")


def gliding(parameters, *looks, pace=60, **keys):
    scenarios = (Scenario(parameters, look=look, pace=pace) for look in looks)
    return shots_of(
        Lesson("", tuple(Page("", "", "", each, glide=True, seconds=1, **keys) for each in scenarios))
    )


def record(*arguments):
    with pytest.raises(SystemExit) as ending:
        cli.main(["record", str(SAMPLE), "--size", "96x64", *map(str, arguments)])
    return ending.value.code


def test_the_command_makes_each_format_at_its_rate_and_keeps_the_lesson(tmp_path):
    assert record("--out", tmp_path / "a.mp4", "--out", tmp_path / "a.gif", "--fps", 3.3) == 0
    assert [len(frames_of(tmp_path / name)) for name in ("a.mp4", "a.gif")] == [41, 41]
    assert parse_document(metadata_of(tmp_path / "a.mp4")["comment"], "") == load_lesson(SAMPLE)


def test_an_option_for_scenarios_is_refused_by_name(tmp_path, capsys):
    assert record("--out", tmp_path / "a.mp4", "--start", 0) == 2
    assert "--start is for a scenario" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_the_flock_is_the_scenarios_at_any_frame_rate():
    slow, fast = (list(film_frames(SHOTS, fps)) for fps in (2, 14))
    for one, other in zip(slow, fast[::7], strict=True):
        assert [each.x.tolist() for each in one.snapshots] == [each.x.tolist() for each in other.snapshots]
    run = Run(SHOTS[-1].scenarios[0])
    run.seek(slow[-1].snapshots[0].step)
    assert slow[-1].snapshots[0].x.tolist() == run.simulation.snapshot().x.tolist()
    assert (rgb(slow[8].image(160, 90)) == rgb(page_frame(SHOTS, 2, 0.5).image(160, 90))).all()


def test_slow_motion_is_even_across_a_periodic_edge():
    frames = film_frames(gliding(STRAIGHT.replace(speed=0.9), Look(trails=3), pace=5), 60)
    moves = np.diff([frame.snapshots[0].x for frame in frames], axis=0) % 4
    assert moves == pytest.approx(0.9 * 5 / 60, abs=1e-5)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_the_camera_goes_to_a_bird_and_back_without_a_jump(dimensions):
    looks = Look(), Look(zoom=3, bird=2), Look(zoom=3, bird=2), Look()
    scenes = [
        frame.scenes[0] for frame in film_frames(gliding(STRAIGHT.replace(dimensions=dimensions), *looks), 60)
    ]
    moves = np.diff([(scene.anchor.x, scene.anchor.y) for scene in scenes], axis=0)
    moves -= np.rint(moves)
    assert np.abs(np.diff(moves, axis=0)).max() < 0.01 < np.abs(moves).max()
    for scene in scenes[120:180]:
        offset = scene.view(AREA).offsets(position_of(scene.snapshot, 2))
        assert np.abs(offset).max() < 1e-3


def test_a_pan_takes_the_short_way_over_the_edge():
    shots = gliding(STRAIGHT, Look(zoom=2, centre=(3.5, 2)), Look(zoom=2, centre=(0.5, 2)))
    assert page_frame(shots, 1, 0.5).scenes[0].anchor.x % 1 == pytest.approx(0)


@pytest.mark.parametrize(("n", "trails"), [(300, 8), (60_000, 0)])
def test_a_periodic_box_repeats_without_a_seam(n, trails):
    def picture(centre):
        shots = gliding(Parameters(n=n, box=200, speed=2), Look(trails=trails, centre=centre))
        return rgb(page_frame(shots, 0, 0.2).image(360, 120)).astype(int)

    whole, shifted = picture((100, 100)), picture((150, 100))
    assert np.abs(whole[:, 120:] - whole[:, :-120]).mean() < 0.2
    assert np.abs(whole[:, 30:] - shifted[:, :-30]).mean(axis=(0, 2)).max() < 3
    assert whole.std() > 5


def test_texts_fade_and_the_answer_follows_the_question():
    def shown(index, t):
        return [(text.kind, round(text.opacity, 2)) for text in page_frame(SHOTS, index, t).texts]

    assert [shown(0, 0), shown(1, 0), shown(1, 1)] == [[("card", 1)], [("caption", 0)], [("caption", 1)]]
    assert [shown(3, 1), shown(3, 5)] == [[("question", 1)], [("answer", 1)]]
    assert page_frame(gliding(STRAIGHT, Look(), Look(), caption="It stays."), 1, 0).texts[0].opacity == 1


def test_only_the_parameters_that_change_are_shown():
    assert [page_frame(SHOTS, index, 0.5).readouts for index in (0, 1, 2)] == [
        (),
        ("noise_type", "noise"),
        (),
    ]


@pytest.mark.parametrize("size", [(320, 180), (180, 180), (180, 320)])
@pytest.mark.parametrize(
    "text", ["word " * 900, "W" * 300, "鸟群" * 200, "الطيور تطير معا " * 30, "<h1>a</h1><img>"]
)
def test_any_text_stays_within_the_frame(size, text):
    empty = Scenario(STRAIGHT.replace(n=1), look=Look(zoom=500, centre=(0, 0)))
    for keys in ({"caption": text}, {"ask": text}, {"title": text[:200], "card": True}):
        shots = shots_of(Lesson("", (replace(Page("", "", "", empty, seconds=4), **keys),)))
        light = rgb(replace(page_frame(shots, 0, 1), chart=None).image(*size)).min(axis=2) > 90
        assert light.any() and light.sum() == light[8:-8, 8:-8].sum()


def test_a_fast_bird_stays_in_the_picture_while_the_camera_zooms_in_on_it():
    shots = gliding(STRAIGHT.replace(box=20), Look(), Look(zoom=8, bird=2), pace=360)
    for frame in list(film_frames(shots, 20))[20:]:
        scene = replace(frame.scenes[0], tiled=True)
        assert AREA.contains(scene.view(AREA).images(*position_of(scene.snapshot, 2))[0])


def test_an_upright_frame_shows_an_open_flock_as_wide_as_a_square_one_does():
    flock = Parameters(n=300, box=10, dimensions=3, boundary="open")
    frame = page_frame(gliding(flock, Look(colour="heading")), 0, 0)
    widths = []
    for size in ((360, 360), (360, 640)):
        colourful = np.ptp(rgb(frame.image(*size)).astype(int), axis=2) > 80
        widths.append(np.ptp(np.flatnonzero(colourful.any(axis=0))))
    assert widths[1] == pytest.approx(widths[0], rel=0.05)
