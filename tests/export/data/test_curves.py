"""`vicsek curve`, and the measures of structure in the other commands."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from vicsek_gui import Parameters, Simulation, cli
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.experiments.figures.structure import figure_of_curves
from vicsek_gui.export.data.curves import mean_curve
from vicsek_gui.export.data.tables import export_measures
from vicsek_gui.export.video.run_frames import run_frames
from vicsek_gui.model.measures.cluster_colours import ClusterColours
from vicsek_gui.model.measures.mean_curve import MeanCurve
from vicsek_gui.model.measures.table import CURVES
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import Change

FLOCK = Parameters(n=100, box=12)


@pytest.fixture
def vicsek(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def call(line, code=0):
        with pytest.raises(SystemExit) as ended:
            cli.main([*line.split(), "--set", "n=100", "--set", "box=12"])
        printed = capsys.readouterr()
        assert ended.value.code == code, printed.err
        return printed.out + printed.err

    return call


def test_the_table_is_the_mean_over_the_steps_after_the_discarded_ones(vicsek):
    said = vicsek("curve correlation --discard 5 --steps 3 --out c.csv --out c.svg")
    sim = Simulation(FLOCK)
    sim.run(5)
    x, y = np.mean([(sim.run(1), sim.curve("correlation"))[1] for _ in range(3)], axis=0)
    assert pd.read_csv("c.csv").to_dict("list") == {
        "distance": pytest.approx(x),
        "correlation": pytest.approx(y),
    }
    assert "the mean of 3 steps from 6 to 8: length ξ" in said
    assert "<svg" in Path("c.svg").read_text("utf-8")


def test_with_no_file_it_is_printed(vicsek):
    rows = vicsek("curve cluster-sizes --discard 0 --steps 0").splitlines()[2:]
    assert np.loadtxt(rows).T.tolist() == np.array(Simulation(FLOCK).curve("cluster_sizes")).tolist()


def test_bad_input_is_refused_before_the_work(vicsek):
    Path("mine.csv").write_text("mine")
    assert "--overwrite" in vicsek("curve correlation --steps 1e12 --out mine.csv", 2)
    assert "not as 'c.mp4'" in vicsek("curve correlation --steps 1e12 --out c.mp4", 2)
    assert "Did you mean correlation?" in vicsek("curve corelation", 2)
    for command in ("run", "run --out u.csv", "sweep"):
        assert "upwash has no meaning in space" in vicsek(
            f"{command} --steps 1e7 --set dimensions=3 --measure upwash", 2
        )
    assert [path.name for path in Path().glob("*.csv")] == ["mine.csv"]


def test_there_is_no_mean_over_a_change_of_the_box():
    run = Run(Scenario(FLOCK, timeline=(Change(2, {"box": 20}),)))
    with pytest.raises(ValueError, match="the box changes by step 2"):
        mean_curve(run, "correlation", 0, 5, lambda *_: None)


def test_upwash_is_empty_while_a_run_is_in_space(tmp_path):
    scenario = Scenario(FLOCK, timeline=(Change(1, {"dimensions": 3}),))
    export_measures(scenario, tmp_path / "a.csv", 0, 1, ["upwash", "clusters"])
    assert pd.read_csv(tmp_path / "a.csv")[["upwash", "clusters"]].isna().sum().tolist() == [1, 0]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CURVES)
def test_a_figure_shows_the_points_even_beside_a_lone_bird(name):
    sims = Simulation(FLOCK), Simulation(FLOCK.replace(n=1))
    curves = [MeanCurve.of(name, [(0, sim.curve(name))], sim.parameters, 1) for sim in sims]
    (axes,) = figure_of_curves(curves).axes
    np.testing.assert_array_equal(axes.lines[0].get_data(), sims[0].curve(name))
    assert (axes.get_yscale() == "log") == CURVES[name].logarithmic


def test_a_film_keeps_the_clusters_colours_from_frame_to_frame(qapp):
    frames = run_frames([Run(Scenario(FLOCK))], [Scene(look=Look(colour="cluster"))], range(0, 45, 3), False)
    sim, colours = Simulation(FLOCK), ClusterColours()
    for frame in frames:
        assert frame.scenes[0].snapshot.clusters.tolist() == colours.update(sim.save()).tolist()
        sim.run(3)
    assert sim.step_count == 45
