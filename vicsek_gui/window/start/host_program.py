"""What the program that calls `show` has already done with Qt. Finding out loads no Qt."""

import os
import sys
from typing import Any

from vicsek_gui.export.qt_process import OTHER_BINDINGS, application_of, other_binding_loaded

OURS = "made_by_vicsek"
"""The property that marks an application which was made for the window."""


def can_open_window() -> bool:
    """False beside another Qt binding, which would crash, and once Qt has started off screen."""
    return not (other_binding_loaded() or _is_offscreen(application_of()))


def runs_event_loop() -> bool:
    """Whether the caller runs a Qt event loop itself, so that `show` must not block."""
    applications = filter(None, map(application_of, ("PySide6", *OTHER_BINDINGS)))
    return any(map(_has_event_loop, applications))


def _has_event_loop(application: Any) -> bool:
    if application.thread().loopLevel() > 0:
        return True
    # pyplot and IPython make one unasked, and only a prompt runs it.
    if application.arguments() in (["matplotlib"], [" "]) or application.property(OURS):
        return _prompt_runs_qt(ours=bool(application.property(OURS)))
    return not _is_offscreen(application)


def _is_offscreen(application: Any) -> bool:
    """Whether a picture or a video started it, off screen, though the user did not ask for that."""
    if application is None or os.environ.get("QT_QPA_PLATFORM", "").startswith("offscreen"):
        return False
    return bool(application.arguments()[:1] == ["vicsek"] and application.platformName() == "offscreen")


def _prompt_runs_qt(ours: bool) -> bool:
    """IPython does so only while its Qt integration is on, which `%matplotlib inline` turns off."""
    ipython = sys.modules.get("IPython")
    if shell := ipython and ipython.get_ipython():
        return str(getattr(shell, "active_eventloop", None)).startswith("qt")
    return not ours and bool(hasattr(sys, "ps1") or sys.flags.interactive)
