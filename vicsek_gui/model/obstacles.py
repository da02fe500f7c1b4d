"""Keep birds and predators out of the discs."""

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.parameters import Disc, Parameters
from vicsek_gui.model.randomness import RELOCATION, random_words
from vicsek_gui.model.space import Places, Vectors, away_from, confined, dot, length, tick_size, unit


def _rim(disc: Disc, p: Parameters) -> float:
    """The radius and a hair, so that rounding never shows a bird inside."""
    return disc[2] + 1e-6 * max(p.box, p.height)


def inside_any(places: Places, p: Parameters) -> NDArray[np.bool_]:
    inside = np.zeros(places.shape[1], bool)
    for disc in p.obstacles:
        inside |= length(away_from(disc, places, p)) < _rim(disc, p)
    return inside


def slide_along(move: Vectors, places: Places, p: Parameters) -> Vectors:
    """A move (in ticks) that would touch a disc loses its part toward the centre: m − (m·r̂)·r̂."""
    move = move * tick_size(p)
    for disc in p.obstacles:
        away = away_from(disc, places, p)
        closest = np.clip(-dot(away, move) / np.maximum(dot(move, move), 1e-100), 0, 1)
        hit = np.flatnonzero((closest > 0) & (length(away + closest * move) < _rim(disc, p)))
        outward = unit(away[:, hit])
        move[:, hit] -= dot(move[:, hit], outward) * outward
    return move / tick_size(p)


def evicted(places: Places, p: Parameters, seed: int, to_rim: bool) -> Places:
    """Whoever is inside a disc goes straight to its rim if asked and free, else to a random free place."""
    places = places.copy()
    for disc in p.obstacles if to_rim else ():
        away = away_from(disc, places, p)
        caught = np.flatnonzero(length(away) < _rim(disc, p))
        push = unit(away[:, caught]) * _rim(disc, p) * 1.001 - away[:, caught]
        places[:, caught] = confined(places[:, caught] + np.rint(push / tick_size(p)).astype(np.int64), p)[0]
    caught, attempt = np.flatnonzero(inside_any(places, p)), 0
    while len(caught):  # This ends soon: Parameters leaves a fifth of the box free.
        places[:, caught] = random_words(seed, RELOCATION, attempt, caught.astype(np.uint32))
        caught, attempt = caught[inside_any(places[:, caught], p)], attempt + 1
    return places
