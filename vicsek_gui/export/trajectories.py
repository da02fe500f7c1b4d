"""Every bird's position and heading against time, as a GSD file in the `hoomd` schema."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from vicsek_gui.export.replay import Progress, Stopped, check_stretch, replay_to
from vicsek_gui.files import check_writable, partial_name, put_in_place, reason_for
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.model.stop import Stop
from vicsek_gui.scenarios.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.writing import scenario_text
from vicsek_gui.version import __version__

if TYPE_CHECKING:
    from gsd.hoomd import Frame, HOOMDTrajectory

BYTES_A_BIRD = 40
"""In each frame: its position, velocity and orientation."""
_DIAMETER = 0.25
"""Birds are points. Viewers draw spheres, which at their default size of 1 would hide each other."""


def export_trajectory(
    scenario: Scenario,
    path: str | Path,
    first: int,
    last: int,
    every: int = 1,
    overwrite: bool = False,
    progress: Progress = lambda done, total: None,
    stop: Stop | None = None,
) -> Run:
    """Replay a scenario and write every so many steps from `first` to `last`. `Stopped` leaves no file."""
    check_stretch(first, last, every)
    check_writable(path, overwrite)
    run = Run(scenario, budget=0)
    with _growing(Path(path)) as trajectory:
        # Chunks outside the schema, which viewers skip, say how to make the file again.
        for name, text in (("version", __version__), ("scenario", scenario_text(scenario))):
            trajectory.file.write_chunk(f"vicsek/{name}", np.frombuffer(text.encode(), np.uint8))
        flushed = -math.inf
        for step in range(first, last + 1, every):
            replay_to(run, step, last, progress, stop)
            trajectory.append(_frame(run.simulation))
            if time.monotonic() > flushed + 1:
                trajectory.flush()
                flushed = time.monotonic()
        replay_to(run, last, last, progress, stop)
    return run


@contextmanager
def _growing(path: Path) -> Iterator["HOOMDTrajectory"]:
    """It takes its name once whole. Hours of frames outlast a full disk, Ctrl+C or a kill under another."""
    import gsd.hoomd

    partial = partial_name(path)
    try:
        partial.touch()  # With the usual permissions: gsd's own would shut colleagues out.
        with gsd.hoomd.open(str(partial), "w") as trajectory:
            yield trajectory
        put_in_place(partial, path, overwrite=True)
    except Stopped:
        partial.unlink()
        raise
    except OSError as error:
        raise OSError(f"Cannot finish {path}: {reason_for(error)}. {_kept(partial)}") from None
    except KeyboardInterrupt:
        raise KeyboardInterrupt(_kept(partial)) from None


def _kept(partial: Path) -> str:
    import gsd.hoomd

    with suppress(OSError, RuntimeError), gsd.hoomd.open(str(partial)) as trajectory:
        if len(trajectory):
            return f"The steps up to {trajectory[-1].configuration.step:,} are in {partial}."
    partial.unlink(missing_ok=True)
    return "No frame was written."


def _frame(simulation: Simulation) -> "Frame":
    from gsd.hoomd import Frame

    parameters = simulation.parameters
    positions, headings = simulation.positions, simulation.headings
    speeds = np.full(parameters.n, parameters.speed)
    if parameters.predators:
        predators = simulation.snapshot().predators
        positions = np.concatenate([positions, predators[:, :2]])
        headings = np.append(headings, np.arctan2(predators[:, 3], predators[:, 2]))
        speeds = np.append(speeds, np.full(len(predators), parameters.predator_speed))
    zeros = np.zeros(len(headings))

    size = np.array([parameters.box, parameters.height])
    positions = positions - size / 2
    if parameters.boundary == "open":
        # The schema wants every particle in its box, and no neighbours should be found across the edge.
        size = np.maximum(size, 4 * np.abs(positions).max(axis=0))
    half = size.astype(np.float32) / 2
    inside = np.clip(positions.astype(np.float32), -half, np.nextafter(half, np.float32(0)))

    frame = Frame()
    frame.configuration.step = simulation.step_count
    frame.configuration.dimensions = 2
    frame.configuration.box = [*size, 0, 0, 0, 0]
    frame.particles.N = len(headings)
    frame.particles.types = ["bird", "predator"]
    frame.particles.typeid = np.arange(len(headings)) >= parameters.n
    frame.particles.diameter = zeros + _DIAMETER
    frame.particles.position = np.column_stack([inside, zeros])
    frame.particles.velocity = np.column_stack([speeds * np.cos(headings), speeds * np.sin(headings), zeros])
    frame.particles.orientation = np.column_stack([np.cos(headings / 2), zeros, zeros, np.sin(headings / 2)])
    frame.log["order"] = np.array([simulation.order])
    frame.log["noise"] = np.array([parameters.noise])
    return frame
