"""What defines a flock. Start at `table.py`."""

from vicsek_gui.model.parameters.names import canonical_name
from vicsek_gui.model.parameters.noise import noise_note
from vicsek_gui.model.parameters.table import DEFAULTS, LATER, SIDES, SPECS, Disc
from vicsek_gui.model.parameters.values import Parameters, angle_note, built_in

__all__ = [
    "DEFAULTS",
    "LATER",
    "SIDES",
    "SPECS",
    "Disc",
    "Parameters",
    "angle_note",
    "built_in",
    "canonical_name",
    "noise_note",
]
