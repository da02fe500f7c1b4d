import math
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from vicsek_gui import Parameters, Simulation, sweep
from vicsek_gui.experiments.plan import Plan

SMALL = Parameters(n=40, box=3.1, speed=0.5)


def table(*arguments, **options):
    return pd.DataFrame(sweep(*arguments, **options).table)


def test_repeats_differ_workers_agree_and_the_value_reaches_the_model():
    one, four = (sweep(SMALL, {"noise": "0:1:9"}, repeats=3, steps=1000, workers=count) for count in (1, 4))
    for name in ("table", "runs", "curves"):
        pd.testing.assert_frame_equal(
            *(pd.DataFrame(getattr(each, name)) for each in (one, four)), check_exact=True
        )
    assert len(set(one.runs["seed"])) == 27
    assert len(set(one.runs["order"][3:])) == 24
    assert one.table["order"][0] > 0.999
    assert one.table["order"][-1] == pytest.approx(math.sqrt(math.pi / 160), abs=0.005)
    assert 0.5 < one.curves["critical_noise"][0] < 0.8
    assert one.curves["mu"][0] < -0.95


def test_a_run_can_be_repeated_by_hand_from_its_row():
    run = pd.DataFrame(sweep(SMALL, {"noise": [0.3]}, steps=400).runs).astype(object).iloc[0]
    orders = Simulation(SMALL.replace(noise=0.3), seed=run.seed).run(run.discarded + 400)[-400:]
    assert run.order == orders.mean()
    assert run.susceptibility == pytest.approx(3.1**2 * orders.var())
    assert run.binder == pytest.approx(1 - (orders**4).mean() / (3 * (orders**2).mean() ** 2))


def test_seeds_depend_on_the_seed_but_not_on_the_rest_of_the_grid():
    wide, narrow, other = (
        table(SMALL, {"noise": values}, steps=50, seed=seed).order
        for values, seed in (([0.2, 0.4], 1), ([0.4], 1), ([0.4], 2))
    )
    assert wide[1] == narrow[0] != other[0]


def test_the_transient_is_dropped_unless_discard_is_given():
    slow = Parameters(n=400, box=10, speed=0.03)
    detected, none = (table(slow, {"noise": [0.1]}, steps=3000, discard=discard) for discard in (None, 0))
    assert detected.discarded[0] > 50
    assert detected.order[0] > none.order[0]
    assert (detected.unsettled[0], none.unsettled[0], none.discarded[0]) == (0, 1, 0)


def test_curves_run_along_noise_unless_it_has_only_a_few_values():
    assert len(sweep(SMALL, {"n": "2:7:6", "noise": "0:1:5"}, steps=1).curves["mu"]) == 6
    assert sweep(SMALL, {"noise": [0, 1], "n": "2:4:3"}, steps=1).along == "n"


def test_size_and_density():
    base = Parameters(n=100, box=5)
    assert table(base, {"n": [4, 400]}, hold_density=True, steps=1).box.tolist() == [1, 10]
    assert table(base, {"box": [1, 10]}, hold_density=True, steps=1).n.tolist() == [4, 400]
    assert table(base, {"density": [1, 2]}, steps=1).n.tolist() == [25, 50]
    assert table(base, {"n": [16], "rho": [1, 4]}, steps=1).box.tolist() == [4, 2]
    oblong = table(base.replace(box_height=20), {"n": [400]}, hold_density=True, steps=1)
    assert (oblong.box[0], oblong.box_height[0]) == (10, 40)


def test_the_table_has_the_density_that_was_run_and_says_where_points_coincide():
    with pytest.warns(UserWarning, match=r"0\.1 and 0\.15 both run at 0\.104"):
        result = sweep(SMALL, {"noise": "0:1:5", "density": "0.1:0.5:9"}, steps=1)
    assert result.table["density"] == pytest.approx(result.table["n"] / 3.1**2)
    assert result.table["density_asked"][::5] == pytest.approx(np.linspace(0.1, 0.5, 9))
    assert result.curves["density"] == pytest.approx(result.table["density"][::5])
    with pytest.warns(UserWarning, match="density that is run goes from 0.25 to 0.44"):
        sweep(Parameters(n=1, box=2), {"box": [2, 1.5]}, hold_density=True, steps=1)


