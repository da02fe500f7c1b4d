"""Every experiment runs, and with --long shows what its description and docs/validation.md say."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from vicsek_gui import Parameters, sweep
from vicsek_gui.experiments.figures.report import figure_of
from vicsek_gui.experiments.shipped import experiments
from vicsek_gui.experiments.sweeping import Sweeper
from vicsek_gui.scenarios.shipped.catalogue import presets

long = pytest.mark.long


def result_of(plan):
    sweeper = Sweeper(plan)
    sweeper.run(lambda: None)
    return sweeper.tally.result()


def quick(name):
    return pd.DataFrame(result_of(experiments()[name].plan()).table)


@pytest.mark.parametrize("name", experiments())
def test_an_experiment_runs_when_cut_short_and_its_full_length_is_longer(name):
    assert name not in presets()
    plan, full = experiments()[name].plan(), experiments()[name].plan(full=True)
    assert sum(map(full.cost, range(full.run_count))) > 5 * sum(map(plan.cost, range(plan.run_count)))
    vary = {axis: values[:2] for axis, values in plan.vary.items()}
    length = {} if "step" in vary else {"steps": 2, "discard": 5}
    result = result_of(replace(plan, vary=vary, repeats=1, **length))
    assert np.isfinite(result.table[experiments()[name].measure]).all()


def test_a_figure_shows_the_table_and_marks_what_has_not_settled(tmp_path):
    result = sweep(Parameters(box=5), {"noise": "0.1:1:4", "n": [20, 40, 80]}, steps=300, discard=0)
    order, *others = figure_of([result]).axes
    assert [axes.get_ylabel() for axes in others[:5]] == [
        "Susceptibility χ", "Binder cumulant", "Critical noise", "Correlation μ", "Birds N"
    ]  # fmt: skip
    assert [y for bars in order.containers for y in bars[0].get_ydata()] == result.table["order"].tolist()
    hollow = [y for line in order.lines if line.get_markerfacecolor() == "white" for y in line.get_ydata()]
    assert 0 < len(hollow) < 12
    assert hollow == result.table["order"][result.table["unsettled"] > 0].tolist()
    sweep(Parameters(n=5), {"step": [0, 1]}).plot(tmp_path / "a.pdf")
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


@long
def test_order_falls_to_the_floor_more_sharply_as_the_flock_grows():
    order = quick("order-noise").pivot(index="noise_rad", columns="n", values="order")
    assert (order.loc[1] > 0.85).all()
    assert order.loc[4.5].is_monotonic_decreasing
    assert order.loc[5, 4000] < 0.03


@long
def test_order_rises_with_density():
    order = quick("order-density").pivot(index="density", columns="noise_rad", values="order")
    assert (order.loc[10] > order.loc[0.5] + 0.15).all()


@long
def test_the_larger_flock_settles_later():
    order = quick("relaxation").pivot(index="step", columns=["noise", "n"], values="order")
    arrival = (order > 0.9 * order.iloc[-10:].mean()).idxmax().unstack()
    assert (arrival[4000] > arrival[1000]).all()


@long
def test_gaussian_noise_is_steeper():
    order = quick("gaussian-noise").pivot(index="noise_rad", columns="noise_type", values="order")
    assert order.gaussian.diff().min() < 2 * order.angular.diff().min()


@long
def test_a_dilute_flock_is_near_the_floor_above_0_4():
    assert quick("dilute-flock").query("noise > 0.42").order.between(0.13, 0.18).all()


@long
def test_attraction_gathers_and_noise_spreads():
    assert quick("attraction-noise").corr().noise.neighbour_distance > 0.8
    assert quick("attraction-strength").corr().attraction.neighbour_distance < -0.9
    distance = quick("attraction-radius").set_index("radius").pair_distance
    assert distance[0.05] > distance[0.2] > distance[0.35]


@long
def test_hybrid_noise_slides_at_a_small_threshold_and_jumps_at_a_large_one():
    order = quick("hybrid-threshold").pivot(index="noise", columns="hybrid_angle", values="order")
    fall = order.loc[0.6] - order.loc[0.64]
    assert fall[:0.5].max() < 0.2
    assert fall[1.0:].min() > 0.6


@long
def test_the_binder_cumulant_dips_below_its_disordered_value():
    assert (quick("hybrid-size").groupby("n").binder.min() < 0.3).all()


@long
def test_order_returns_later_than_it_was_lost():
    order = quick("hysteresis").pivot(index="noise", columns="direction", values="order")
    assert (order.up - order.down).max() > 0.3


@long
def test_number_fluctuations_are_giant_only_in_an_ordered_flock():
    exponent = quick("giant-fluctuations").set_index("noise").fluctuation_exponent
    assert exponent[0.2:0.3].between(0.7, 0.85).all()
    assert exponent[1] == pytest.approx(0.5, abs=0.02)


@long
def test_the_correlation_length_grows_in_step_with_the_box():
    table = quick("correlation-length")
    assert (table.correlation_length / table.box).between(0.2, 0.35).all()
