import os
import platform
import shlex
import subprocess
import sys
import threading

import numpy as np
import pytest

from tests.model.released_runs import RUNS, moved
from vicsek_gui import Parameters, Simulation
from vicsek_gui.runtime.stop import Stop

long = pytest.mark.long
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


@pytest.mark.parametrize(
    ("search", "every"), [("grid", 1), ("kdtree", 7), pytest.param("kdtree", 1, marks=long)]
)
def test_the_released_runs_come_out_the_same(search, every):
    assert len(RUNS) == 177
    assert moved(RUNS[::every], search) == []


GENERIC = {"NUMBA_CPU_NAME": "generic", "NPY_DISABLE_CPU_FEATURES": "AVX2 FMA3 AVX512F X86_V3 X86_V4"}
AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx,+avx2,+fma,+bmi,+bmi2,+sse4.2,+popcnt"}


def replayed_by(python, search, every, cpu):
    command = [*python, "-m", "tests.model.released_runs", search, str(every)]
    result = subprocess.run(command, env=os.environ | cpu, capture_output=True, text=True)
    assert result.stdout == f"{len(RUNS[::every])} runs; moved: []\n", result.stderr


@pytest.mark.skipif(platform.machine().lower() not in ("x86_64", "amd64"), reason="these are x86 CPUs")
@pytest.mark.parametrize(
    ("cpu", "every"),
    [(GENERIC, 97), pytest.param(GENERIC, 1, marks=long), pytest.param(AVX2, 1, marks=long)],
    ids=["generic, a few", "generic", "AVX2"],
)
def test_another_cpu_gives_the_same_bits(cpu, every):
    replayed_by([sys.executable], "grid", every, cpu)


@long
@pytest.mark.timeout(3600)
@pytest.mark.skipif("VICSEK_ARM_PYTHON" not in os.environ, reason="needs a command that runs Python on ARM")
@pytest.mark.parametrize("search", ["grid", "kdtree"])
def test_arm_gives_the_same_bits(search):
    replayed_by(shlex.split(os.environ["VICSEK_ARM_PYTHON"]), search, 1, {})


@pytest.mark.parametrize(
    "values",
    [
        {"box": 200},
        {"box": 200, "box_height": 0.5},
        {"box": 15, "attraction": 1},
        {"box": 200, "nearest": 3},
        EVERY_RULE | {"box": 200},
    ],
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
