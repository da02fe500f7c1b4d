import shutil
from pathlib import Path

import numpy as np
import pytest

from vicsek_gui import Parameters, Simulation, sweep
from vicsek_gui.experiments.plan import Plan
from vicsek_gui.experiments.tables.reading import load_sweep

FLOCK = Parameters(n=30, box=8)


def test_a_measure_is_averaged_over_the_measured_steps_and_only_if_asked_for(tmp_path):
    plain = sweep(FLOCK, steps=25, discard=3).table
    result = sweep(FLOCK, steps=25, discard=3, measures=["upwash", "Clusters"], out=tmp_path / "a.csv")
    added = ["clusters", "clusters_error", "upwash", "upwash_error"]
    assert [name for name in result.table if name not in plain] == added
    assert result.table["order"] == plain["order"]
    sim = Simulation(FLOCK, int(result.runs["seed"][0]))
    seen = [(sim.run(1), [sim.measure("clusters"), sim.measure("upwash")])[1] for _ in range(28)]
    saved = load_sweep(tmp_path / "a.csv")
    assert [saved.table[name][0] for name in added[::2]] == pytest.approx(np.mean(seen[3:], axis=0))
    assert saved.plan.measured == ("clusters", "upwash")


def test_naming_both_distances_is_the_plan_that_earlier_journals_hold():
    named = Plan(FLOCK, {}, measures=["pair_distance", "order", "neighbour_distance"]).as_dict()
    assert named == Plan(FLOCK, {}, distances=True).as_dict()
    assert "measures" not in named
    assert Plan(FLOCK, {}, measures="pair_distance").measured == ("pair_distance",)


def test_the_sample_with_further_measures_opens(tmp_path):
    for sample in (Path(__file__).parents[1] / "samples").glob("sweep-with-measures.*"):
        shutil.copy(sample, tmp_path)
    saved = load_sweep(tmp_path / "sweep-with-measures.csv")
    again = sweep(saved.plan.parameters, saved.plan.vary, steps=30, discard=0, measures=saved.plan.measured)
    for name in ("clusters", "rotation"):
        assert saved.table[name] == pytest.approx(again.table[name])
