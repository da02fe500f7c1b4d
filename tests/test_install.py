"""The installed command, started as a user starts it. VICSEK_COMMAND names another build to try."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import ImageGrab

import vicsek_gui
from tests.drawing.pixels import colourful
from tests.export.decoding import frames_of
from vicsek_gui.scenarios.shipped import catalogue as shipped
from vicsek_gui.scenarios.user_rules import rules_from

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")

VICSEK = os.environ.get("VICSEK_COMMAND") or str(Path(sysconfig.get_path("scripts"), "vicsek"))
PATIENCE = 180
EAST = """
import numpy as np
from numpy.linalg import norm
from statistics import fmean
from vicsek_gui import rule

@rule
def east(birds):
    return np.zeros_like(birds.wish) + [norm([fmean([1])]), 0]
"""


@pytest.fixture(autouse=True)
def outside_the_checkout_with_no_display(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET", "XDG_SESSION_TYPE"):
        monkeypatch.delenv(name, raising=False)
    # No link to the developer's own desktop.
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:")


@pytest.fixture
def x_server(monkeypatch):
    if not (shutil.which("Xvfb") and shutil.which("xdotool")) and not os.environ.get("CI"):
        pytest.skip("needs Xvfb and xdotool")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            monkeypatch.setenv("DISPLAY", f":{int(server.stdout.readline())}")
            yield server
        finally:
            server.terminate()


def vicsek(*arguments):
    return subprocess.run([VICSEK, *arguments], capture_output=True, text=True, timeout=PATIENCE)


def refusal(*arguments):
    """An abort would give a negative status."""
    result = vicsek(*arguments)
    assert result.returncode == 2, result.stderr
    assert result.stderr.startswith("vicsek: ")
    return result.stderr


def break_libraries(monkeypatch, *names):
    """The loader finds an empty file before the system's own, and gives up."""
    for name in names:
        Path(name).touch()
    monkeypatch.setenv("LD_LIBRARY_PATH", str(Path.cwd()), prepend=os.pathsep)


def coloured_pixels():
    return colourful(np.asarray(ImageGrab.grab(xdisplay=os.environ["DISPLAY"])))


def is_spread_out(pixels):
    """Wider and taller than a progress bar or a curve could be."""
    return min(pixels.any(axis=0).sum(), pixels.any(axis=1).sum()) > 300


def watch_the_flock_and_quit(*command, manual=False):
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as program:
        try:
            deadline = time.monotonic() + PATIENCE
            before = after = coloured_pixels()
            while not (is_spread_out(before & ~after) and is_spread_out(after & ~before)):
                assert program.poll() is None, program.stderr.read()
                assert time.monotonic() < deadline, "no moving flock appeared"
                time.sleep(0.5)
                before, after = after, coloured_pixels()
            find = ["search", "--onlyvisible", "--name", "Vicsek"]
            subprocess.run(["xdotool", *find, "windowfocus", "--sync", "sleep", "0.3"], check=True)
            if manual:
                wait = ["search", "--sync", "--onlyvisible", "--name", "^Manual"]
                subprocess.run(["xdotool", "key", "F1", *wait], check=True, timeout=PATIENCE)
                subprocess.run(["xdotool", *find, "windowfocus", "--sync", "sleep", "0.3"], check=True)
            subprocess.run(["xdotool", "key", "ctrl+q"], check=True)
            errors = program.communicate(timeout=PATIENCE)[1]
            assert (program.returncode, errors) == (0, "")
        finally:
            program.kill()


@pytest.mark.installed
def test_the_command_opens_a_moving_flock_and_the_manual_and_quits_cleanly(x_server):
    watch_the_flock_and_quit(VICSEK, manual=True)


@pytest.mark.installed
def test_presets_and_lessons_are_listed():
    listed = vicsek("presets").stdout
    files = sorted(Path(shipped.__file__).parent.glob("*/*/*.toml"))
    assert len(files) > 20
    assert [file.name for file in files if file.stem.partition("_")[2] not in listed] == []


