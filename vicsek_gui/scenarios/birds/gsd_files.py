"""Opening GSD files, for writing trajectories and for starting from one."""

from pathlib import Path
from typing import Any

from vicsek_gui.version import __version__

_SCHEMA_VERSION = [1, 4]
"""It has all that we write, and readers before gsd 5 refuse a later one."""


def open_gsd(path: Path, mode: str = "r") -> Any:
    """A `gsd.hoomd.HOOMDTrajectory`."""
    try:
        import gsd.fl
        import gsd.hoomd
    except ModuleNotFoundError:
        raise OSError(
            "the package gsd is not installed. It has no ready-made version for Windows on ARM"
        ) from None
    if mode == "r":
        return gsd.hoomd.open(str(path))
    path.touch()  # With the usual permissions: gsd's own would shut colleagues out.
    file = gsd.fl.open(str(path), mode, f"vicsek {__version__}", "hoomd", _SCHEMA_VERSION)
    return gsd.hoomd.HOOMDTrajectory(file)
