"""A = Σ ĥ_j over the neighbours, the bird itself included; and other ways to take that mean."""

from typing import Any

from vicsek_gui.model.compute.control import when
from vicsek_gui.model.compute.elementary import cos_sin, turns_of
from vicsek_gui.model.compute.vectors import Values, Vector, f32, f64, i32, length, maximum, rint, sqrt, where
from vicsek_gui.model.flock import ONE, Flock, packed, unpacked
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.switches import in_use
from vicsek_gui.model.search.neighbours import Near, Pair

_SOFTENING = 0.1


def add_up(flock: Flock, near: Near, angle: Values, p: Parameters) -> tuple[Values, Vector, Vector]:
    """n, A and the sum of the offsets. At R = 0 a bird does not find itself, yet it counts."""

    def plainly() -> Any:
        def without_offsets() -> Any:
            n, headings = near.plain_total(lambda pair: (pair.count, pair.heading))
            return n, headings, f32(flock.headings & 0)

        def with_offsets() -> Any:
            n, headings, offsets = near.plain_total(lambda pair: (pair.count, pair.heading, pair.ticks))
            return n, headings, f32(offsets)

        n, headings, offsets = when(in_use(p, "attraction"), with_offsets, without_offsets)
        n = i32(n)
        return maximum(n, 1), where(n < 1, unpacked(flock.headings), unpacked(headings)), offsets

    choosy = in_use(p, "view_angle", "weighting", "averaging")
    return when(choosy, lambda: _weighed(flock, near, angle, p), plainly)


def _weighed(flock: Flock, near: Near, angle: Values, p: Parameters) -> tuple[Values, Vector, Vector]:
    weighted, arithmetic = in_use(p, "weighting"), in_use(p, "averaging")

    def terms(pair: Pair) -> Any:
        def by_distance() -> Vector:
            """w = 1 / max(d, 0.1), scaled so that the bird itself weighs 1."""
            return Vector(i32(rint(values * (_SOFTENING / maximum(sqrt(pair.squared), _SOFTENING)))))

        values = Vector(
            [*pair.heading, pair.count * ONE, when(arithmetic, lambda: pair.mark, lambda: pair.count)]
        )
        offsets = when(in_use(p, "attraction"), lambda: pair.ticks, lambda: Vector([0] * p.dimensions))
        return pair.count, when(weighted, by_distance, lambda: values), offsets

    n, totals, offsets = near.total(terms)
    *headings, weight, angles = where(n < 1, f64(Vector([*flock.headings, ONE, angle])), totals)
    n = maximum(n, 1)

    def averaged(alignment: Vector) -> Vector:
        """`arithmetic` turns A to Σθ_j / n. It never shrinks to nothing, which would lose the direction."""
        turned = lambda: f32(cos_sin(angles / weight) * maximum(length(alignment), 1e-6))  # noqa: E731
        return when(arithmetic, turned, lambda: f32(alignment))

    # Weights are scaled to add up to n, so that noise keeps its meaning.
    alignment = when(
        weighted,
        lambda: averaged(Vector(headings) * (n / weight)),
        lambda: averaged(unpacked(Vector(headings))),
    )
    return i32(n), alignment, f32(offsets)


def plain_angle(flock: Flock, p: Parameters, _: object) -> Values:
    """The heading as a number from 0 up to 1 turn, which `arithmetic` averages. That favours θ = π."""
    return packed(turns_of(f64(flock.headings)))
