"""The page's WebAssembly against the desktop, in Node."""

import json
import random
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from tests.model.released_runs import RUNS
from vicsek_gui import Parameters, Simulation, load
from vicsek_gui.compiler.vectors import Vector
from vicsek_gui.export import web
from vicsek_gui.export.web.wasm.bundle import bundle, given_birds
from vicsek_gui.export.web.wasm.measures import MEASURES
from vicsek_gui.model.parameters import SPECS
from vicsek_gui.model.rules.wind import wind_at

pytestmark = pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")


@pytest.fixture(scope="module")
def in_wasm():
    script = (Path(web.__file__).parent / "page/flock.js").read_text("utf-8")
    page = {"script": script, "bundle": bundle([2], MEASURES)}

    def answers(*runs):
        command = ["node", Path(__file__).with_name("driver.mjs")]
        result = subprocess.run(
            command, input=json.dumps(page | {"runs": runs}), capture_output=True, text=True
        )
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    return answers


def test_the_released_runs_come_out_the_same(in_wasm):
    runs = [run for run in RUNS if "rules" not in run]

    def calls(run):
        p = Parameters(**run["parameters"])
        then = {"n": p.n + 11, "box": p.box * 1.25} | run.get("then", {})
        return [
            ["start", p.as_dict(), run["seed"]],
            ["run", 25],
            ["change", then],
            ["run", 15],
            ["fingerprint"],
        ]

    assert [answers[-1] for answers in in_wasm(*map(calls, runs))] == [run["fingerprint"] for run in runs]


CHANGES = {
    "n": [1, 40, 333, 900],
    "box": [0.8, 7, 15.5],
    "box_height": [None, 4],
    "dimensions": [2, 2, 3],
    "boundary": ["periodic", "walls", "open"],
    "obstacles": [[], [[2, 2, 1]], [[3, 3, 2], [4, 3, 1.5]], [[9, 1, 30]]],
    "predators": [0, 3],
    "nearest": [0, 0, 5],
    "radius_spread": [0, 0.5],
    "delay": [0, 1, 4, 100],
    "inertia": [0, 0.9],
    "gusts": [0, 0.2],
    "stir": [[], [1, 1]],
    "noise_type": ["angular", "vectorial"],
    "noise": [-1, 0.3, "loud"],
}


@pytest.mark.parametrize("start", SPECS["start"].choices)
def test_random_changes_give_the_same_bits_and_the_same_refusals(in_wasm, start):
    dice, seed = random.Random(start), 2**63 - 1
    sim = Simulation(Parameters(n=50, box=7, start=start), seed)
    calls, expected = [["start", sim.parameters.as_dict(), str(seed)]], []
    for _ in range(150):
        values = {name: dice.choice(CHANGES[name]) for name in dice.sample(sorted(CHANGES), 2)}
        try:
            sim.change(**values)
            refused = False
        except ValueError:
            refused = True
        orders = sim.run(dice.choice([0, 1, 5])).tolist()
        calls += [["change", values], ["run", len(orders)], ["fingerprint"]]
        expected.append((refused, orders, sim.fingerprint))
    answers = in_wasm(calls)[0][1:]
    assert [(a is not None, b, c) for a, b, c in zip(*[iter(answers)] * 3, strict=True)] == expected
    assert 10 < sum(refused for refused, *_ in expected) < 100


def test_a_flock_that_is_handed_over_flies_on_the_same(in_wasm):
    sim = Simulation(
        Parameters(n=70, box=5, delay=3, inertia=0.5, predators=2, boundary="open", dimensions=3), 9
    )
    sim.run(207)
    sim.change(n=80)
    calls = [["start", sim.parameters.as_dict(), 1, given_birds(sim.save())], ["run", 9], ["fingerprint"]]
    sim.run(9)
    assert in_wasm(calls)[0][-1] == sim.fingerprint


@pytest.mark.parametrize("values", [{"view_angle": 4, "max_turn": 0.1}, {"dimensions": 3, "nearest": 6}])
def test_what_is_drawn_and_explained_is_the_desktops(in_wasm, values):
    rules = {"attraction": 0.3, "predators": 1, "wind": 0.1, "gusts": 0.1, "inertia": 0.5}
    sim = Simulation(Parameters(n=200, box=6, **rules, **values))
    calls = [
        ["start", sim.parameters.as_dict(), 1],
        ["run", 9],
        ["snapshot"],
        ["explain", 17],
        ["wind", [1, 2]],
    ]
    *_, seen, told, wind, applicable, fingerprint = in_wasm([*calls, ["applicable"], ["fingerprint"]])[0]
    sim.run(9)
    snapshot, explanation, d = sim.snapshot(), sim.explain(17), sim.parameters.dimensions
    assert np.transpose([seen[axis] for axis in "xyz"[:d]]) == pytest.approx(sim.positions, abs=1e-6)
    assert np.transpose([seen[f"h{axis}"] for axis in "xyz"[:d]]) == pytest.approx(sim.directions, abs=1e-6)
    assert (seen["order"], seen["neighbours"]) == (sim.order, snapshot.neighbours.tolist())
    assert seen["predators"][0][:d] == snapshot.predators[0, :d].tolist()
    assert told["n"] == explanation.n == len(told["neighbours"]) + 1
    assert told["alignment"] == explanation.alignment.tolist()
    assert told["wish"] == explanation.wish.tolist()
    assert told["lastHeading"] == explanation.last_heading.tolist()
    assert told["sameTurn"] == explanation.same_turn.tolist()
    assert told["newHeading"] == explanation.new_heading.tolist()
    assert told["blur"] == explanation.blur.tolist()
    assert wind == list(wind_at(Vector([1.0, 2.0]), sim.parameters, 1, 9))
    assert applicable == [name for name, spec in SPECS.items() if spec.applies(sim.parameters)]
    assert fingerprint == sim.fingerprint


@pytest.mark.parametrize("values", [{}, {"boundary": "walls", "box_height": 5}])
def test_measures_are_the_desktops(in_wasm, values):
    sim = Simulation(Parameters(n=900, box=12, speed=0.3, noise=0.3, **values))
    calls = [["start", sim.parameters.as_dict(), 1], ["run", 80], *(["measure", name] for name in MEASURES)]
    rotation, upwash, profile = in_wasm(calls)[0][2:]
    sim.run(80)
    assert [*rotation, *upwash] == pytest.approx([sim.measure("rotation"), sim.measure("upwash")], abs=1e-5)
    expected = np.concatenate(sim.curve("density_profile"))
    assert np.array(profile, float) == pytest.approx(expected, rel=1e-3, nan_ok=True)


def test_a_mill_in_open_space_has_the_desktops_rotation(in_wasm):
    sim = load("mill", boundary="open")
    answer = in_wasm(
        [["start", sim.parameters.as_dict(), 1, given_birds(sim.save())], ["measure", "rotation"]]
    )
    assert answer[0][1] == pytest.approx([sim.measure("rotation")], abs=1e-6)
