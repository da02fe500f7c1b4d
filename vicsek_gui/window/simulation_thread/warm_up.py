"""Compile or load the kernels ahead of need, so that no slider has to wait for one."""

from collections.abc import Callable
from typing import Any

from vicsek_gui.drawing.scene import prepare_drawing
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.simulation import Simulation

_GRID_TRIALS: tuple[dict[str, Any], ...] = ({"n": 50}, {"n": 50, "repulsion": 1}, {"n": 4000, "box": 4})


def warm_up_small_flocks() -> None:
    prepare_drawing()
    Simulation(Parameters(n=50), search="kdtree").run(1)


def warm_up_the_grid(given_up: Callable[[], bool]) -> None:
    """The larger half of the work. A small flock can fly meanwhile, on the KD-tree."""
    for values in _GRID_TRIALS:
        if not given_up():
            Simulation(Parameters(**values), search="grid").run(1)
