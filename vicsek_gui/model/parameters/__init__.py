"""What defines a flock. Start at `table.py`."""

from vicsek_gui.model.parameters.names import canonical_name
from vicsek_gui.model.parameters.noise import noise_note
from vicsek_gui.model.parameters.table import DEFAULTS, SIDES, SPECS, Disc
from vicsek_gui.model.parameters.values import Parameters, angle_note

__all__ = ["DEFAULTS", "SIDES", "SPECS", "Disc", "Parameters", "angle_note", "canonical_name", "noise_note"]
