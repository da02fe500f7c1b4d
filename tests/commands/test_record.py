"""`vicsek record`, from the command line to the decoded file."""

import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from PySide6.QtGui import QImage

from tests.drawing.pixels import centre_of, colourful, ink, rgb
from tests.export.decoding import frames_of, is_fast_start, metadata_of, times_of
from vicsek_gui import Parameters, Simulation, cli
from vicsek_gui.drawing.film.frame import VideoFrame
from vicsek_gui.drawing.theme import THEMES

ONE_BIRD = "--set n=1 --set box=10 --set noise=0 --set speed=0.05 --set start=aligned --look arrow_size=2"
COMMAND = [sys.executable, "-m", "vicsek_gui", "record"]


@pytest.fixture
def record(qapp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line):
        with pytest.raises(SystemExit) as ending:
            cli.main(["record", *line.split()])
        return ending.value.code

    return run


def test_every_frame_is_there_evenly_spaced_in_steps(record, tmp_path):
    assert record(f"--out a.mp4 --frames 300 --size 160x160 --steps-per-frame 3 {ONE_BIRD}") == 0
    turns = np.exp(2j * np.pi * np.arange(160) / 160)
    places = np.angle([(ink(frame) > 0.4).sum(axis=0) @ turns for frame in frames_of(tmp_path / "a.mp4")])
    flown = np.unwrap(places) * 160 / (2 * np.pi)
    assert flown - flown[0] == pytest.approx(np.arange(300) * 3 * 0.05 * 16, abs=1)


@pytest.mark.parametrize(
    ("name", "shape"), [("a.mp4", (480, 640)), ("a.webm", (480, 640)), ("a.gif", (481, 641))]
)
def test_an_odd_size_plays_with_its_hues(record, tmp_path, name, shape):
    assert record(f"--out {name} --frames 4 --size 641x481") == 0
    frames = frames_of(tmp_path / name)
    assert [frame.shape[:2] for frame in frames] == [shape] * 4
    red, green, blue = frames[0][colourful(frames[0])].T
    hues = np.arctan2(np.sqrt(3) * (green - blue), 2 * red - green - blue)
    assert np.histogram(hues, 12, (-np.pi, np.pi))[0].min() > 100
    assert np.abs(frames[3] - frames[0]).mean() > 5
    assert np.diff(times_of(tmp_path / name)).min() > (0.0199 if name == "a.gif" else 0.015)


def test_a_measure_is_charted_at_each_frame_or_refused_by_name(record, capsys, monkeypatch):
    filmed, image = [], VideoFrame.image
    monkeypatch.setattr(VideoFrame, "image", lambda frame, *size: filmed.append(frame) or image(frame, *size))
    line = "--out a.mp4 --frames 3 --steps-per-frame 2 --size 64x64 --set n=30"
    assert record(f"{line} --set dimensions=3 --measure upwash") == 2
    assert "upwash has no meaning in space" in capsys.readouterr().err
    assert record(f"{line} --compare noise=1 --measure Rotation --measure order") == 0
    flocks, expected = [Simulation(Parameters(n=30)), Simulation(Parameters(n=30, noise=1))], []
    for step in (0, 2, 4):
        expected.append([step, *(each.measure("rotation") for each in flocks)])
        for each in flocks:
            each.run(2)
    assert filmed[-1].chart.orders
    assert {name: rows.tolist() for name, rows in filmed[-1].chart.samples.items()} == {"rotation": expected}


@pytest.mark.parametrize(("out", "kept"), [("a.mp4", "a.mp4"), ("a.png", "a-00000.png")])
def test_when_a_rule_fails_the_message_says_what_was_filmed(record, tmp_path, capsys, out, kept):
    failing = (
        "from vicsek_gui import rule\n@rule\ndef f(birds):\n    return birds.wish * (1 // (birds.step - 2))"
    )
    (tmp_path / "mine.py").write_text(failing)
    assert record(f"--rules mine.py --set n=5 --size 64x64 --frames 9 --out {out}") == 2
    said = capsys.readouterr().err
    assert "mine.py, line 4" in said and f"The first 3 frames (0.1 s) are playable in {kept}." in said


def test_a_saved_run_is_filmed_from_its_start_also_with_another_seed(record, tmp_path):
    (tmp_path / "a.toml").write_text('step = 3\nfingerprint = "00"\n[parameters]\nn = 5\n')
    assert record("a.toml --seed 2 --out a.png --size 64x64") == 0
    assert len(list(tmp_path.glob("a-*.png"))) == 4


def test_a_later_start_gives_the_same_frames_with_their_trails(record):
    assert record("--out a.png --frames 13 --size 200x200 --look trails=5 --set n=50") == 0
    assert record("--out b.png --frames 1 --start 12 --size 200x200 --look trails=5 --set n=50") == 0
    assert QImage("a-00012.png") == QImage("b-00000.png") != QImage("a-00011.png")


