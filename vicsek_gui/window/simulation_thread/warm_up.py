"""Load kernels and libraries ahead of need. Until a kernel is there, the KD-tree stands in for it."""

import threading
from contextlib import suppress
from functools import cache
from importlib import import_module
from itertools import product
from typing import Any

from vicsek_gui.drawing.colours import palette
from vicsek_gui.drawing.scene import prepare_drawing
from vicsek_gui.drawing.scenery.sky import prepare_sky
from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.window.start import memory

_GRID_TRIALS: tuple[dict[str, Any], ...] = (
    {"n": 50},
    {"n": 50, "predators": 1},
    {"n": 50, "nearest": 7},
)
_IMPORTED_LATE = (
    "markdown_it",
    "vicsek_gui.export.video.writer",
    "vicsek_gui.export.video.sheets",
    "vicsek_gui.export.data.tables",
    "vicsek_gui.export.data.trajectories",
    "vicsek_gui.experiments.figures.report",
    "vicsek_gui.experiments.shipped",
    "vicsek_gui.experiments.sweeping",
    "vicsek_gui.experiments.tables.reading",
    "vicsek_gui.experiments.tables.saving",
)
"""What the start does without, and the GUI thread would otherwise import in answer to a click."""
_LOADING_SECONDS = 0.2
"""A kernel that takes longer than this is being compiled, not read from the cache."""
_FIRST_FRAMES_SECONDS = 0.25

tree_loaded = threading.Event()
"""Importing SciPy takes a fifth of a start, so the first frames take the grid if they can."""


@cache
def _load(search: str, **values: Any) -> None:
    """What one step needs stays loaded, so a second window need not take it."""
    Simulation(Parameters(**values), search=search).run(1)


class WarmUp:
    def __init__(self) -> None:
        self._grid_loaded, self._cancelled = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._load_the_rest, name="warm-up", daemon=True)

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def begin(self) -> None:
        """Return once a small flock can fly, and go on in the background with the likeliest first."""
        try:
            prepare_drawing()
        finally:
            self._thread.start()
        self._grid_loaded.wait(_LOADING_SECONDS)

    def cancel(self) -> None:
        self._cancelled.set()
        self._thread.join()

    def _load_the_rest(self) -> None:
        _load("grid", n=50)
        self._grid_loaded.set()
        if self._cancelled.wait(0 if tree_loaded.is_set() else _FIRST_FRAMES_SECONDS):
            return
        _load("kdtree", n=50)
        tree_loaded.set()
        self._preload_modules()
        memory.after_warming_up()
        for dimensions, values in product((2, 3), _GRID_TRIALS):
            if not self._cancelled.is_set():
                _load("grid", dimensions=dimensions, **values)
        memory.after_warming_up()

    def _preload_modules(self) -> None:
        for name in _IMPORTED_LATE:
            if self._cancelled.is_set():
                return
            with suppress(ImportError):  # It is reported to whoever comes to need the module.
                import_module(name)
        prepare_sky()
        for colour, theme, space in product(
            ("heading", "dusk", "neighbours", "cluster"), THEMES, (False, True)
        ):
            palette(colour, theme, space)
