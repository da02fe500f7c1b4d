"""One bird's next step, taken apart. The numbers come from the step's own code."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.flock import unpacked
from vicsek_gui.model.general_step import Step
from vicsek_gui.model.neighbours import Neighbours
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules import HYBRID, VECTORIAL, attract, gets_vectorial_noise, noise_turns
from vicsek_gui.model.senses import radius_factors
from vicsek_gui.model.space import tick_size
from vicsek_gui.model.state import State
from vicsek_gui.model.stop import Stop

_MOST_LISTED = 200


@dataclass(frozen=True, eq=False)
class Explanation:
    """Vectors are complex numbers x + iy; angles are radians."""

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
    """D, after the further rules too."""
    vectorial: bool
    noise_angle: float
    """The direction ξ of vectorial noise, or the turn that other noise makes."""
    new_heading: complex


def _complex(vectors: Any) -> Any:
    return np.asarray(vectors[0], float) + 1j * np.asarray(vectors[1], float)


def explanation_of(state: State, bird: int, use_tree: bool) -> Explanation:
    p, row = state.parameters, slice(bird, bird + 1)
    neighbours = Neighbours(state, use_tree, Stop(), np.array([bird]))
    step = Step(state, neighbours)
    decision, sums, rules = step.decide(row), step.sums.rows(row), step.rules
    birds = decision.birds
    pairs = next(neighbours.pairs())
    pairs = pairs.only(np.argsort(pairs.other)[:_MOST_LISTED])
    xi, turn = noise_turns(birds.ids, state.step, rules)
    vectorial = rules.noise_type == VECTORIAL
    if rules.noise_type == HYBRID:
        vectorial = gets_vectorial_noise(birds.heading[0], birds.heading[1], sums.ax, sums.ay, rules).item()
    alignment = _complex(birds.alignment).item()
    return Explanation(
        parameters=p,
        bird=bird,
        position=_complex(birds.places * tick_size(p)).item(),
        heading=_complex(birds.heading).item(),
        radius=p.radius * radius_factors(birds.ids, p, state.seed).item(),
        n=birds.n.item(),
        offsets=_complex(pairs.offset * tick_size(p)),
        their_headings=_complex(unpacked(neighbours.headings[:, pairs.other])),
        alignment=alignment,
        pull=_complex(attract(sums.ax, sums.ay, sums.cx, sums.cy, sums.n, rules)).item() - alignment,
        wish=_complex(decision.wish).item(),
        vectorial=vectorial,
        noise_angle=(xi if vectorial else turn).item() * math.tau,
        new_heading=_complex(unpacked(decision.heading)).item(),
    )
