"""Every bird's position and heading against time, as a GSD file in the `hoomd` schema."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.export.data.partial_file import each_second, partial_file
from vicsek_gui.export.data.replay import check_step_range, replay_to, run_from_checkpoint
from vicsek_gui.model.flock import TICKS
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.runtime.progress import Progress, no_progress
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.birds.gsd_files import open_gsd
from vicsek_gui.scenarios.files.writing import scenario_text
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.user_rules import rule_sets_of
from vicsek_gui.storage.files import check_writable, put_in_place
from vicsek_gui.version import __version__

if TYPE_CHECKING:
    from gsd.hoomd import Frame

BYTES_PER_BIRD = 52
"""In each frame: its position, image, velocity and orientation."""
_DIAMETER = 0.25
"""Birds are points. Viewers draw spheres, which at their default size of 1 would hide each other."""


def export_trajectory(
    scenario: Scenario,
    path: str | Path,
    first: int,
    last: int,
    every: int = 1,
    overwrite: bool = False,
    progress: Progress = no_progress,
    stop: Stop | None = None,
) -> Run:
    """Replay a scenario and write steps `first` to `last`. `ExportCancelled` leaves no file."""
    check_step_range(scenario, first, last, every)
    check_writable(path, overwrite)
    run = run_from_checkpoint(scenario, first)
    replay_to(run, first, last, progress, stop)
    with partial_file(Path(path), Path(path).suffix, _last_step_in) as partial:
        with open_gsd(partial, "w") as trajectory:
            # Chunks outside the schema, which viewers skip, say how to make the file again.
            for name, text in (("version", __version__), ("scenario", scenario_text(scenario))):
                trajectory.file.write_chunk(f"vicsek/{name}", np.frombuffer(text.encode(), np.uint8))
            flush, predators = each_second(trajectory.flush), _PredatorImages(run, scenario)
            # Groups and memories go in every frame or in none: GSD fills a missing chunk from frame 0.
            grouped = any(rule.sets == "group" for rules in rule_sets_of(scenario) for rule in rules)
            rules = (rule for rules in rule_sets_of(scenario) for rule in rules)
            remembered = list(dict.fromkeys(rule.name for rule in rules if rule.sets == "memory"))
            for step in range(first, last + 1, every):
                predators.replay_to(step, last, progress, stop)
                frame = _frame(run.simulation, predators.counts)
                if grouped:
                    frame.log["particles/group"] = _groups(run.simulation, stop)
                frame.log.update(_memories(run.simulation, remembered))
                trajectory.append(frame)
                flush()
            replay_to(run, last, last, progress, stop)
        put_in_place(partial, Path(path), overwrite)
    return run


def _last_step_in(path: Path) -> int | None:
    with suppress(OSError, RuntimeError, IndexError), open_gsd(path) as trajectory:
        return int(trajectory[-1].configuration.step)
    return None


class _PredatorImages:
    """The predators' image flags. The model has them only for birds, so every step is watched here."""

    def __init__(self, run: Run, scenario: Scenario) -> None:
        self._run = run
        added_later = any("predators" in change.values for change in scenario.timeline)
        self._has_predators = scenario.parameters.predators or added_later
        self._fractions = self._box_fractions()
        self.counts = np.zeros(self._fractions.shape, np.int32)

    def replay_to(self, step: int, last: int, progress: Progress, stop: Stop | None) -> None:
        while self._run.step < step:
            replay_to(self._run, self._run.step + 1 if self._has_predators else step, last, progress, stop)
            before, self._fractions = self._fractions, self._box_fractions()
            counts = np.zeros(self._fractions.shape, np.int32)
            both = tuple(map(slice, np.minimum(before.shape, counts.shape)))
            counts[both] = self.counts[both] + np.rint(before[both] - self._fractions[both])
            self.counts = counts

    def _box_fractions(self) -> NDArray[np.float64]:
        return self._run.simulation.save().predators.ticks.T / TICKS


