"""Every bird's position and heading against time, as a GSD file in the `hoomd` schema."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from vicsek_gui.export.growing import each_second, growing
from vicsek_gui.export.replay import Progress, check_stretch, replay_to, run_near
from vicsek_gui.files import check_writable, put_in_place
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.model.stop import Stop
from vicsek_gui.scenarios.gsd_files import open_gsd
from vicsek_gui.scenarios.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.writing import scenario_text
from vicsek_gui.version import __version__

if TYPE_CHECKING:
    from gsd.hoomd import Frame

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
    run = run_near(scenario, first)
    replay_to(run, first, last, progress, stop)
    with growing(Path(path), Path(path).suffix, _last_step_in) as partial:
        with open_gsd(partial, "w") as trajectory:
            # Chunks outside the schema, which viewers skip, say how to make the file again.
            for name, text in (("version", __version__), ("scenario", scenario_text(scenario))):
                trajectory.file.write_chunk(f"vicsek/{name}", np.frombuffer(text.encode(), np.uint8))
            flush = each_second(trajectory.flush)
            for step in range(first, last + 1, every):
                replay_to(run, step, last, progress, stop)
                trajectory.append(_frame(run.simulation))
                flush()
            replay_to(run, last, last, progress, stop)
        put_in_place(partial, Path(path), overwrite)
    return run


def _last_step_in(path: Path) -> int | None:
    with suppress(OSError, RuntimeError, IndexError), open_gsd(path) as trajectory:
        return int(trajectory[-1].configuration.step)
    return None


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
