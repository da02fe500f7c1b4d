"""The wind and the whirl: fields that both the rules and the drawing need."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.elementary import cos_sin, cos_sin_of
from vicsek_gui.model.flock import TICKS
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.randomness import GUSTS, random_words

# Whole waves across the box, so that the wind is smooth over a periodic edge.
_WAVES = ((1, 0), (0, 1), (1, 1), (1, -2), (2, 1), (2, -2))
_FASTEST = 1e10


def stir_radius(p: Parameters) -> float:
    return 0.15 * min(p.box, p.height)


def wind_at(p: Parameters, seed: int, step: int, x: NDArray[Any], y: NDArray[Any]) -> tuple[Any, Any]:
    """wind·(cos a, sin a) + gusts·Σ ê_k·sin 2π(k·r + t/T_k + φ_k) / √3, over six waves.

    Each ê_k is at right angles to its k, so gusts swirl the birds without piling them up. Periods T lie
    between 300 and 600 steps. The sum's root mean square is 1.
    """
    cos, sin = cos_sin_of(p.wind_angle)
    wind_x, wind_y = (np.full(np.shape(x), min(p.wind, _FASTEST) * part) for part in (cos, sin))
    if p.gusts:
        phases, rates = (
            np.array(random_words(seed, GUSTS, 0, np.arange(len(_WAVES), dtype=np.uint32))) / TICKS
        )
        for (across, up), phase, rate in zip(_WAVES, phases, rates, strict=True):
            kx, ky = across / p.box, up / p.height
            wave = cos_sin(x * kx + y * ky + (phase + step * (1 + rate) / 600))[1]
            strength = min(p.gusts, _FASTEST) / np.sqrt(3 * (kx * kx + ky * ky))
            wind_x, wind_y = wind_x - wave * (ky * strength), wind_y + wave * (kx * strength)
    return wind_x, wind_y