def test_a_saved_run_is_played_to_its_end_with_its_changes(record, tmp_path):
    (tmp_path / "s.toml").write_text("[parameters]\nn = 300\n[[timeline]]\nstep = 4\nset = { n = 3 }")
    with pytest.raises(SystemExit):
        cli.main(["run", "s.toml", "--steps", "7", "--out", "saved.toml"])
    assert record("saved.toml --out a.mp4 --size 320x320") == 0
    assert [colourful(frame).sum() > 1500 for frame in frames_of(tmp_path / "a.mp4")] == [True] * 4 + [
        False
    ] * 4
    assert "[[timeline]]" in metadata_of(tmp_path / "a.mp4")["comment"]


def test_compare_shows_both_flocks_and_both_curves(record):
    assert (
        record(f"--out a.png --frames 1 --start 20 --size 1280x720 --chart {ONE_BIRD} --compare speed=0") == 0
    )
    pixels = rgb(QImage("a-00000.png"))
    birds = [centre_of(ink(pixels[80:, at : at + w], "#00c2dc") < 0.2) for at, w in ((0, 638), (642, 310))]
    assert birds[0] - birds[1] == pytest.approx([63.8, 0], abs=1)
    assert all((ink(pixels[78:216, 956:], curve) == 0).any() for curve in THEMES["dark"].curves[:2])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--out a.avi", ".mp4"),
        ("--out nowhere/a.mp4", "no folder"),
        ("--out a.mp4 --size big", "1920x1080"),
        ("--out a.mp4 --size 9000x9000", "4K"),
        ("--out a.mp4 --fps 0", "fps"),
        ("--out a.mp4 --frames 0", "--frames"),
        ("--out a.mp4 --look trails=500", "trails"),
        ("--out a.mp4 --look trails", "name=value"),
        ("--out a.mp4 --compare nose=1", "noise"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(record, tmp_path, capsys, line, cause):
    assert record(line) == 2
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.name == "nt", reason="uses POSIX signals")
@pytest.mark.parametrize(
    ("name", "ending"), [("a.mp4", "SIGINT"), ("a.mp4", "SIGKILL"), ("a.webm", "SIGKILL")]
)
def test_an_interrupted_recording_plays(tmp_path, name, ending):
    path = tmp_path / name
    line = [*COMMAND, "--out", path, "--frames", "1000000", "--size", "160x160"]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not (path.exists() and path.stat().st_size > 150_000):
            time.sleep(0.02)
        process.send_signal(getattr(signal, ending))
        message = process.stderr.read()
    assert (count := len(frames_of(path))) > 12
    if ending == "SIGINT":
        assert process.returncode == 130 and f"first {count} frames" in message and is_fast_start(path)


def test_a_bare_machine_with_a_scaled_screen_gives_the_same_picture(record, tmp_path):
    line = "--frames 1 --size 1280x720 --chart --out"
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    bare = {
        "FONTCONFIG_FILE": str(tmp_path / "fonts.conf"),
        "QT_SCALE_FACTOR": "1.5",
        "QT_QPA_PLATFORM": "xcb",
    }
    done = subprocess.run([*COMMAND, *line.split(), "bare.png"], env=os.environ | bare | {"DISPLAY": ""})
    assert done.returncode == 0 == record(f"{line} here.png")
    bare, here = rgb(QImage("bare-00000.png")), rgb(QImage("here-00000.png"))
    assert (bare[170:] == here[170:]).all()
    title = bare[34:60, 972:1060].min(axis=2) > 130
    if os.name != "nt":  # Windows cannot be rid of its fonts.
        assert len(np.unique(title.sum(axis=0))) > 12  # Letters, not a row of identical empty boxes.


def test_numbers_are_read_as_people_write_them(record, tmp_path):
    assert record("--out a.mp4 --frames 1e1 --fps 29,97 --start 1e1 --steps-per-frame 2.0 --size 64x64") == 0
    assert times_of(tmp_path / "a.mp4") == pytest.approx(np.arange(10) / 29.97)


def test_a_video_can_explain_one_bird(record, tmp_path, capsys):
    line = "--frames 2 --size 320x320 --set n=30 --set box=6 --look colour=plain"
    assert record(f"--out plain.png {line}") == record(f"--out rule.png {line} --explain 29") == 0
    plain, rule = (rgb(QImage(str(tmp_path / f"{name}-00001.png"))) for name in ("plain", "rule"))
    assert ink(rule, THEMES["dark"].curves[0]).min() == 0 and not colourful(plain).any()
    assert record(f"--out none.png {line} --explain 30") != 0
    assert "from 0 to 29, not 30" in capsys.readouterr().err
