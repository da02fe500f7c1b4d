"""A place to return to, as starlings wheel above their roost. It has the shape of the box."""

from vicsek_gui.compiler.vectors import Vector, clip, f32, length, maximum, unit
from vicsek_gui.model.flock import TICKS
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import Birds
from vicsek_gui.model.rules.switches import only_if
from vicsek_gui.model.space import in_box


@only_if("roost")
def return_to_roost(wish: Vector, birds: Birds, p: Parameters) -> Vector:
    """D + n·roost·max(|q| − ½, 0), straight inward; q points to the box's middle, in half sides."""
    home = clip(1 - f32(in_box(birds.ticks, p)) * (2 / TICKS), -1e3, 1e3)
    return wish + f32(birds.n) * p.roost * maximum(length(home) - 0.5, 0) * unit(home / Vector(p.sides))
