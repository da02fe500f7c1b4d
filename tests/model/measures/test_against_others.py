"""Against freud on the same state, and against the literature. With -s they print their figures."""

import numpy as np
import pytest

from vicsek_gui import Parameters, Simulation
from vicsek_gui.model.measures.mean_curve import MeanCurve

pytestmark = pytest.mark.long


@pytest.mark.parametrize("boundary", ["periodic", "walls"])
@pytest.mark.parametrize(("dimensions", "box"), [(2, 200), (3, 40)])
def test_clusters_and_nematic_order_are_freuds(dimensions, box, boundary):
    freud = pytest.importorskip("freud", reason="It comes with the extra `peers`.")
    sim = Simulation(Parameters(n=20_000, box=box, speed=0.5, dimensions=dimensions, boundary=boundary))
    sim.run(300)
    points, u = (np.pad(v, ((0, 0), (0, 3 - dimensions))) for v in (sim.positions - box / 2, sim.directions))
    side = box if boundary == "periodic" else 2 * box
    frame = freud.Box.square(side) if dimensions == 2 else freud.Box.cube(side)
    labels = freud.cluster.Cluster().compute((frame, points), neighbors={"r_max": 1}).cluster_idx
    theirs = np.unique(np.bincount(labels), return_counts=True)
    # freud's tensor is always that of space, where a flat flock of order S has (1 + 3S) / 4.
    nematic = freud.order.Nematic().compute(u).order
    nematic = nematic if dimensions == 3 else (4 * nematic - 1) / 3
    ours = [sim.measure(name) for name in ("clusters", "largest_cluster", "nematic_order")]
    print(f"\n{dimensions}D, {boundary}: ours {ours}, freud's {theirs[1].sum()}, {nematic:.6f}")
    np.testing.assert_array_equal(sim.curve("cluster_sizes"), theirs)
    assert ours[2] == pytest.approx(nematic, abs=1e-4)  # freud adds up in float32.


@pytest.mark.parametrize(
    ("noise", "discard", "steps", "expected"), [(0.25, 5000, 5000, 0.8), (1, 0, 500, 0.5)]
)
def test_the_exponent_of_the_number_fluctuations(noise, discard, steps, expected):
    p = Parameters(n=131_072, box=256, speed=0.5, noise=noise, start="aligned")
    sim = Simulation(p)
    sim.run(discard)
    samples = [(sim.run(steps // 100).size, sim.curve("number_fluctuations")) for _ in range(100)]
    fit = MeanCurve.of("number_fluctuations", samples, p, 1).fit
    print(f"\nη = {noise}: {fit}")
    assert (fit.first, fit.last) == (32, 2048)  # Windows of side 4 to 32.
    assert fit.exponent == pytest.approx(expected, abs=0.03)
