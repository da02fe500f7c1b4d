import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

from vicsek_gui import cli
from vicsek_gui.experiments.sweeping import Sweeper
from vicsek_gui.experiments.tables.journal import read_journal
from vicsek_gui.experiments.tables.reading import load_sweep


@pytest.fixture
def vicsek(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def call(line, code=0):
        with pytest.raises(SystemExit) as ended:
            cli.main(["sweep", *line.split()])
        printed = capsys.readouterr()
        assert ended.value.code == code, printed.err
        return printed.out + printed.err

    return call


def test_a_grid_with_a_figure_and_its_repetition(vicsek):
    said = vicsek(
        "1995-ordered --vary noise=0:1:6 --vary n=20,40 --set v=0.3 --seed 5 --repeats 2 "
        "--discard 50 --steps 300 --workers 2 --out a.csv --plot a.png"
    )
    assert "N = 40: critical noise 0." in said
    plan = read_journal(Path("a.journal")).plan
    assert (plan.seed, plan.parameters.speed, plan.parameters.update) == (5, 0.3, "backward")
    assert pd.read_csv("a.csv").n.tolist() == [20] * 6 + [40] * 6
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    vicsek("a.runs.csv --out b.csv")
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()


def test_an_experiment_runs_by_name_and_takes_changes(vicsek):
    said = vicsek("gaussian-noise --vary noise=0,0.1 --steps 50 --repeats 1 --set n=10")
    assert "not resolved" in said
    assert pd.read_csv("gaussian-noise.csv").noise.tolist() == [0, 0.1, 0, 0.1]


def test_the_values_are_shown_before_the_work_starts(vicsek, monkeypatch):
    def interrupted(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(Sweeper, "run", interrupted)
    said = vicsek("--vary noise=0:0.5:5 --vary speed=0,5", code=130)
    assert "noise takes 5 values: 0, 0.125, 0.25, 0.375, 0.5\nspeed takes 2 values: 0, 5\n" in said


def test_repeats_alone_give_one_row_and_a_workbook_can_be_repeated(vicsek):
    assert re.search(
        r"Order 0\.\d+ ± 0\.\d+", vicsek("--repeats 5 --steps 1e2 --set n=9 --set noise=1/3 --out a.xlsx")
    )
    vicsek("a.xlsx --out b.csv")
    pd.testing.assert_frame_equal(pd.read_excel("a.xlsx"), pd.read_csv("b.csv"), check_dtype=False)
    assert pd.read_csv("b.csv").noise.tolist() == [1 / 3]


def test_the_density_to_hold_can_be_set(vicsek):
    said = vicsek("--set n=16 --set box=2 --vary n=4,36 --hold-density --steps 1")
    assert "held at 4," in said
    assert pd.read_csv("sweep.csv").box.tolist() == [1, 3]


@pytest.mark.parametrize("values", ["noise_type=Angular,HYBRID", "obstacles=[],[[1,1,0.5]]"])
def test_words_and_discs_are_varied_and_resumed(vicsek, values):
    line = f"--vary {values} --set n=5 --steps 1"
    assert "2 points from 2 runs" in vicsek(line)
    assert "2 of 2 runs are done" in vicsek(line)


@pytest.mark.parametrize("address", ["http://127.0.0.1:1", "127.0.0.1", "127.0.0.1:99999"])
def test_a_malformed_scheduler_costs_no_saved_sweep(vicsek, address):
    pytest.importorskip("distributed")
    vicsek("--vary n=5 --steps 1")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert "looks like tcp://" in vicsek(f"--vary n=6 --overwrite --scheduler {address}", code=2)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "--vary noise=0:1:21"),
        ("--vary noise", "name=values"),
        ("--vary noise=1 --vary eta=2", "twice"),
        ("--vary noise=0,1 --set noise=1", "--set cannot fix it"),
        ("--vary density=1,2 --set n=10", "n follows from the density"),
        ("--vary density=1,2 --vary n=10 --set box=3", "box follows from the density"),
        ("--vary density=0.0001,1", "At density = 0.0001: n must be"),
        ("--vary noise=1 --out a.runs.csv", "other tables"),
        ("gone.csv", "without its journal"),
        ("--vary noise=1 --full", "name of an experiment"),
        ("--vary noise=1 --plot a.bmp", ".png, .svg or .pdf"),
        ("--vary noise=1 --plot missing/a.png", "no folder"),
        ("hysterisis", "hysteresis"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(vicsek, line, words):
    assert words in vicsek(line, code=2)
    assert not list(Path().iterdir())


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL", pytest.param("SIGINT", marks=pytest.mark.long)])
def test_the_same_command_resumes_after_a_signal(vicsek, name):
    line = "--vary noise=0:1:40 --set n=100 --steps 2500 --discard 0 --workers 1"
    command = [sys.executable, "-m", "vicsek_gui", "sweep", *line.split()]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not Path("sweep.csv").exists():
            time.sleep(0.002)
        process.send_signal(getattr(signal, name))
        said = process.communicate()[1]
    if name != "SIGKILL":
        assert process.returncode == 130
        assert "The same command resumes." in said
    assert (
        0 < len(load_sweep(Path("sweep.csv")).readings) == len(read_journal(Path("sweep.journal")).runs) < 40
    )
    assert "Resuming" in vicsek(line)
    vicsek(f"{line} --out clean.csv")
    assert Path("sweep.csv").read_bytes() == Path("clean.csv").read_bytes()


@pytest.mark.parametrize(
    ("sample", "words"),
    [
        ("sweep.csv", ""),
        ("sweep.journal", ""),
        ("measures.csv", "a run's table"),
        ("settings.json", "the window's settings"),
    ],
)
def test_open_shows_a_sweep_and_names_any_other_file(monkeypatch, capsys, sample, words):
    path, launched = Path(__file__).parents[1] / "samples" / sample, []
    monkeypatch.setattr("vicsek_gui.window.application.launch", lambda *given: launched.append(given) or 0)
    with pytest.raises(SystemExit) as ended:
        cli.main(["open", str(path)])
    assert (ended.value.code, launched) == ((2, []) if words else (0, [(None, path)]))
    assert words in capsys.readouterr().err
