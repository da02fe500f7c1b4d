"""The pull toward the neighbours, and the push away from those that come too near."""

from vicsek_gui.compiler.vectors import Values, Vector, f32, length, unit, where
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import SensingBirds
from vicsek_gui.model.rules.switches import only_if
from vicsek_gui.model.space import squared, tick_size


@only_if("attraction", in_plain_build=True)  # A main control, whose slider must not wait for the compiler.
def attract(wish: Vector, birds: SensingBirds, p: Parameters) -> Vector:
    """D + |A|·G·ĉ, with ĉ toward the neighbours' centre."""
    return wish + length(birds.alignment) * p.attraction * _toward_centre(birds.offsets, birds.n, p)


@only_if("repulsion", reach=lambda p: p.repulsion_radius)
def repel(wish: Vector, birds: SensingBirds, p: Parameters) -> Vector:
    """D − |A|·repulsion·ĉ, with ĉ toward the centre of all birds nearer than `repulsion_radius`."""
    too_near = birds.query.within(squared(p.repulsion_radius))
    n, offsets = too_near.linear_total("count", "ticks")
    return wish - length(birds.alignment) * p.repulsion * _toward_centre(f32(offsets), n, p)


def _toward_centre(offsets: Vector, n: Values, p: Parameters) -> Vector:
    """The unit vector along a sum of n offsets; zero where they cancel to within their rounding."""
    return unit(where(abs(offsets) > f32(n), offsets, 0.0) * tick_size(p))
