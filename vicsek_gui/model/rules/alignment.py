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


def add_up(flock: Flock, near: Near, own_angle: Values, p: Parameters) -> tuple[Values, Vector, Vector]:
    """n, A and, for attraction, the sum of the offsets."""

    def without_offsets() -> Any:
        return *near.plain_total(lambda pair: (pair.count, pair.heading)), f32(flock.headings & 0)

    def with_offsets() -> Any:
        *totals, offsets = near.plain_total(lambda pair: (pair.count, pair.heading, pair.ticks))
        return *totals, f32(offsets)

    def weighed_totals() -> Any:
        return near.total(lambda pair: (_weighed(pair.heading, pair), _weighed(ONE, pair)))

    by_weight = when(in_use(p, "weighting"), weighed_totals, lambda: (Vector([0] * p.dimensions), 0))
    found, headings, offsets = when(in_use(p, "attraction"), with_offsets, without_offsets)
    alone, n = i32(found) < 1, maximum(i32(found), 1)  # At R = 0 a bird does not find itself, yet it counts.

    def averaged(alignment: Vector, weighed: Any, weight: Values) -> Any:
        """`arithmetic` turns A to the mean of the plain angles. It never shrinks to nothing."""

        def turned() -> Any:
            angles = where(alone, own_angle, near.total(lambda pair: weighed(pair.mark, pair)))
            return f32(cos_sin(angles / weight) * maximum(length(alignment), 1e-6))

        return when(in_use(p, "averaging"), turned, lambda: f32(alignment))

    def equally() -> Any:
        alignment = where(alone, unpacked(flock.headings), unpacked(headings))
        return averaged(alignment, lambda values, _: values, f64(n) * ONE)

    def by_distance() -> Any:
        """Weights are scaled to add up to n, so that noise keeps its meaning."""
        headings, weight = where(alone, flock.headings, by_weight[0]), where(alone, ONE, by_weight[1])
        return averaged(headings * (n / weight), _weighed, weight)

    return n, when(in_use(p, "weighting"), by_distance, equally), offsets


def _weighed(values: Values, pair: Pair) -> Values:
    """Times w = 1 / max(d, 0.1), which is scaled so that the bird itself weighs 1."""
    return i32(rint(values * (_SOFTENING / maximum(sqrt(pair.squared), _SOFTENING))))


def plain_angle(flock: Flock, p: Parameters, _: object) -> Values:
    """The heading as a number from 0 up to 1 turn, which `arithmetic` averages. That favours θ = π."""
    return packed(turns_of(f64(flock.headings)))
