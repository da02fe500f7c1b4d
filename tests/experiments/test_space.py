"""Sweeps in three dimensions."""

import pytest

from vicsek_gui import Parameters, Simulation, sweep
from vicsek_gui.experiments.plan import Plan
from vicsek_gui.experiments.tables.reading import load_sweep
from vicsek_gui.experiments.tables.wording import plan_warnings
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import Change

SPACE = Parameters(n=24, box=3, box_depth=2, dimensions=3, speed=0.5)


def test_chi_uses_the_volume_in_space_and_the_area_in_the_plane():
    runs = sweep(SPACE, {"dimensions": "2, 3"}, steps=200, discard=0, workers=1).runs
    for row, volume in enumerate((9, 18)):
        orders = Simulation(SPACE.replace(dimensions=row + 2), int(runs["seed"][row])).run(200)
        assert runs["susceptibility"][row] == pytest.approx(volume * orders.var())


def test_densities_are_per_volume():
    assert [p.n for p in Plan(SPACE, {"density": [1, 2], "dimensions": [2, 3]}).flocks] == [9, 18, 18, 36]
    assert [p.n for p in Plan(SPACE, {"box_depth": [1, 6]}, hold_density=True).flocks] == [12, 72]
    with pytest.raises(ValueError, match="any two fix the third"):
        Plan(SPACE, {"n": [5], "density": [1], "box_depth": [1]})


def test_a_box_that_follows_n_keeps_its_shape_and_is_no_axis_of_the_table(tmp_path):
    path = tmp_path / "sizes.csv"
    sweep(SPACE, {"n": [3, 192]}, hold_density=True, steps=5, discard=0, workers=1, out=path)
    path.with_suffix(".journal").unlink()
    found = load_sweep(path)
    assert (*found.table["box"], *found.table["box_depth"]) == (1.5, 6, 1, 4)
    assert found.axes == ("n",)


def test_what_has_no_meaning_is_refused_before_any_run():
    with pytest.raises(ValueError, match="box_depth has no effect"):
        Plan(Parameters(), {"box_depth": [1, 2]})
    with pytest.raises(ValueError, match="At dimensions = 3: clear_view"):
        Plan(Parameters(clear_view=0.2), {"dimensions": [2, 3]})


def test_radians_are_the_opening_of_the_cone():
    assert [p.noise for p in Plan(SPACE, {"noise": ["0 deg", "120 deg"]}).flocks] == [0, 0.25]
    assert "η = 0.23." in plan_warnings(Plan(SPACE, {"noise": [1, 2]}))[0]


def test_a_depth_that_follows_the_width_can_be_ramped():
    timeline = (Change(0, {"dimensions": 3}), Change(1, {"box_depth": 8}, until=5))
    run = Run(Scenario(Parameters(n=10, box=4), timeline=timeline))
    run.seek(3)
    assert run.simulation.parameters.sides == (4, 4, 6)


def test_a_noise_in_radians_that_becomes_another_angle_is_noted():
    flock, kinds = Parameters(noise="1 rad").replace(n=20), {"noise_type": "angular,gaussian"}
    assert "gaussian noise in 2 dimensions is 0.2887 rad" in plan_warnings(Plan(flock, kinds))[0]
    assert "in 3 dimensions is 1.641 rad" in plan_warnings(Plan(flock, {"dimensions": [2, 3]}))[0]
    assert "is no angle" in plan_warnings(Plan(flock, {"noise_type": "angular,hybrid"}))[0]
    held = Plan(flock, kinds | {"noise": "1 rad"})
    assert [each.noise_radians for each in held.flocks] == pytest.approx([1, 1])
    for plan in (held, Plan(flock.replace(noise=0.2), kinds), Plan(flock, {"n": [20, 30]})):
        assert not plan_warnings(plan)
