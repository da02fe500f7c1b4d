"""What the program that calls `show` has already done with Qt. Finding out loads no Qt."""

import os
import sys
from typing import Any

from vicsek_gui.export.qt_process import OTHER_BINDINGS, application_of, other_binding_loaded

OURS = "made_by_vicsek"
"""The property that marks an application which was made for the window."""


def can_hold_a_window() -> bool:
    """Two builds of Qt crash one process; and once Qt has started to draw off screen, it stays there."""
    return not (other_binding_loaded() or _only_draws(application_of()))


def sees_to_events() -> bool:
    """Whether it has an application of its own, so that `show` must not keep it waiting."""
    applications = filter(None, map(application_of, ("PySide6", *OTHER_BINDINGS)))
    return any(map(_is_seen_to, applications))


def _is_seen_to(application: Any) -> bool:
    if application.thread().loopLevel() > 0:
        return True
    # pyplot and IPython make one unasked, and only a prompt runs it.
    if application.arguments() in (["matplotlib"], [" "]) or application.property(OURS):
        return _prompt_runs_qt(ours=bool(application.property(OURS)))
    return not _only_draws(application)


def _only_draws(application: Any) -> bool:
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
