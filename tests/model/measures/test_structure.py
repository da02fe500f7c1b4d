"""The measures of structure against plain sums over all pairs, and against values known beforehand."""

import math

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from vicsek_gui import Parameters, Simulation
from vicsek_gui.model.measures import correlation
from vicsek_gui.model.measures.density import power_law
from vicsek_gui.model.measures.table import CURVES, MEASURES

WORLDS = [(d, boundary) for d in (2, 3) for boundary in ("periodic", "walls", "open")]


@pytest.fixture(scope="module", params=WORLDS, ids=str)
def flock(request):
    d, boundary = request.param
    box = {"box": 24, "box_height": 16} if d == 2 else {"box": 12, "box_height": 8, "box_depth": 10}
    sim = Simulation(Parameters(n=400, speed=0.4, dimensions=d, boundary=boundary, **box), search="kdtree")
    sim.run(12)
    return sim


def shortest(offsets, p):
    return offsets - np.rint(offsets / p.sides) * p.sides if p.boundary == "periodic" else offsets


def all_distances(sim):
    return np.linalg.norm(shortest(sim.positions[:, None] - sim.positions, sim.parameters), axis=2)


def sizes_by_all_pairs(sim):
    return np.bincount(connected_components(all_distances(sim) < sim.parameters.radius)[1])


def sizes_of(sim):
    sizes, counts = sim.curve("cluster_sizes")
    return np.repeat(sizes, counts.astype(int)).tolist()


def test_clusters_are_the_connected_parts(flock):
    sizes = sizes_by_all_pairs(flock)
    assert 5 < len(sizes) < 300
    assert sizes_of(flock) == sorted(sizes)
    assert flock.measure("clusters") == len(sizes)
    assert flock.measure("largest_cluster") == sizes.max() / 400


@pytest.mark.parametrize(("d", "boundary"), WORLDS)
def test_clusters_of_heaps_and_strays_at_any_radius(d, boundary):
    random = np.random.default_rng(d)
    heaps = random.random((12, 1, d)) * 8 + random.random((12, 25, d)) * random.choice(
        [0, 0.01, 1], (12, 1, 1)
    )
    positions = heaps.reshape(-1, d)
    positions[:5] *= 1e8 if boundary == "open" else 1
    for radius in (0, 0.004, 0.3, 1.5, 7, 1e12):
        p = Parameters(n=300, box=9, radius=radius, dimensions=d, boundary=boundary)
        sim = Simulation(p, positions=positions)
        assert sizes_of(sim) == sorted(sizes_by_all_pairs(sim))


def test_birds_exactly_a_radius_apart_are_not_linked_and_other_rules_do_not_count():
    row = [[x, 1] for x in range(20)]
    assert Simulation(Parameters(n=20, box=20), positions=row).measure("clusters") == 20
    blind = Parameters(n=20, box=20, radius=1.001, view_angle=0, radius_spread=0.9)
    assert Simulation(blind, positions=row).measure("clusters") == 1


def test_the_share_of_lone_birds_in_full_noise():
    _, counts = Simulation(Parameters(n=20_000, box=200, noise=1)).curve("cluster_sizes")
    assert counts[0] / 20_000 == pytest.approx(math.exp(-0.5 * math.pi), abs=0.01)


def test_nematic_order_and_rotation(flock):
    p, r, u = flock.parameters, flock.positions, flock.directions
    nematic = abs(np.exp(2j * flock.headings).mean())
    if p.dimensions == 3:
        nematic = np.linalg.eigvals((3 * u.T @ u / p.n - np.eye(3)) / 2).max()
    assert flock.measure("nematic_order") == pytest.approx(nematic, abs=1e-6)
    circular = np.angle(np.exp(2j * np.pi * r / p.sides).sum(axis=0)) / (2 * np.pi) * np.array(p.sides)
    out = shortest(r - (circular if p.boundary == "periodic" else r.mean(axis=0)), p)
    out, u = (np.pad(v, ((0, 0), (0, 3 - p.dimensions))) for v in (out, u))
    turning = np.cross(out / np.linalg.norm(out, axis=1, keepdims=True), u).mean(axis=0)
    assert flock.measure("rotation") == pytest.approx(np.linalg.norm(turning), abs=1e-5)


def test_a_mill_across_the_corner_of_a_periodic_box():
    angles = np.arange(40) * math.tau / 40
    ring = np.c_[np.cos(angles), np.sin(angles)] * 3 % 22
    mill = Simulation(Parameters(n=40), positions=ring, headings=angles + math.pi / 2)
    assert (mill.measure("rotation"), mill.order) == pytest.approx((1, 0), abs=1e-6)


def test_correlation_is_the_mean_over_all_pairs(flock):
    r, c = flock.curve("correlation")
    assert r[-1] + r[0] == pytest.approx(min(flock.parameters.sides) / 2)
    departures = flock.directions - flock.directions.mean(axis=0)
    products, bins = departures @ departures.T, all_distances(flock) // (2 * r[0])
    np.fill_diagonal(bins, -1)
    assert c == pytest.approx(
        [products[bins == k].mean() / products.diagonal().mean() for k in range(len(r))]
    )


