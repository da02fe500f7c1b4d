"""Ctrl+C, a cluster's time limit (SIGTERM) and a closed terminal (SIGHUP) all end a command alike."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vicsek_gui.runtime.stop import Stop

# Some batch systems announce a limit with one of the last three, each of which would kill at once.
_NAMES = ("SIGTERM", "SIGHUP", "SIGBREAK", "SIGXCPU", "SIGUSR1", "SIGUSR2")
_TERMINATING = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]


def interrupted_by_signals() -> AbstractContextManager[None]:
    """Within the block, these signals raise KeyboardInterrupt, as Ctrl+C does."""
    received = []

    def interrupt(number: int, _frame: object) -> None:
        received.append(number)
        if len(received) == 1:  # `timeout` sends two, and the second must not cut the saving short.
            raise KeyboardInterrupt

    return _signal_handler(_TERMINATING, interrupt)


@contextmanager
def stopped_by_signals() -> "Iterator[Stop]":
    """Within the block, they and Ctrl+C set a Stop, for work that must end between steps or frames."""
    from vicsek_gui.runtime.stop import Stop

    stop = Stop()
    with _signal_handler([signal.SIGINT, *_TERMINATING], lambda *_: stop.set()):
        yield stop


@contextmanager
def _signal_handler(numbers: list[int], handler: Callable[[int, object], None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    # What `nohup` has switched off stays off.
    signals = [each for each in numbers if each == signal.SIGINT or signal.getsignal(each) != signal.SIG_IGN]
    before = {number: signal.signal(number, handler) for number in signals}
    try:
        yield
    finally:
        for number, old in before.items():
            signal.signal(number, old)
