"""Keep background work from starving the window."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from vicsek_gui.runtime.stop import Stop

_LONGEST_WAIT_SECONDS = 0.25
_PING_SECONDS, _LATE_SECONDS, _GIVE_UP_SECONDS = 0.015, 0.03, 0.6
"""The wait has a limit, because the GUI thread may itself be waiting for the thread that pinged it."""
_gui_idle = threading.Event()
_gui_idle.set()


def lower_thread_priority() -> None:
    """Lower the priority of this thread and of those that it starts. Only Linux keeps one for each thread."""
    if sys.platform == "linux":
        os.nice(10)


@contextmanager
def gui_priority() -> Iterator[None]:
    """For the GUI thread, while it paints or restyles: background work waits at its next step.

    The GIL knows no priorities. One paint gives it up a thousand times, and would queue for it each time.
    """
    outermost = _gui_idle.is_set()
    _gui_idle.clear()
    try:
        yield
    finally:
        if outermost:
            _gui_idle.set()


class GuiHeartbeat:
    """Tells other threads when the GUI thread is behind. `ping` has it call `answer` once it is idle."""

    current: "GuiHeartbeat | None" = None

    def __init__(self, ping: Callable[[], object]) -> None:
        self._ping, self._pinged_at, self._answered = ping, 0.0, threading.Event()
        self._answered.set()
        GuiHeartbeat.current = self

    def answer(self) -> None:
        self._answered.set()

    def close(self) -> None:
        if GuiHeartbeat.current is self:
            GuiHeartbeat.current = None
        self.answer()

    def wait_if_late(self) -> None:
        now = time.perf_counter()
        if not self._answered.is_set():
            if now - self._pinged_at > _LATE_SECONDS:
                self._answered.wait(self._pinged_at + _GIVE_UP_SECONDS - now)
        elif now - self._pinged_at > _PING_SECONDS:
            self._pinged_at = now
            self._answered.clear()
            with suppress(RuntimeError):  # Python is leaving, and the window has gone first.
                self._ping()


def yield_to_gui() -> None:
    """Block while the GUI thread is behind with its events. Background work calls it every few ms."""
    if (heartbeat := GuiHeartbeat.current) and threading.current_thread() is not threading.main_thread():
        heartbeat.wait_if_late()


class YieldingStop(Stop):
    """A `Stop` whose `is_set` first waits while the GUI thread is painting or behind."""

    def is_set(self) -> bool:
        if threading.current_thread() is not threading.main_thread() and not super().is_set():
            _gui_idle.wait(_LONGEST_WAIT_SECONDS)
            yield_to_gui()
        return super().is_set()
