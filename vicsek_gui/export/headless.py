"""Drawing with no display."""

import sys
import threading
from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any, TypeVar

from vicsek_gui.export.qt_process import application_of, call_in_child, other_binding_loaded
from vicsek_gui.runtime.system_libraries import DRAWING, explain_load_failure

Item = TypeVar("Item")
Result = TypeVar("Result")

# On Windows the offscreen platform has no fonts, and the usual one needs no display.
_PLATFORM = "windows" if sys.platform == "win32" else "offscreen"
_temporary_application_lock = threading.RLock()
"""Held for as long as one exists, so that no other thread takes it for the program's own."""


@cache
def start_qt() -> object:
    """Qt paints text only while an application exists. The cache keeps this one alive."""
    return _application()


def _application() -> Any:
    try:
        from PySide6.QtCore import QLoggingCategory
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise OSError(explain_load_failure(error, DRAWING)) from None
    if not QApplication.instance():  # Qt warns of each font that it passes over for a script.
        QLoggingCategory.setFilterRules("qt.text.font.db.warning=false")
    return QApplication.instance() or QApplication(["vicsek", "-platform", _PLATFORM])


def call_with_qt(draw: Callable[[Iterable[Item]], Result], items: Iterable[Item]) -> Result:
    """`draw(items)` for a user's script, from any thread. Where Qt cannot start, a child process draws.

    It cannot start beside another build of Qt. Nor can it off the main thread: Qt would take that thread
    for the main one from then on, and the program's later windows would hang.
    """
    on_main_thread = threading.current_thread() is threading.main_thread()
    if _program_has_an_application(wait=on_main_thread):
        return draw(items)
    if other_binding_loaded() or not on_main_thread:
        return call_in_child(partial(call_with_qt, draw), items)
    with _temporary_application_lock:
        application = _application()
        from vicsek_gui.drawing.text import forget_fonts

        try:
            return draw(items)
        finally:  # The script's later windows and plots would be invisible if this application stayed.
            forget_fonts()
            application.shutdown()


def _program_has_an_application(wait: bool) -> bool:
    if not _temporary_application_lock.acquire(blocking=wait):
        return False
    try:
        return application_of() is not None
    finally:
        _temporary_application_lock.release()