@pytest.mark.parametrize(
    ("flock", "noises"),
    [({"n": 1}, "0:1:11"), ({"radius": 0}, "0:1:11"), ({"n": 100, "box": 100, "radius": 0.01}, "0.5:1:6")],
)
def test_nothing_is_fitted_where_the_order_does_not_change(flock, noises):
    curves = sweep(SMALL.replace(**flock), {"noise": noises}, steps=1000, discard=0).curves
    assert np.isnan([curves["mu"], curves["critical_noise"]]).all()


def test_with_nothing_to_vary_there_is_one_row_with_its_error():
    found = table(SMALL, repeats=5, steps=50)
    assert (found.noise.tolist(), found.runs.tolist()) == ([SMALL.noise], [5])
    assert found.order_error[0] > 0


def test_noises_that_look_like_radians_get_one_warning():
    with pytest.warns(UserWarning, match="For radians") as caught:
        sweep(SMALL, {"noise": "0:5:6"}, steps=1)
    assert len(caught) == 1


def test_units_choices_and_obstacles_can_be_varied():
    found = table(SMALL, {"η": ["1 rad", "90 deg"], "noise_type": "angular,gaussian"}, steps=200)
    assert found.noise_rad.tolist() == [1, math.pi / 2] * 2
    assert found.noise.tolist() == pytest.approx([0.5 / math.pi, 0.25, 3**0.5 / math.pi, 3**0.5 / 2])
    assert found.order[2] < found.order[0] - 0.2
    result = sweep(SMALL, {"obstacles": [[], [[1, 1, 0.5]]]}, steps=5)
    assert result.flock_at(1, Parameters()) == SMALL.replace(obstacles=[(1, 1, 0.5)])


def test_hysteresis_carries_one_flock_up_and_down():
    result = sweep(SMALL, {"noise": [0.6, 0.2]}, hysteresis=True, discard=5, steps=30)
    assert result.table["noise"].tolist() == [0.2, 0.6, 0.6, 0.2]
    assert result.table["direction"].tolist() == ["up", "up", "down", "down"]
    simulation = Simulation(SMALL, seed=result.runs["seed"][0])
    for noise, order in zip(result.table["noise"], result.table["order"], strict=True):
        simulation.change(noise=noise)
        assert simulation.run(35)[5:].mean() == order


def test_step_follows_a_run_in_time():
    result = sweep(SMALL, {"step": [0, 3, 10]}, distances=True)
    simulation = Simulation(SMALL, seed=result.runs["seed"][0])
    assert result.table["order"].tolist() == [simulation.order, *simulation.run(10)[[2, 9]]]
    assert result.table["pair_distance"][-1] == simulation.measure("pair_distance")


def test_distances_are_averaged_over_the_measured_steps():
    result = sweep(SMALL, {"attraction": [1]}, discard=7, steps=25, distances=True)
    simulation = Simulation(SMALL.replace(attraction=1), seed=result.runs["seed"][0])
    seen = [(simulation.run(1), simulation.measure("neighbour_distance"))[1] for _ in range(32)]
    assert result.table["neighbour_distance"][0] == pytest.approx(np.mean(seen[7:]))
    assert math.isnan(table(SMALL, {"n": [1]}, steps=30, distances=True).neighbour_distance[0])


