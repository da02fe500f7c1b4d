import os
import subprocess
import sys
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vicsek_gui import Parameters, Simulation
from vicsek_gui.model.stop import Stop

EVERY_RULE = {
    "repulsion": 1,
    "view_angle": 4,
    "max_turn": 1,
    "weighting": "inverse_distance",
    "averaging": "arithmetic",
    "speed_spread": 0.3,
    "radius_spread": 0.3,
    "hesitation": 0.5,
    "wind": 0.05,
    "wind_angle": 1,
    "gusts": 0.05,
    "predators": 2,
    "obstacles": [(5, 5, 2)],
    "boundary": "walls",
    "stir": (9, 9),
    "pointer_predator": (15, 3),
}

# Saved runs replay only while these hold. They must never change.
PINNED = [
    ({}, "5112bd72c1ff5294"),
    ({"noise_type": "gaussian", "attraction": 0.5, "update": "backward"}, "6e2af15fb81cfcfc"),
    ({"noise_type": "hybrid", "noise": 0.6, "box_height": 7}, "b83fbf4c2b167703"),
    ({"noise_type": "vectorial", "box": 1.5, "attraction": 0.1}, "0d223eb7c2287a9f"),
    ({"nearest": 7, "boundary": "open"}, "dcaa34d063f11da3"),
    (EVERY_RULE, "7d2ab23c52c1f9fd"),
]


def fingerprint(values, steps=20, **options):
    sim = Simulation(Parameters(**values), seed=1, **options)
    sim.run(steps)
    return sim.fingerprint


@pytest.mark.parametrize("search", ["auto", "kdtree"])
@pytest.mark.parametrize(("values", "expected"), PINNED)
def test_fingerprints_stay_as_released(search, values, expected):
    assert fingerprint(values, search=search) == expected


def test_a_cpu_with_no_vector_extensions_gives_the_same_bits():
    program = f"from {__name__} import *; print(*(fingerprint(values) for values, _ in PINNED))"
    older_cpu = {"NUMBA_CPU_NAME": "generic", "NPY_DISABLE_CPU_FEATURES": "AVX2 FMA3 AVX512F X86_V3 X86_V4"}
    result = subprocess.run([sys.executable, "-c", program], env=os.environ | older_cpu, capture_output=True)
    assert result.stdout.decode().split() == [expected for _, expected in PINNED], result.stderr.decode()


@settings(max_examples=25)
@given(
    seed=st.integers(0, 1000),
    clump=st.sampled_from([1, 0.3, 0.02, 0]),
    box_height=st.floats(0.3, 3),
    radius=st.floats(0.01, 0.8) | st.sampled_from([0, 0.5, 5]),
    attraction=st.sampled_from([0, 1]),
)
def test_crowded_flocks_give_the_same_bits_by_strips_as_by_the_tree(seed, clump, **values):
    p, random = Parameters(n=900, box=1, **values), np.random.default_rng(seed)
    positions = (random.random((p.n, 2)) - 0.5) * clump * [p.box, p.height]  # Round a corner of the box.
    positions[:50] = random.random((50, 2)) * 3
    sims = [Simulation(p, seed, positions=positions, search=search) for search in ("grid", "kdtree")]
    assert sims[0].run(1) == sims[1].run(1)
    assert sims[0].fingerprint == sims[1].fingerprint
    assert (sims[0].snapshot().neighbours == sims[1].snapshot().neighbours).all()


@pytest.mark.parametrize(
    "values", [{"box": 200}, {"box": 200, "box_height": 0.5}, {"box": 15, "attraction": 1}]
)
def test_the_number_of_threads_changes_nothing(values):
    assert len({fingerprint({"n": 80_001} | values, steps=4, threads=k) for k in (1, 2, 4)}) == 1


def test_batching_checkpoints_and_a_change_of_search_change_nothing():
    whole, pieces = Simulation(), Simulation()
    orders = [pieces.run(1), pieces.run(0), pieces.run(6)]
    checkpoint = pieces.save()
    pieces.run(5)
    pieces.restore(checkpoint)
    pieces.prefer_tree = True
    orders.append(pieces.run(3))
    pieces.prefer_tree = False
    orders.append(pieces.run(10))
    assert (np.concatenate(orders) == whole.run(20)).all()
    assert pieces.fingerprint == whole.fingerprint != Simulation(seed=2).fingerprint


@pytest.mark.parametrize("search", ["kdtree", "grid"])
def test_an_abandoned_step_leaves_no_trace(search):
    sim, stop = Simulation(Parameters(n=100_000, box=1, radius=10, view_angle=3), search=search), Stop()
    before = sim.fingerprint
    threading.Timer(0.1, stop.set).start()
    assert len(sim.run(1, stop)) == sim.step_count == 0
    assert sim.fingerprint == before
