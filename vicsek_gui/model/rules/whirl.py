"""The whirl that the pointer stirs up."""

from vicsek_gui.compiler.vectors import Values, Vector, f64, left_of, length, minimum, unit, xy
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import Birds
from vicsek_gui.model.rules.falloff import falloff, if_within
from vicsek_gui.model.rules.switches import only_if
from vicsek_gui.model.space import away_from


def stir_radius(p: Parameters) -> Values:
    return 0.15 * minimum(*p.sides[:2])


@only_if("stir")
def whirl(wish: Vector, birds: Birds, p: Parameters) -> Vector:
    """D + 3·n·(1 − d/radius)·t̂, with t̂ anticlockwise round the point that is stirred."""
    wish, away = f64(wish), away_from(xy(p.stir), birds.ticks, p)

    def turned() -> Vector:
        return wish + 3 * birds.n * falloff(length(away), stir_radius(p)) * left_of(unit(away))

    return if_within(stir_radius(p), away, turned, wish)
