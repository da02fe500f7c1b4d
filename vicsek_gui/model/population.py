"""Place the birds at the start, and add, remove or shift them when the parameters change."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vicsek_gui.model import randomness
from vicsek_gui.model.elementary import TAU, cos_sin
from vicsek_gui.model.flock import TICKS, Flock, packed
from vicsek_gui.model.obstacles import evicted
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.space import Places, confined, place_of
from vicsek_gui.model.state import State

_MOVES_BIRDS = {"n", "predators", "boundary", "obstacles"}


def first_state(p: Parameters, seed: int, positions: ArrayLike | None, headings: ArrayLike | None) -> State:
    nobody = State(p, seed, 0, Flock.empty(0), np.empty(0, np.int32), None, *np.empty((2, 2, 0), np.int64))
    state = _populated(nobody, p)
    if positions is not None:
        places = _places_from(_array("positions", positions, (p.n, 2)).T, p)
        state = state.moved_to(evicted(places, p, seed, to_rim=True))
    if headings is not None or p.start == "aligned":
        angles = np.zeros(p.n) if headings is None else _array("headings", headings, (p.n,))
        hx, hy = map(packed, cos_sin(angles / TAU))
        state.flock = state.flock._replace(hx=hx, hy=hy)
    return state


def adapted(state: State, p: Parameters) -> State:
    """The same flock under new parameters. Positions are fractions of the box, so they scale with it."""
    changed = p.differences(state.parameters).keys()
    if changed & _MOVES_BIRDS or (p.obstacles and changed & {"box", "box_height"}):
        return _populated(state.in_id_order(), p)
    return replace(state, parameters=p)


def _populated(old: State, p: Parameters) -> State:
    headings = np.array([old.flock.hx, old.flock.hy])
    purposes = randomness.POSITION, randomness.HEADING
    places, new_headings = _resized(old.places(), p.n, old, p, *purposes)
    hx, hy = np.hstack([headings[:, : p.n], packed(new_headings)])
    purposes = randomness.PREDATOR_POSITION, randomness.PREDATOR_HEADING
    predators, new_headings = _resized(old.predators, p.predators, old, p, *purposes)
    neighbours = np.ones(p.n, np.int32)
    neighbours[: len(old.neighbours)] = old.neighbours[: p.n]
    return replace(
        old,
        parameters=p,
        flock=old.flock._replace(hx=hx, hy=hy, ids=np.arange(p.n, dtype=np.uint32)),
        neighbours=neighbours,
        predators=predators,
        predator_headings=np.hstack([old.predator_headings[:, : p.predators], new_headings]),
    ).moved_to(places)


def _resized(
    places: Places, count: int, state: State, p: Parameters, for_places: int, for_headings: int
) -> tuple[Places, NDArray[np.float64]]:
    """The places of those who stay and of newcomers at random, and the newcomers' headings."""
    ids = np.arange(places.shape[1], count, dtype=np.uint32)
    kept = places[:, :count] if p.boundary == "open" else places[:, :count] & (TICKS - 1)
    new = np.array(randomness.random_words(state.seed, for_places, state.step, ids), np.int64)
    turns = randomness.random_words(state.seed, for_headings, state.step, ids)[0] / TICKS
    everyone = np.hstack([evicted(kept, p, state.seed, to_rim=True), new])
    return evicted(everyone, p, state.seed, to_rim=False), np.array(cos_sin(turns))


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


def _places_from(points: NDArray[np.float64], p: Parameters) -> Places:
    sides = np.array([[p.box], [p.height]])
    if p.boundary == "walls" and ((points < 0) | (points > sides)).any():
        raise ValueError(f"positions must lie within the walls of the {p.box:g} × {p.height:g} box.")
    return confined(place_of(points % sides if p.boundary == "periodic" else points, p), p)[0]
