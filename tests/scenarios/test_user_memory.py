"""Users' memories and measures in files, commands, sweeps, lessons and pictures."""

import json
from dataclasses import replace
from pathlib import Path

import gsd.hoomd
import numpy as np
import pytest

from vicsek_gui import Parameters, Simulation, sweep
from vicsek_gui.cli import main
from vicsek_gui.drawing.colours import colouring, shades_of
from vicsek_gui.drawing.film.frame import VideoFrame
from vicsek_gui.drawing.flock.raster import SHADES
from vicsek_gui.drawing.overlays.legend import colour_scale
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.experiments.figures.charts import measures_in
from vicsek_gui.experiments.tables.reading import load_sweep
from vicsek_gui.export.data.trajectories import export_trajectory
from vicsek_gui.scenarios.birds.given import GivenBirds
from vicsek_gui.scenarios.files.lesson_reading import parse_document
from vicsek_gui.scenarios.files.reading import load_scenario, parse_scenario, restyled
from vicsek_gui.scenarios.files.writing import scenario_text
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.user_rules import rules_from

SAMPLES = Path(__file__).parents[1] / "samples"
MINE = """
import numpy as np
from vicsek_gui import rule

@rule(sets="memory", start=lambda birds: -birds.ids)
def age(birds):
    return birds.memory["age"] + 1

@rule(sets="memory", start=[0, 0])
def path(birds):
    return birds.memory["path"] + birds.move

@rule(sets="measure", gain=(0, 2))
def Oldest(birds, gain=1):
    return gain * birds.memory["age"].max()
"""
SMALL = ["--rules", "mine.py", "--set", "n=20", "--set", "box=3"]


def status(arguments):
    with pytest.raises(SystemExit) as ended:
        main(arguments)
    return ended.value.code


@pytest.fixture
def flock(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(MINE)
    return Parameters(n=20, box=3, rules=rules_from("mine.py"))


def test_a_run_rewinds_and_its_birds_are_given_with_their_memory(flock):
    run = Run(Scenario(flock), search="kdtree")
    run.advance(4)
    run.change(n=25)
    run.advance(3)
    end = run.simulation.fingerprint
    run.seek(5)
    assert run.simulation.memory["age"][[0, 24]].tolist() == [5, -23]
    given = Scenario(run.simulation.parameters, birds=GivenBirds.of(run.simulation), step=5)
    for rules, age in ((flock.rules, 7), (flock.rules[1:2], None)):
        text = scenario_text(replace(given, parameters=given.parameters.replace(rules=rules)))
        again = Run(parse_scenario(text, rules=rules), search="kdtree")
        again.seek(7)
        assert again.simulation.memory.get("age", [None])[0] == age
        assert (again.simulation.fingerprint == end) == bool(age)


def test_tables_and_trajectories_have_them(flock, capsys):
    outs = ["--out", "a.csv", "--out", "a.gsd", "--set", "predators=1"]
    assert status(["run", *SMALL, "--steps", "3", "--measure", "Oldest", "--json", *outs]) == 0
    assert json.loads(capsys.readouterr().out)["Oldest"] == 3
    assert np.genfromtxt("a.csv", delimiter=",", names=True)["Oldest"].tolist() == [0, 1, 2, 3]
    with gsd.hoomd.open("a.gsd") as frames:
        age, path = (frames[3].log[f"particles/memory/{name}"] for name in ("age", "path"))
    assert (age[:20] == 3 - np.arange(20)).all() and np.isnan(age[20]) and path.shape == (21, 2)
    assert status(["run", *SMALL, "--measure", "Oldes"]) == 2 and "Did you mean" in capsys.readouterr().err


def test_a_sweep_takes_a_users_measure_and_resumes_and_reopens_with_it(flock):
    options = ["--vary", "gain=1,2", "--steps", "3", "--discard", "0", "--measure", "Oldest"]
    assert status(["sweep", *SMALL, *options, "--out", "s.csv", "--plot", "s.png"]) == 0
    journal = Path("s.journal").read_text().split("\n")
    Path("s.journal").write_text("\n".join(line for line in journal if '"run": 1' not in line))
    assert status(["sweep", *SMALL, *options, "--out", "s.csv"]) == 0
    opened = [load_sweep(Path("s.csv"))]
    Path("s.journal").unlink()
    opened += [
        load_sweep(Path("s.csv")),
        sweep(flock, {"gain": [1, 2]}, steps=3, discard=0, measures="Oldest"),
    ]
    for result in opened:
        assert result.table["Oldest"].tolist() == [2, 4] and "Oldest" in measures_in(result)


def test_a_retyped_table_keeps_a_users_measure_and_drops_notes(tmp_path):
    (path := tmp_path / "s.csv").write_text(
        "Noise,Order,Alarmed,Alarmed Error,a,a_error\n0.1,0.9,0.25,0.02,x,1"
    )
    assert list(load_sweep(path).table) == ["noise", "order", "Alarmed", "Alarmed_error"]


def test_a_lesson_charts_a_users_measure_in_its_film(flock):
    page = (
        '[[page]]\nseconds = 0.5\nchart = ["Oldest"]\nlook = {colour = "memory:age"}\nparameters = {n = 20}'
    )
    assert parse_document(page, "", flock.rules).pages[0].chart == ("Oldest",)
    with pytest.raises(ValueError, match="Oldest"):
        parse_document(page, "")
    Path("l.toml").write_text(page)
    assert status(["record", "l.toml", "--rules", "mine.py", "--size", "320x180", "--out", "l.mp4"]) == 0


def test_a_memory_colours_the_birds(flock):
    snapshot = Simulation(flock).snapshot()
    expected = ((20 - np.arange(20)) / 40 * (SHADES - 1)).astype(int)
    assert (shades_of(snapshot, None, "memory:age") == expected).all()
    assert colour_scale(snapshot, "memory:age", "dark")[1][::6] == ["−20", "20"]
    assert colour_scale(snapshot, "memory:path", "dark")[1][::6] == ["0", "1"]
    assert colouring(Look(colour="memory:gone"), snapshot) == "heading"
    with pytest.raises(ValueError, match="colour must be"):
        Look(colour="memory:")
    with pytest.raises(ValueError, match=r"no memory aeg.*age, path"):
        restyled(Scenario(flock), {"colour": "memory:aeg"})


def test_a_film_has_a_key_to_a_memory(flock, qapp):
    def picture(name):
        snapshot = replace(Simulation(flock).snapshot(), memory={name: np.zeros(20)})
        scene = Scene(look=Look(colour=f"memory:{name}")).with_snapshot(snapshot)
        return VideoFrame((scene,)).image(640, 360)

    assert picture("age") == picture("age") != picture("fear")


def test_the_samples_with_memory_open_and_are_written_alike(tmp_path):
    scenario = load_scenario(SAMPLES / "run-with-memory.toml")
    run = Run(scenario, search="kdtree")
    run.restore_nearest(6000)
    assert run.step == 6000 and run.simulation.fingerprint == scenario.fingerprint
    export_trajectory(scenario, tmp_path / "a.gsd", 0, 10, every=10)
    with (
        gsd.hoomd.open(SAMPLES / "trajectory-with-memory.gsd") as old,
        gsd.hoomd.open(tmp_path / "a.gsd") as new,
    ):
        saved, again = (frames[1].log["particles/memory/alarm"] for frames in (old, new))
    assert (saved == again).all() and len(set(saved)) > 2


@pytest.mark.long
def test_the_sample_with_memory_replays():
    run = Run(replace(load_scenario(SAMPLES / "run-with-memory.toml"), replay_cache=None))
    run.seek(6000)
    assert run.matches_saved
