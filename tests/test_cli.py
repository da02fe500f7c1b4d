import json
import os
import signal
import subprocess
import sys
import time
from contextlib import nullcontext
from pathlib import Path

import pandas as pd
import pytest

from vicsek_gui import Parameters, Simulation, __version__
from vicsek_gui.cli import main
from vicsek_gui.compiler.threads import available_cores
from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.shipped.catalogue import lessons, presets

SAMPLE = Path(__file__).parent / "samples" / "scenario.toml"


@pytest.fixture
def vicsek(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*arguments, expect=0):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert ended.value.code == expect, printed.err
        return printed

    return call


def test_run_gives_what_python_gives(vicsek):
    flock = Simulation(Parameters(n=50, box=4.5, noise="2.5 rad"), seed=9)
    last = flock.run(30)[-1]
    settings = ["--set", "n=7", "--set", "N=50", "--set", "L = 4,5", "--set", "η=2,5 rad"]
    result = json.loads(vicsek("run", "--steps", 30, "--seed", 9, "--json", *settings).out)
    assert (result["steps"], result["order"], result["fingerprint"]) == (30, last, flock.fingerprint)


def test_the_first_format_still_replays_to_its_fingerprint(vicsek):
    result = json.loads(vicsek("run", SAMPLE, "--json").out)
    assert (result["steps"], result["matches_saved"], result["parameters"]["n"]) == (60, True, 15)


def test_a_saved_run_is_checked_when_it_is_run_again(vicsek):
    first = vicsek("run", "1995-ordered", "--steps", 25, "--out", "a.toml").out
    assert vicsek("run", "a.toml").out == first + "The flock at step 25 is the one that was saved.\n"
    Path("a.toml").write_text(Path("a.toml").read_text().replace("n = 300", "n = 301"))
    assert "step 25 differs" in vicsek("run", "a.toml").err


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx", "a.GSD", "a.toml"])
def test_output_changes_no_result_and_replaces_nothing_unasked(vicsek, name):
    Path(name).write_text("work")
    assert "--overwrite" in vicsek("run", SAMPLE, "--out", name, expect=2).err
    assert Path(name).read_text() == "work"
    assert vicsek("run", SAMPLE, "--out", name, "--overwrite").out == vicsek("run", SAMPLE).out
    assert Path(name).stat().st_size > 100


def test_an_undefined_measure_is_null_in_json(vicsek):
    printed = vicsek("run", "--set", "n=1", "--steps", 0, "--measure", "neighbour_distance", "--json").out
    assert json.loads(printed)["neighbour_distance"] is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("fly", "fly"),
        ("run --stepz 3", "--steps"),
        ("run --steps", "--steps"),
        ("run --steps -1", "--steps"),
        ("run --steps many", "not a whole number"),
        ("run --steps 2.5", "not a whole number"),
        ("run --every 0", "not from 1 to"),
        ("run --seed -1", "seed must be a whole number"),
        ("run --set noise", "name=value"),
        ("run --set nois=1", "Did you mean noise?"),
        ("run --set noise=nan", "noise must be a number from 0 to 5"),
        ("run --set n=1,000", "could mean 1000 or 1"),
        ("run --set obstacles=[[1,2", "obstacles must be"),
        ("run --measure ordr", "Did you mean order?"),
        ("run --every 3", "--every needs --out"),
        ("run --out a.xls", ".csv, .xlsx, .gsd or .toml"),
        ("run --steps 1000000000 --out gone/a.csv", "no folder gone"),
        ("run gone.toml", "Cannot read gone.toml"),
        ("run lesson-rule", "This is a lesson"),
        ("open mil", "Did you mean mill?"),
    ],
)
def test_bad_input_exits_2_with_one_line(vicsek, arguments, message):
    printed = vicsek(*arguments.split(), expect=2)
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert message in printed.err
    assert not list(Path().iterdir())


def test_open_hands_the_window_what_was_named(vicsek, monkeypatch):
    opened = []
    monkeypatch.setattr("vicsek_gui.window.application.launch", lambda document: opened.append(document) or 0)
    vicsek()
    vicsek("open", "mill", "--seed", 77)
    vicsek("open", "lesson-rule", "--seed", 77)
    assert opened[:2] == [None, presets()["mill"].overridden({}, 77)]
    assert isinstance(opened[2], Lesson)
    assert {page.scenario.seed for page in opened[2].pages} == {77}


def test_open_names_a_trajectory_and_starts_from_its_birds(vicsek, monkeypatch):
    opened, path = [], SAMPLE.with_name("trajectory.gsd")
    monkeypatch.setattr("vicsek_gui.window.application.launch", lambda document: opened.append(document) or 0)
    assert "trajectory.gsd is a trajectory, so a new run starts" in vicsek("open", path).err
    vicsek("open", "--birds", path)
    assert opened[0].birds and opened[0] == opened[1]


def test_open_leaves_unclear_columns_for_the_window_to_ask_about(vicsek, monkeypatch):
    opened = []
    monkeypatch.setattr("vicsek_gui.window.application.launch", lambda *given: opened.append(given) or 0)
    Path("a.csv").write_text("a,b\n1,2\n")
    vicsek("open", "--birds", "a.csv", "--seed", 7)
    ((scenario, unclear),) = opened
    assert (scenario.seed, unclear.table.titles) == (7, ["a", "b"])


