"""Place the birds at the start, and add, remove or shift them when the parameters change."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vicsek_gui.compiler.elementary import TAU, cos_sin
from vicsek_gui.compiler.vectors import Vector, unit, xy
from vicsek_gui.model import randomness
from vicsek_gui.model.flock import ONE, TICKS, Flock, Predators, encode_heading
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.randomness import random_words
from vicsek_gui.model.rules.obstacles import evicted
from vicsek_gui.model.space import in_box, reflected, to_ticks
from vicsek_gui.model.state import State

_MOVES_BIRDS = {"n", "predators", "boundary", "obstacles", "dimensions"}
_BIRDS = randomness.POSITION, randomness.DEPTH, randomness.HEADING
_PREDATORS = randomness.PREDATOR_POSITION, randomness.PREDATOR_DEPTH, randomness.PREDATOR_HEADING


def first_state(
    p: Parameters,
    seed: int,
    positions: ArrayLike | None,
    headings: ArrayLike | None,
    directions: ArrayLike | None,
) -> State:
    none = Predators.empty(0, p.dimensions)
    state = _populated(State(p, seed, 0, Flock.empty(0, p.dimensions), np.empty(0, np.int32), none), p)
    flock = state.flock
    if positions is not None:
        ticks = _places_from(_array("positions", positions, (p.n, p.dimensions)).T, p)
        flock = Flock.of(evicted(ticks, p, seed, to_rim=True), flock.headings)
    if directions is not None:
        if headings is not None:
            raise ValueError("Give headings or directions, not both.")
        flock = flock._replace(
            headings=_headings_from(_array("directions", directions, (p.n, p.dimensions)).T)
        )
    elif headings is not None or p.start == "aligned":
        angles = np.zeros(p.n) if headings is None else _array("headings", headings, (p.n,))
        flock = flock._replace(headings=encode_heading(_with_height(np.array(cos_sin(angles / TAU)), p, 0)))
    return replace(state, flock=Flock._make(map(np.ascontiguousarray, flock)))


def adapted(state: State, p: Parameters) -> State:
    """The same flock under new parameters. Places are fractions of the box, so they scale with it."""
    changed = p.differences(state.parameters).keys()
    if changed & _MOVES_BIRDS or (p.obstacles and changed & {"box", "box_height"}):
        return _populated(state.in_id_order(), p)
    return replace(state, parameters=p)


def _populated(old: State, p: Parameters) -> State:
    ticks, headings = _resized(old.flock.ticks(), old.flock.headings / ONE, p.n, old, p, _BIRDS)
    predators, aims = _resized(*old.predators, p.predators, old, p, _PREDATORS)
    neighbours = np.ones(p.n, np.int32)
    neighbours[: len(old.neighbours)] = old.neighbours[: p.n]
    hunters = Predators(np.array(in_box(Vector(predators), p)), np.ascontiguousarray(aims))
    flock = Flock.of(ticks, encode_heading(headings))
    return replace(old, parameters=p, flock=flock, neighbours=neighbours, predators=hunters)


def _resized(
    ticks: NDArray[np.int64],
    headings: NDArray[np.float64],
    count: int,
    old: State,
    p: Parameters,
    purposes: tuple[int, ...],
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Those who stay, then newcomers at random."""

    def words(purpose: int, first: int, end: int) -> Any:
        return random_words(old.seed, purpose, old.step, np.arange(first, end, dtype=np.uint32))

    (for_place, for_depth, for_heading), kept = purposes, min(count, ticks.shape[1])
    ticks, headings = ticks[:, :kept], headings[:, :kept]
    if p.boundary != old.parameters.boundary:
        ticks = ticks & (TICKS - 1)
    if p.dimensions > len(ticks):
        ticks, headings = _with_height(ticks, p, words(for_depth, 0, kept)[0]), _with_height(headings, p, 0)
    elif p.dimensions < len(ticks):
        ticks, headings = ticks[:2], np.array(unit(xy(headings), Vector([1.0, 0.0])))

    new_places, (around, up) = (
        np.array(words(for_place, kept, count), np.int64),
        words(for_heading, kept, count),
    )
    new_headings = np.array(cos_sin(around / TICKS))
    if p.dimensions == 3:
        z = (up + 0.5) * (2 / TICKS) - 1
        new_places = _with_height(new_places, p, words(for_depth, kept, count)[0])
        new_headings = _with_height(new_headings * np.sqrt(1 - z * z), p, z)
    everyone = np.hstack([evicted(ticks, p, old.seed, to_rim=True), new_places])
    return evicted(everyone, p, old.seed, to_rim=False), np.hstack([headings, new_headings])


def _with_height(flat: NDArray[Any], p: Parameters, z: Any) -> NDArray[Any]:
    return flat if p.dimensions == 2 else np.vstack([flat, np.full(flat.shape[1], z, flat.dtype)])


def _array(name: str, values: ArrayLike, shape: tuple[int, ...]) -> NDArray[Any]:
    try:
        array = np.array(values, np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be an array of numbers with shape {shape}.") from None
    if array.shape != shape:
        raise ValueError(f"{name} must have shape {shape}, since n is {shape[0]}, not {array.shape}.")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, with no NaN.")
    return array


def _places_from(points: NDArray[np.float64], p: Parameters) -> NDArray[np.int64]:
    sides = np.array(p.sides)[:, None]
    if p.boundary == "walls":
        if ((points < 0) | (points > sides)).any():
            size = " × ".join(f"{side:g}" for side in p.sides)
            raise ValueError(f"positions must lie within the walls of the {size} box.")
        return np.array(reflected(to_ticks(points, p))[0])
    return np.array(in_box(to_ticks(points % sides if p.boundary == "periodic" else points, p), p))


def _headings_from(directions: NDArray[np.float64]) -> NDArray[np.int32]:
    """Any length will do but zero. A direction that a flock gave is taken to the bit."""
    largest = abs(directions).max(axis=0)
    if not largest.all():
        raise ValueError(f"directions must not be zero, as row {largest.argmin()} is.")
    exact = abs(np.hypot.reduce(directions) - 1) < 1e-6
    return np.ascontiguousarray(
        encode_heading(np.where(exact, directions, unit(Vector(directions / largest))))
    )
