import pytest

from vicsek_gui import Parameters, Simulation, rule
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import Change
from vicsek_gui.window.simulation_thread.flocks import Flocks

SMALL, LARGER = Parameters(n=30, box=5), Parameters(n=4000, box=40)


def compared(*flocks):
    pair = Flocks()
    pair.open([Scenario(p) for p in flocks])
    return pair


def change_both(pair):
    pair.change([{"speed": 0.3}] * 2)
    return [scenario.timeline[0].step for scenario in pair.scenarios(fingerprint=False)]


@pytest.mark.parametrize("done", [0, 3, 7])
def test_when_the_right_flocks_step_is_abandoned_both_stand_at_one_step(monkeypatch, done):
    pair, stop, run = compared(SMALL, SMALL.replace(noise=0.6)), Stop(), Simulation.run

    def give_up_on_the_right(simulation, steps, given=None):
        if simulation is pair.runs[1].simulation and simulation.step_count + steps > done:
            steps = done - simulation.step_count
            stop.set()
        return run(simulation, steps)

    with monkeypatch.context() as patch:
        patch.setattr(Simulation, "run", give_up_on_the_right)
        pair.advance(20, 100, 60, stop)
    twin = Simulation(SMALL)
    twin.run(done)
    assert pair.runs[0].simulation.fingerprint == twin.fingerprint
    assert change_both(pair) == [done, done]


def test_a_change_during_a_rewind_reaches_both_at_one_step():
    pair = compared(SMALL, LARGER)
    pair.advance(300, 100, 60, Stop())
    pair.seek(290)
    left, right = (run.step for run in pair.runs)
    assert left < right
    pair.change([{"speed": 0.3}] * 2)
    pair.advance(290, 100, 60, Stop())
    pair.apply_deferred()
    assert [run.change_steps for run in pair.runs] == [(290,), (290,)]


def rewound_from_802():
    """Half-way through the replay to step 801."""
    flocks = compared(SMALL)
    flocks.advance(802, 100, 60, Stop())
    flocks.runs[0].checkpoints.drop_after(0)
    flocks.seek(801)
    flocks.advance(69, 100, 60, Stop())
    return flocks


@pytest.mark.parametrize("leave", [Flocks.cancel_seek, lambda flocks: flocks.seek(100)])
def test_a_change_that_waits_for_a_rewind_drops_nothing_if_that_is_given_up(leave):
    flocks = rewound_from_802()
    flocks.change([{"noise": 0.9}])
    assert flocks.frame(5, Stop(), False).answered < 5
    leave(flocks)
    flocks.apply_deferred()
    assert (flocks.runs[0].end, flocks.runs[0].change_steps) == (802, ())


def test_a_restart_keeps_a_change_that_was_waiting():
    flocks = rewound_from_802()
    flocks.change([{"noise": 0.9}])
    flocks.restart()
    assert (flocks.step, flocks.runs[0].simulation.parameters.noise) == (0, 0.9)


RAMP = Scenario(SMALL.replace(noise=0.8), timeline=(Change(0, {"noise": 0.2}, 20), Change(5, {"radius": 2})))


def after_the_ramp():
    flocks = Flocks()
    flocks.open([RAMP])
    flocks.advance(30, 100, 60, Stop())
    return flocks


def test_a_restart_is_a_second_take_of_what_the_file_scripted():
    flocks = after_the_ramp()
    first_take = flocks.runs[0].simulation.fingerprint
    for _ in range(2):
        flocks.restart()
        assert flocks.runs[0].simulation.parameters == RAMP.parameters
        flocks.advance(30, 100, 60, Stop())
        assert flocks.runs[0].simulation.fingerprint == first_take


def test_a_restart_keeps_what_the_user_set_and_scripts_the_rest():
    flocks = after_the_ramp()
    flocks.change([{"speed": 0.3, "radius": 0.5}])
    flocks.restart(7)
    (again,) = flocks.scenarios(fingerprint=False)
    assert again.parameters == RAMP.parameters.replace(speed=0.3, radius=0.5)
    assert (again.timeline, again.seed) == (RAMP.timeline[:1], 7)


def test_comparing_keeps_the_script_and_undoing_it_adds_nothing_to_the_script():
    flocks = after_the_ramp()
    flocks.change([{"speed": 0.3}])
    before = flocks.save()
    flocks.compare({"noise": 0.5})
    assert [each.timeline for each in flocks.scenarios(False)] == [RAMP.timeline, RAMP.timeline[1:]]
    flocks.restore(before)
    flocks.restart()
    (again,) = flocks.scenarios(fingerprint=False)
    assert (again.parameters.speed, again.timeline) == (0.3, RAMP.timeline)


def test_a_script_that_no_longer_fits_is_left_out_with_a_message():
    @rule(pull=(0, 1))
    def pulled(birds, pull=0.5):
        return birds.wish

    flocks = Flocks()
    flocks.open([Scenario(SMALL.replace(rules=[pulled]), timeline=(Change(0, {"pull": 1}, 3),))])
    flocks.advance(5, 100, 60, Stop())
    flocks.use_rules(SMALL.rules)
    with pytest.raises(ValueError, match=r"without the scenario's timeline.*pull"):
        flocks.restart()
    assert (flocks.step, flocks.runs[0].change_steps) == (0, ())


def test_old_saved_runs_give_up_their_checkpoints_and_still_come_back(monkeypatch):
    monkeypatch.setattr("vicsek_gui.window.simulation_thread.flocks.BUDGET", 1)
    flocks = after_the_ramp()
    flocks.goal = None
    step, fingerprint = flocks.step, flocks.runs[0].simulation.fingerprint
    old, new = flocks.save(), flocks.save()
    assert old.scenarios[0].replay_cache is None and new.scenarios[0].replay_cache.checkpoints
    flocks.restore(old)
    flocks.runs[0].seek(step)
    assert flocks.runs[0].simulation.fingerprint == fingerprint
