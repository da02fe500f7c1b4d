"""A = Σ ĥ_j over the neighbours, the bird itself included; and two other ways to take that mean."""

from vicsek_gui.compiler.control import cond
from vicsek_gui.compiler.elementary import cos_sin, turns_of
from vicsek_gui.compiler.vectors import Values, Vector, f32, f64, i32, length, maximum, rint, sqrt, where
from vicsek_gui.model.flock import ONE, Flock, decode_heading, encode_heading
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.attraction import attract
from vicsek_gui.model.rules.switches import switch
from vicsek_gui.model.search.interface import NeighbourList, Pair, Terms

is_weighted, is_arithmetic = switch("weighting"), switch("averaging")
_SOFTENING = 0.1


def align(
    flock: Flock, near: NeighbourList, own_angle: Values, p: Parameters
) -> tuple[Values, Vector, Vector]:
    """n, A and the sum of the offsets, which attraction needs and one pass over the pairs gives too."""
    found, headings, offsets = cond(
        attract.is_on(p),
        lambda: near.linear_total("count", "heading", "ticks"),
        lambda: (*near.linear_total("count", "heading"), Vector([0] * p.dimensions)),
    )
    alone, n = i32(found) < 1, maximum(i32(found), 1)  # At R = 0 a bird does not find itself, yet it counts.
    plain = where(alone, decode_heading(flock.headings), decode_heading(headings))

    def averaged(alignment: Vector, weight: Values, angles: Terms) -> Vector:
        """`arithmetic` turns A to the mean of the plain angles. It never shrinks to nothing."""
        size = maximum(length(alignment), 1e-6)
        return cond(
            is_arithmetic(p),
            lambda: f32(cos_sin(where(alone, own_angle, near.total(angles)) / weight) * size),
            lambda: f32(alignment),
        )

    alignment = cond(
        is_weighted(p),
        lambda: averaged(*_by_distance(flock, near, n, alone), lambda pair: _weighted(pair.angle, pair)),
        lambda: averaged(plain, f64(n) * ONE, lambda pair: pair.angle),
    )
    return n, alignment, f32(offsets)


def _by_distance(flock: Flock, near: NeighbourList, n: Values, alone: Values) -> tuple[Vector, Values]:
    """The weighted A, scaled so that the weights add up to n and noise keeps its meaning; and Σ w."""
    headings, weight = near.total(lambda pair: (_weighted(pair.heading, pair), _weighted(ONE, pair)))
    headings, weight = where(alone, flock.headings, headings), where(alone, ONE, weight)
    return headings * (n / weight), weight


def _weighted(values: Values, pair: Pair) -> Values:
    """Times w = 1 / max(d, 0.1), which is scaled so that the bird itself weighs 1."""
    return i32(rint(values * (_SOFTENING / maximum(sqrt(pair.squared), _SOFTENING))))


def plain_angle(flock: Flock) -> Values:
    """The heading as a fixed-point angle from 0 up to 1 turn. Their arithmetic mean favours θ = π."""
    return encode_heading(turns_of(f64(flock.headings)))
