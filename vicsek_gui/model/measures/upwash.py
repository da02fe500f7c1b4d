"""The mean upwash that birds feel, which is what a formation saves."""

import math

import numpy as np

from vicsek_gui.compiler.vectors import Values
from vicsek_gui.model.backends.interface import Backend
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import World
from vicsek_gui.model.rules.wakes import upwash_felt
from vicsek_gui.model.search.interface import Search
from vicsek_gui.model.state import State
from vicsek_gui.model.step import sense, sort


def upwash(state: State, backend: Backend) -> float:
    """The mean over birds of the summed wakes g, over g's peak; see `rules.wakes`."""
    felt = np.empty(state.parameters.n)
    backend.run(upwash_of_each, state, felt)
    return math.fsum(felt.tolist()) / len(felt)


def upwash_of_each(flock: Flock, world: World, p: Parameters, search: Search, out: Values) -> None:
    sort(flock, p, search)
    search.map_neighbours(lambda birds, query: upwash_felt(sense(birds, world, p, query), p), out)
