"""One bird's next step, taken apart. The numbers come from the step's own code."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.compute.randomness import any_direction, centred
from vicsek_gui.model.compute.room import Room
from vicsek_gui.model.compute.vectors import Vector, dot
from vicsek_gui.model.flock import unpacked
from vicsek_gui.model.own_rules.applying import follow_own_rules
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.attraction import attract
from vicsek_gui.model.rules.noise import Dice, agrees, turn_in_plane
from vicsek_gui.model.rules.senses import radius_factors
from vicsek_gui.model.rules.switches import in_use
from vicsek_gui.model.rules.turning import limit_turn
from vicsek_gui.model.rules.wakes import clear_view, seek_upwash, upwash_felt
from vicsek_gui.model.search.neighbours import Search
from vicsek_gui.model.search.tree import Surroundings, Tree, part_of
from vicsek_gui.model.space import position_of
from vicsek_gui.model.state import State
from vicsek_gui.model.step import arranged, fly, intended, sense, steer
from vicsek_gui.model.stop import Stop

_MOST_LISTED = 200


class Vectors(NamedTuple):
    """The vectors of an explanation as arrays, whose last axis is x, y and perhaps z."""

    position: NDArray[np.float64]
    heading: NDArray[np.float64]
    offsets: NDArray[np.float64]
    their_headings: NDArray[np.float64]
    alignment: NDArray[np.float64]
    pull: NDArray[np.float64]
    wish: NDArray[np.float64]
    new_heading: NDArray[np.float64]
    blur: NDArray[np.float64]
    """ξ, the direction of vectorial noise."""


class Air(NamedTuple):
    """What the wakes ahead do to the bird."""

    upwash: float
    """1 in the best place behind one other bird."""
    seek_upwash: complex
    clear_view: complex
    """With `seek_upwash`, what the rules of those names add to the wish."""
    pace: float
    """The factor on its speed, to keep station."""


@dataclass(frozen=True, eq=False)
class Explanation:
    """Vectors are complex numbers x + iy, so in space they are seen from above. Angles are radians."""

    parameters: Parameters
    bird: int
    position: complex
    heading: complex
    radius: float
    n: int
    """The number of neighbours, the bird itself included."""
    offsets: NDArray[np.complex128]
    """To the other neighbours, or to the first 200 of them."""
    their_headings: NDArray[np.complex128]
    alignment: complex
    pull: complex
    """What attraction adds to the alignment."""
    wish: complex
    """D, after the further rules and the user's own too."""
    vectorial: bool
    noise_angle: float
    """The direction ξ of vectorial noise, or the turn that other noise makes; in space, its size."""
    new_heading: complex
    vectors: Vectors
    air: Air | None
    """Unless both rules on wakes are off."""


def explanation_of(state: State, bird: int, search: Search, stop: Stop | None) -> Explanation:
    """`search` serves users' own rules, which get the same block of birds as in the step."""
    p, tree = state.parameters, Tree(state.parameters, Room(), Stop())
    if not 0 <= bird < p.n:
        raise ValueError(f"There is no bird {bird}: they are numbered from 0 to {p.n - 1}.")
    world = arranged(state, tree)
    flock, around = part_of(tree.flock, [bird]), Surroundings(tree, np.array([bird]))
    birds, intent = sense(flock, p, world, around), steer(flock, p, world, around)
    station = intent.pace.item()
    if p.rules:
        everyone = intended(state, search)
        follow_own_rules(state, search, everyone, stop, bird)
        intent = part_of(everyone, np.flatnonzero(search.flock.ids == bird))
    (pairs,) = birds.neighbours.chunks()  # type: ignore[attr-defined]
    pairs = pairs.only(pairs.other != bird)
    pairs = pairs.only(np.argsort(pairs.other)[:_MOST_LISTED])
    wish, dice = limit_turn(intent.wish, birds, p), Dice.of(birds)
    pull, *wakes = (
        _one(rule(birds.alignment, birds, p)) - _one(birds.alignment)
        for rule in (attract, seek_upwash, clear_view)
    )
    air = None
    if in_use(p, "seek_upwash", "clear_view"):
        air = Air(upwash_felt(birds, p).item(), _complex(wakes[0]), _complex(wakes[1]), station)
    vectors = Vectors(
        position=_one(position_of(birds.places, p)),
        heading=_one(birds.heading),
        offsets=np.array(pairs.offset, float).T,
        their_headings=np.array(unpacked(pairs.heading), float).T,
        alignment=_one(birds.alignment),
        pull=pull,
        wish=_one(wish),
        new_heading=_one(unpacked(fly(flock, p, world, intent).headings)),
        blur=_one(any_direction(dice.first, dice.second, p.dimensions)),
    )
    vectorial = p.noise_type == "vectorial" or (p.noise_type == "hybrid" and agrees(birds, p).item())
    if vectorial or p.dimensions == 2:
        noise_angle = (centred(dice.first) if vectorial else turn_in_plane(dice, p)).item() * math.tau
    else:
        wanted, new = Vector(vectors.wish if vectors.wish.any() else vectors.heading), vectors.new_heading
        noise_angle = math.atan2(np.linalg.norm(np.cross(wanted, new)), dot(wanted, Vector(new)))
    return Explanation(
        parameters=p,
        bird=bird,
        radius=p.radius * radius_factors(birds.ids, p, state.seed).item(),
        n=birds.n.item(),
        vectorial=vectorial,
        noise_angle=noise_angle,
        vectors=vectors,
        air=air,
        **{name: _complex(vector) for name, vector in vectors._asdict().items() if name != "blur"},
    )


def _one(vector: Vector) -> NDArray[np.float64]:
    return np.array(vector, float)[:, 0]


def _complex(vectors: NDArray[np.float64]) -> Any:
    numbers = vectors[..., 0] + 1j * vectors[..., 1]
    return numbers if numbers.ndim else complex(numbers)
