"""Birds from one frame of a GSD file in the `hoomd` schema."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from vicsek_gui.scenarios.birds.file_birds import FileBirds, Vectors
from vicsek_gui.scenarios.birds.gsd_files import open_gsd
from vicsek_gui.scenarios.files.documents import Note, within
from vicsek_gui.storage.file_kinds import kind_of
from vicsek_gui.storage.files import explained


def is_trajectory(path: Path) -> bool:
    return kind_of(path) == "trajectory" or path.suffix.lower() == ".gsd"


def birds_in_trajectory(path: Path, frame: float | None, note: Note) -> FileBirds:
    """The birds of a frame, by default the last. `frame` counts from 0, as viewers do."""
    try:
        with open_gsd(path) as frames, within(path):
            if not len(frames):
                raise ValueError("It has no frames.")
            if frame is not None and not (frame == int(frame) and 0 <= frame < len(frames)):
                raise ValueError(f"There is no frame {frame:g}. The frames are 0 to {len(frames) - 1}.")
            index = len(frames) - 1 if frame is None else int(frame)
            found = _with_present_headings(_found(frames[index], note), frames, index, note)
            return replace(found, frame=index, frames=(0, len(frames) - 1) if len(frames) > 1 else None)
    except OSError as error:
        raise explained(error, f"Cannot read {path}") from error
    except (RuntimeError, IndexError):
        raise ValueError(f"{path} is not a GSD file in the hoomd schema, or is damaged.") from None


def _found(frame: Any, note: Note) -> FileBirds:
    box, particles = frame.configuration.box, frame.particles
    axes = 2 if frame.configuration.dimensions == 2 or not box[2] else 3
    if box[3:].any():
        raise ValueError("Its box is tilted, and a flock's box has right angles.")
    birds = ~np.isin(particles.typeid, [k for k, kind in enumerate(particles.types) if kind == "predator"])
    if not birds.any():
        raise ValueError("There are no birds in that frame.")
    if not birds.all():
        note(
            f"Its {(~birds).sum()} predators are left out. Those of the parameter predators start at random."
        )
    sides = np.array([float(str(side)) for side in box[:axes]])  # As it was typed: 3.1, not 3.0999999.
    positions = particles.position[birds, :axes] + sides / 2
    # Single precision may leave a bird at the edge a hair outside.
    inside = np.clip(positions, 0, np.nextafter(sides, 0))
    positions = np.where(np.abs(positions - inside) < 1e-6 * sides, inside, positions)
    # In HOOMD's active matter the orientation is the heading, and the velocity only thermal.
    oriented = particles.orientation[birds, 1:].any()
    velocities = _rotated_x_axes(particles.orientation[birds]) if oriented else particles.velocity[birds]
    found = FileBirds(
        positions,
        np.flatnonzero(birds),
        "particle",
        velocities=velocities[:, :axes].astype(float) if velocities.any() else None,
        sides=tuple(sides.tolist()),
    )
    if (lost := ~np.isfinite(positions).all(axis=1)).any():
        raise ValueError(f"There is no place for {found.named(lost)}.")
    return found


def _with_present_headings(found: FileBirds, frames: Any, index: int, note: Note) -> FileBirds:
    """Take headings from movement if velocities are stale: HOOMD may store them in frame 0 alone."""
    stored = index == 0 or frames.file.chunk_exists(index, "particles/velocity")
    ours = frames.file.application.startswith("vicsek")  # We leave out only what has not changed.
    if len(frames) == 1 or (found.velocities is not None and (stored or ours)):
        return found
    now, other = frames[index].particles, frames[index - 1 if index else 1].particles
    if now.orientation[found.numbers, 1:].any() or other.N != now.N:
        return found
    sides = np.array(found.sides)
    moves = (now.position.astype(float) - other.position)[found.numbers, : len(sides)] * (1 if index else -1)
    moves -= sides * np.rint(moves / sides)
    if not moves.any() or (found.velocities is not None and _are_parallel(moves, found.velocities)):
        return found
    note(f"Frame {index} has no velocities, so the birds head as they move between it and its neighbour.")
    return replace(found, velocities=moves)


def _are_parallel(first: Vectors, second: Vectors) -> bool:
    lengths = np.linalg.norm(first, axis=1) * np.linalg.norm(second, axis=1)
    return bool(lengths.any() and ((first * second).sum(axis=1) >= 0.9999 * lengths).all())


def _rotated_x_axes(quaternions: Vectors) -> Vectors:
    w, x, y, z = quaternions.T.astype(float)
    return np.column_stack([w * w + x * x - y * y - z * z, 2 * (x * y + w * z), 2 * (x * z - w * y)])
