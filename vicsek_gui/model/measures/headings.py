"""Order among the headings û: along one direction, along one axis, or round one centre."""

import math

import numpy as np

from vicsek_gui.model.flock import ONE
from vicsek_gui.model.measures.geometry import from_centre, positions_and_directions
from vicsek_gui.model.state import State


def order(state: State) -> float:
    """ψ = |⟨û⟩|. Vicsek et al., Phys. Rev. Lett. 75, 1226 (1995)."""
    return state.order()


def nematic_order(state: State) -> float:
    """The largest eigenvalue of (d⟨û û⟩ − 1) / (d − 1), in d dimensions. In the plane that is |⟨exp 2iθ⟩|.

    Ginelli et al., Phys. Rev. Lett. 104, 184502 (2010).

    >>> from vicsek_gui import Parameters, Simulation
    >>> opposed = Simulation(Parameters(n=2), directions=[[1, 0], [-1, 0]])
    >>> opposed.order, opposed.measure("nematic_order")
    (0.0, 1.0)
    """
    u, d = state.in_id_order().flock.headings / ONE, state.parameters.dimensions
    moments = np.array([[(first * second).sum() for first in u] for second in u])
    largest = float(np.linalg.eigvalsh(moments)[-1] / moments.trace())
    return min(max((d * largest - 1) / (d - 1), 0.0), 1.0)


def rotation(state: State) -> float:
    """|⟨r̂ × û⟩|, where r̂ points from the flock's centre to the bird. A bird on the centre adds 0.

    Couzin et al., J. Theor. Biol. 218, 1 (2002).

    >>> from vicsek_gui import Parameters, Simulation
    >>> mill = Simulation(Parameters(n=2), positions=[[4, 5], [6, 5]], directions=[[0, -1], [0, 1]])
    >>> round(mill.measure("rotation"), 6)
    1.0
    """
    p, (positions, u) = state.parameters, positions_and_directions(state)
    r = from_centre(positions, p)
    distances = np.sqrt((r * r).sum(axis=0))
    r /= np.where(distances > 1e-6 * max(p.sides), distances, np.inf)  # The centre is no surer than this.
    planes = [(0, 1)] if p.dimensions == 2 else [(0, 1), (1, 2), (2, 0)]
    return min(math.hypot(*((r[a] * u[b] - r[b] * u[a]).mean() for a, b in planes)), 1.0)
