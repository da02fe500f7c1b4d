"""The rules of the plain model, written once for both searches and both kinds of step.

Each takes one value for each bird, as NumPy arrays or as compiled lanes (see `lanes`).
"""

import math
from typing import Any, NamedTuple, TypeAlias

from vicsek_gui.model.compiled import inlined
from vicsek_gui.model.elementary import cos_sin, cos_sin_of, ln, unit
from vicsek_gui.model.flock import ONE, TICKS
from vicsek_gui.model.lanes import Values, f32, f64, i32, i64, rint, sqrt, where
from vicsek_gui.model.parameters import SPECS, Parameters
from vicsek_gui.model.randomness import NOISE, centred, random_words

Pair: TypeAlias = Any
"""The x and y parts of a vector for each bird."""

ANGULAR, GAUSSIAN, VECTORIAL, HYBRID = range(4)
_SIGMA_IN_TURNS = 1 / math.sqrt(12)


class Reach(NamedTuple):
    """A radius, and the size of a tick along each side of the box."""

    tick_x: float
    tick_y: float
    radius: float
    squared: float

    @classmethod
    def of(cls, p: Parameters, radius: float) -> "Reach":
        radius = min(radius, 1e15)  # Its square must fit a float32.
        # A hair short, so that birds exactly R apart are not neighbours whichever way rounding goes.
        return cls(p.box / TICKS, p.height / TICKS, radius, radius * radius * (1 - 1e-6))


class Rules(NamedTuple):
    """The parameters of the plain model, in the form that its rules use."""

    reach: Reach
    seed: int
    attraction: float
    noise: float
    noise_type: int
    hybrid_cosine: float
    backward: bool
    stride_x: float
    stride_y: float

    @classmethod
    def of(cls, p: Parameters, seed: int) -> "Rules":
        # Past any true cosine at the ends, so that β = 0 is exactly angular and β = π exactly vectorial.
        cosine = {0.0: 2.0, math.pi: -2.0}.get(p.hybrid_angle, cos_sin_of(p.hybrid_angle)[0])
        noise_type = SPECS["noise_type"].choices.index(p.noise_type)
        stride_x, stride_y = (in_ticks(p.speed, side) / ONE for side in (p.box, p.height))
        reach, backward = Reach.of(p, p.radius), p.update == "backward"
        return cls(reach, seed, p.attraction, p.noise, noise_type, cosine, backward, stride_x, stride_y)


def in_ticks(speed: float, side: float) -> float:
    """A speed in ticks a step. It stops at a million boxes a step, where places are long since arbitrary."""
    return min(speed / side, 1e6) * TICKS


@inlined
def distance_squared(dx: Values, dy: Values, reach: Reach) -> Values:
    """|r|² of an offset in ticks. A bird is a neighbour if this is below `reach.squared`."""
    x, y = f32(dx) * reach.tick_x, f32(dy) * reach.tick_y
    return x * x + y * y


@inlined
def toward_centre(cx: Values, cy: Values, n: Values, reach: Reach) -> tuple[Values, Values]:
    """ĉ, the unit vector along a sum of n offsets; zero where they cancel to within their rounding."""
    x = where(abs(cx) > f32(n), cx, 0.0) * reach.tick_x
    y = where(abs(cy) > f32(n), cy, 0.0) * reach.tick_y
    return unit(x, y, x, y)


@inlined
def attract(ax: Values, ay: Values, cx: Values, cy: Values, n: Values, rules: Rules) -> tuple[Values, Values]:
    """D = A + |A|·G·ĉ."""
    x, y = toward_centre(cx, cy, n, rules.reach)
    pull = sqrt(ax * ax + ay * ay) * rules.attraction
    return ax + pull * x, ay + pull * y


@inlined
def noise_turns(ids: Values, step: int, rules: Rules) -> tuple[Values, Values]:
    """ξ, uniform within half a turn, and the angle by which angular or Gaussian noise turns each bird."""
    first, second = random_words(rules.seed, NOISE, step, ids)
    xi = centred(first)
    if rules.noise_type != GAUSSIAN:
        return xi, xi * rules.noise
    uniform = (f32(i32(second >> 1)) + 0.5) * (1 / 0x80000000)
    normal = sqrt(abs(ln(uniform)) * 2.0) * cos_sin(xi)[0]  # Box and Muller
    return xi, normal * (rules.noise * _SIGMA_IN_TURNS)


@inlined
def gets_vectorial_noise(hx: Values, hy: Values, ax: Values, ay: Values, rules: Rules) -> Values:
    """Hybrid noise (Cambui 2020) is vectorial where α < β, α being the angle from the heading to A."""
    x, y = unit(ax, ay, hx, hy)
    return hx * x + hy * y > rules.hybrid_cosine


@inlined
def add_noise(
    wish: Pair,
    heading: Pair,
    alignment: Pair,
    n: Values,
    ids: Values,
    step: int,
    rules: Rules,
) -> tuple[Values, Values]:
    """The new unit heading, from the wish D. Where D is zero, the old heading stands in for its direction.

    angular    arg D + η·ξ                        (Vicsek et al. 1995)
    gaussian   arg D + a normal draw with σ = η·π/√3
    vectorial  arg(D + η·n·(cos ξ, sin ξ))        (Grégoire and Chaté 2004)
    """
    (dx, dy), (hx, hy) = wish, heading
    xi, turns = noise_turns(ids, step, rules)
    some = abs(dx) + abs(dy) > 0.0
    x, y = where(some, dx, hx), where(some, dy, hy)
    if rules.noise_type != VECTORIAL:
        cos, sin = cos_sin(turns)
        x, y = x * cos - y * sin, x * sin + y * cos
    if rules.noise_type >= VECTORIAL:
        cos, sin = cos_sin(xi)
        blur = f32(n) * rules.noise
        if rules.noise_type == VECTORIAL:
            x, y = dx + blur * cos, dy + blur * sin
        else:
            vectorial = gets_vectorial_noise(hx, hy, alignment[0], alignment[1], rules)
            x, y = where(vectorial, dx + blur * cos, x), where(vectorial, dy + blur * sin, y)
    return unit(x, y, hx, hy)


@inlined
def travel(old: Pair, new: Pair, rules: Rules) -> tuple[Values, Values]:
    """v·(cos θ, sin θ) in ticks, along the new stored heading, or the old one if the update is backward."""
    hx, hy = old if rules.backward else new
    return f64(hx) * rules.stride_x, f64(hy) * rules.stride_y


@inlined
def whole(ticks: Values) -> Values:
    return i64(rint(ticks))


@inlined
def order_of(sum_x: int, sum_y: int, n: int) -> float:
    """ψ = |Σ heading| / N, from the sums of the stored headings."""
    x, y = float(sum_x), float(sum_y)
    return min(1.0, math.sqrt(x * x + y * y) / float(n * ONE))
