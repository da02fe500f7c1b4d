"""Random numbers as a pure function of seed, purpose, step and bird, so that no order of work matters.

The function is Threefry-2x32 with 20 rounds (Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as
easy as 1, 2, 3", 2011), which passes BigCrush. The seed is its key; the rest is its counter.
"""

from vicsek_gui.compiler.elementary import cos_sin
from vicsek_gui.compiler.vectors import Values, Vector, f32, i32, sqrt

# Purposes. Their numbers are part of every saved run: add to the end.
NOISE, POSITION, HEADING, VARIETY, PREDATOR_POSITION, PREDATOR_HEADING, GUSTS, PAIRS, RELOCATION = range(9)
DEPTH, PREDATOR_DEPTH = range(9, 11)
_WORD = 0xFFFFFFFF


def _round(a: Values, b: Values, rotation: int) -> tuple[Values, Values]:
    a = a + b
    return a, ((b << rotation) | (b >> (32 - rotation))) ^ a


def _four_rounds(a: Values, b: Values, odd: int, key_a: int, key_b: int) -> tuple[Values, Values]:
    a, b = _round(a, b, 13 if odd else 17)
    a, b = _round(a, b, 15 if odd else 29)
    a, b = _round(a, b, 26 if odd else 16)
    a, b = _round(a, b, 6 if odd else 24)
    return a + key_a, b + (key_b & _WORD)


def threefry(a: Values, b: Values, key: int) -> tuple[Values, Values]:
    """Scramble the uint32 counter (a, b) under a 64-bit key."""
    k0, k1 = key & _WORD, (key >> 32) & _WORD
    k2 = k0 ^ k1 ^ 0x1BD11BDA
    a, b = _four_rounds(a + k0, b + k1, 1, k1, k2 + 1)
    a, b = _four_rounds(a, b, 0, k2, k0 + 2)
    a, b = _four_rounds(a, b, 1, k0, k1 + 3)
    a, b = _four_rounds(a, b, 0, k1, k2 + 4)
    return _four_rounds(a, b, 1, k2, k0 + 5)


def random_words(seed: int, purpose: int, step: int, ids: Values) -> tuple[Values, Values]:
    """Two uniform uint32 for each id below 2²⁴. They repeat after 2³² steps."""
    return threefry(ids | (purpose << 24), (ids & 0) + (step & _WORD), seed)


def centred(words: Values) -> Values:
    """Random words as float32, uniform from −½ to ½."""
    return f32(i32(words)) * (1 / 0x100000000)


def uniform(words: Values) -> Values:
    """Random words as float32, uniform above 0 and up to 1."""
    return (f32(i32(words >> 1)) + 0.5) * (1 / 0x80000000)


def any_direction(first: Values, second: Values, dimensions: int) -> Vector:
    """Two random words as a unit vector, uniform on the circle or on the sphere."""
    around = cos_sin(centred(first))
    if dimensions == 2:
        return around
    z = centred(second) * 2.0
    return Vector([*(around * sqrt((1.0 - z) * (1.0 + z))), z])
