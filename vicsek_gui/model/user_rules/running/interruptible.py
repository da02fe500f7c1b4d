"""Call users' code on a worker thread, so that the caller can give it up even if it never returns."""

import ctypes
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from vicsek_gui.model.user_rules.defining.errors import ControlFlow
from vicsek_gui.runtime.stop import Cancelled, Stop

Result = TypeVar("Result")
_POLL_SECONDS = 0.02


class _CallAborted(ControlFlow):
    pass


class _Worker(threading.Thread):
    """A thread that runs one call after another, until one is aborted."""

    def __init__(self) -> None:
        super().__init__(name="users' rules", daemon=True)
        self.calls: SimpleQueue[Callable[[], Any] | None] = SimpleQueue()
        self.outcomes: SimpleQueue[tuple[Any, BaseException | None]] = SimpleQueue()
        self.start()

    def run(self) -> None:
        with suppress(_CallAborted):
            while self._run_call(self.calls.get()):
                pass
        del self.outcomes  # An error that nobody took refers to this worker: a cycle would keep the flock.

    def _run_call(self, call: Callable[[], Any] | None) -> bool:
        try:
            self.outcomes.put((call and call(), None))
        except BaseException as error:
            self.outcomes.put((None, error))
        return call is not None

    def interrupt(self) -> None:
        """Raise an exception at its next line of Python, as Ctrl+C would, and let it end."""
        ctypes.pythonapi.PyThreadState_SetAsyncExc(
            ctypes.c_ulong(self.ident or 0), ctypes.py_object(_CallAborted)
        )
        self.calls.put(None)


_idle: list[_Worker] = []


class InterruptibleCall:
    """One call. Without a `stop` it stays on the caller's thread, where Ctrl+C ends it."""

    def __init__(self, stop: Stop | None) -> None:
        self._stop, self._lock, self._aborted = stop, threading.RLock(), False

    def run(self, call: Callable[[], Result]) -> Result:
        if self._stop is None:
            return call()
        self._stop.check()
        worker, outcome = _idle_worker(), None
        try:
            worker.calls.put(call)
            while outcome is None:
                try:
                    outcome = worker.outcomes.get(timeout=_POLL_SECONDS)
                except Empty:
                    self._stop.check()
        except BaseException:
            with self._lock:
                self._aborted = True
                worker.interrupt()
            raise
        _idle.append(worker)
        try:
            if outcome[1]:
                raise outcome[1]
            return outcome[0]
        finally:
            del outcome  # The error refers to this frame: a cycle would keep the flock.

    @contextmanager
    def critical_section(self) -> Iterator[None]:
        """A block that uses the caller's memory: an abort waits for it, and none starts afterwards."""
        with self._lock:
            if self._aborted:
                raise Cancelled
            yield


def _idle_worker() -> _Worker:
    with suppress(IndexError):
        if (worker := _idle.pop()).is_alive():  # A fork leaves none alive.
            return worker
    return _Worker()
