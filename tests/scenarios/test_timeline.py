"""The parameters that a timeline gives without simulating are those that a run has."""

import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st

from vicsek_gui import Parameters
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import Change, checked, parameters_at

START = Parameters(n=5, box=10)
SIDES = st.sampled_from([5.0, 7.3, 10.0, 41.7])
NUMBERS = st.fixed_dictionaries({}, optional={"box": SIDES, "box_height": SIDES, "noise": st.floats(0, 1)})
OBSTACLES = st.sampled_from([(), ((4.0, 3.0, 1.0),)]).map(lambda discs: {"obstacles": discs})
STEPS = st.integers(0, 5)
SET = st.builds(Change, STEPS, NUMBERS | OBSTACLES | st.just({"box_height": None}))
RAMP = st.builds(Change, STEPS, NUMBERS, st.integers(6, 8))


@given(st.lists(SET | RAMP, max_size=7))
@example([Change(1, {"obstacles": ((9.0, 9.0, 1.0),)}), Change(2, {"box": 5.0})])
@example([Change(0, {"box": 40.0}, until=8), Change(2, {"obstacles": ((9.0, 9.0, 1.0),)})])
def test_obstacles_scale_from_the_box_in_which_they_were_placed(changes):
    try:
        timeline = checked(START, changes)
    except ValueError:
        assume(False)
    run = Run(Scenario(START, timeline=timeline), search="kdtree")
    for step in range(9):
        run.seek(step)
        found, flown = parameters_at(START, timeline, step), run.simulation.parameters
        if any(change.until for change in timeline):
            assert np.ravel(found.obstacles) == pytest.approx(np.ravel(flown.obstacles), rel=1e-13)
            found = found.replace(obstacles=flown.obstacles)
        assert found == flown
