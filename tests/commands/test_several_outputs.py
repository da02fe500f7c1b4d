"""An output option that is given twice writes both files."""

from pathlib import Path

import pandas as pd
import pytest

from tests.export.decoding import frames_of
from vicsek_gui import cli
from vicsek_gui.export.video import run_frames

SWEEP = "sweep --set n=20 --vary noise=0,1 --steps 5"
RECORD = "record --set n=20 --frames 3 --size 65x65"


@pytest.fixture
def vicsek(qapp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line):
        with pytest.raises(SystemExit) as ending:
            cli.main(line.split())
        return ending.value.code

    return run


def test_a_sweep_writes_each_table_and_figure(vicsek):
    tables = "--out a.csv --out a.xlsx --out b.csv --out ./a.csv"
    assert vicsek(f"{SWEEP} {tables} --plot a.png --plot a.pdf") == vicsek(f"{SWEEP} {tables}") == 0
    assert Path("a.png").read_bytes()[1:4] == b"PNG" and Path("a.pdf").read_bytes()[1:4] == b"PDF"
    assert Path("a.csv").read_text() == Path("b.csv").read_text()
    assert vicsek(f"{SWEEP} {tables} --seed 2 --overwrite") == 0
    assert pd.read_excel("a.xlsx").order.tolist() == pytest.approx(pd.read_csv("a.csv").order.tolist())


def test_a_run_writes_each_file(vicsek):
    assert vicsek("run --set n=20 --steps 4 --every 2 --out a.csv --out a.toml --out a.xlsx --out a.gsd") == 0
    assert pd.read_csv("a.csv").step.tolist() == pd.read_excel("a.xlsx").step.tolist() == [0, 2, 4]
    assert vicsek("run a.toml") == vicsek("run --birds a.gsd --steps 0") == 0


def test_a_recording_writes_each_video(vicsek):
    assert vicsek(f"{RECORD} --out a.mp4 --out a.gif") == 0
    assert [len(frames_of(Path(name))) for name in ("a.mp4", "a.gif")] == [3, 3]


@pytest.mark.parametrize(
    ("line", "first", "second"),
    [(SWEEP, "a.csv", "b.csv"), ("run", "a.csv", "b.toml"), (RECORD, "a.mp4", "b.gif")],
)
def test_a_second_file_that_exists_is_refused_before_the_work(vicsek, line, first, second):
    Path(second).write_text("mine")
    assert vicsek(f"{line} --out {first} --out {second}") == 2
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]


def test_an_interrupted_recording_does_not_replace_a_whole_one(vicsek, monkeypatch):
    assert vicsek(f"{RECORD} --out a.mp4") == 0
    whole = run_frames.run_frames
    monkeypatch.setattr(run_frames, "run_frames", lambda *arguments: [next(whole(*arguments))])
    assert vicsek(f"{RECORD} --out a.mp4 --overwrite") == 130
    assert [len(frames_of(Path(name))) for name in ("a.mp4", "a.partial.mp4")] == [3, 1]


def test_a_rule_that_fails_costs_no_older_series_of_frames(vicsek):
    assert vicsek(f"{RECORD} --out a.png") == 0
    before = {path: path.read_bytes() for path in Path().glob("a-*.png")}
    Path("typo.py").write_text("from vicsek_gui import rule\n@rule\ndef typo(birds):\n    return birds.wihs")
    assert vicsek(f"{RECORD} --out a.png --overwrite --rules typo.py --seed 2") == 2
    assert len(before) == 3 and {path: path.read_bytes() for path in before} == before
