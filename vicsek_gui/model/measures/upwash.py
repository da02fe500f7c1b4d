"""How much a formation saves."""

import math

import numpy as np

from vicsek_gui.model.compute.vectors import Values
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import World
from vicsek_gui.model.rules.wakes import upwash_felt
from vicsek_gui.model.search.neighbours import Around, Search
from vicsek_gui.model.state import State
from vicsek_gui.model.step import arranged, sense


def upwash(state: State, search: Search) -> float:
    """The mean over birds of the summed wakes g, over g's peak; see `rules.wakes`."""
    p = state.parameters
    return math.fsum(search.look(_felt, np.empty(p.n), arranged(state, search)).tolist()) / p.n


def _felt(flock: Flock, p: Parameters, world: World, around: Around) -> Values:
    return upwash_felt(sense(flock, p, world, around), p)
