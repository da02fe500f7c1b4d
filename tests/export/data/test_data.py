from dataclasses import replace
from pathlib import Path

import gsd.hoomd
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

from tests.export.disks import disk_full_at
from vicsek_gui import Parameters, Simulation, rule
from vicsek_gui.export.data.replay import ExportCancelled
from vicsek_gui.export.data.tables import export_measures
from vicsek_gui.export.data.trajectories import export_trajectory
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.files.reading import load_scenario, parse_scenario
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import Change

SAMPLES = Path(__file__).parents[2] / "samples"
PLAIN = Scenario(Parameters(n=40, box=6, box_height=3, speed=0.25), seed=5)


def test_the_table_has_the_order_of_each_step(tmp_path):
    flock, seen = Simulation(PLAIN.parameters, PLAIN.seed), []
    orders = [flock.order, *flock.run(50)]
    export_measures(PLAIN, tmp_path / "a.csv", 0, 50, progress=lambda *told: seen.append(told))
    table = pd.read_csv(tmp_path / "a.csv")
    assert table.to_dict("list") == {"step": list(range(51)), "order": pytest.approx(orders, rel=1e-14)}
    assert seen[-1] == (50, 50)

    export_measures(PLAIN, tmp_path / "b.csv", 10, 50, every=15)
    assert pd.read_csv(tmp_path / "b.csv").order.tolist() == pytest.approx(orders[10::15])


def test_the_table_shows_what_was_changed_and_leaves_undefined_cells_empty(tmp_path):
    changes = (Change(2, {"noise": 0.55}, until=6), Change(5, {"n": 1, "box_height": None, "stir": ()}))
    export_measures(
        Scenario(PLAIN.parameters, timeline=changes),
        tmp_path / "a.csv",
        3,
        6,
        ["order", "neighbour_distance"],
    )
    table = pd.read_csv(tmp_path / "a.csv")
    assert list(table) == ["step", "order", "neighbour_distance", "noise", "n", "box_height"]
    assert table.noise.tolist() == pytest.approx([0.25, 0.35, 0.45, 0.55])
    assert table.box_height.tolist() == [3, 3, 6, 6]
    assert table.neighbour_distance.isna().tolist() == [False, False, True, True]
    assert "nan" not in (tmp_path / "a.csv").read_text()


def test_the_trajectory_holds_every_bird_as_the_flock_is_resized(tmp_path):
    scenario = Scenario(PLAIN.parameters, timeline=(Change(12, {"n": 25, "box": 9}), Change(18, {"n": 40})))
    export_trajectory(scenario, tmp_path / "a.gsd", 4, 22, every=5)
    run = Run(scenario)
    with gsd.hoomd.open(str(tmp_path / "a.gsd")) as frames:
        assert [frame.configuration.step for frame in frames] == [4, 9, 14, 19]
        assert parse_scenario(frames.file.read_chunk(0, "vicsek/scenario").tobytes().decode()) == scenario
        for frame in frames:
            run.seek(int(frame.configuration.step))
            flock, birds = run.simulation, frame.particles
            assert frame.configuration.box.tolist() == [flock.parameters.box, 3, 0, 0, 0, 0]
            centred = flock.positions - frame.configuration.box[:2] / 2
            assert birds.position[:, :2] == pytest.approx(centred, abs=1e-6)
            ahead = np.exp(1j * flock.headings)
            assert birds.velocity @ [1, 1j, 0] == pytest.approx(0.25 * ahead, abs=1e-6)
            assert (birds.orientation @ [1, 0, 0, 1j]) ** 2 == pytest.approx(ahead, abs=1e-6)
            assert frame.log["order"] == flock.order


def test_in_open_space_the_box_grows_round_birds_and_predators(tmp_path):
    scenario = PLAIN.overridden({"boundary": "open", "predators": 2})
    export_trajectory(scenario, tmp_path / "a.gsd", 60, 60)
    with gsd.hoomd.open(str(tmp_path / "a.gsd")) as frames:
        frame = frames[0]
    assert frame.particles.typeid.tolist() == [0] * 40 + [1] * 2
    assert 6 < np.abs(frame.particles.position).max() <= frame.configuration.box.max() / 4 + 1e-4