@pytest.mark.installed
def test_a_video_is_recorded_with_no_display():
    result = vicsek("record", "--out", "flock.mp4", "--frames", "5", "--size", "320x240")
    assert result.returncode == 0, result.stderr
    frames = frames_of("flock.mp4")
    assert len(frames) == 5
    assert np.abs(frames[-1] - frames[0]).max() > 100


@pytest.mark.installed
def test_a_lesson_becomes_a_film_and_a_figure():
    film = vicsek("record", "lesson-rule", "--out", "film.mp4", "--fps", "1", "--size", "180x320")
    figure = vicsek("picture", "lesson-rule", "--out", "figure.pdf", "--width", "86mm")
    assert (film.returncode, figure.returncode) == (0, 0), film.stderr + figure.stderr
    assert len(frames_of("film.mp4")) > 20 and Path("figure.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.installed
def test_a_lesson_becomes_a_web_page():
    result = vicsek("web", "lesson-rule", "--out", "page.html")
    assert result.returncode == 0, result.stderr
    assert "loadModel" in Path("page.html").read_text("utf-8")


@pytest.mark.installed
def test_a_rule_from_a_file_steers_and_has_the_hash_that_it_has_here():
    Path("mine.py").write_text(EAST)
    result = vicsek(
        "run", "--rules", "mine.py", "--set", "noise=0", "--steps", "1", "--json", "--out", "east.toml"
    )
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout)["order"] == pytest.approx(1)
    assert rules_from("mine.py")[0].label in Path("east.toml").read_text()


@pytest.mark.installed
def test_a_run_with_a_shipped_rule_replays():
    result = vicsek("run", str(Path(__file__).parent / "samples" / "scenario-with-rules.toml"))
    assert result.returncode == 0, result.stderr


def test_no_display_names_what_works_without_one():
    message = refusal()
    assert "no display" in message
    assert all(f"vicsek {command}" in message for command in ("run", "record", "sweep"))


def test_a_dead_display_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("DISPLAY", str(tmp_path / "gone:0"))
    assert "gone:0 does not answer" in refusal()


def test_a_dead_wayland_display_is_named(monkeypatch):
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-7")
    assert "wayland-7 does not answer" in refusal()


def test_a_misspelt_platform_is_named(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "ofscreen")
    assert "'ofscreen'. Unset QT_QPA_PLATFORM" in refusal()


def test_missing_x11_libraries_give_one_command_for_all(x_server, monkeypatch):
    break_libraries(monkeypatch, "libxcb-cursor.so.0", "libxcb-icccm.so.4")
    assert refusal().endswith("apt-get install libxcb-cursor0 libxcb-icccm4\n")


def test_a_missing_egl_is_named_by_the_window_and_by_record(x_server, monkeypatch):
    break_libraries(monkeypatch, "libEGL.so.1")
    assert "apt-get install libegl1" in refusal()
    assert "apt-get install libegl1" in refusal("record", "--out", "flock.mp4", "--frames", "1")


def test_a_read_only_install_and_home_still_start(x_server, monkeypatch, tmp_path):
    locked = tmp_path / "locked"
    package = Path(vicsek_gui.__file__).parent
    shutil.copytree(package, locked / package.name, ignore=shutil.ignore_patterns("__pycache__"))
    for path in (locked, *locked.rglob("*")):
        path.chmod(0o555)
    for name in ("VICSEK_HOME", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(locked))
    monkeypatch.setenv("PYTHONPATH", str(locked))
    # Root may write anywhere until it gives that right up.
    as_a_user = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] if os.geteuid() == 0 else []
    assert subprocess.run([*as_a_user, "touch", locked / "probe"], capture_output=True).returncode == 1
    watch_the_flock_and_quit(*as_a_user, VICSEK)
