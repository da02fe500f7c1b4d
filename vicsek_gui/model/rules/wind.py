"""Wind and gusts: wind·(cos a, sin a) + gusts·Σ ê_k·sin 2π(k·r + t/T_k + φ_k) / √3, over six waves.

Each ê_k is at right angles to its k, so gusts swirl the birds without piling them up. Periods T lie between
300 and 600 steps. The sum's root mean square is 1. In space they blow level.
"""

from typing import Any

import numpy as np

from vicsek_gui.compiler.buffers import get_item
from vicsek_gui.compiler.control import cond, fori_loop
from vicsek_gui.compiler.elementary import TAU, cos_sin
from vicsek_gui.compiler.vectors import Vector, add_xy, clip, dot, f64, left_of, minimum, sqrt, where, xy
from vicsek_gui.model.flock import TICKS
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.randomness import GUSTS, random_words
from vicsek_gui.model.rules.birds import Birds
from vicsek_gui.model.rules.switches import only_if
from vicsek_gui.model.space import position_of, tick_size

# Whole waves across the box, so that the wind is smooth over a periodic edge.
_WAVES = Vector([np.array([1.0, 0, 1, 1, 2, 2]), np.array([0.0, 1, 1, -2, 1, -2])])
_FASTEST = 1e10


@only_if("wind", "gusts")
def drift(move: Vector, birds: Birds, p: Parameters) -> Vector:
    """move + wind(r, t). It carries a bird without turning it."""
    wind = wind_at(xy(position_of(birds.ticks, p)), p, birds.world.seed, birds.world.step)
    return add_xy(move, clip(wind / xy(tick_size(p)), -1e6 * TICKS, 1e6 * TICKS))


def wind_at(position: Vector, p: Parameters, seed: int, step: int) -> Vector:
    """The wind at points of the plane, as a distance per step."""
    steady = position * 0 + minimum(p.wind, _FASTEST) * cos_sin(p.wind_angle / TAU)

    def with_gusts() -> Vector:
        waves = _waves(p, seed, step)

        def add(wind: Vector, index: Any) -> Vector:
            k, phase, amplitude = get_item(waves, index)
            return wind + cos_sin(dot(position, k) + phase)[1] * amplitude

        return fori_loop(where(p.gusts > 0, len(_WAVES[0]), 0), add, steady)  # Traced, it is not unrolled.

    return cond(p.gusts > 0, with_gusts, lambda: steady)


def _waves(p: Parameters, seed: int, step: int) -> tuple[Vector, Any, Vector]:
    """For each wave: k, its phase now, and its strongest wind."""
    ids = np.arange(len(_WAVES[0]), dtype=np.uint32)
    phase, rate = f64(Vector(random_words(seed, GUSTS, 0, ids))) / TICKS
    k = _WAVES / xy(p.sides)
    return k, phase + step * (1 + rate) / 600, left_of(k) * (minimum(p.gusts, _FASTEST) / sqrt(3 * dot(k, k)))
