"""The errors are checked on series whose true mean, variance and correlation time are known."""

import math

import numpy as np
import pytest
from scipy.signal import lfilter

from vicsek_gui import Parameters, sweep
from vicsek_gui.experiments.measuring.one_run import order_statistics
from vicsek_gui.experiments.measuring.series import has_settled, mean_of, transient
from vicsek_gui.experiments.measuring.summary import peak, pearson, pooled

MEAN, SIGMA, AREA = 0.5, 0.05, 100
TRUTH = {
    "order": MEAN,
    "susceptibility": AREA * SIGMA**2,
    "binder": 1 - (MEAN**4 + 6 * MEAN**2 * SIGMA**2 + 3 * SIGMA**4) / (3 * (MEAN**2 + SIGMA**2) ** 2),
}


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def autoregressive(rng, n, memory):
    """Stationary, with unit variance and τ = (1 + memory) / 2(1 − memory)."""
    first = [memory * rng.standard_normal()]
    return lfilter([math.sqrt(1 - memory**2)], [1, -memory], rng.standard_normal(n), zi=first)[0]


def reading(series):
    return order_statistics(MEAN + SIGMA * series, AREA) | {"discarded": 0}


def coverage(estimates, name, errors=1):
    return np.mean([abs(each[name] - TRUTH[name]) < errors * each[f"{name}_error"] for each in estimates])


def print_coverage(estimates):
    """For docs/validation.md: the shares within one and two errors."""
    print(*(f"{name} {coverage(estimates, name):.0%} {coverage(estimates, name, 2):.0%};" for name in TRUTH))


SERIES = {
    "independent": lambda rng: autoregressive(rng, 4000, 0),
    "correlated": lambda rng: autoregressive(rng, 4000, 0.9),
    "slow under fast": lambda rng: (
        (autoregressive(rng, 24_000, 0) + 0.3 * autoregressive(rng, 24_000, 0.99)) / 1.09**0.5
    ),
}


@pytest.mark.parametrize("kind", SERIES)
def test_error_bars_cover_the_truth_as_often_as_they_claim(rng, kind):
    estimates = [reading(SERIES[kind](rng)) for _ in range(600)]
    print_coverage(estimates)
    for name in TRUTH:
        # Three binomial standard deviations.
        assert coverage(estimates, name) == pytest.approx(0.683, abs=0.057)
        assert coverage(estimates, name, 2) == pytest.approx(0.954, abs=0.026)
    assert np.mean([each["unsettled"] for each in estimates]) < 0.02


def test_at_the_shortest_length_that_counts_as_settled_the_bars_are_a_little_short(rng):
    estimates = [reading(autoregressive(rng, 1000, 0.95)) for _ in range(600)]  # 51 correlation times.
    print_coverage(estimates)
    assert coverage(estimates, "order", 2) > 0.9
    assert min(coverage(estimates, name, 2) for name in TRUTH) > 0.85


@pytest.mark.parametrize(("repeats", "steps", "most"), [(2, 2000, 0.85), (12, 300, 0.76), (40, 1, 0.76)])
def test_errors_of_pooled_repeats_cover_the_truth(rng, repeats, steps, most):
    """With few repeats the larger of two errors is taken, which errs on the safe side."""
    points = [
        pooled([reading(autoregressive(rng, steps, 0.9)) for _ in range(repeats)], AREA) for _ in range(400)
    ]
    for name in TRUTH:
        assert 0.6 < coverage(points, name) < most


@pytest.mark.long
@pytest.mark.parametrize(("speed", "least"), [(0.5, 0.9), (0.03, 0.85)])
def test_error_bars_of_a_real_flock_cover_the_mean_of_many_runs(speed, least):
    result = sweep(Parameters(n=200, box=50**0.5, speed=speed), {"noise": [0.55]}, repeats=200)
    runs = result.runs
    within = abs(runs["order"] - result.table["order"]) < 2 * runs["order_error"]
    print(f"v = {speed}: {within.mean():.3f} within two errors, {runs['unsettled'].mean():.3f} unsettled")
    assert least < within.mean() < 0.99


def test_repeats_pool_as_if_laid_end_to_end(rng):
    parts = [autoregressive(rng, 500, 0.5) + shift for shift in (-3, 0, 4)]
    point, whole = pooled([reading(part) for part in parts], AREA), reading(np.concatenate(parts))
    assert [point[name] for name in TRUTH] == pytest.approx([whole[name] for name in TRUTH])
    assert point["order_error"] > 0.09  # The runs disagree far more than each one's own error says.


@pytest.mark.parametrize("memory", [0, 0.8, 0.98])
def test_correlation_time(rng, memory):
    times = [mean_of(autoregressive(rng, 50_000, memory)).correlation_time for _ in range(20)]
    assert np.mean(times) == pytest.approx((1 + memory) / (1 - memory) / 2, rel=0.15)


def test_a_transient_is_cut_far_enough_to_leave_no_bias(rng):
    estimates = []
    for _ in range(400):
        series = MEAN + SIGMA * autoregressive(rng, 8000, 0.9) - 0.5 * np.exp(-np.arange(8000) / 150)
        cut = transient(series[:4000])
        assert cut > 300
        estimates.append(order_statistics(series[cut : cut + 4000], AREA))
    assert coverage(estimates, "order") == pytest.approx(0.683, abs=0.07)


def test_drift_and_a_leftover_transient_are_flagged(rng):
    noise, time = SIGMA * autoregressive(rng, 4000, 0.5), np.arange(4000)
    for series in (noise + time / 20_000, noise - np.exp(-time / 30), np.cumsum(noise)):
        assert not has_settled(series, mean_of(series))
    assert has_settled(noise, mean_of(noise))


def test_series_that_say_nothing_give_no_numbers():
    assert mean_of(np.ones(100))[:2] == (1, 0)
    single = pooled([reading(np.zeros(1))], AREA)
    assert single["order"] == MEAN
    assert all(math.isnan(single[name]) for name in ("order_error", "susceptibility", "binder", "unsettled"))


def test_a_peak_is_found_within_its_uncertainty(rng):
    x, errors, hits = np.linspace(0, 1, 21), np.full(21, 0.05), []
    for centre in rng.uniform(0.3, 0.7, 150):
        place, error = peak(x, np.exp(-(((x - centre) / 0.15) ** 2)) + rng.normal(0, errors), errors)
        assert error < 0.05
        hits.append(abs(place - centre) < error)
    assert np.mean(hits) > 0.68


def test_noise_and_slopes_have_no_peak(rng):
    x, errors = np.linspace(0, 1, 21), np.full(21, 0.1)
    assert np.isnan(peak(x, x, errors)).all()
    assert np.isnan(peak(x[:2], x[:2], errors[:2])).all()
    assert np.mean([np.isfinite(peak(x, rng.normal(0, errors), errors)[0]) for _ in range(200)]) < 0.03


def test_pearson():
    assert pearson(np.array([1.0, 2, 3, 4]), np.array([4.0, 2, 3, 1])) == pytest.approx(-0.8)
    assert math.isnan(pearson(np.arange(4.0), np.ones(4)))
