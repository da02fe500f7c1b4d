"""Snapshots that hold all that a look needs."""

from collections.abc import Callable
from dataclasses import replace

from vicsek_gui.model.measures.cluster_colours import ClusterColours
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.scenarios.look import Look


def snapshots_in(look: Look) -> Callable[[Simulation], Snapshot]:
    """A function for one flock's frames, in their order: clusters keep their colours from one to the next."""
    colours = ClusterColours()

    def take(simulation: Simulation) -> Snapshot:
        snapshot = simulation.snapshot()
        if look.colour != "cluster":
            return snapshot
        return replace(snapshot, clusters=colours.update(simulation.save()).take(snapshot.ids))

    return take
