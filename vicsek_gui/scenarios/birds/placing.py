"""From a file of birds to a scenario that starts with them. Whatever is not taken as it stands is noted."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from vicsek_gui.model.parameters import SIDES, Parameters
from vicsek_gui.runtime.progress import Progress, progress_bar
from vicsek_gui.scenarios.birds.columns import GivenColumns, UnclearTable, columns_advice
from vicsek_gui.scenarios.birds.file_birds import FileBirds, Vectors
from vicsek_gui.scenarios.birds.given import GivenBirds
from vicsek_gui.scenarios.birds.table import birds_in_table, may_have_birds, table_layout
from vicsek_gui.scenarios.birds.trajectory import birds_in_trajectory, is_trajectory
from vicsek_gui.scenarios.files.documents import Note, within
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.storage.file_kinds import DUMP, TABLE, kind_of

if TYPE_CHECKING:
    from vicsek_gui.model.simulation import Simulation

_NOTHING: Mapping[str, Any] = MappingProxyType({})


def is_file_of_birds(path: Path) -> bool:
    kind = kind_of(path)
    return kind in ("trajectory", DUMP) or (
        (kind == TABLE or path.suffix.lower() in (".txt", ".dat")) and may_have_birds(path)
    )


def with_birds(
    scenario: Scenario,
    path: Path,
    note: Note,
    frame: float | None = None,
    fixed: Mapping[str, Any] = _NOTHING,
    columns: GivenColumns = _NOTHING,
    report: Note = lambda summary: None,
) -> Scenario:
    """The scenario from step 0, with the birds of a file. `fixed` has the values that the user set.

    `report` is told how many birds were taken, from which frame, in how many dimensions.
    """
    with progress_bar(f"Reading {path.name}") as progress:
        found = birds_in(path, frame, columns, note, progress)
    if found.table and found.warning and not columns:
        note(f"{path.name}: {found.warning} {columns_advice(found.table)}")
    scenario = place_birds(found, scenario, path, note, fixed)
    choice = " --frame chooses another." if found.frames and frame is None else ""
    report(f"{path.name}: {found.summary(scenario.parameters.dimensions)}{choice}")
    return scenario


def birds_in(
    path: Path, frame: float | None, columns: GivenColumns, note: Note, progress: Progress
) -> FileBirds:
    """The birds of any kind of file. Raises `UnclearTable` where other `columns` might help."""
    note = _with_filename(path, note)
    if is_trajectory(path):
        if columns:
            raise ValueError(f"{path} is a trajectory, and has no columns. To leave z out, set dimensions=2.")
        return birds_in_trajectory(path, frame, note)
    table = table_layout(path)
    try:
        return replace(birds_in_table(table, frame, columns, note, progress), table=table)
    except ValueError as error:
        raise UnclearTable(table, str(error)) from None


def place_birds(
    found: FileBirds, scenario: Scenario, path: Path, note: Note, fixed: Mapping[str, Any] = _NOTHING
) -> Scenario:
    note_of_file = _with_filename(path, note)
    with within(path):
        count, p = len(found.positions), scenario.parameters
        if "n" in fixed and p.n != count:
            raise ValueError(f"It has {count:,} birds, so n cannot be set to {p.n:,}.")
        axes = _axes(found, p, "dimensions" in fixed, note_of_file)
        values: dict[str, Any] = {"n": count, "dimensions": axes}
        found = replace(found, positions=found.positions[:, :axes])
        if axes == 3 and found.velocities is not None:
            found = replace(found, headings=None)
        box_fixed = not set(SIDES).isdisjoint(fixed)
        if found.sides and p.boundary == "open":
            found = _centred(found, p.replace(**values).sides, note_of_file)
        elif found.sides and not box_fixed:
            values |= _box(found.sides[:axes])
        positions, box = _fit_in_box(found, p.replace(**values), box_fixed or bool(found.sides), note_of_file)
        values |= box
        flock = _flock(replace(found, positions=positions), p.replace(**values), scenario.seed, note_of_file)
        if "dimensions" in fixed:
            values["dimensions"] = p.dimensions
        changes = {name: value for name, value in values.items() if value != getattr(p, name)}
        if "dimensions" in changes and "noise" in fixed:  # An angle is another η there.
            changes["noise"] = fixed["noise"]
        return replace(scenario, birds=GivenBirds.of(flock), step=0, fingerprint=None).overridden(changes)


def _with_filename(path: Path, note: Note) -> Note:
    return lambda text: note(f"{path.name}: {text}")


def _axes(found: FileBirds, p: Parameters, fixed: bool, note: Note) -> int:
    """How many of the file's axes to use. Trackers of the plane often write a constant z."""
    has_z = found.positions.shape[1] == 3
    spatial = has_z and (bool(found.sides) or np.ptp(found.positions[:, 2]) > 0 or p.dimensions == 3)
    if fixed and spatial and p.dimensions == 2:
        note("z is left out, since dimensions is 2.")
        return 2
    if not has_z and p.dimensions == 3:
        note("There is no z, so " + ("the heights are random." if fixed else "the flock flies in the plane."))
    return 3 if spatial else 2