@pytest.mark.parametrize("n", [7, 50])
def test_the_sum_rule_of_the_correlation(n):
    """Σ δu_i·δu_j over i ≠ j is −N(1 − ψ²), so a flock that fits one bin has C = −1 / (N − 1) there."""
    c = Simulation(Parameters(n=n), positions=np.ones((n, 2))).curve("correlation")[1]
    assert c[0] == pytest.approx(-1 / (n - 1))
    assert np.isnan(c[1:]).all()


def test_the_estimate_for_a_large_flock_agrees_with_all_pairs(monkeypatch):
    """Headings that turn once across the box give C = J₀(2πr / L), whose first zero is at 0.3827 L."""
    positions = np.random.default_rng(1).random((5000, 2)) * 50
    positions = positions[positions[:, 0].argsort()]  # Ids that tell places must not mislead it.
    sim = Simulation(
        Parameters(n=5000, box=50), positions=positions, headings=positions[:, 0] * math.tau / 50
    )
    estimate = sim.curve("correlation")[1]
    assert sim.measure("correlation_length") == pytest.approx(0.3827 * 50, rel=0.01)
    monkeypatch.setattr(correlation, "ALL_PAIRS_UP_TO", 5000)
    assert 0 < abs(estimate - sim.curve("correlation")[1]).max() < 0.02


def test_number_fluctuations_count_birds_in_windows(flock):
    p, r = flock.parameters, flock.positions
    if p.boundary == "open":
        r = r - np.median(r, axis=0) + np.divide(p.sides, 2)
    expected = []
    for side in (1, 2, 4) if p.dimensions == 2 else (2,):
        counts = np.histogramdd(r, [np.arange(0, length + 0.1, side) for length in p.sides])[0]
        expected.append((counts.mean(), counts.std(ddof=1)))
    assert np.transpose(flock.curve("number_fluctuations")) == pytest.approx(np.array(expected))


def test_the_power_law_leaves_out_the_smallest_and_the_largest_windows():
    x = 4.0 ** np.arange(7)
    y = np.r_[9, 9, 2 * x[2:-1] ** 0.8, 9]
    assert power_law((x, y)) == pytest.approx((0.8, 2, 16, 1024))


@pytest.mark.parametrize(("d", "boundary"), WORLDS)
def test_an_even_flock_has_a_flat_profile_along_any_heading(d, boundary):
    sides = (30, 20, 10)[:d]
    box = dict(zip(("box", "box_height", "box_depth"), sides, strict=False))
    p = Parameters(n=40_000, dimensions=d, boundary=boundary, **box)
    density = Simulation(p, directions=np.tile([3, -2, 1][:d], (p.n, 1))).curve("density_profile")[1]
    for part in np.array_split(density, 5):
        assert np.nanmean(part) == pytest.approx(p.n / math.prod(sides), rel=0.06)


def test_a_band_peaks_at_the_centre_wherever_it_is():
    band = (np.random.default_rng(1).random((400, 2)) * [10, 4] - [0, 2]) % [10, 40]
    sim = Simulation(
        Parameters(n=400, box=10, box_height=40), positions=band, headings=np.full(400, -np.pi / 2)
    )
    s, density = sim.curve("density_profile")
    assert density[abs(s) < 2] == pytest.approx([10, 10], rel=0.15)
    assert not density[abs(s) > 4].any()


def everything(sim):
    names = [name for name, measure in MEASURES.items() if not measure.searches]
    return np.concatenate([[sim.measure(name) for name in names], *(np.ravel(sim.curve(c)) for c in CURVES)])


def test_the_order_in_which_a_search_keeps_the_birds_changes_no_bit():
    sims = [Simulation(Parameters(n=2500, box=40), search=search) for search in ("kdtree", "grid")]
    for sim in sims:
        sim.run(3)
    np.testing.assert_array_equal(*map(everything, sims))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("d", "boundary"), WORLDS)
def test_what_is_undefined_is_nan(d, boundary):
    for n, height in ((1, 22), (2, 0.001), (30, 10_000)):
        sim = Simulation(Parameters(n=n, box_height=height, dimensions=d, boundary=boundary, start="aligned"))
        assert not np.isinf(everything(sim)).any()
        assert np.isnan([sim.measure("correlation_length"), sim.measure("fluctuation_exponent")]).all()


def test_means_over_steps():
    first, second = np.array([[1, 2], [3, np.nan]]), np.array([[1, 2], [5, 7]])
    assert CURVES["correlation"].mean([first, second])[1].tolist() == [4, 7]
    assert CURVES["number_fluctuations"].mean([second, second * [[1], [7]]])[1].tolist() == [25, 35]
    sizes = CURVES["cluster_sizes"].mean([second, np.array([[2], [1]])])
    assert np.array(sizes).tolist() == [[1, 2], [2.5, 4]]


def test_refusals_name_the_cause():
    with pytest.raises(ValueError, match="Did you mean cluster_sizes"):
        Simulation().curve("cluster_size")
    with pytest.raises(ValueError, match="upwash has no meaning in space"):
        Simulation(Parameters(dimensions=3)).measure("upwash")
