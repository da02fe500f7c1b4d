"""The birds of one frame among the rows of a table, and the way that they head."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.scenarios.birds.columns import Roles
from vicsek_gui.scenarios.birds.file_birds import FileBirds, Vectors, listed
from vicsek_gui.scenarios.birds.rows import BirdRows, Indices, Numbers
from vicsek_gui.scenarios.files.documents import Note

_METRES_PER_DEGREE = 6_371_000 * np.pi / 180


class Tracks:
    def __init__(self, rows: BirdRows, roles: Roles, note: Note) -> None:
        self._rows, self._roles, self._note = rows, roles, note
        self._frames, self._ids = np.zeros(1), rows.values.get("id")
        count, birds = len(rows.lines), roles.birds_per_row
        if "frame" in roles:
            self._frames = rows.numbers("frame")
            self._raise_if_missing("frame", np.flatnonzero(np.isnan(self._frames)))
        elif birds > 1:
            self._frames = np.repeat(np.arange(count // birds, dtype=float), birds)
        self._span = float(self._frames.min()), float(self._frames.max())
        self._has_frames = self._span[0] < self._span[1]
        if self._ids is None and (birds > 1 or (self._has_frames and _is_rising(self._frames))):
            self._ids = np.tile(np.arange(birds, dtype=float), count // birds)
        elif roles.id_is_a_guess and not self._has_frames:
            self._ids = None

    def found(self, frame: float | None) -> FileBirds:
        """The birds of a frame, by default the last."""
        rows, place = self._in_order_of_ids(self._rows_of(frame)), self._roles.place
        positions = self._rows.vectors(place, rows)
        lost = np.isnan(positions).any(axis=1)
        if lost.any() and not lost.all() and self._has_frames:  # Trackers lose a bird now and then.
            self._note(f"There is no place in {self._named(rows[lost])}, so that is left out.")
            rows, positions = rows[~lost], positions[~lost]
        for role, values in zip(place, positions.T, strict=True):
            self._raise_if_missing(role, rows[np.isnan(values)])
        found = FileBirds(positions, self._rows.lines[rows], warning=self._roles.warning)
        if self._has_frames:
            found = replace(found, frame=float(self._frames[rows[0]]), frames=self._span)
        found = self._with_headings(found, rows)
        return self._in_metres(found) if "lon" in self._roles else found

    def _with_headings(self, found: FileBirds, rows: Indices) -> FileBirds:
        velocity = [role for role in ("vx", "vy", "vz") if role in self._roles]
        may_climb, heights_differ = len(velocity) == 3, np.ptp(found.positions[:, 2:], axis=0).any()
        if "heading" in self._roles and not (may_climb and heights_differ):
            found = replace(found, headings=self._rows.angles(rows))
            if not may_climb:
                return found
        if velocity[:2] == ["vx", "vy"]:
            return replace(found, velocities=self._rows.vectors(velocity, rows))
        if self._ids is None or not self._has_frames:
            return found
        if self._roles.id_is_a_guess:
            self._note(f"{self._roles.title('id')} is taken for the id.")
        moves = self._moves(self._ids, rows, found.positions)
        if heights_differ and np.nansum(np.abs(moves[:, 2])) == 0 < np.nansum(np.abs(moves)):
            warning = f"No bird climbs, so {self._roles.title('z')} may be a body's height, and not a place."
            found = replace(found, warning=warning)
        return replace(found, moves=moves)

    def _rows_of(self, frame: float | None) -> Indices:
        if "frame" not in self._roles and self._roles.birds_per_row == 1:
            if frame is not None:
                raise ValueError("A frame cannot be chosen, since there is no column called frame.")
            return np.arange(len(self._rows.lines))
        first, last = self._span
        if not len(rows := np.flatnonzero(self._frames == (last if frame is None else frame))):
            title = self._roles.title("frame")
            raise ValueError(
                f"There is no {title} {frame:.12g}. That column goes from {first:.12g} to {last:.12g}."
            )
        return rows

    def _in_order_of_ids(self, rows: Indices) -> Indices:
        """The rows sorted by id: numbers first, then birds with no id, then names."""
        if self._ids is None:
            return rows
        ids, names = self._ids[rows], self._rows.id_texts
        if ids[0] >= 0 and _is_rising(ids):
            return rows
        ranks, named = np.where(np.isnan(ids), 1e15, ids), ids < 0
        ranks[named] = 2e15 + np.argsort(np.argsort(np.array(names, object)))[(-1 - ids[named]).astype(int)]
        order = np.argsort(ranks)
        if not _is_rising(ranks[order]):  # Equals keep the file's order, which takes far longer.
            order = np.argsort(ranks, kind="stable")
        rows, ids = rows[order], ids[order]
        if len(duplicates := np.flatnonzero(ids[1:] == ids[:-1])):
            first, second = self._rows.lines[rows[duplicates[0] : duplicates[0] + 2]]
            shared = int(ids[duplicates[0]])
            text = names[-1 - shared] if shared < 0 else str(shared)
            finding = f"rows {first} and {second} both have {self._roles.title('id')} = {text!r:.40}"
            if "frame" not in self._roles:
                raise ValueError(f"{finding}. Tracks need a column called frame.")
            self._note(f"In one frame, {finding}, as where a track splits. Each is a bird.")
        return rows

    def _moves(self, all_ids: Numbers, rows: Indices, positions: Vectors) -> Vectors:
        """Each bird's displacement since it was last seen; failing that, until it is next seen."""
        frames, ids, moves = self._frames, all_ids[rows], np.full_like(positions, np.nan)
        now = frames[rows[0]]
        for sign in (1, -1):
            side = frames < now if sign == 1 else frames > now
            closest = np.max if sign == 1 else np.min
            nearest = closest(frames, where=side, initial=-sign * np.inf)
            for among in (frames == nearest, side):  # Most birds are in the nearest, which is soon searched.
                if not len(waiting := np.flatnonzero(np.isnan(moves[:, 0]) & ~np.isnan(ids))):
                    return moves
                seen = self._closest_rows(all_ids, np.unique(ids[waiting]), among, now)
                first, end = (np.searchsorted(all_ids[seen], ids[waiting], s) for s in ("left", "right"))
                for k in np.flatnonzero(end - first > 1):  # Of a track's branches, the closest.
                    branches = self._rows.vectors(self._roles.place, seen[first[k] : end[k]])
                    first[k] += np.linalg.norm(branches - positions[waiting[k]], axis=1).argmin()
                birds, then = waiting[first < end], seen[first[first < end]]
                moves[birds] = (positions[birds] - self._rows.vectors(self._roles.place, then)) * sign
        return moves

    def _closest_rows(
        self, all_ids: Numbers, wanted: Numbers, among: NDArray[np.bool_], now: float
    ) -> Indices:
        """In order of id: the rows of the frame closest to `now` in which each wanted bird has a place."""
        for role in self._roles.place:
            among = among & ~np.isnan(self._rows.values[role])
        rows = np.flatnonzero(among)
        rows = rows[wanted.take(np.searchsorted(wanted, all_ids[rows]), mode="clip") == all_ids[rows]]
        rows = rows[np.lexsort((np.abs(self._frames[rows] - now), all_ids[rows]))]
        ids, frames = all_ids[rows], self._frames[rows]
        return rows[frames == frames[np.searchsorted(ids, ids)]]

    def _in_metres(self, found: FileBirds) -> FileBirds:
        """Project longitude and latitude onto a flat map round the flock's middle."""
        degrees = found.positions.copy()
        if (wrong := (np.abs(degrees[:, :2]) > (360, 90)).any(axis=1)).any():
            raise ValueError(f"There is no longitude and latitude in degrees in {found.named(wrong)}.")
        scale = np.ones(degrees.shape[1])
        scale[:2] = _METRES_PER_DEGREE * np.array([np.cos(np.radians(degrees[:, 1].mean())), 1])
        degrees[:, 0] = _shortest_turn(degrees[:, 0] - degrees[0, 0])
        degrees[:, :2] -= degrees[:, :2].mean(axis=0)
        self._note("Longitude and latitude are turned into metres, with x to the east and y to the north.")
        if found.moves is not None:  # As velocities, since none of them has crossed a box's edge.
            moves = np.column_stack([_shortest_turn(found.moves[:, 0]), found.moves[:, 1:]])
            found = replace(found, moves=None, velocities=moves * scale)
        return replace(found, positions=degrees * scale)

    def _raise_if_missing(self, role: str, rows: Indices) -> None:
        if len(rows):
            title = self._roles.title(role)
            raise ValueError(f"{title} is missing in {self._named(rows)}. Fill it in, or delete the row.")

    def _named(self, rows: Indices) -> str:
        return listed("row", np.unique(self._rows.lines[rows]))


def _is_rising(values: Numbers) -> bool:
    return bool((values[1:] > values[:-1]).all())


def _shortest_turn(degrees: Numbers) -> Numbers:
    return degrees - 360 * np.rint(degrees / 360)
