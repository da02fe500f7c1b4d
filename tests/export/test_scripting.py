"""`load`, `picture` and `record`, as a script or a notebook calls them."""

import base64
import copy
import io
import os
import pickle
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

from tests.export.decoding import frames_of, metadata_of
from vicsek_gui import Parameters, Simulation, load, picture, record, rule, sweep
from vicsek_gui.drawing.film.frame import VideoFrame
from vicsek_gui.export import headless
from vicsek_gui.export.video.settings import VideoSettings
from vicsek_gui.scenarios.files.reading import load_scenario, parse_scenario
from vicsek_gui.scenarios.playback.run import Run

SAMPLE = Path(__file__).parent.parent / "samples" / "scenario.toml"
RAMP = "step = 3\n[parameters]\nn = 20\n[[timeline]]\nstep = 5\nuntil = 9\nset = { noise = 0.55 }"


@pytest.fixture
def ramp(tmp_path):
    (tmp_path / "ramp.toml").write_text(RAMP)
    return tmp_path / "ramp.toml"


def test_a_file_is_loaded_at_its_step_and_an_edit_is_told(tmp_path):
    sim = load(SAMPLE)
    assert isinstance(sim, Simulation) and (sim.step_count, sim.fingerprint) == (
        60,
        load_scenario(SAMPLE).fingerprint,
    )
    (tmp_path / "a.toml").write_text(re.sub(r"seed = \d+", "seed = 987", SAMPLE.read_text("utf-8")), "utf-8")
    with pytest.warns(UserWarning, match="differs from the one that was saved"):
        load(tmp_path / "a.toml")


@pytest.mark.parametrize("twin", [copy.copy, copy.deepcopy, lambda sim: pickle.loads(pickle.dumps(sim))])
def test_a_loaded_flock_and_its_copy_follow_the_timeline(ramp, twin):
    sim = load(ramp)
    sim.change(speed=0.3)
    sim.run(4)
    sim.label = "mine"
    other = twin(sim)
    assert other.label == "mine"
    assert sim.parameters.noise == pytest.approx(0.35)
    assert np.array_equal(sim.run(10), other.run(10))
    assert (other.step_count, other.parameters.noise, other.parameters.speed) == (17, 0.55, 0.3)


def test_after_ctrl_c_a_loaded_flock_goes_on_rightly(ramp, monkeypatch):
    sim, undisturbed, run = load(ramp), load(ramp), Simulation.run

    def interrupted(*arguments):
        run(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Simulation, "run", interrupted)
        for _ in range(3):
            with pytest.raises(KeyboardInterrupt):
                sim.run(100)
    undisturbed.run(sim.step_count - 3)
    assert np.array_equal(sim.run(10), undisturbed.run(10))


def test_a_picture_is_saved_or_shown(qapp, tmp_path):
    sim = Simulation(Parameters(n=20, box=10, box_height=5))
    shown = Image.open(io.BytesIO(picture(sim, theme="light")._repr_png_()))
    assert shown.size == (720, 360) and np.median(shown) > 200
    picture(sim, tmp_path / "a.png")
    with Image.open(tmp_path / "a.png") as saved:
        assert saved.size == (2160, 1080) and np.median(saved) < 50
    with pytest.raises(FileExistsError):
        picture(sim, tmp_path / "a.png")
    with pytest.raises(TypeError, match=r"load\(name\)"):
        picture("mill")
    assert sim.step_count == 0


def test_a_video_advances_the_flock_and_says_how_to_make_it_again(qapp, tmp_path):
    sim = Simulation(Parameters(n=20))
    sim.run(7)
    sim.change(n=30)
    record(sim, tmp_path / "a.mp4", frames=5, size=(320, 180), steps_per_frame=2, chart=True, trails=3)
    assert (len(frames_of(tmp_path / "a.mp4")), sim.step_count) == (5, 17)
    again = Run(parse_scenario(metadata_of(tmp_path / "a.mp4")["comment"]))
    again.seek(17)
    assert again.simulation.fingerprint == sim.fingerprint
    again.seek(0)
    assert again.step == 7 and np.isnan(again.orders[6])