def _frame(simulation: Simulation, predator_images: NDArray[np.int32]) -> "Frame":
    from gsd.hoomd import Frame

    p = simulation.parameters
    positions, directions, laps = simulation.positions, simulation.directions, simulation.laps
    speeds = np.full(p.n, p.speed)
    if p.predators:
        predator_positions, predator_directions = np.hsplit(simulation.snapshot().predators, 2)
        positions = np.vstack([positions, predator_positions])
        directions = np.vstack([directions, predator_directions])
        laps = np.vstack([laps, predator_images * (p.boundary == "periodic")])
        speeds = np.append(speeds, np.full(p.predators, p.predator_speed))
    # Seen from above, and then tilted up. In the plane these are the very angles of `headings`.
    yaw = np.arctan2(directions[:, 1], directions[:, 0])
    pitch = np.arctan2(_pad_to_3d(directions)[:, 2], np.hypot(directions[:, 0], directions[:, 1]))
    ahead = np.column_stack([np.cos(pitch) * np.cos(yaw), np.cos(pitch) * np.sin(yaw), np.sin(pitch)])

    size = np.array(p.sides)
    positions = positions - size / 2
    if p.boundary == "open":
        # The schema wants every particle in its box, and no neighbours should be found across the edge.
        size = np.maximum(size, 4 * np.abs(positions).max(axis=0))
    half = size.astype(np.float32) / 2
    inside = np.clip(positions.astype(np.float32), -half, np.nextafter(half, np.float32(0)))

    frame = Frame()
    frame.configuration.step = simulation.step_count
    frame.configuration.dimensions = p.dimensions
    frame.configuration.box = np.pad(size, (0, 6 - p.dimensions))
    frame.particles.N = len(speeds)
    frame.particles.types = ["bird", "predator"]
    frame.particles.typeid = np.arange(len(speeds)) >= p.n
    frame.particles.diameter = np.full(len(speeds), _DIAMETER)
    frame.particles.position = _pad_to_3d(inside)
    frame.particles.image = _pad_to_3d(laps)
    frame.particles.velocity = speeds[:, None] * ahead
    frame.particles.orientation = _quaternions(yaw, pitch)
    frame.log["order"] = np.array([simulation.order])
    frame.log["noise"] = np.array([p.noise])
    return frame


def _groups(simulation: Simulation, stop: Stop | None) -> NDArray[np.int32]:
    """Each bird's group, by id, and then -1 for each predator."""
    p, snapshot = simulation.parameters, simulation.snapshot(stop)
    groups = np.repeat(np.array([0, -1], np.int32), [p.n, p.predators])
    if snapshot.groups is not None:
        groups[snapshot.ids] = snapshot.groups
    return groups


def _memories(simulation: Simulation, names: list[str]) -> dict[str, NDArray[np.float64]]:
    """A chunk for each memory, by id. It is NaN for predators, and for all while its rule is not in force."""
    p, chunks = simulation.parameters, {}
    for name in names:
        values = simulation.memory.get(name, np.full(p.n, np.nan))
        predators = np.full((p.predators, *values.shape[1:]), np.nan)
        chunks[f"particles/memory/{name}"] = np.concatenate([values, predators])
    return chunks


def _pad_to_3d(vectors: NDArray[Any]) -> NDArray[Any]:
    return np.pad(vectors, ((0, 0), (0, 3 - vectors.shape[1])))


def _quaternions(yaw: NDArray[np.float64], pitch: NDArray[np.float64]) -> NDArray[np.float64]:
    """(w, x, y, z), which take the x axis to the heading: by −pitch about y, then by yaw about z."""
    cos, sin, level, rise = np.cos(yaw / 2), np.sin(yaw / 2), np.cos(pitch / 2), np.sin(pitch / 2)
    return np.column_stack([cos * level, sin * rise, -cos * rise, sin * level]) + 0.0  # No negative zeros.
