"""How unevenly the birds fill the box. Chaté et al., Phys. Rev. E 77, 046113 (2008)."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from vicsek_gui.model.measures.geometry import from_centre, in_frame, sides_of
from vicsek_gui.model.measures.points import Floats, Points
from vicsek_gui.model.state import State

_FEWEST_WINDOWS = 16
_FEWEST_BIRDS_FITTED = 10
_FEWEST_SLABS, _MOST_SLABS = 10, 200


class PowerLaw(NamedTuple):
    """y = factor · x^exponent, as fitted from x = `first` to `last`."""

    exponent: float = math.nan
    factor: float = math.nan
    first: float = math.nan
    last: float = math.nan


def number_fluctuations(state: State) -> Points:
    """⟨n⟩ and Δn = √(Σ(n − ⟨n⟩)² / (W − 1)), over the counts n in W square windows that tile the box.

    In space they are cubes. Their side is the box's shorter one over a power of two, and doubles from point
    to point, from a bird or more in a window to no fewer than 16 windows. Both arrays have shape (sides,).
    Scattered birds give Δn = √⟨n⟩.

    >>> from vicsek_gui import Parameters, Simulation
    >>> mean, spread = Simulation(Parameters(n=4096)).curve("number_fluctuations")
    >>> mean.tolist(), spread[:3].round().tolist()
    ([1.0, 4.0, 16.0, 64.0, 256.0], [1.0, 2.0, 4.0])
    """
    p, sides = state.parameters, np.array(state.parameters.sides)
    halvings = math.floor(math.log2(p.n / np.prod(sides / sides.min())) / p.dimensions + 1e-9)
    if halvings < 0:
        return np.empty(0), np.empty(0)
    side = sides.min() / 2**halvings
    shape = (sides / side + 1e-9).astype(int)
    # One more window along each axis takes the birds in what is left over of a longer side.
    cells = (in_frame(np.array(state.positions()), p) / side).astype(np.intp)
    counts = np.bincount(np.ravel_multi_index(tuple(cells), shape + 1, "clip"), minlength=np.prod(shape + 1))
    counts, points = counts.reshape(shape + 1)[(slice(-1),) * p.dimensions], []
    while counts.size >= _FEWEST_WINDOWS:
        points.append((counts.mean(), counts.std(ddof=1)))
        for _ in range(p.dimensions):
            counts = np.moveaxis(counts[:-1:2] + counts[1::2], 0, -1)
    means, spreads = np.reshape(points, (-1, 2)).T
    return means, spreads


def fluctuation_exponent(state: State) -> float:
    """α in Δn ∝ ⟨n⟩^α: ½ for scattered birds, and about 0.8 for the giant fluctuations of an ordered flock.

    >>> from vicsek_gui import Parameters, Simulation
    >>> round(Simulation(Parameters(n=100_000, box=300)).measure("fluctuation_exponent"), 1)
    0.5
    """
    return power_law(number_fluctuations(state)).exponent


def power_law(fluctuations: Points) -> PowerLaw:
    """Least squares on log-log axes; NaNs if there are not two points.

    Windows of under ten birds show mere counting noise, and the largest ones feel the box. They are left
    out, provided that three points remain.
    """
    x, y = fluctuations
    usable = (x > 0) & (y > 0)
    inner = usable & (x >= _FEWEST_BIRDS_FITTED) & (x < x.max(initial=0))
    x, y = (values[inner if inner.sum() >= 3 else usable] for values in (x, y))
    if len(x) < 2 or np.ptp(x) == 0:
        return PowerLaw()
    exponent, intercept = np.polyfit(np.log(x), np.log(y), 1)
    return PowerLaw(float(exponent), math.exp(intercept), float(x[0]), float(x[-1]))


def density_profile(state: State) -> Points:
    """s and ρ(s): the birds in an even slab across the mean heading, over the slab's area or volume.

    s counts along the mean heading from the flock's centre, so a travelling band stands still; between walls,
    from the middle of the box. The slabs span the box's longer side, and ρ is NaN where one misses the box.
    Both arrays have shape (slabs,).

    >>> from vicsek_gui import Parameters, Simulation
    >>> s, density = Simulation(Parameters(n=400, box=10, start="aligned")).curve("density_profile")
    >>> s[[0, -1]].tolist(), float(density.mean().round(6))
    ([-4.75, 4.75], 4.0)
    """
    p, sides = state.parameters, sides_of(state.parameters)
    positions = np.array(state.in_id_order().positions())
    offsets = from_centre(positions, p) if p.boundary == "periodic" else in_frame(positions, p) - sides / 2
    heading = np.array(state.heading_sum, float)[:, None]
    slabs, reach = min(max(math.isqrt(p.n), _FEWEST_SLABS), _MOST_SLABS), max(p.sides) / 2
    edges = np.linspace(-reach, reach, slabs + 1)
    centres = (edges[:-1] + edges[1:]) / 2
    if not heading.any():
        return centres, np.full(slabs, np.nan)
    heading /= math.hypot(*heading.ravel())
    counts = np.histogram((offsets * heading).sum(axis=0), slabs, (-reach, reach))[0]
    shares = np.diff(_box_fraction_below(edges, abs(sides * heading).ravel()))
    # A slab that only grazes a corner holds too few birds to tell a density.
    return centres, counts / np.where(shares > 0.05 * shares.max(), shares * math.prod(p.sides), np.nan)


def _box_fraction_below(s: Floats, widths: Floats) -> Floats:
    """The share of a box that lies behind each plane s: the distribution of a sum of uniform variables."""
    widths = widths[widths > 1e-4 * widths.max()]  # Narrower ones change nothing, and would cost precision.
    s, total = np.clip(s + widths.sum() / 2, 0, widths.sum()), np.zeros(len(s))
    for corner in itertools.product((0, 1), repeat=len(widths)):
        total += (-1) ** sum(corner) * np.maximum(s - (widths * corner).sum(), 0) ** len(widths)
    return total / (math.factorial(len(widths)) * math.prod(widths))
