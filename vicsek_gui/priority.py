"""Keep background work from starving the window."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from vicsek_gui.model.stop import Stop

_LONGEST_WAIT_SECONDS = 0.25
_USUAL_PAINT_SECONDS = 0.03
_way_is_clear = threading.Event()
_way_is_clear.set()
_taken_at = 0.0


def stand_back() -> None:
    """Lower the priority of this thread and of those that it starts. Only Linux keeps one for each thread."""
    if sys.platform == "linux":
        os.nice(10)


@contextmanager
def right_of_way() -> Iterator[None]:
    """For the GUI thread, while it paints or restyles: background work waits at its next step.

    The GIL knows no priorities. One paint gives it up a thousand times, and would queue for it each time.
    """
    global _taken_at
    if outermost := _way_is_clear.is_set():
        _taken_at = time.perf_counter()
    _way_is_clear.clear()
    try:
        yield
    finally:
        if outermost:
            _way_is_clear.set()


def give_way_to_a_slow_paint() -> None:
    """For the simulation thread, which runs on beside a paint of the usual length."""
    if time.perf_counter() - _taken_at > _USUAL_PAINT_SECONDS:
        _way_is_clear.wait(_LONGEST_WAIT_SECONDS)


class CourteousStop(Stop):
    """Work that asks it whether to stop also gives way to the GUI thread."""

    def is_set(self) -> bool:
        if threading.current_thread() is not threading.main_thread() and not super().is_set():
            _way_is_clear.wait(_LONGEST_WAIT_SECONDS)
        return super().is_set()
