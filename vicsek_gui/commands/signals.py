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
_ENDINGS = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]


def interrupted_by_signals() -> AbstractContextManager[None]:
    """Raise KeyboardInterrupt for them as for Ctrl+C."""
    heard = []

    def interrupt(number: int, _frame: object) -> None:
        heard.append(number)
        if len(heard) == 1:  # `timeout` sends two, and the second must not cut the saving short.
            raise KeyboardInterrupt

    return _handled(_ENDINGS, interrupt)


@contextmanager
def stopped_by_signals() -> "Iterator[Stop]":
    """Let them set a Stop instead, for work that must end between two steps or frames."""
    from vicsek_gui.runtime.stop import Stop

    stop = Stop()
    with _handled([signal.SIGINT, *_ENDINGS], lambda *_: stop.set()):
        yield stop


@contextmanager
def _handled(numbers: list[int], handler: Callable[[int, object], None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    # What `nohup` has switched off stays off.
    heard = [each for each in numbers if each == signal.SIGINT or signal.getsignal(each) != signal.SIG_IGN]
    before = {number: signal.signal(number, handler) for number in heard}
    try:
        yield
    finally:
        for number, old in before.items():
            signal.signal(number, old)
