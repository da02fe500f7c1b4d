"""Shorter waits for the GIL and for timers."""

import ctypes
import sys
from collections.abc import Callable


def raise_timer_resolution() -> Callable[[], object]:
    """Make threads wake on time. Returns the function to call when the window closes."""
    # Each call into Qt gives up the GIL, and by default waits 5 ms to get it back from a busy thread.
    # Windows rounds a wait down to whole milliseconds, and with none a waiting thread would spin.
    sys.setswitchinterval(min(sys.getswitchinterval(), 0.001 if sys.platform == "win32" else 0.0002))
    if sys.platform == "win32":
        # Otherwise a timed wait ends only on a tick of 15.6 ms, which is nearly a whole frame.
        timers = ctypes.WinDLL("winmm")
        timers.timeBeginPeriod(1)
        return lambda: timers.timeEndPeriod(1)
    return lambda: None