@pytest.mark.parametrize("export", [export_measures, export_trajectory])
def test_a_cancelled_or_refused_export_keeps_the_old_file(tmp_path, export):
    (path := tmp_path / "a").write_text("work")
    stop = Stop()
    with pytest.raises(ExportCancelled):
        export(PLAIN, path, 0, 10**9, overwrite=True, progress=lambda *_: stop.set(), stop=stop)
    with pytest.raises(ValueError, match="first step"):
        export(PLAIN, path, 5, 4, overwrite=True)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["work"]


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError])
def test_a_trajectory_that_is_cut_short_keeps_its_frames(tmp_path, failure):
    def fail_at_step_30(done, total):
        if done == 30:
            raise failure("No room")

    (path := tmp_path / "a.gsd").write_text("work")
    with pytest.raises(failure, match=r"steps up to 20 are in .*a\.partial\.gsd"):
        export_trajectory(PLAIN, path, 0, 100, every=10, overwrite=True, progress=fail_at_step_30)
    with gsd.hoomd.open(str(tmp_path / "a.partial.gsd")) as frames:
        assert [frame.configuration.step for frame in frames] == [0, 10, 20]
    assert path.read_text() == "work"


def test_the_formats_are_as_first_published(tmp_path):
    scenario = load_scenario(SAMPLES / "scenario.toml")
    export_measures(scenario, tmp_path / "a.csv", 0, 60, ["order", "pair_distance"], every=20)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "a.csv"), pd.read_csv(SAMPLES / "measures.csv"))

    export_trajectory(scenario, tmp_path / "a.gsd", 0, 60, every=60)
    with (
        gsd.hoomd.open(str(tmp_path / "a.gsd")) as new,
        gsd.hoomd.open(str(SAMPLES / "trajectory.gsd")) as old,
    ):
        assert set(new.file.find_matching_chunk_names("")) >= set(old.file.find_matching_chunk_names(""))
        for name in ("position", "velocity", "orientation", "typeid"):
            assert np.array_equal(getattr(new[1].particles, name), getattr(old[1].particles, name))
        with gsd.hoomd.open(str(SAMPLES / "trajectory-with-images.gsd")) as later:
            assert np.array_equal(new[1].particles.image, later[1].particles.image)


def test_readers_before_gsd_5_know_the_schema(tmp_path):
    export_trajectory(PLAIN, tmp_path / "a.gsd", 0, 0)
    with gsd.hoomd.open(str(tmp_path / "a.gsd")) as frames:
        assert frames.file.schema_version == (1, 4)


def test_a_full_disk_leaves_a_table_of_whole_rows(tmp_path):
    export_measures(PLAIN, tmp_path / "whole.csv", 0, 2000)
    with disk_full_at(10_000), pytest.raises(OSError, match=r"are in .*a\.partial\.csv") as failure:
        export_measures(PLAIN, tmp_path / "a.csv", 0, 2000)
    rows = (tmp_path / "a.partial.csv").read_text().splitlines()
    assert rows == (tmp_path / "whole.csv").read_text().splitlines()[: len(rows)]
    assert f"up to {len(rows) - 2} " in str(failure.value)


def test_the_table_gives_the_depth_of_space_as_a_number(tmp_path):
    changes = (Change(1, {"box_depth": 2}), Change(2, {"box_depth": None}))
    export_measures(replace(PLAIN.overridden({"dimensions": 3}), timeline=changes), tmp_path / "a.csv", 0, 2)
    assert pd.read_csv(tmp_path / "a.csv").box_depth.tolist() == [6, 2, 6]


