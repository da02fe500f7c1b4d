"""Drawing with no display."""

from functools import cache

from vicsek_gui.system_libraries import DRAWING, explain_load_failure


@cache
def start_qt() -> object:
    """Qt paints text only while an application exists. The cache keeps this one alive."""
    try:
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise OSError(explain_load_failure(error, DRAWING)) from None
    return QApplication.instance() or QApplication(["vicsek", "-platform", "offscreen"])
