"""How far a bird gets. A move is a vector of float64 ticks."""

from vicsek_gui.compiler.control import cond
from vicsek_gui.compiler.vectors import Vector, f64, length, round_to_int, where
from vicsek_gui.model.flock import ONE
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.randomness import VARIETY, centred, random_words
from vicsek_gui.model.rules.birds import Birds
from vicsek_gui.model.rules.delay import birds_in_alignment
from vicsek_gui.model.rules.obstacles import inside_any, slide_along, steer_round
from vicsek_gui.model.rules.switches import only_if, switch
from vicsek_gui.model.space import reflected, speed_in_ticks

switch("boundary")  # So that the plain build knows only the periodic box.


def travel(old: Vector, new: Vector, p: Parameters) -> Vector:
    """v along the new stored heading, or the old one if the update is backward."""
    return Vector(f64(where(p.update == "backward", old, new)) * (speed_in_ticks(p.speed, p) / ONE))


@only_if("speed_spread")
def vary_speed(move: Vector, birds: Birds, p: Parameters) -> Vector:
    """v·(1 + spread·u_i), where each bird keeps its own u, uniform from −1 to 1."""
    half_u = centred(random_words(birds.world.seed, VARIETY, 0, birds.ids)[1])
    return move * (1 + half_u * (2 * p.speed_spread))


@only_if("hesitation")
def hesitate(move: Vector, birds: Birds, p: Parameters) -> Vector:
    """v·(1 − hesitation·(1 − |A|/n))."""
    return move * (1 - p.hesitation * (1 - length(birds.alignment) / birds_in_alignment(birds, p)))


def moved(ticks: Vector, heading: Vector, move: Vector, p: Parameters) -> tuple[Vector, Vector]:
    """Make a move. It slides along obstacles, bounces off walls, and is not made if it ends in a disc."""
    obstacles = steer_round.is_on(p)
    slid = cond(obstacles, lambda: slide_along(move, ticks, p, p.obstacles), lambda: move)
    target = ticks + round_to_int(slid)

    def between_walls() -> tuple[Vector, Vector]:
        arrived, bounced = reflected(target)
        return arrived, where(bounced & (heading * slid > 0), -heading, heading)

    end, turned = cond(p.boundary == "walls", between_walls, lambda: (target, heading))
    return cond(obstacles, lambda: where(inside_any(end, p, p.obstacles), ticks, end), lambda: end), turned
