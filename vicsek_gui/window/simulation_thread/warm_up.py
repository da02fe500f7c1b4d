"""Compile or load the kernels ahead of need. Until one is there, the KD-tree stands in for it."""

from collections.abc import Callable
from typing import Any

from vicsek_gui.drawing.scene import prepare_drawing
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.simulation import Simulation

_GRID_TRIALS: tuple[dict[str, Any], ...] = (
    {"n": 50},
    {"n": 40_000, "box": 150},
    {"n": 50, "predators": 1},
    {"n": 50, "nearest": 7},
    {"n": 50, "boundary": "walls", "box": 1},
)


def warm_up_small_flocks() -> None:
    prepare_drawing()
    Simulation(Parameters(n=50), search="kdtree").run(1)


def warm_up_the_grid(given_up: Callable[[], bool]) -> None:
    """The larger half of the work, with the likeliest first."""
    for dimensions in (2, 3):
        for values in _GRID_TRIALS:
            if not given_up():
                Simulation(Parameters(dimensions=dimensions, **values), search="grid").run(1)
