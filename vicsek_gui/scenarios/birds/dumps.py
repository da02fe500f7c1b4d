"""LAMMPS dumps and XYZ files: for each frame a few lines about it, and then a table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, islice
from pathlib import Path

import numpy as np

from vicsek_gui.runtime.progress import Progress, no_progress
from vicsek_gui.scenarios.birds.columns import Roles
from vicsek_gui.scenarios.birds.file_birds import FileBirds
from vicsek_gui.scenarios.files.documents import Note
from vicsek_gui.storage.file_kinds import DUMP, kind_of
from vicsek_gui.storage.spreadsheets.blocks import SPACES, TextBlock, opened_text
from vicsek_gui.storage.spreadsheets.layout import TOP_LINES, TableLayout

_Lines = Iterator[tuple[int, str]]
_BLOCK_LINES = 20_000
_XYZ_VECTORS = {"pos": "", "vel": "v", "velo": "v", "velocity": "v", "velocities": "v"}


@dataclass(frozen=True)
class DumpFrame:
    number: float
    titles: list[str]
    bounds: list[tuple[float, float]]
    """The low and the high end of each axis, if the file has a box."""
    tilted: bool
    lines: list[tuple[int, str]]

    def blocks(self, progress: Progress) -> Iterator[TextBlock]:
        """With two more cells in each line: the frame, and the line's place in it."""
        for start in range(0, len(self.lines), _BLOCK_LINES):
            progress(start, len(self.lines))
            numbers, texts = zip(*self.lines[start : start + _BLOCK_LINES], strict=True)
            text = "".join(f"{t.rstrip()} {self.number} {k}\n" for k, t in enumerate(texts, start))
            yield TextBlock(text, np.array(numbers), SPACES)


def is_dump(path: Path) -> bool:
    """Whether it is a LAMMPS dump or an XYZ file. One that ends in .xyz may also be a plain table."""
    if kind_of(path) != DUMP:
        return False
    with opened_text(path) as file:
        return bool(re.fullmatch(r"ITEM: .*|\d+", file.readline(1000).strip()))


def dump_layout(path: Path) -> TableLayout:
    """A dump's columns, under the names that `roles_of` knows."""
    first = next(_frames(path, most_lines=TOP_LINES), None)
    if not (first and first.lines):
        raise ValueError("There are no birds in its first frame.")
    rows = [cells for _, cells in next(first.blocks(no_progress)).lines()]
    titles = [*first.titles, "frame", "index"]
    names = {}
    for axis in "xyz":
        names[next((axis + end for end in ("", "u", "s", "su") if axis + end in titles), axis)] = axis
        if "mux" in titles:  # In active matter the dipole is the heading, and the velocity only thermal.
            names |= {f"mu{axis}": f"v{axis}", f"v{axis}": "velocity"}
    if "id" not in titles and titles[0] == "species":  # LAMMPS may shuffle its lines, but XYZ does not.
        names["index"] = "id"
    return TableLayout(path, titles, rows, aliases=names)


def frames_around(
    path: Path, wanted: float | None, note: Note, progress: Progress
) -> tuple[DumpFrame, DumpFrame | None, tuple[float, float]]:
    """The wanted frame or the last; the one before it, or else after it; and the first and last number."""
    chosen = other = before = None
    numbers = []
    for frame in _frames(path, note, progress):
        numbers.append(frame.number)
        if wanted in (None, frame.number):
            chosen, other = frame, before
        elif chosen and not other:
            other = frame
        if not before or before.number != frame.number:
            before = frame
    if chosen is None:
        raise ValueError(f"There is no frame {wanted:.12g}. The frames are {numbers[0]} to {numbers[-1]}.")
    alike = other and other.titles == chosen.titles and other.number != chosen.number
    return chosen, other if alike else None, (numbers[0], numbers[-1])


