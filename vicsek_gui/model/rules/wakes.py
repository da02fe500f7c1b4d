"""The air behind a wing sinks, and rises just outside its tips. Lengths here are in wingspans.

A bird's frame is û = unit(A), and only neighbours ahead along û count. Behind one at a sideways offset h,
a bird feels, averaged over its own span, the upwash of two trailing vortices with cores of radius c:

    g(h) = f(h − π/8) − f(h + π/8),   f(x) = ½ ln[((x + ½)² + c²) / ((x − ½)² + c²)]

This is a fixed wake, not a solution of the flow. The upwash is that of Lissaman and Shollenberger, Science
168, 1003 (1970), and the clear view is the idea of Nathan and Barbosa, Artificial Life 14, 179 (2008).
"""

import math
from collections.abc import Callable
from typing import Any

from vicsek_gui.compiler.elementary import ln
from vicsek_gui.compiler.vectors import (
    Values,
    Vector,
    clip,
    dot,
    f32,
    i32,
    left_of,
    length,
    minimum,
    rint,
    sqrt,
    unit,
    where,
)
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import SensingBirds
from vicsek_gui.model.rules.switches import only_if
from vicsek_gui.model.search.interface import Pair, Terms

BESIDE = 0.5 + math.pi / 8
"""b, the offset at which a wing tip meets the vortex."""
PEAK = 1.50691
"""The most that g can be, at h = 0.91."""
_INSIDE = 0.5 - math.pi / 8
_CORE = 0.1
_GRAIN = 1 << 19  # Wakes add up as integers. Neither g nor its slope reaches 16.


def upwash(h: Values) -> Values:
    """g, for float32 offsets."""
    h = minimum(abs(h), 1e4)
    return 0.5 * ln(
        _softened(h + _INSIDE) * _softened(h - _INSIDE) / (_softened(h + BESIDE) * _softened(h - BESIDE))
    )


def _slope(h: Values) -> Values:
    """dg/dh."""
    inner, outer = ((h + x) / _softened(h + x) + (h - x) / _softened(h - x) for x in (_INSIDE, BESIDE))
    return inner - outer


def _softened(x: Values) -> Values:
    return x * x + _CORE * _CORE


@only_if("seek_upwash")
def seek_upwash(wish: Vector, birds: SensingBirds, p: Parameters) -> Vector:
    """Adds |A|·strength·s/√(1 + s²) to the left, where s is the slope of the summed g toward the left."""
    slope = _summed(_slope, birds, p)
    return wish + _to_the_left(p.seek_upwash * slope / sqrt(1 + slope * slope), birds)


@only_if("clear_view")
def clear_view(wish: Vector, birds: SensingBirds, p: Parameters) -> Vector:
    """Adds |A|·strength·m to the left, m within ±1: the shorter move to b beyond all the birds ahead."""
    right, left = birds.neighbours.least(_ahead(birds, p, lambda _, aside: Vector([aside, -aside]), math.inf))
    to_left, to_right = BESIDE - left, right - BESIDE
    move = where(left < math.inf, where(abs(to_left) <= abs(to_right), to_left, to_right), 0.0)
    return wish + _to_the_left(p.clear_view * clip(move, -1.0, 1.0), birds)


@only_if("seek_upwash", "clear_view")
def keep_station(pace: Values, birds: SensingBirds, p: Parameters) -> Values:
    """v·(1 + 0.2·(d − 0.8)), with d − 0.8 within ±1, where d is the least lead along û of a bird ahead."""
    lead = birds.neighbours.least(_ahead(birds, p, lambda along, _: along, math.inf))
    return pace * where(lead < math.inf, 1 + 0.2 * clip(lead - 0.8, -1.0, 1.0), 1.0)


def upwash_felt(birds: SensingBirds, p: Parameters) -> Values:
    """The summed g over its peak: 1 in the best place behind one other bird."""
    return _summed(upwash, birds, p) / PEAK


def _ahead(birds: SensingBirds, p: Parameters, term: Callable[..., Any], otherwise: Any) -> Terms:
    """`term(how far ahead, how far to the left)` for the neighbours ahead, and `otherwise` for the rest."""
    frame = unit(birds.alignment, birds.heading) * (1 / p.wingspan)

    def terms(pair: Pair) -> Any:
        forward = pair.own(frame)
        along = dot(pair.apart, forward)
        return where(along > 0, term(along, dot(pair.apart, left_of(forward))), otherwise)

    return terms


def _summed(wake: Callable[[Values], Values], birds: SensingBirds, p: Parameters) -> Values:
    terms = _ahead(birds, p, lambda _, aside: i32(rint(wake(clip(-aside, -1e4, 1e4)) * _GRAIN)), 0)
    return f32(birds.neighbours.total(terms)) * (1 / _GRAIN)


def _to_the_left(amount: Values, birds: SensingBirds) -> Vector:
    return length(birds.alignment) * amount * left_of(unit(birds.alignment, birds.heading))