@pytest.mark.parametrize(
    ("name", "text", "values"),
    [
        ("noise", "0:0.3:4", (0, 0.1, 0.2, 0.3)),
        ("n", "1:3:9", (1, 2, 3)),
        ("noise", "0:2:3 rad", (0, 1, 2)),
        ("noise", "0:2 rad:3", (0, 1, 2)),
        ("view_angle", "180 deg:360 deg:2", (math.pi, 2 * math.pi)),
        ("noise", "0:0,5:3", (0, 0.25, 0.5)),
        ("noise", "0,1;0,2", (0.1, 0.2)),
        ("speed", "0,5", (0, 5)),
        ("noise", "[0.1, 1/4]", (0.1, 0.25)),
        ("noise", "0.1 0.2", (0.1, 0.2)),
        ("noise", "pi/2 rad, π rad", (math.pi / 2, math.pi)),
        ("view_angle", "0:2pi:2", (0, 2 * math.pi)),
        ("view_angle", "0:6.2832:2", (0, 2 * math.pi)),
        ("n", "1e2:1e3:2e0", (100, 1000)),
        ("n", "12 000", (12_000,)),
        ("n", np.logspace(1, 2, 3), (10, 32, 100)),
        ("n", [1.0, 1.2, 1.1 * 100], (1, 110)),
        ("speed", 0.5, (0.5,)),
        ("speed", np.arange(2), (0, 1)),
    ],
)
def test_ways_to_write_values(name, text, values):
    assert list(Plan(SMALL, {name: text}).vary.values()) == [values]


@pytest.mark.parametrize(
    ("vary", "options", "words"),
    [
        ("noise", {}, "what to vary"),
        ({"seed": [1, 2]}, {}, "use --repeats"),
        ({"n": "100 200"}, {}, "one value or several"),
        ({"noise": "0:0.1:1"}, {}, "counts the values"),
        ({"nosie": [1]}, {}, "Did you mean noise"),
        ({"densty": [1]}, {}, "Did you mean density"),
        ({"noise": []}, {}, "needs values"),
        ({"noise": [math.nan]}, {}, "noise must be"),
        ({"noise": "0:9:3"}, {}, "from 0 to 5"),
        ({"noise": "0:1"}, {}, "first:last:count"),
        ({"noise": "0:1:0.1"}, {}, "first:last:count"),
        ({"noise": [0.1, 0.1]}, {}, "twice"),
        ({"noise": [0.1], "eta": [0.2]}, {}, "twice"),
        ({"noise": [0.1, "2 rad"]}, {}, "unit for all"),
        ({"noise": ["1 rad"], "noise_type": ["vectorial"]}, {}, "not an angle"),
        ({"noise": "0:1:1000000000000"}, {}, "1,000,000,000,000 values"),
        ({"noise": "0:1:1000", "speed": "0:1:1000"}, {}, "1,000,000 points"),
        ({"n": [10**7]}, {"steps": 10**7, "repeats": 100}, "months"),
        ({"hybrid_angle": [0, 1]}, {}, "no effect"),
        ({"noise": [0]}, {"hold_density": True}, "either n or the box"),
        ({"noise_type": "angular,hybrid"}, {"hysteresis": True}, "two or more numbers"),
        ({"step": [1]}, {"discard": 4}, "no meaning"),
        ({"noise": [0]}, {"repeats": 0}, "repeats must be"),
        ({"noise": [0]}, {"workers": 0}, "workers must be"),
        ({"noise": [0]}, {"workers": 1, "scheduler": "tcp://127.0.0.1"}, "not both"),
    ],
)
def test_bad_sweeps_are_refused_before_any_file_is_made(tmp_path, vary, options, words):
    with pytest.raises(ValueError, match=words):
        sweep(SMALL, vary, out=tmp_path / "a.csv", **options)
    assert not list(tmp_path.iterdir())


def test_a_script_needs_no_main_guard_and_loads_no_qt(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys\nfrom vicsek_gui import Parameters, sweep\n"
        "result = sweep(Parameters(n=20), {'noise': [0, 1]}, steps=20, workers=2)\n"
        "print(len(result.table['order']), {'PySide6', 'matplotlib', 'distributed'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, script], text=True).strip() == "2 set()"
