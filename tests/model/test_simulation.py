"""The public interface, and what it says of bad input."""

import cmath
import math
import subprocess
import sys

import numpy as np
import pytest

from vicsek_gui import Parameters, Simulation
from vicsek_gui.model.parameters import SPECS


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"noise": math.nan}, "noise must be a number from 0 to 5"),
        ({"noise": "40 rad"}, "noise must be a number from 0 to 5"),
        ({"noise": "1 rad", "noise_type": "vectorial"}, "vectorial noise is not an angle"),
        ({"radius": -1}, "radius must be a number, 0 or more"),
        ({"speed": math.inf}, "speed must be a number"),
        ({"n": 10_000_001}, "n must be a whole number from 1 to 10,000,000"),
        ({"n": 2.5}, "n must be a whole number"),
        ({"n": True}, "n must be a whole number"),
        ({"box": 0}, "box must be a number from 0.001 to 10,000"),
        ({"hybrid_angle": 4}, "hybrid_angle must be an angle in radians from 0 to π"),
        ({"nosie": 1}, "Did you mean noise"),
        ({"L": 1}, "Did you mean box"),
        ({"noise_type": "gausian"}, "Did you mean gaussian"),
        ({"obstacles": [(1, 2)]}, "obstacles must be a list"),
        ({"obstacles": [(30, 2, 1)]}, "outside the 22 × 22 box"),
        ({"obstacles": [(2, 2, 30)]}, "no room"),
        ({"nearest": 3, "radius_spread": 0.1}, "radius_spread has no meaning with nearest"),
    ],
)
def test_a_bad_value_is_named_and_changes_nothing(values, message):
    with pytest.raises(ValueError, match=message):
        Parameters(**values)
    sim = Simulation()
    with pytest.raises(ValueError, match=message):
        sim.change(**{"attraction": 1, "n": 5} | values)
    assert sim.parameters == Parameters()
    assert sim.fingerprint == Simulation().fingerprint


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Simulation(seed=-1), "seed must be"),
        (lambda: Simulation(seed=1.5), "seed must be"),
        (lambda: Simulation(search="tree"), "Did you mean kdtree"),
        (lambda: Simulation(threads=0), "threads must be"),
        (lambda: Simulation(positions=[[1, 2]]), r"positions must have shape \(1000, 2\)"),
        (lambda: Simulation(Parameters(n=1), headings=[math.nan]), "headings must be finite"),
        (lambda: Simulation(Parameters(n=1, boundary="walls"), positions=[[-1, 0]]), "within the walls"),
        (lambda: Simulation().run(-1), "steps must be"),
        (lambda: Simulation().measure("neighbor_distance"), "Did you mean neighbour_distance"),
    ],
)
def test_a_bad_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_noise_and_angles_take_units():
    assert Parameters(noise="180 deg").noise == 0.5
    assert Parameters(noise="1 rad", noise_type="gaussian").noise == pytest.approx(math.sqrt(3) / math.pi)
    assert Parameters(noise="2.0rad").noise_radians == pytest.approx(2)
    assert Parameters(view_angle="360°", max_turn="180 deg") == Parameters()


@pytest.mark.filterwarnings("ignore:noise = 5 is η")
@pytest.mark.parametrize("name", [name for name, spec in SPECS.items() if spec.kind in ("number", "angle")])
def test_every_extreme_runs(name):
    for limit in SPECS[name].limits:
        sim = Simulation(
            Parameters(n=50, predators=(name == "predator_speed" and 1) or 0, **{name: min(limit, 1e308)})
        )
        assert np.isfinite(sim.run(3)).all()
        assert np.isfinite(sim.positions).all()


def test_changing_n_keeps_the_birds_that_stay_and_changing_the_box_scales_them():
    sim = Simulation(Parameters(n=100, box=10))
    sim.run(5)
    positions, headings = sim.positions, sim.headings
    sim.change(n=60)
    sim.change(n=300, box=20)
    assert (sim.positions[:60] == 2 * positions[:60]).all()
    assert (sim.headings[:60] == headings[:60]).all()
    assert len(np.unique(sim.positions, axis=0)) == 300
    assert sim.step_count == 5


def test_positions_and_snapshots_are_copies_and_rows_keep_their_birds():
    sim = Simulation(Parameters(n=500))
    before, snapshot = sim.positions, sim.snapshot()
    sim.positions[:] = 0
    sim.run(1)
    moved = (sim.positions - before + 11) % 22 - 11
    assert np.hypot(*moved.T) == pytest.approx(0.1, abs=1e-6)
    assert np.column_stack([snapshot.x, snapshot.y]) == pytest.approx(before, abs=1e-5)


@pytest.mark.parametrize("noise_type", SPECS["noise_type"].choices)
def test_an_explanation_foretells_the_step_and_its_numbers_add_up(noise_type):
    sim = Simulation(Parameters(n=40, box=4, noise=0.4, noise_type=noise_type, attraction=0.5))
    told = [sim.explain(bird) for bird in range(40)]
    positions, directions = sim.positions, sim.directions
    sim.run(1)
    for story, heading in zip(told, sim.directions, strict=True):
        near = np.hypot(*((positions - story.position + 2) % 4 - 2).T) < 1
        assert story.new_heading == pytest.approx(heading, abs=1e-7)
        assert story.n == len(story.offsets) + 1 == near.sum()
        assert story.alignment == pytest.approx(directions[near].sum(axis=0), abs=1e-5)
        assert story.wish == pytest.approx(story.alignment + story.pull)
        blurred, turn = story.wish + 0.4 * story.n * story.blur, cmath.exp(1j * story.noise_angle)
        result = complex(*blurred) if story.vectorial else complex(*story.wish) * turn
        assert complex(*story.new_heading) == pytest.approx(result / abs(result), abs=1e-5)


def test_the_public_names_load_no_qt():
    program = "import sys; from vicsek_gui import *; Simulation().run(1); sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_cloud_fills_the_ellipsoid_in_the_box_evenly_and_heads_east(dimensions):
    sim = Simulation(Parameters(n=20_000, box=10, box_height=4, start="cloud", dimensions=dimensions))
    radii = np.linalg.norm(2 * sim.positions / sim.parameters.sides - 1, axis=1)
    assert radii.max() < 1 and (radii < 0.5).mean() == pytest.approx(0.5**dimensions, abs=0.01)
    assert sim.order == pytest.approx(1) and not sim.headings.any()
