"""Sine, logarithm and arctangent from plain arithmetic. A system's own differ in the last bit."""

from math import factorial, log, pi

import numpy as np

from vicsek_gui.compiler.vectors import Values, Vector, cross, dot, f32, length, rint, sqrt, where

TAU = 2 * pi
_S1, _S2, _S3, _S4, _S5, _S6 = ((-1) ** k / factorial(2 * k + 1) for k in range(1, 7))
_LN2 = float(np.float32(log(2)))
_ROOT_HALF_BITS = 0x3F3504F3


def _small_sine(turns: Values) -> Values:
    """Taylor's series, good to 1e-9 within a quarter turn of zero."""
    x = turns * TAU
    q = x * x
    return x + x * q * (_S1 + q * (_S2 + q * (_S3 + q * (_S4 + q * (_S5 + q * _S6)))))


def cos_sin(turns: Values) -> Vector:
    """The cosine and sine of an angle given in whole turns."""
    t = turns - rint(turns)
    mirrored = where(t > 0.25, 0.5 - t, where(t < -0.25, -0.5 - t, t))
    return Vector([_small_sine(0.25 - abs(t)), _small_sine(mirrored)])


def ln(x: Values) -> Values:
    """The logarithm of positive float32 values: x = m·2^e with m near 1, and ln m = 2 artanh((m−1)/(m+1))."""
    exponent = (x.view(np.int32) - _ROOT_HALF_BITS) >> 23
    m = (x.view(np.int32) - (exponent << 23)).view(np.float32)
    z = (m - 1.0) / (m + 1.0)
    q = z * z
    return f32(exponent) * _LN2 + z * (2.0 + q * (2 / 3 + q * (2 / 5 + q * (2 / 7 + q * (2 / 9)))))


def turns_of(direction: Vector) -> Values:
    """The angle of float64 vectors of the plane, in turns from 0 up to 1."""
    x, y = direction
    t = abs(y) / (abs(x) + length(direction))
    for _ in range(3):  # Each pass halves the angle whose tangent is t.
        t = t / (1 + sqrt(1 + t * t))
    q = t * t
    acute = 16 / TAU * t * (1 - q * (1 / 3 - q * (1 / 5 - q * (1 / 7 - q / 9))))
    upper = where(x < 0, 0.5 - acute, acute)
    return where(y < 0, 1 - upper, upper)


def wider_than(a: Vector, b: Vector, radians: Values) -> Values:
    """Whether the angle between a and b exceeds the given one, which is below π."""
    cos, sin = cos_sin(radians / TAU)
    along, across = dot(a, b), abs(cross(a, b)) if len(a) == 2 else length(cross(a, b))
    return (across * cos > along * sin) | ((across == 0) & (along < 0))
