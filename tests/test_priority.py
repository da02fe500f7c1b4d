from concurrent.futures import ThreadPoolExecutor, wait

from vicsek_gui import Parameters, Simulation, priority
from vicsek_gui.priority import CourteousStop, right_of_way


def test_background_steps_wait_while_the_window_has_the_right_of_way(monkeypatch):
    monkeypatch.setattr(priority, "_LONGEST_WAIT_SECONDS", 100)
    flock = Simulation(Parameters(n=5), search="kdtree")
    flock.run(1)
    with ThreadPoolExecutor(1) as pool:
        with right_of_way():
            with right_of_way():
                steps = pool.submit(flock.run, 3, CourteousStop())
            assert not wait([steps], 0.1).done and flock.step_count == 1
        assert len(steps.result()) == 3
