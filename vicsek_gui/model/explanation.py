"""One bird's next step, taken apart. The numbers come from the step's own code."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.buffers import get_item
from vicsek_gui.compiler.vectors import Vector, as_vectors, dot
from vicsek_gui.model.backends.interface import Backend, intent_of
from vicsek_gui.model.flock import decode_heading
from vicsek_gui.model.parameters import Parameters, built_in
from vicsek_gui.model.randomness import any_direction, centred
from vicsek_gui.model.rules.attraction import attract
from vicsek_gui.model.rules.inertia import last_heading, same_turn_again
from vicsek_gui.model.rules.noise import Draws, add_noise, agrees, turn_in_plane
from vicsek_gui.model.rules.senses import radius_factors
from vicsek_gui.model.rules.turning import limit_turn
from vicsek_gui.model.rules.wakes import clear_view, keep_station, seek_upwash, upwash_felt
from vicsek_gui.model.search.kdtree import KDTree, TreeQuery
from vicsek_gui.model.space import position_of
from vicsek_gui.model.state import State
from vicsek_gui.model.step import fly, sense, sort, steer
from vicsek_gui.model.user_rules.running.applying import apply_user_rules
from vicsek_gui.runtime.stop import Stop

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


class Remembered(NamedTuple):
    """What the bird's built-in memories give it. Each is None if its rule is off."""

    seen: NDArray[np.float64] | None
    """S(t − τ), the sum of the others' headings then."""
    last_heading: NDArray[np.float64] | None
    same_turn: NDArray[np.float64] | None
    """c, where the last turn would take it."""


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
    remembered: Remembered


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
    wish, draws = limit_turn(intent.wish, birds, p), Draws.of(birds)
    pull, *wakes = (
        _one(rule(birds.alignment, birds, p)) - _one(birds.alignment)
        for rule in (attract, seek_upwash, clear_view)
    )
    air = None
    if keep_station.is_on(p):
        air = Air(upwash_felt(birds, p).item(), _complex(wakes[0]), _complex(wakes[1]), station)
    vectors = Vectors(
        position=_one(position_of(birds.ticks, p)),
        heading=_one(birds.heading),
        offsets=np.array(pairs.offset, float).T,
        their_headings=np.array(decode_heading(pairs.heading), float).T,
        alignment=_one(birds.alignment),
        pull=pull,
        wish=_one(wish),
        new_heading=_one(decode_heading(fly(flock, world, p, intent).headings)),
        blur=_one(any_direction(draws.first, draws.second, p.dimensions)),
    )
    vectorial = p.noise_type == "vectorial" or (p.noise_type == "hybrid" and agrees(birds, p).item())
    if vectorial or p.dimensions == 2:
        turns = centred(draws.first) if vectorial else turn_in_plane(draws, p, intent.eta(p))
        noise_angle = turns.item() * math.tau
    else:
        wanted = Vector(vectors.wish if vectors.wish.any() else vectors.heading)
        new = _one(add_noise(wish, intent.eta(p), birds, p))
        noise_angle = math.atan2(np.linalg.norm(np.cross(wanted, new)), dot(wanted, Vector(new)))
    return Explanation(
        parameters=state.parameters,
        bird=bird,
        radius=p.radius * radius_factors(birds.ids, p, state.seed).item(),
        n=birds.n.item(),
        vectorial=vectorial,
        noise_angle=noise_angle,
        vectors=vectors,
        air=air,
        remembered=Remembered(
            _one(birds.alignment - birds.heading) if p.delay else None,
            _one(last_heading(birds, p)) if p.inertia else None,
            _one(same_turn_again(birds, p)) if p.inertia else None,
        ),
        **{name: _complex(vector) for name, vector in vectors._asdict().items() if name != "blur"},
    )


def _one(vector: Vector) -> NDArray[np.float64]:
    return np.array(vector, float)[:, 0]


def _complex(vectors: NDArray[np.float64]) -> Any:
    numbers = vectors[..., 0] + 1j * vectors[..., 1]
    return numbers if numbers.ndim else complex(numbers)
