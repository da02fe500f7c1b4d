"""The error with which a bird follows its wish D. ξ is a random direction, new for each bird and step.

             in the plane                          in space
angular      arg D + η·arg ξ                       uniform on the cap round D of solid angle 4πη
gaussian     arg D + a normal draw, σ = η·π/√3     D turned by a normal draw across it, variance η each way
vectorial    D + η·n·ξ                             the same
hybrid       vectorial where the heading is within β of A, else angular

These are the noises of Vicsek et al. (1995), Grégoire and Chaté (2004) and Cambui (2020).
"""

import math
from typing import Any, NamedTuple

from vicsek_gui.compiler.control import cond
from vicsek_gui.compiler.elementary import TAU, cos_sin, ln
from vicsek_gui.compiler.vectors import Values, Vector, across, dot, f32, left_of, minimum, sqrt, unit, where
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.randomness import NOISE, any_direction, centred, random_words, uniform
from vicsek_gui.model.rules.birds import Birds
from vicsek_gui.model.rules.delay import birds_in_alignment

_SIGMA_IN_TURNS = 1 / math.sqrt(12)


class Draws(NamedTuple):
    first: Values
    second: Values

    @classmethod
    def of(cls, birds: Birds) -> "Draws":
        return cls(*random_words(birds.world.seed, NOISE, birds.world.step, birds.ids))


def add_noise(wish: Vector, eta: Values, birds: Birds, p: Parameters) -> Vector:
    """The new unit heading. Where D is zero, the old heading stands in for its direction."""
    draws = Draws.of(birds)

    def turned() -> Vector:
        direction = where(sum(abs(wish)[1:], abs(wish[0])) > 0.0, wish, birds.heading)
        if p.dimensions == 2:
            cos, sin = cos_sin(turn_in_plane(draws, p, eta))
            return Vector(direction * cos + left_of(direction) * sin)
        direction = unit(direction, birds.heading)
        cos, sin = _tilt(draws, p, eta)
        (x, y), (first, second) = cos_sin(centred(draws.first)), across(direction)
        return Vector(direction * cos + (first * x + second * y) * sin)

    def blurred() -> Vector:
        return wish + f32(birds_in_alignment(birds, p)) * f32(eta) * any_direction(*draws, p.dimensions)

    noisy = cond(p.noise_type == "vectorial", blurred, turned)
    noisy = cond(p.noise_type == "hybrid", lambda: where(agrees(birds, p), blurred(), noisy), lambda: noisy)
    return unit(noisy, birds.heading)


def turn_in_plane(draws: Draws, p: Parameters, eta: Values) -> Values:
    """The angle that noise adds, in whole turns."""
    xi = centred(draws.first)

    def normal() -> Values:
        return _rayleigh(draws) * cos_sin(xi)[0] * f32(eta * _SIGMA_IN_TURNS)  # Box and Muller

    return cond(p.noise_type == "gaussian", normal, lambda: xi * f32(eta))


def _tilt(draws: Draws, p: Parameters, eta: Values) -> Any:
    """The cosine and sine of the angle by which noise turns a bird in space."""

    def on_cap() -> Vector:
        depth = uniform(draws.second) * f32(2 * minimum(eta, 1.0))
        return Vector([1.0 - depth, sqrt(depth * (2.0 - depth))])

    return cond(p.noise_type == "gaussian", lambda: cos_sin(_rayleigh(draws) * f32(sqrt(eta) / TAU)), on_cap)


def _rayleigh(draws: Draws) -> Values:
    """The length of a pair of standard normal draws."""
    return sqrt(abs(ln(uniform(draws.second))) * 2.0)


def agrees(birds: Birds, p: Parameters) -> Values:
    """Whether α < β, α being the angle from the heading to A."""
    # Past any true cosine at the ends, so that β = 0 is exactly angular and β = π exactly vectorial.
    beta = p.hybrid_angle
    cosine = where(beta == 0, 2.0, where(beta == math.pi, -2.0, cos_sin(beta / TAU)[0]))
    return dot(birds.heading, unit(birds.alignment, birds.heading)) > cosine