def test_presets_lists_every_name_under_its_heading(vicsek):
    listed = vicsek("presets").out
    assert set(listed.split()) >= {*presets(), *lessons(), "Experiments"}
    assert "  In three dimensions\n    space " in listed
    assert "  Patterns\n    lesson-bands " in listed


def test_the_version_needs_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "vicsek_gui", "--version"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout == f"vicsek {__version__}\n"
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "numba", "PySide6", "rich", "scipy"}


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_a_time_limit_keeps_the_rows_so_far(tmp_path):
    command = [sys.executable, "-m", "vicsek_gui", "run", "--steps", "1000000000", "--out", "a.csv"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            while process.poll() is None and not _has_rows(tmp_path):
                time.sleep(0.05)
            process.terminate()
            errors = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    (kept,) = tmp_path.iterdir()
    steps = [int(row.split(",")[0]) for row in kept.read_text().splitlines()[1:]]
    assert (process.returncode, steps) == (130, list(range(len(steps))))
    assert errors.strip() == f"vicsek: Interrupted. The steps up to {steps[-1]:,} are in a.partial.csv."


@pytest.mark.parametrize(
    "name", [n for n in ("SIGINT", "SIGTERM", "SIGXCPU", "SIGUSR2") if hasattr(signal, n)]
)
def test_an_interrupted_run_is_saved_as_far_as_it_came(vicsek, monkeypatch, name):
    signalling = nullcontext(lambda done, total: signal.raise_signal(getattr(signal, name)))
    with monkeypatch.context() as patch:
        patch.setattr("vicsek_gui.commands.run.progress_bar", lambda _: signalling)
        told = vicsek("run", SAMPLE, "--steps", 10**9, "--out", "a.toml", expect=130).err
    result = json.loads(vicsek("run", "a.partial.toml", "--json").out)
    assert result["matches_saved"] and f"At step {result['steps']} " in told and "a.partial.toml" in told


def test_a_table_that_ends_before_the_last_step_says_so(vicsek):
    assert "a.csv ends at step 20" in vicsek("run", "--steps", 25, "--every", 10, "--out", "a.csv").err
    assert not vicsek("run", "--steps", "2e1", "--every", "1e1", "--out", "b.csv").err


def _has_rows(folder):
    try:
        return any(file.stat().st_size for file in folder.iterdir())
    except FileNotFoundError:
        return False


def test_every_run_of_a_sweep_starts_from_the_birds_and_other_birds_are_another_sweep(vicsek):
    Path("birds.csv").write_text("x,y,heading_deg\n1,1,0\n9,9,90")
    line = ["sweep", "--birds", "birds.csv", "--set", "noise=0", "--vary", "speed=0,0.01", "--steps", 5]
    vicsek(*line)
    assert pd.read_csv("sweep.csv").order.tolist() == pytest.approx([0.5**0.5] * 2)
    assert "Resuming: 2 of 2" in vicsek(*line).err
    Path("birds.csv").write_text("x,y,heading_deg\n1,1,0\n9,9,180")
    assert "differs in birds" in vicsek(*line, expect=2).err
    assert "birds are given" in vicsek(*line, "--vary", "n=5,6", expect=2).err


def test_given_birds_decide_the_dimensions_of_a_sweep_and_scale_with_its_box(vicsek):
    Path("birds.csv").write_text("x,y,z,heading\n1,1,1,0\n1,1,3,0")
    line = "sweep --birds birds.csv --set box_depth=5 --vary box_depth=5,10 --vary step=0"
    said = vicsek(*line.split(), "--measure", "pair_distance").err
    assert "by 5. In any other, their distances scale" in said
    assert pd.read_csv("sweep.csv").pair_distance.tolist() == pytest.approx([2, 4])


def test_a_table_whose_journal_went_to_another_sweep_is_not_repeated_in_silence(vicsek):
    short = ["--set", "n=5", "--steps", 2, "--discard", 0]
    vicsek("sweep", *short, "--vary", "noise=0,1", "--out", "a.csv")
    vicsek("sweep", *short, "--vary", "speed=0,1", "--out", "a.xlsx", "--overwrite")
    assert "a.csv is not as the sweep in a.journal" in vicsek("sweep", "a.csv", "--out", "b.csv").err
    assert "is not as" not in vicsek("sweep", "a.xlsx", "--out", "c.csv").err


def test_a_measure_is_missing_only_where_the_run_is_in_space(vicsek):
    Path("a.toml").write_text("[parameters]\nn = 5\n[[timeline]]\nstep = 2\nset = { dimensions = 3 }")
    line = ["run", "a.toml", "--steps", 3, "--measure", "upwash", "--json"]
    assert json.loads(vicsek(*line, "--out", "a.csv").out)["upwash"] is None
    assert pd.read_csv("a.csv").upwash.isna().tolist() == [False, False, True, True]
    assert "no meaning in space" in vicsek(*line, "--set", "dimensions=3", expect=2).err


def test_threads_limits_the_cores_for_one_command(vicsek, monkeypatch):
    cores, seen = available_cores(), []
    monkeypatch.setattr("vicsek_gui.window.application.launch", lambda _: seen.append(available_cores()) or 0)
    vicsek("open", "--threads", 1)
    assert (seen, available_cores()) == ([1], cores)
    for command in (["run"], ["record", "--out", "a.mp4"], ["sweep"]):
        assert "not from 1 to" in vicsek(*command, "--threads", 0, expect=2).err
