"""Where the program keeps what it saves unasked. `VICSEK_HOME` moves all of it to one folder."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    """For the settings, the log, and sweeps that have no name yet."""
    return Path(os.environ.get("VICSEK_HOME") or platformdirs.user_data_dir("vicsek-gui", False))


def videos_folder() -> Path:
    return Path(os.environ.get("VICSEK_HOME") or platformdirs.user_videos_dir())
