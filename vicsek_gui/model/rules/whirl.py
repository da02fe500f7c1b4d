"""The whirl that the pointer stirs up."""

from typing import Any

from vicsek_gui.model.compute.vectors import Values, Vector, left_of, length, level, minimum, unit
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import Birds
from vicsek_gui.model.rules.switches import closeness, for_each, if_within, only_if
from vicsek_gui.model.space import away_from


def stir_radius(p: Parameters) -> Values:
    return 0.15 * minimum(*p.sides)


@only_if("stir")
@for_each("whirls")
def whirl(wish: Vector, birds: Birds, p: Parameters, centre: Any) -> Any:
    """D + 3·n·(1 − d/radius)·t̂, with t̂ anticlockwise round the point that is stirred."""
    away = away_from(level(centre), birds.places, p)

    def turned() -> Vector:
        return wish + 3 * birds.n * closeness(length(away), stir_radius(p)) * left_of(unit(away))

    return if_within(stir_radius(p), away, turned, wish)
