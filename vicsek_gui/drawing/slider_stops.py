"""The round values at which a slider stops, in the window and in a web page."""

import math

import numpy as np

from vicsek_gui.model.validation.spec import Spec

_DECADE = (*range(10, 21), 22, 24, 25, 26, 28, 30, 32, 35, 38, 40, 45, 50, 55, 60, 65, 70, 75, 80, 90)


def stops_of(spec: Spec, unit: float = 1) -> list[float]:
    """The values at which a parameter's slider stops. They are round when divided by `unit`."""
    low, high = (end / unit for end in spec.slider)
    if spec.scale == "log":
        values = [float(f"{digits}e{power}") for power in range(-3, 7) for digits in _DECADE]
    elif spec.scale == "fine":
        decimals = 3 - math.ceil(math.log10(high / 2))
        values = [round(float(f"{value:.2g}"), decimals) for value in high * np.linspace(0, 1, 300) ** 2]
    elif spec.scale == "near_one":
        values = [round(1 - digits * 10.0**power, 4) for power in (-4, -3, -2) for digits in _DECADE]
    else:
        step = 10 ** math.floor(math.log10(high / 50))
        values = [round(index * step, 9) for index in range(int(high / step) + 1)]
    if spec.kind == "integer":
        values = [round(value) for value in values]
    return sorted({*spec.slider, *(value * unit for value in values if low < value < high)})
