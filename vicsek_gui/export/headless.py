"""Drawing with no display."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from vicsek_gui.system_libraries import DRAWING, explain_load_failure


@cache
def start_qt() -> object:
    """Qt paints text only while an application exists. The cache keeps this one alive."""
    return _application_class().instance() or _offscreen_application()


@contextmanager
def qt_for_a_while() -> Iterator[None]:
    """For a user's script, whose later windows and plots would be invisible if our application stayed."""
    if _application_class().instance():
        yield
        return
    from vicsek_gui.drawing.text import forget_fonts

    application = _offscreen_application()
    try:
        yield
    finally:
        forget_fonts()
        application.shutdown()


def _offscreen_application() -> Any:
    return _application_class()(["vicsek", "-platform", "offscreen"])


def _application_class() -> Any:
    try:
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise OSError(explain_load_failure(error, DRAWING)) from None
    return QApplication
