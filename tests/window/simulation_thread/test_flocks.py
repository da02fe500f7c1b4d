import pytest

from vicsek_gui import Parameters, Simulation
from vicsek_gui.model.stop import Stop
from vicsek_gui.scenarios.scenario import Scenario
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
    pair.head_for(290)
    left, right = (run.step for run in pair.runs)
    assert left < right
    assert change_both(pair) == [right, right]
