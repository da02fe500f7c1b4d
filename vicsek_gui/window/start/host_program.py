"""What the program that calls `show` has already done with Qt. Finding out loads no Qt."""

import os
import sys
from typing import Any

OURS = "made_by_vicsek"
"""The property that marks an application which was made for the window."""
_OTHER_BINDINGS = ("PyQt5", "PyQt6", "PySide2")


def application_of(binding: str = "PySide6") -> Any:
    core = sys.modules.get(f"{binding}.QtCore")
    return core.QCoreApplication.instance() if core else None


def can_hold_a_window() -> bool:
    """Two builds of Qt crash one process; and once Qt has started to draw off screen, it stays there."""
    if any(sys.modules.get(binding) for binding in _OTHER_BINDINGS):
        return False
    return not _only_draws(application_of())


def sees_to_events() -> bool:
    """Whether it has an application of its own, so that `show` must not keep it waiting."""
    applications = filter(None, map(application_of, ("PySide6", *_OTHER_BINDINGS)))
    return any(map(_is_seen_to, applications))


def _is_seen_to(application: Any) -> bool:
    if application.thread().loopLevel() > 0:
        return True
    if application.arguments() == ["matplotlib"]:  # pyplot made it unasked, and a script never runs it.
        return _is_interactive()
    return not (application.property(OURS) or _only_draws(application))


def _only_draws(application: Any) -> bool:
    """Whether a picture or a video started it, off screen, though the user did not ask for that."""
    if application is None or os.environ.get("QT_QPA_PLATFORM", "").startswith("offscreen"):
        return False
    return bool(application.arguments()[:1] == ["vicsek"] and application.platformName() == "offscreen")


def _is_interactive() -> bool:
    ipython = sys.modules.get("IPython")
    return bool(hasattr(sys, "ps1") or sys.flags.interactive or (ipython and ipython.get_ipython()))