def test_a_video_with_no_path_plays_in_a_notebook(qapp, tmp_path):
    page = record(load("flock"), frames=3, size="64x64")._repr_html_()
    (tmp_path / "a.mp4").write_bytes(base64.b64decode(re.search('video/mp4;base64,(.*)"', page)[1]))
    assert len(frames_of(tmp_path / "a.mp4")) == 3


@pytest.mark.long
def test_a_script_needs_no_display_and_is_left_with_no_invisible_application():
    script = """
from vicsek_gui import load, picture, record
record(sim := load("flock"), frames=2, chart=True)
assert picture(sim) == picture(sim)
from PySide6.QtWidgets import QApplication
assert QApplication.instance() is None
"""
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and "QT_" not in name}
    done = subprocess.run([sys.executable, "-c", script], env=bare, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.long
def test_a_sweep_shows_its_figure_in_a_notebook():
    png, details = sweep(Parameters(n=5), {"noise": [0, 1]}, steps=5, discard=0)._repr_png_()
    assert Image.open(io.BytesIO(png)).width == 2 * details["width"]


def test_a_film_charts_the_measures_that_are_named(tmp_path, monkeypatch):
    filmed, image = [], VideoFrame.image
    monkeypatch.setattr(VideoFrame, "image", lambda frame, *size: filmed.append(frame) or image(frame, *size))
    sim = Simulation(Parameters(n=30, dimensions=3))
    with pytest.raises(ValueError, match="upwash has no meaning in space"):
        record(sim, tmp_path / "a.mp4", measures=["upwash"])
    assert (sim.step_count, list(tmp_path.iterdir())) == (0, [])
    first = sim.measure("nematic_order")
    record(sim, frames=2, size="64x64", measures="nematic_order")
    rows = filmed[-1].chart.samples["nematic_order"]
    assert filmed[-1].chart.orders
    assert (rows[:, 0].tolist(), rows[0, 1]) == ([0, 1], first)


@pytest.fixture
def no_application(monkeypatch):
    monkeypatch.setattr(headless, "application_of", lambda: None)


def test_two_threads_get_both_files(no_application, tmp_path):
    filmed, drawn = Simulation(Parameters(n=20)), Simulation(Parameters(n=20))
    with ThreadPoolExecutor(2) as pool:
        film = pool.submit(record, filmed, tmp_path / "a.mp4", 3, size="160x90", chart=True)
        still = pool.submit(picture, drawn, tmp_path / "a.png")
    assert len(frames_of(film.result().path)) == filmed.step_count == 3
    assert np.asarray(Image.open(still.result().path)).std() > 1


@pytest.mark.long
def test_beside_pyqt_errors_cross_between_the_processes(no_application, monkeypatch, tmp_path):
    @rule
    def brittle(birds):
        return birds.wish * (1 // (2 - birds.step) * 0 + 1)

    monkeypatch.setitem(sys.modules, "PyQt6", SimpleNamespace())
    sim = Simulation(Parameters(n=20, rules=[brittle]))
    with pytest.raises(ValueError, match="brittle failed at step 2"):
        record(sim, tmp_path / "a.mp4", 9, size="160x90")
    with pytest.raises(FileExistsError):
        record(sim, tmp_path / "a.mp4", 9, size="160x90")
    assert len(frames_of(tmp_path / "a.mp4")) == 3


def test_a_video_beyond_what_windows_decodes_gets_a_note():
    assert "over 30 frames a second" in VideoSettings(3840, 2160, 60).caveat(Path("a.mp4"))
    assert not VideoSettings(3840, 2160, 60).caveat(Path("a.webm"))
    assert not VideoSettings(3840, 2160, 30).caveat(Path("a.mp4"))
    assert not VideoSettings(1920, 1080, 120).caveat(Path("a.mp4"))
