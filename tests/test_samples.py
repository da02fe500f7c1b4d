"""Files as released versions wrote them. The other samples are read beside the tests of their formats."""

import shutil
from dataclasses import replace
from pathlib import Path

import gsd.hoomd
import numpy as np
import pandas as pd
import pytest

from vicsek_gui import Parameters, load
from vicsek_gui.cli import main
from vicsek_gui.experiments.plan import Plan
from vicsek_gui.experiments.sweeping import Sweeper
from vicsek_gui.experiments.tables.reading import load_sweep
from vicsek_gui.export.data.tables import export_measures
from vicsek_gui.export.data.trajectories import export_trajectory
from vicsek_gui.scenarios.files.reading import load_scenario
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.user_rules import rules_from

SAMPLES = Path(__file__).with_name("samples")
IN_SPACE = SAMPLES / "scenario-in-space.toml"


def test_a_run_in_space_replays_and_keeps_its_camera():
    scenario = load_scenario(IN_SPACE)
    look = scenario.look
    assert (look.azimuth, look.elevation, look.zoom, look.circling, look.colour) == (
        1,
        -0.25,
        2,
        True,
        "dusk",
    )
    assert scenario.parameters.sides == (3, 4, 5)
    assert load(IN_SPACE).fingerprint == scenario.fingerprint


def test_the_state_beside_a_run_still_spares_its_replay():
    run = Run(load_scenario(SAMPLES / "long-run.toml"))
    run.restore_nearest(6000)
    assert run.step == 6000
    run.seek(6000)
    assert run.matches_saved


def test_a_trajectory_in_space_is_written_alike_and_gives_its_birds(tmp_path):
    sample, sim = SAMPLES / "trajectory-in-space.gsd", load(IN_SPACE)
    export_trajectory(load_scenario(IN_SPACE), tmp_path / "a.gsd", 0, 40, every=40)
    with gsd.hoomd.open(str(sample)) as old, gsd.hoomd.open(str(tmp_path / "a.gsd")) as new:
        assert old[1].particles.image.any()
        for name in ("position", "image", "velocity", "orientation"):
            assert getattr(new[1].particles, name) == pytest.approx(getattr(old[1].particles, name), abs=1e-6)
    started = load(birds=sample)
    assert started.positions == pytest.approx(sim.positions, abs=1e-5)
    assert started.directions == pytest.approx(sim.directions, abs=1e-5)


@pytest.mark.parametrize(("suffix", "read"), [(".csv", pd.read_csv), (".xlsx", pd.read_excel)])
def test_a_table_of_further_measures_is_written_alike(tmp_path, suffix, read):
    path = tmp_path / f"measures-of-structure{suffix}"
    export_measures(load_scenario(IN_SPACE), path, 0, 40, ["order", "clusters", "rotation"], every=20)
    pd.testing.assert_frame_equal(read(path), read(SAMPLES / path.name))


def test_a_table_of_a_curve_holds_that_curve():
    table = pd.read_csv(SAMPLES / "curve.csv")
    assert list(table) == ["distance", "correlation"]
    np.testing.assert_allclose(table.to_numpy().T, load(IN_SPACE).curve("correlation"), atol=1e-12)


def test_a_workbook_of_a_sweep_opens_without_its_journal(tmp_path):
    saved = load_sweep(Path(shutil.copy(SAMPLES / "sweep-with-rules.xlsx", tmp_path)))
    assert saved.table["omega"].tolist() == [0, 0.3]
    assert saved.table["order"] == pytest.approx(pd.read_excel(SAMPLES / "sweep-with-rules.xlsx").order)


def test_a_sweep_with_rules_and_given_birds_is_computed_alike():
    saved = load_sweep(SAMPLES / "sweep-with-rules.journal")
    flock = saved.plan.parameters.replace(rules=rules_from("circle-swimmers"))
    assert saved.plan.birds and saved.plan.parameters.rules.labels == flock.rules.labels
    (sweeper := Sweeper(replace(saved.plan, parameters=flock), workers=1)).run(lambda: None)
    assert sweeper.tally.result().table["order"] == pytest.approx(saved.table["order"])


OWN_DELAY = SAMPLES / "rules_of_1_1.py"


def test_a_run_whose_rules_have_their_own_delay_and_inertia_replays_and_is_saved_alike(tmp_path):
    sample = SAMPLES / "scenario-with-own-delay.toml"
    sim = load(sample, rules=OWN_DELAY)
    assert f'"{sim.fingerprint}"' in sample.read_text("utf-8")
    assert (sim.parameters.delay, sim.parameters.inertia) == (0, 2.5)
    with pytest.raises(SystemExit):
        main(
            [
                "run",
                str(sample),
                "--rules",
                str(OWN_DELAY),
                "--steps",
                "40",
                "--out",
                str(tmp_path / "a.toml"),
            ]
        )
    assert load(tmp_path / "a.toml", rules=OWN_DELAY).parameters == sim.parameters


def test_a_sweep_over_a_rules_own_delay_opens_and_resumes(tmp_path, capsys):
    for file in SAMPLES.glob("sweep-with-own-delay.*"):
        shutil.copy(file, tmp_path)
    table = tmp_path / "sweep-with-own-delay.csv"
    assert load_sweep(table).table["delay"].tolist() == [0.25, 0.75] * 2
    plan = [
        "--set",
        "n=20",
        "--vary",
        "delay=0.25,0.75",
        "--vary",
        "inertia=1.5,3",
        "--steps",
        "20",
        "--repeats",
        "1",
    ]
    with pytest.raises(SystemExit) as ending:
        main(["sweep", "--rules", str(OWN_DELAY), *plan, "--out", str(table)])
    assert ending.value.code == 0 and "4 of 4" in "".join(capsys.readouterr())
    table.with_suffix(".journal").unlink()
    assert load_sweep(table).table["inertia"].tolist() == [1.5, 1.5, 3, 3]


def test_a_sweep_keeps_the_built_in_delay_beside_rules():
    plan = Plan(Parameters(n=20, delay=3, rules=rules_from("nematic")), {"noise": [0.1]})
    assert Plan.from_dict(plan.as_dict()).parameters.replace(rules=plan.parameters.rules) == plan.parameters


def test_birds_that_are_given_with_their_delay_and_inertia_replay():
    run = Run(load_scenario(SAMPLES / "given-birds-that-remember.toml"))
    run.seek(30)
    assert run.matches_saved
