"""Drawing with no display."""

from functools import cache


@cache
def start_qt() -> object:
    """Qt paints text only while an application exists. The cache keeps this one alive."""
    try:
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise OSError(
            f"Drawing needs Qt, which lacks a system library ({error}). On Debian or Ubuntu, run: "
            "sudo apt-get install libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon0"
        ) from None
    return QApplication.instance() or QApplication(["vicsek", "-platform", "offscreen"])
