"""Whatever happens, a simulation holds the flock of exactly `step_count` steps."""

import copy
import pickle
import signal
import threading

import pytest

from vicsek_gui import Parameters, Simulation
from vicsek_gui.compiler.jit import Kernel
from vicsek_gui.model.backends import interpreted, workspace


def replayed(sim):
    twin = Simulation(sim.parameters, sim.seed)
    twin.run(sim.step_count)
    return twin.fingerprint


@pytest.mark.parametrize("values", [{}, {"predators": 1}, {"n": 50_000, "box": 150}])
def test_after_ctrl_c_the_run_still_replays(values):
    sim = Simulation(Parameters(**values))
    sim.run(1)
    threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        sim.run(10**7)
    sim.run(2)
    assert sim.fingerprint == replayed(sim)


@pytest.mark.parametrize("search", ["grid", "kdtree"])
def test_an_error_in_the_middle_of_a_step_leaves_no_trace(search, monkeypatch):
    def fail(*_, **__):
        raise MemoryError

    sim = Simulation(Parameters(n=100, predators=1), search=search)
    sim.run(3)
    with monkeypatch.context() as patch, pytest.raises(MemoryError):
        # The birds have moved by then.
        patch.setattr(interpreted, "State", fail)
        patch.setattr(workspace.Workspace, "kept", fail)
        sim.run(1)
    assert (sim.step_count, sim.fingerprint) == (3, replayed(sim))
    sim.run(1)
    assert (sim.step_count, sim.fingerprint) == (4, replayed(sim))


@pytest.mark.parametrize("copied", [copy.copy, copy.deepcopy, lambda sim: pickle.loads(pickle.dumps(sim))])
def test_a_copy_is_a_flock_of_its_own(copied):
    sim = Simulation(Parameters(n=100))
    sim.run(3)
    other = copied(sim)
    other.run(5)
    assert (sim.step_count, sim.fingerprint) == (3, replayed(sim))
    assert (other.step_count, other.fingerprint) == (8, replayed(other))


@pytest.mark.parametrize("values", [{"n": 60_000}, {"n": 60_000, "predators": 1}, {"predators": 1}])
def test_later_steps_touch_no_checkpoint_or_snapshot(values):
    sim, kept = Simulation(Parameters(box=170, **values)), []
    for _ in range(3):
        sim.run(2)
        ids, neighbours = sim.snapshot().ids, sim.snapshot().neighbours
        kept.append((ids, ids.copy(), neighbours, neighbours.copy()))
    checkpoint, fingerprint = sim.save(), sim.fingerprint
    sim.run(5)
    assert checkpoint.fingerprint() == fingerprint
    assert all((a == b).all() and (c == d).all() for a, b, c, d in kept)


def test_setting_a_parameter_as_an_attribute_points_to_change():
    sim = Simulation()
    with pytest.raises(AttributeError, match=r"sim\.change\(noise=0\.9\)"):
        sim.noise = 0.9
    sim.label = "mine"
    assert sim.label == "mine"


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("eta", "noise="),
        ("L", "box="),
        ("threads", "threads="),
        ("v0", "speed"),
        ("delay", "delay="),
        ("memory", "hides"),
    ],
)
def test_an_attribute_that_looks_like_a_setting_is_kept_with_a_warning(name, advice):
    sim = Simulation()
    with pytest.warns(UserWarning, match=f"does not reach the flock.*{advice}"):
        setattr(sim, name, 1)
    assert getattr(sim, name) == 1 and sim.parameters == Parameters()


def test_the_tree_stands_in_while_the_grid_is_compiled(monkeypatch):
    asked = []
    monkeypatch.setattr(Kernel, "ready_within", lambda *_: asked.append(1))
    sim = Simulation(Parameters(n=100, view_angle=3), search="grid")
    sim.waits_for_compiler = False
    sim.run(3)
    assert len(asked) == 3
    assert (sim.step_count, sim.fingerprint) == (3, replayed(sim))