@pytest.mark.parametrize("export", [export_measures, export_trajectory])
def test_an_export_begins_at_the_nearest_checkpoint_and_gives_the_same_file(tmp_path, export):
    played = Run(PLAIN.overridden({"n": 20_000, "box": 100, "box_height": 100}))
    played.advance(60)
    played.change(noise=0.4)
    played.advance(60)
    scenario, seen = played.scenario(fingerprint=False), []
    export(scenario, tmp_path / "quick", 118, 120, progress=lambda done, total: seen.append(done))
    export(replace(scenario, replay_cache=None), tmp_path / "slow", 118, 120)
    assert min(seen) > 100
    assert (tmp_path / "quick").read_bytes() == (tmp_path / "slow").read_bytes()


def test_a_workbook_holds_the_same_numbers_as_the_csv(tmp_path):
    scenario = replace(PLAIN, timeline=(Change(2, {"n": 1, "noise_type": "gaussian"}),))
    for name in ("a.csv", "a.xlsx"):
        export_measures(scenario, tmp_path / name, 0, 4, ["order", "neighbour_distance"])
    text = pd.read_csv(tmp_path / "a.csv")
    pd.testing.assert_frame_equal(pd.read_excel(tmp_path / "a.xlsx"), text, check_exact=True)
    assert len(list(tmp_path.iterdir())) == 2


def unwrapped(frame):
    return frame.particles.position + frame.particles.image * frame.configuration.box[:3]


@pytest.mark.parametrize("values", [{}, {"dimensions": 3}, {"predators": 1, "n": 1}])
def test_images_count_every_crossing_between_frames(tmp_path, values):
    scenario = PLAIN.overridden({"noise": 0, "start": "aligned"} | values)
    export_trajectory(scenario, tmp_path / "sparse.gsd", 5, 205, every=100)
    export_trajectory(scenario, tmp_path / "dense.gsd", 5, 205, every=2)
    with (
        gsd.hoomd.open(str(tmp_path / "sparse.gsd")) as sparse,
        gsd.hoomd.open(str(tmp_path / "dense.gsd")) as dense,
    ):
        path = np.array([unwrapped(frame) for frame in dense])
        assert np.abs(np.diff(path, axis=0)).max() < 1 and np.array_equal(unwrapped(sparse[-1]), path[-1])
    if "predators" not in values:
        assert ((path[-1] - path[0]) ** 2).sum(axis=1) == pytest.approx((0.25 * 200) ** 2, rel=1e-5)


def test_in_space_the_orientation_turns_x_into_the_heading(tmp_path):
    scenario = PLAIN.overridden({"dimensions": 3, "box_depth": 4, "predators": 1})
    flock = export_trajectory(scenario, tmp_path / "a.gsd", 3, 3).simulation
    with gsd.hoomd.open(str(tmp_path / "a.gsd")) as frames:
        box, birds = frames[0].configuration.box, frames[0].particles
    assert box.tolist() == [6, 3, 4, 0, 0, 0]
    assert birds.position[:40] + box[:3] / 2 == pytest.approx(flock.positions, abs=1e-6)
    turned = Rotation.from_quat(birds.orientation[:40, [1, 2, 3, 0]]).apply([1, 0, 0])
    assert turned == pytest.approx(flock.directions, abs=1e-6)
    assert birds.velocity[:40] == pytest.approx(0.25 * flock.directions, abs=1e-6)


def test_a_trajectory_has_the_groups_of_each_frame(tmp_path):
    @rule(sets="group")
    def thirds(birds):
        return birds.ids % 3

    grouped = PLAIN.parameters.replace(rules=[thirds], predators=1)
    scenario = Scenario(grouped, timeline=(Change(1, {"rules": PLAIN.parameters.rules}),))
    export_trajectory(scenario, tmp_path / "a.gsd", 0, 1)
    with gsd.hoomd.open(tmp_path / "a.gsd") as frames:
        found = [frame.log["particles/group"].tolist() for frame in frames]
    assert found == [[bird % 3 for bird in range(40)] + [-1], [0] * 40 + [-1]]
