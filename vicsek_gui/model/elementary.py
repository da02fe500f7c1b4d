"""Sine, logarithm and arctangent from plain arithmetic. A system's own differ in the last bit."""

from math import factorial, log, pi

import numpy as np

from vicsek_gui.model.compiled import inlined
from vicsek_gui.model.lanes import Values, bits_of, f32, from_bits, rint, sqrt, where

TAU = 2 * pi
_S1, _S2, _S3, _S4, _S5, _S6 = ((-1) ** k / factorial(2 * k + 1) for k in range(1, 7))
_LN2 = float(np.float32(log(2)))
_ROOT_HALF_BITS = 0x3F3504F3


@inlined
def _small_sine(turns: Values) -> Values:
    """Taylor's series, good to 1e-9 within a quarter turn of zero."""
    x = turns * TAU
    q = x * x
    return x + x * q * (_S1 + q * (_S2 + q * (_S3 + q * (_S4 + q * (_S5 + q * _S6)))))


@inlined
def cos_sin(turns: Values) -> tuple[Values, Values]:
    """The cosine and sine of an angle given in whole turns."""
    t = turns - rint(turns)
    mirrored = where(t > 0.25, 0.5 - t, where(t < -0.25, -0.5 - t, t))
    return _small_sine(0.25 - abs(t)), _small_sine(mirrored)


def cos_sin_of(radians: float) -> tuple[float, float]:
    cos, sin = cos_sin(np.float64(radians / TAU))
    return float(cos), float(sin)


@inlined
def ln(x: Values) -> Values:
    """The logarithm of positive float32 values: x = m·2^e with m near 1, and ln m = 2 artanh((m−1)/(m+1))."""
    exponent = (bits_of(x) - _ROOT_HALF_BITS) >> 23
    m = from_bits(bits_of(x) - (exponent << 23))
    z = (m - 1.0) / (m + 1.0)
    q = z * z
    return f32(exponent) * _LN2 + z * (2.0 + q * (2 / 3 + q * (2 / 5 + q * (2 / 7 + q * (2 / 9)))))


def turns_of(x: Values, y: Values) -> Values:
    """The direction of float64 vectors, in turns from 0 up to 1."""
    t = abs(y) / (abs(x) + sqrt(x * x + y * y))
    for _ in range(3):  # Each pass halves the angle whose tangent is t.
        t = t / (1 + sqrt(1 + t * t))
    q = t * t
    acute = 16 / TAU * t * (1 - q * (1 / 3 - q * (1 / 5 - q * (1 / 7 - q / 9))))
    upper = where(x < 0, 0.5 - acute, acute)
    return where(y < 0, 1 - upper, upper)


@inlined
def unit(x: Values, y: Values, fallback_x: Values, fallback_y: Values) -> tuple[Values, Values]:
    """(x, y) scaled to length 1, or the fallback where it is zero."""
    length = sqrt(x * x + y * y)
    some = length > 0.0
    divisor = where(some, length, 1.0)
    return where(some, x / divisor, fallback_x), where(some, y / divisor, fallback_y)
