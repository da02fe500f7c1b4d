"""One bird's next step, taken apart. The numbers come from the step's own code."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.buffers import get_item
from vicsek_gui.compiler.vectors import Vector, as_vectors
from vicsek_gui.model.backends.interface import Backend, intent_of
from vicsek_gui.model.flock import decode_heading
from vicsek_gui.model.parameters import Parameters, built_in
from vicsek_gui.model.randomness import any_direction
from vicsek_gui.model.rules.attraction import attract
from vicsek_gui.model.rules.inertia import last_heading, same_turn_again
from vicsek_gui.model.rules.noise import Draws, add_noise, agrees, turn_in_plane
from vicsek_gui.model.rules.senses import radius_factors
from vicsek_gui.model.rules.switches import SwitchedRule
from vicsek_gui.model.rules.turning import limit_turn
from vicsek_gui.model.rules.wakes import clear_view, keep_station, seek_upwash, upwash_felt
from vicsek_gui.model.search.kdtree import KDTree, TreeQuery
from vicsek_gui.model.space import position_of
from vicsek_gui.model.state import State
from vicsek_gui.model.step import fly, sense, sort, steer
from vicsek_gui.model.user_rules.running.applying import apply_user_rules
from vicsek_gui.runtime.stop import Stop

_MOST_LISTED = 200
Array = NDArray[np.float64]


class Air(NamedTuple):
    """What the wakes ahead do to the bird."""

    upwash: float
    """1 in the best place behind one other bird."""
    seek_upwash: Array
    clear_view: Array
    """With `seek_upwash`, what the rules of those names add to the wish."""
    pace: float
    """The factor on its speed, to keep station."""


@dataclass(frozen=True, eq=False)
class Explanation:
    """The last axis of an array is x, y and perhaps z. Angles are radians."""

    parameters: Parameters
    bird: int
    position: Array
    heading: Array
    radius: float
    n: int
    """The number of neighbours, the bird itself included."""
    offsets: Array
    """To the other neighbours, or to the first 200 of them."""
    alignment: Array
    pull: Array
    """What attraction adds to the alignment."""
    wish: Array
    """D, after the further rules and the user's own too."""
    vectorial: bool
    blur: Array
    """ξ, the direction of vectorial noise."""
    noise_angle: float
    """The turn that other noise makes; in space, its size."""
    new_heading: Array
    air: Air | None
    """Unless both rules on wakes are off."""
    seen: Array | None
    """With a delay: S(t − τ), the sum of the others' headings then."""
    last_heading: Array | None
    same_turn: Array | None
    """With inertia: the heading a step ago; and c, where the last turn would take it."""


def explanation_of(state: State, bird: int, backend: Backend, stop: Stop | None) -> Explanation:
    """`backend` serves users' rules, which get the same block of birds as in the step."""
    tree = KDTree(p := built_in(state.parameters), Stop())
    if not 0 <= bird < p.n:
        raise ValueError(f"There is no bird {bird}: they are numbered from 0 to {p.n - 1}.")
    everyone, world = as_vectors((state.flock, state.world()), p.dimensions)
    sort(everyone, p, tree)
    flock = get_item(tree.flock, [bird])
    birds = sense(flock, world, p, TreeQuery(tree, np.array([bird])))
    intent = steer(birds, p)
    station = intent.pace.item()
    if state.parameters.rules:
        apply_user_rules(state, backend, intent := intent_of(state, backend), stop, bird)
        intent = get_item(as_vectors(intent, p.dimensions), np.flatnonzero(backend.ids == bird))
    (pairs,) = birds.neighbours.chunks()  # type: ignore[attr-defined]
    pairs = pairs.only(pairs.other != bird)
    pairs = pairs.only(np.argsort(pairs.other)[:_MOST_LISTED])
    wish, draws, eta = limit_turn(intent.wish, birds, p), Draws.of(birds), intent.eta(p)
    if p.dimensions == 2:
        noise_angle = turn_in_plane(draws, p, eta).item() * math.tau
    else:
        wanted, new = _one(wish if _one(wish).any() else birds.heading), _one(add_noise(wish, eta, birds, p))
        noise_angle = math.atan2(np.linalg.norm(np.cross(wanted, new)), wanted @ new)

    def added_by(rule: SwitchedRule) -> Array:
        return _one(rule(birds.alignment, birds, p)) - _one(birds.alignment)

    air = None
    if keep_station.is_on(p):
        air = Air(upwash_felt(birds, p).item(), added_by(seek_upwash), added_by(clear_view), station)
    return Explanation(
        parameters=state.parameters,
        bird=bird,
        position=_one(position_of(birds.ticks, p)),
        heading=_one(birds.heading),
        radius=p.radius * radius_factors(birds.ids, p, state.seed).item(),
        n=birds.n.item(),
        offsets=np.array(pairs.offset, float).T,
        alignment=_one(birds.alignment),
        pull=added_by(attract),
        wish=_one(wish),
        vectorial=p.noise_type == "vectorial" or (p.noise_type == "hybrid" and agrees(birds, p).item()),
        blur=_one(any_direction(draws.first, draws.second, p.dimensions)),
        noise_angle=noise_angle,
        new_heading=_one(decode_heading(fly(flock, world, p, intent).headings)),
        air=air,
        seen=_one(birds.alignment - birds.heading) if p.delay else None,
        last_heading=_one(last_heading(birds, p)) if p.inertia else None,
        same_turn=_one(same_turn_again(birds, p)) if p.inertia else None,
    )


def _one(vector: Vector) -> Array:
    return np.array(vector, float)[:, 0]
