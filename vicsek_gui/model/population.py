"""Place the birds at the start, and add, remove or shift them when the parameters change."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vicsek_gui.compiler.elementary import TAU, cos_sin
from vicsek_gui.compiler.vectors import Vector, unit
from vicsek_gui.model.flock import ONE, Flock, Predators, encode_heading
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.placement import BIRDS, PREDATORS, Streams, carried_over, first_birds, newcomers
from vicsek_gui.model.rules.obstacles import moved_to_rims, relocated
from vicsek_gui.model.space import in_box, reflected, to_ticks
from vicsek_gui.model.state import State

_MOVES_BIRDS = {"n", "predators", "boundary", "obstacles", "dimensions"}


def first_state(
    p: Parameters,
    seed: int,
    positions: ArrayLike | None,
    headings: ArrayLike | None,
    directions: ArrayLike | None,
) -> State:
    """Arrays that are given replace the random start."""
    ids = np.arange(p.n, dtype=np.uint32)
    ticks, aims = first_birds(ids, p, seed)
    if positions is not None:
        given = _ticks_from(_array("positions", positions, (p.n, p.dimensions)).T, p)
        ticks = relocated(ids, moved_to_rims(given, p), p, seed)
    if directions is not None:
        if headings is not None:
            raise ValueError("Give headings or directions, not both.")
        aims = _unit_vectors(_array("directions", directions, (p.n, p.dimensions)).T)
    elif headings is not None:
        aims = Vector([*cos_sin(_array("headings", headings, (p.n,)) / TAU), np.zeros(p.n)][: p.dimensions])
    predators = newcomers(np.arange(p.predators, dtype=np.uint32), p, seed, 0, PREDATORS)
    flock = Flock.of(np.array(ticks), encode_heading(np.array(aims)))
    return State(p, seed, 0, flock, np.ones(p.n, np.int32), Predators(*map(np.array, predators))).under(p)


def adapted(state: State, p: Parameters) -> State:
    """The same flock under new parameters. Positions are fractions of the box, so they scale with it."""
    changed = p.differences(state.parameters).keys()
    if not (changed & _MOVES_BIRDS or (p.obstacles and changed & {"box", "box_height"})):
        return state.under(p)
    old = state.in_id_order()
    ticks, headings = _resized(old.flock.ticks(), old.flock.headings / ONE, p.n, old, p, BIRDS)
    hunters, aims = _resized(*old.predators, p.predators, old, p, PREDATORS)
    neighbours = np.ones(p.n, np.int32)
    neighbours[: len(old.neighbours)] = old.neighbours[: p.n]
    flock, predators = (
        Flock.of(ticks, encode_heading(headings)),
        Predators(np.array(in_box(Vector(hunters), p)), aims),
    )
    return replace(old, flock=flock, neighbours=neighbours, predators=predators).under(p)


def _resized(
    ticks: NDArray[np.int64],
    headings: NDArray[np.float64],
    count: int,
    old: State,
    p: Parameters,
    streams: Streams,
) -> tuple[NDArray[Any], ...]:
    """Ticks and headings of shape (dimensions, count): those who stay, then newcomers."""
    ids, kept = np.arange(count, dtype=np.uint32), min(count, ticks.shape[1])
    staying: Any = [Vector([*each[:, :kept], np.zeros(kept, each.dtype)][:3]) for each in (ticks, headings)]
    was = old.parameters.dimensions == 3, old.parameters.boundary == p.boundary
    staying = carried_over(ids[:kept], staying, was, p, old.seed, old.step, streams)
    return tuple(
        map(np.hstack, zip(staying, newcomers(ids[kept:], p, old.seed, old.step, streams), strict=True))
    )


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


def _ticks_from(points: NDArray[np.float64], p: Parameters) -> Vector:
    sides = np.array(p.sides)[:, None]
    if p.boundary == "walls":
        if ((points < 0) | (points > sides)).any():
            size = " × ".join(f"{side:g}" for side in p.sides)
            raise ValueError(f"positions must lie within the walls of the {size} box.")
        return reflected(to_ticks(points, p))[0]
    return in_box(to_ticks(points % sides if p.boundary == "periodic" else points, p), p)


def _unit_vectors(directions: NDArray[np.float64]) -> Vector:
    """Any length will do but zero. A direction that a flock gave is taken to the bit."""
    largest = abs(directions).max(axis=0)
    if not largest.all():
        raise ValueError(f"directions must not be zero, as row {largest.argmin()} is.")
    exact = abs(np.hypot.reduce(directions) - 1) < 1e-6
    return Vector(np.where(exact, directions, unit(Vector(directions / largest))))
