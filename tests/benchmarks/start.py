"""From a new process to a moving flock."""

import os
import subprocess
import sys
import tempfile
from functools import partial

from tests.benchmarks.timing import Row, alone, best_seconds

LIBRARIES = (
    "numpy, scipy.spatial, llvmlite.binding, PySide6.QtWidgets, pyqtgraph, qtawesome, typer, pydantic_core"
)
UNTIL_IT_MOVES = """
import os
from vicsek_gui import cli
from vicsek_gui.window import application

def open_and_watch(document, open_window=application._open):
    window = open_window(document)
    window.engine.frameReady.connect(lambda: window.frame and window.frame.step and os._exit(0))
    return window

application._open = open_and_watch
cli.main([])
"""
COMPILE_THE_GRID = "from vicsek_gui import Simulation; Simulation(search='grid').run(1)"


def python(program, **environment):
    subprocess.run([sys.executable, "-c", program], env=os.environ | environment, check=True)


def rows():
    with tempfile.TemporaryDirectory() as cache:
        # Kernels are looked for in the user's cache too, which only Linux lets us move.
        start = partial(python, UNTIL_IT_MOVES, NUMBA_CACHE_DIR=cache, XDG_CACHE_HOME=cache)
        (first,) = best_seconds(start, rounds=1)
        # That one left at its first move. A user's stays long enough for the grid to be compiled.
        python(COMPILE_THE_GRID, NUMBA_CACHE_DIR=cache, XDG_CACHE_HOME=cache)
        ours, bare = best_seconds(start, partial(python, f"import os, {LIBRARIES}; os._exit(0)"))
    yield alone("first start ever", f"{first:.1f} s", first, at_most=10)
    yield Row(
        "later starts", f"{ours:.2f} s", f"{bare:.2f} s, importing the libraries", ours / bare, None, 1.5
    )