def in_its_box(found: FileBirds, roles: Roles, frame: DumpFrame) -> FileBirds:
    """The birds with the box's corner at the origin. A z that is the same throughout is dropped."""
    if not frame.bounds:
        return found
    axes = 3 if np.ptp(found.positions[:, 2:], axis=0).any() else 2
    low, high = np.array(frame.bounds[:axes]).T
    scaled = np.array([bool(re.fullmatch("[xyz]su?", roles.title(role))) for role in roles.place[:axes]])
    scale = np.where(scaled, high - low, 1)
    return replace(
        found,
        positions=found.positions[:, :axes] * scale - np.where(scaled, 0, low),
        moves=None if found.moves is None else found.moves[:, :axes] * scale,
        sides=tuple((high - low).tolist()),
    )


def _frames(
    path: Path, note: Note | None = None, progress: Progress = no_progress, most_lines: int | None = None
) -> Iterator[DumpFrame]:
    """The frames, without a last one that a stopped or running simulation left unfinished."""
    with opened_text(path) as file:
        lines, size = enumerate(file, 1), path.stat().st_size
        for index in count():
            if (start := next((line for line in lines if line[1].strip()), None)) is None:
                return
            place, text = f"The frame that begins in line {start[0]:,}", start[1]
            try:
                length, frame = _lammps_head(text, lines) if "ITEM" in text else _xyz_head(text, lines, index)
            except (ValueError, LookupError, StopIteration):
                raise ValueError(f"{place} is damaged.") from None
            if frame.tilted:
                raise ValueError("Its box is tilted, and a flock's box has right angles.")
            length = min(length, most_lines or length)
            while missing := length - len(frame.lines):
                progress(min(file.buffer.tell(), size), size)
                if more := list(islice(lines, min(missing, _BLOCK_LINES))):
                    frame.lines.extend(more)
                elif index and note:
                    note(f"{place} is cut short. It is left out.")
                    return
                else:
                    raise ValueError(f"{place} is cut short.")
            yield frame


def _lammps_head(item: str, lines: _Lines) -> tuple[int, DumpFrame]:
    items: dict[str, list[list[str]]] = {}
    while not item.startswith("ITEM: ATOMS"):
        name = item.split()[1]
        items[name] = [next(lines)[1].split() for _ in range(3 if name == "BOX" else 1)]
        item = next(lines)[1]
    tilted = any(float(tilt) for line in items["BOX"] for tilt in line[2:])
    bounds = [(float(line[0]), float(line[1])) for line in items["BOX"]]
    frame = DumpFrame(int(items["TIMESTEP"][0][0]), item.split()[2:], bounds, tilted, [])
    return _count(items["NUMBER"][0][0]), frame


def _xyz_head(length: str, lines: _Lines, index: int) -> tuple[int, DumpFrame]:
    """An XYZ frame's count and header. The comment of extended XYZ names the columns and the box."""
    pairs = re.findall(r'(\w+)=("[^"]*"|\S+)', next(lines)[1])
    keys = {key.lower(): value.strip('"') for key, value in pairs}
    titles, properties = [], keys.get("properties", "species:S:1:pos:R:3").split(":")
    for name, width in zip(properties[::3], map(int, properties[2::3]), strict=True):
        if name.lower() in _XYZ_VECTORS:
            titles += [_XYZ_VECTORS[name.lower()] + axis for axis in "xyz"[:width]]
        else:
            titles += [name] if width == 1 else [f"{name}{k + 1}" for k in range(min(width, 100))]
    bounds, tilted = [], False
    if "lattice" in keys:
        edges = np.array(keys["lattice"].split(), float).reshape(3, 3)
        tilted = bool((edges != np.diag(edges.diagonal())).any())
        low = np.array(keys.get("origin", "0 0 0").split(), float)
        bounds = list(zip(low, low + edges.diagonal(), strict=True))
    first = list(islice(lines, min(_count(length), 1)))
    titles += [""] * (len(first[0][1].split()) - len(titles) if first else 0)
    return _count(length), DumpFrame(index, titles, bounds, tilted, first)


def _count(text: str) -> int:
    if not text.strip().isdecimal():
        raise ValueError(text)
    return int(text)
