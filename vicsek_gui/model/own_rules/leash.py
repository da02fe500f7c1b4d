"""Run users' code so that it can be given up, even if it never returns."""

import ctypes
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from vicsek_gui.model.own_code.blame import Unwinding
from vicsek_gui.model.stop import Abandoned, Stop

Result = TypeVar("Result")
_POLL_SECONDS = 0.02


class _Cut(Unwinding):
    """Not an Exception, which the user's code might catch."""


class Leash:
    """For one piece of work. Without a `stop` that stays on the caller's thread, where Ctrl+C ends it."""

    def __init__(self, stop: Stop | None) -> None:
        self._stop, self._lock, self._cut = stop, threading.RLock(), False
        self._running: int | None = None

    def run(self, work: Callable[[], Result]) -> Result:
        if self._stop is None:
            return work()
        outcome: dict[str, Any] = {}
        thread = threading.Thread(target=self._attempt, args=(work, outcome), name="own rules", daemon=True)
        try:
            thread.start()
            while thread.is_alive():
                self._stop.check()
                thread.join(_POLL_SECONDS)
        finally:
            self._let_go()
        if "error" in outcome:
            raise outcome.pop("error")
        return outcome["result"]

    @contextmanager
    def held(self) -> Iterator[None]:
        """Round any use of what the next step will use too. Work that was given up gets no further."""
        with self._lock:
            if self._cut:
                raise Abandoned
            yield

    def _attempt(self, work: Callable[[], Any], outcome: dict[str, Any]) -> None:
        with suppress(_Cut):
            try:
                with self.held():
                    self._running = threading.get_ident()
                outcome["result"] = work()
            except BaseException as error:
                outcome["error"] = error
            finally:
                with self._lock:
                    self._running = None

    def _let_go(self) -> None:
        with self._lock:
            self._cut = True
            if self._running is not None:
                # It is raised at the thread's next line of Python, as Ctrl+C would be.
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(self._running), ctypes.py_object(_Cut)
                )