def _box(sides: tuple[float, ...]) -> dict[str, Any]:
    others = (None if side == sides[0] else side for side in sides[1:])
    return dict(zip(SIDES, (sides[0], *others), strict=False))


def _centred(found: FileBirds, sides: tuple[float, ...], note: Note) -> FileBirds:
    """Move the middle of the file's box to ours. In open space, ours sets the roost's reach and bins."""
    theirs = np.array(found.sides)[: len(sides)]
    if not np.allclose(theirs, sides):
        note(f"In open space its box of {_format_sides(theirs)} is not taken, but only its middle.")
    return replace(found, positions=found.positions + (np.array(sides) - theirs) / 2)


def _fit_in_box(found: FileBirds, p: Parameters, fixed: bool, note: Note) -> tuple[Vectors, dict[str, Any]]:
    """The positions within the box, and its new sides if it had to grow. No distance is changed."""
    positions, sides = found.positions, np.array(p.sides)
    outside = ((positions < 0) | (positions > sides)).any(axis=1)
    if p.boundary == "open" or not outside.any():
        return positions, {}
    finding = f"The box of {_format_sides(sides)} does not hold {found.named(outside)}"
    if (np.abs(positions) <= sides / 2).all():
        note(f"{finding}, so the origin is taken to be its middle.")
        return positions + sides / 2, {}
    if fixed and p.boundary == "periodic":
        note(f"{finding}. Such places are wrapped round its edges.")
        return positions, {}
    if fixed:
        raise ValueError(f"{finding}. Set a larger box, or boundary=open.")
    low, high = positions.min(axis=0), positions.max(axis=0)
    keep_origin = (low >= 0).all() and (high <= 2 * np.maximum(high - low, sides)).all()
    needed = high if keep_origin else high - low
    if (needed > sides).any():
        grown = np.where(needed > sides, [_rounded_up(side) for side in needed], sides)
        sides = np.full_like(grown, grown.max()) if len(set(p.sides)) == 1 else grown
    moved = "" if keep_origin else "the birds are moved to its middle"
    grew = f"it is made {_format_sides(sides)}" if tuple(sides) != p.sides else ""
    note(f"{finding}, so {' and '.join(filter(None, (grew, moved)))}. Set box to choose its size yourself.")
    if not keep_origin:
        positions = positions + (sides - low - high) / 2
    return positions, _box(tuple(sides.tolist())) if grew else {}


def _rounded_up(length: float) -> float:
    """The next larger number with two digits."""
    unit = 10.0 ** (math.floor(math.log10(max(length, 1e-9))) - 1)
    return float(f"{(math.floor(length / unit) + 1) * unit:.2g}")


def _format_sides(sides: Vectors) -> str:
    return " × ".join(f"{side:g}" for side in sides)


def _flock(found: FileBirds, p: Parameters, seed: int, note: Note) -> "Simulation":
    from vicsek_gui.model.simulation import Simulation

    usual = "at random" if p.start == "random" else "along x"
    if found.headings is not None and p.dimensions == 2 and not np.isnan(found.headings).any():
        flock = Simulation(p, seed, positions=found.positions, headings=found.headings)
    elif (vectors := _directions(found, p, note)) is None:
        note(f"It has no heading, velocity, or frame and id, so the birds head {usual}.")
        flock = Simulation(p, seed, positions=found.positions)
    else:
        lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
        if (unknown := ~(np.isfinite(lengths) & (lengths > 0))[:, 0]).any():
            note(f"There is no heading or movement for {found.named(unknown)}. Such birds head {usual}.")
            vectors[unknown], lengths[unknown] = Simulation(p, seed).directions[unknown], 1
        flock = Simulation(p, seed, positions=found.positions, directions=vectors / lengths)
    if p.obstacles:
        free = Simulation(p.replace(obstacles=()), seed, positions=found.positions)
        if (pushed := (flock.positions != free.positions).any(axis=1)).any():
            note(f"An obstacle covers {found.named(pushed)}. Such birds are moved to its rim.")
    return flock


def _directions(found: FileBirds, p: Parameters, note: Note) -> Vectors | None:
    """Headings as vectors of any length, of shape (birds, dimensions); None if the file has none."""
    vectors = found.velocities if found.moves is None else found.moves
    if found.headings is not None:
        vectors = np.column_stack([np.cos(found.headings), np.sin(found.headings)])
    if vectors is None:
        return None
    if vectors.shape[1] < p.dimensions:
        note("There is no vz, so the birds start level.")
        vectors = np.column_stack([vectors, np.zeros(len(vectors))])
    vectors = vectors[:, : p.dimensions].copy()
    if found.moves is not None and p.boundary == "periodic":
        laps = np.nan_to_num(np.rint(vectors / p.sides))
        if laps.any():
            note(f"A move of over half the box ({found.named(laps.any(axis=1))}) is taken to cross its edge.")
        vectors -= laps * p.sides
    return vectors
