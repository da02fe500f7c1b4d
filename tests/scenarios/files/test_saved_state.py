"""The state beside a saved run spares the replay, and can never change the run."""

import numpy as np
import pytest

from vicsek_gui import Parameters
from vicsek_gui.scenarios.files.reading import load_scenario
from vicsek_gui.scenarios.files.writing import save_scenario
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import Change
from vicsek_gui.storage.arrays import packed, unpacked

TIMELINE = (
    Change(20, {"n": 9000}),
    Change(150, {"noise": 0.6}, until=160),
    Change(395, {"speed": 1.0}, until=420),
)


@pytest.fixture(scope="module")
def played():
    run = Run(Scenario(Parameters(n=10_000, box=100), timeline=TIMELINE))
    run.advance(210)
    run.change(noise=0.2)
    run.advance(190)
    return run.scenario(), np.array(run.orders), run.advance(30)


@pytest.fixture
def path(played, tmp_path):
    save_scenario(played[0], tmp_path / "a.toml")
    return tmp_path / "a.toml"


def test_it_opens_at_its_step_and_goes_on_or_back_as_the_original(played, path):
    _, past, future = played
    run = Run(load_scenario(path))
    run.restore_nearest(400)
    assert (run.step, run.matches_saved) == (400, True) and np.array_equal(run.orders, past)
    assert np.array_equal(run.advance(30), future)
    run.restore_nearest(399)
    assert run.step > 100
    assert np.array_equal(past[run.step + 1 :], run.advance(400 - run.step))
    run.seek(25)
    assert run.simulation.order == past[25]


@pytest.mark.parametrize("harm", ["missing", "empty", "cut", "flipped", "pickled", "other flock", "edited"])
def test_a_state_that_is_not_right_is_passed_over(path, harm):
    state = path.with_name("a.state.npz")
    data = state.read_bytes()
    if harm == "missing":
        state.unlink()
    elif harm == "edited":
        path.write_text(path.read_text().replace("noise = 0.2 ", "noise = 0.3 "))
    elif harm == "other flock":
        arrays = unpacked(data)
        state.write_bytes(packed({name: arrays[name.replace("state1", "state0")] for name in arrays}))
    else:
        flipped = data[:9000] + bytes([data[9000] ^ 1]) + data[9001:]
        pickled = packed(unpacked(data) | {"more": np.array([{}])})
        state.write_bytes({"empty": b"", "cut": data[:-99], "flipped": flipped, "pickled": pickled}[harm])
    assert load_scenario(path).replay_cache is None


def test_other_values_replay_and_other_words_need_not(path):
    path.write_text('title = "Mine"\r\n' + path.read_text())
    assert Run(load_scenario(path)).end == 400
    assert Run(load_scenario(path).overridden({"radius": 2})).end == 0


def test_a_short_run_is_one_file(tmp_path):
    (run := Run(Scenario())).advance(100)
    save_scenario(run.scenario(), tmp_path / "a.toml")
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize("until", [None, 30])
def test_obstacles_open_where_the_resized_box_had_put_them(until, tmp_path, monkeypatch):
    monkeypatch.setattr("vicsek_gui.scenarios.files.saved_state._MIN_BIRD_STEPS", 0)
    timeline = (Change(2, {"obstacles": [(3.1, 4.3, 1.7)]}), Change(5, {"box": 23.9}, until))
    (run := Run(Scenario(Parameters(n=30, box=10), timeline=timeline))).advance(40)
    save_scenario(run.scenario(), tmp_path / "a.toml")
    (opened := Run(load_scenario(tmp_path / "a.toml"))).seek(40)
    assert opened.simulation.parameters == run.simulation.parameters
