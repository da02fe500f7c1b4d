"""Wind and gusts: wind·(cos a, sin a) + gusts·Σ ê_k·sin 2π(k·r + t/T_k + φ_k) / √3, over six waves.

Each ê_k is at right angles to its k, so gusts swirl the birds without piling them up. Periods T lie between
300 and 600 steps. The sum's root mean square is 1. In space they blow level.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.compute.control import folded
from vicsek_gui.model.compute.elementary import TAU, cos_sin
from vicsek_gui.model.compute.randomness import GUSTS, random_words
from vicsek_gui.model.compute.vectors import Values, Vector, clip, dot, level, minimum, plus_level
from vicsek_gui.model.flock import TICKS
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import Birds
from vicsek_gui.model.rules.switches import only_if
from vicsek_gui.model.space import position_of, tick_size

# Whole waves across the box, so that the wind is smooth over a periodic edge.
_WAVES = ((1, 0), (0, 1), (1, 1), (1, -2), (2, 1), (2, -2))
_FASTEST = 1e10


@only_if("wind", "gusts")
def drift(move: Vector, birds: Birds, p: Parameters) -> Vector:
    """move + wind(r, t). It carries a bird without turning it."""
    wind = _wind(level(position_of(birds.places, p)), p, birds.world.waves)
    return plus_level(move, clip(wind / level(tick_size(p)), -1e6 * TICKS, 1e6 * TICKS))


def wind_at(p: Parameters, seed: int, step: int, x: Values, y: Values) -> NDArray[np.float64]:
    return np.array(_wind(Vector([x, y]), p, waves_at(p, seed, step)))


def _wind(position: Vector, p: Parameters, waves: Any) -> Vector:
    def add(wind: Vector, wave: Any) -> Vector:
        return wind + cos_sin(dot(position, level(wave)) + wave[2])[1] * Vector([wave[3], wave[4]])

    steady = position * 0 + minimum(p.wind, _FASTEST) * cos_sin(p.wind_angle / TAU)
    return Vector(folded(add, waves, steady))


def waves_at(p: Parameters, seed: int, step: int) -> NDArray[np.float64]:
    """A row for each wave: k, its phase now, and its strongest wind."""
    rows = []
    for (across, up), (phase, rate) in zip(_WAVES, _phases_and_rates(seed), strict=True) if p.gusts else ():
        kx, ky = across / p.box, up / p.height
        strength = min(p.gusts, _FASTEST) / math.sqrt(3 * (kx * kx + ky * ky))
        rows.append((kx, ky, phase + step * (1 + rate) / 600, -ky * strength, kx * strength))
    return np.array(rows).reshape(-1, 5)


@lru_cache(8)
def _phases_and_rates(seed: int) -> Any:
    return (
        np.array(random_words(seed, GUSTS, 0, np.arange(len(_WAVES), dtype=np.uint32))) / TICKS
    ).T.tolist()
