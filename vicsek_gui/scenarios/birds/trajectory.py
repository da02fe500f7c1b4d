"""Birds from one frame of a GSD file in the `hoomd` schema."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from vicsek_gui.files import explained
from vicsek_gui.scenarios.birds.found import Found, Vectors
from vicsek_gui.scenarios.documents import Note, within
from vicsek_gui.scenarios.gsd_files import open_gsd


def birds_in_trajectory(path: Path, frame: float | None, note: Note) -> Found:
    """`frame` counts from 0, as viewers do."""
    try:
        with open_gsd(path) as frames, within(path):
            if not len(frames):
                raise ValueError("It has no frames.")
            if frame is not None and not (frame == int(frame) and 0 <= frame < len(frames)):
                raise ValueError(f"There is no frame {frame:g}. The frames are 0 to {len(frames) - 1}.")
            found = _found(frames[-1 if frame is None else int(frame)], note)
            return replace(found, frames=(0, len(frames) - 1) if len(frames) > 1 else None)
    except OSError as error:
        raise explained(error, f"Cannot read {path}") from error
    except (RuntimeError, IndexError):
        raise ValueError(f"{path} is not a GSD file in the hoomd schema, or is damaged.") from None


def _found(frame: Any, note: Note) -> Found:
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
    velocities = _turned_x_axes(particles.orientation[birds]) if oriented else particles.velocity[birds]
    found = Found(
        positions,
        np.flatnonzero(birds).tolist(),
        "particle",
        velocities=velocities[:, :axes].astype(float) if velocities.any() else None,
        sides=tuple(sides.tolist()),
    )
    if (lost := ~np.isfinite(positions).all(axis=1)).any():
        raise ValueError(f"There is no place for {found.named(lost)}.")
    return found


def _turned_x_axes(quaternions: Vectors) -> Vectors:
    w, x, y, z = quaternions.T.astype(float)
    return np.column_stack([w * w + x * x - y * y - z * z, 2 * (x * y + w * z), 2 * (x * z - w * y)])
