"""The pull toward the neighbours, and the push away from those that come too near."""

from vicsek_gui.model.compute.vectors import Values, Vector, f32, length, unit, where
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import Sensing
from vicsek_gui.model.rules.senses import squared
from vicsek_gui.model.rules.switches import only_if
from vicsek_gui.model.space import tick_size


@only_if("attraction")
def attract(wish: Vector, birds: Sensing, p: Parameters) -> Vector:
    """D + |A|·G·ĉ, with ĉ toward the neighbours' centre."""
    return wish + length(birds.alignment) * p.attraction * _toward_centre(birds.offsets, birds.n, p)


@only_if("repulsion")
def repel(wish: Vector, birds: Sensing, p: Parameters) -> Vector:
    """D − |A|·repulsion·ĉ, with ĉ toward the centre of all birds nearer than `repulsion_radius`."""
    too_near = birds.around.within(squared(p.repulsion_radius), offsets=True)
    n, offsets = too_near.plain_total(lambda pair: (pair.count, pair.ticks))
    return wish - length(birds.alignment) * p.repulsion * _toward_centre(f32(offsets), n, p)


def _toward_centre(offsets: Vector, n: Values, p: Parameters) -> Vector:
    """The unit vector along a sum of n offsets; zero where they cancel to within their rounding."""
    return unit(where(abs(offsets) > f32(n), offsets, 0.0) * tick_size(p))
