"""Snapshots with cluster colours, for the looks that need them."""

from collections.abc import Callable
from dataclasses import replace

from vicsek_gui.model.measures.cluster_colours import ClusterColours
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.scenarios.look import Look


def snapshots_in(look: Look) -> Callable[[Simulation], Snapshot]:
    """A function that takes one flock's snapshots in turn. Clusters keep their colours between them."""
    colours = ClusterColours()

    def take(simulation: Simulation) -> Snapshot:
        snapshot = simulation.snapshot()
        if look.colour != "cluster":
            return snapshot
        return replace(snapshot, clusters=colours.update(simulation.save()).take(snapshot.ids))

    return take
