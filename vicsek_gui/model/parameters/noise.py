"""The noise as η and as an angle."""

import math
from math import pi
from typing import Any

from vicsek_gui.model.parameters.table import SPECS
from vicsek_gui.model.validation.notation import quantity_in, radians_in
from vicsek_gui.model.validation.spec import ROUNDED_ANGLE

_RADIANS_PER_NOISE = {"angular": 2 * pi, "gaussian": pi / math.sqrt(3)}


def noise_from(value: Any, noise_type: str, dimensions: int) -> float:
    spec = SPECS["noise"]
    radians = radians_in(spec.tidied("noise", value))
    if radians is None:
        return float(spec.check("noise", value))
    if (most := radians_of(spec.limits[1], noise_type, dimensions)) is None:
        raise ValueError(f"noise = {value!r}: {noise_type} noise is not an angle. Give η as a plain number.")
    if not 0 <= radians <= most + ROUNDED_ANGLE:
        raise ValueError(f"noise must be {spec.allowed} (0 to {most:.4g} rad), not {value!r}.")
    return min(_eta(radians, noise_type, dimensions), float(spec.limits[1]))


def radians_of(eta: float, noise_type: str, dimensions: int) -> float | None:
    """None for a noise that is no angle."""
    if noise_type not in _RADIANS_PER_NOISE:
        return None
    if dimensions == 2:
        return eta * _RADIANS_PER_NOISE[noise_type]
    return math.sqrt(eta) if noise_type == "gaussian" else 4 * math.asin(math.sqrt(min(eta, 1)))


def _eta(radians: float, noise_type: str, dimensions: int) -> float:
    if dimensions == 2:
        return radians / _RADIANS_PER_NOISE[noise_type]
    # Rounded, since the last digit of a sine differs from one system to another.
    return radians * radians if noise_type == "gaussian" else float(f"{math.sin(radians / 4) ** 2:.12g}")


def noise_note(written: Any, noise_type: str, dimensions: int = 2) -> str:
    """What to tell somebody whose valid noise looks like radians without the unit; else nothing."""
    quantity = quantity_in(written) if isinstance(written, str) else None
    if noise_type not in _RADIANS_PER_NOISE or (quantity and quantity.unit):
        return ""
    noise = float(quantity.number if quantity else written)
    if noise <= 1 and not (quantity and quantity.has_pi):
        return ""
    effect = "leaves no order" if noise > 1 else "is not in radians"
    return (
        f"noise = {noise:.4g} is η, which runs from 0 to 1, and {effect}. "
        f'For radians write "{noise:.4g} rad", which is η = {_eta(noise, noise_type, dimensions):.3g}.'
    )
