"""A limit on how sharply a bird turns."""

from vicsek_gui.compiler.elementary import TAU, cos_sin, wider_than
from vicsek_gui.compiler.vectors import Vector, length, sideways, where
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import Birds
from vicsek_gui.model.rules.switches import only_if


@only_if("max_turn")
def limit_turn(wish: Vector, birds: Birds, p: Parameters) -> Vector:
    """Where angle(ĥ, D) > max_turn, D keeps its length but points `max_turn` from ĥ, on the same side."""
    cos, sin = cos_sin(p.max_turn / TAU)
    limited = length(wish) * (cos * birds.heading + sin * sideways(birds.heading, wish))
    return Vector(where(wider_than(birds.heading, wish, p.max_turn), limited, wish))
