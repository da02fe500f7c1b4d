"""Compile or load every kernel before the flock starts, so that no slider has to wait for one later."""

from collections.abc import Callable
from typing import Any

from vicsek_gui.drawing.scene import prepare_drawing
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.simulation import Simulation

_TRIALS: tuple[tuple[str, dict[str, Any]], ...] = (
    ("kdtree", {"n": 50}),
    ("grid", {"n": 50}),
    ("grid", {"n": 50, "repulsion": 1}),
    ("grid", {"n": 4000, "box": 4}),
)


def warm_up(given_up: Callable[[], bool]) -> None:
    prepare_drawing()
    for search, values in _TRIALS:
        if not given_up():
            simulation = Simulation(Parameters(**values), search=search)
            simulation.run(1)
            simulation.snapshot()
