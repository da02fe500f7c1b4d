"""The simulation thread's main loop: handle requests, step the flocks, publish a frame."""

import math
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from vicsek_gui.export.video.settings import steps_per_frame
from vicsek_gui.model.user_rules.defining.errors import RuleError
from vicsek_gui.runtime.priority import yield_to_gui
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.window.simulation_thread.flocks import Flocks, Frame, Values
from vicsek_gui.window.simulation_thread.warm_up import WarmUp, tree_loaded

_FRAME_SECONDS = 1 / 60
_REPLAY_SECONDS = 0.1
"""Between the frames that show the progress of a long replay."""


class Playback(NamedTuple):
    playing: bool = True
    pace: float = 60.0
    sink: tuple[Callable[[Frame], None], int] | None = None
    """A recorder, and the steps between the frames that it gets."""


Request = Callable[[Flocks], Any] | Playback | list[Values]
"""Any work, new playback settings, or each flock's new parameter values."""


class Loop(QObject):
    """The public methods are for the GUI thread. Only the simulation thread assigns to an attribute."""

    prepared = Signal()
    error = Signal(str)
    failed = Signal(object, object)
    """The error, and the step at which it paused the flock."""
    published = Signal()
    """Not sent again before `take_newest`, so frames never queue."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._requests: deque[Request] = deque()
        self._wake, self._closing, self._stop = threading.Event(), threading.Event(), Stop()
        self._frame_outdated, self._frame_untaken = threading.Event(), threading.Event()
        self.newest: Frame | None = None
        self.busy_since: float | None = None
        self.warm_up, self._flocks, self._playback = WarmUp(), Flocks(self._outdate_frame), Playback()
        self._answered = self._recorded_step = 0
        self._step_due = 0.0
        self._thread = threading.Thread(target=self._run, name="simulation", daemon=True)
        self.start = self._thread.start

    def send(self, request: Request) -> None:
        self._requests.append(request)
        self._wake.set()

    def interrupt(self) -> None:
        """Abandon the step under way if a request is waiting for it."""
        if self._requests:
            self._stop.set()

    def take_newest(self) -> Frame | None:
        self._frame_untaken.clear()
        self._wake.set()
        return self.newest

    def shutdown(self) -> None:
        self._closing.set()
        self._stop.set()
        self._wake.set()
        self._thread.join()
        self._flocks.measurer.shutdown()
        self.warm_up.cancel()

    def _outdate_frame(self) -> None:
        self._frame_outdated.set()
        self._wake.set()

    def _run(self) -> None:
        with self._reporting_errors():
            self.warm_up.begin()
        self.prepared.emit()
        while True:
            while not self._has_work() and (wait := self._seconds_to_step()) > 0:
                self._wake.wait(None if wait == math.inf else wait)
                self._wake.clear()
            self._stop.clear()  # Before looking at what set it, so that no interrupt is lost.
            if self._closing.is_set():
                return
            self.busy_since = time.perf_counter()
            self._handle_requests()
            with self._reporting_errors():
                if self._flocks.goal is not None:
                    self._replay(self._flocks.goal)
                elif self._seconds_to_step() <= 0:
                    self._play()
            if self._frame_wanted and not self._stop.is_set():  # Else it would lack its groups.
                self._publish()
            self.busy_since = None
            yield_to_gui()

    @property
    def _frame_wanted(self) -> bool:
        return self._frame_outdated.is_set() and not self._frame_untaken.is_set()

    def _has_work(self) -> bool:
        seeking = self._flocks.goal is not None
        return seeking or bool(self._requests) or self._frame_wanted or self._closing.is_set()

    def _seconds_to_step(self) -> float:
        playing = self._playback.playing and self._flocks.runs
        return self._step_due - time.perf_counter() if playing else math.inf

    def _handle_requests(self) -> None:
        batch = deque(self._requests.popleft() for _ in range(len(self._requests)))
        self._answered += (count := len(batch))
        while batch:
            request = batch.popleft()
            with self._reporting_errors(ValueError):
                if isinstance(request, Playback):
                    self._step_due = min(self._step_due, time.perf_counter() + 1 / request.pace)
                    self._playback = request
                elif isinstance(request, list):  # Of a drag, only the last value is logged.
                    self._flocks.change(request, more_follow=bool(batch) and isinstance(batch[0], list))
                else:
                    request(self._flocks)
        if count and self._flocks.runs and self._flocks.goal is None:
            self._publish()  # Before the step, which may be a slow one.

    def _replay(self, goal: int) -> None:
        flocks = self._flocks
        self._frame_outdated.set()
        flocks.advance(goal, _REPLAY_SECONDS, math.inf if goal > flocks.step + 1 else 1, self._stop)
        with self._reporting_errors(ValueError):
            flocks.apply_deferred()
        if flocks.goal is None or flocks.step >= goal:
            flocks.goal = None
            self._publish(record=True)
            if mismatch := flocks.take_mismatch():
                self.error.emit(mismatch)

    def _play(self) -> None:
        flocks, (_, pace, sink), started = self._flocks, self._playback, time.perf_counter()
        first, steps = flocks.step, steps_per_frame(pace) if pace < math.inf else sys.maxsize
        if sink:
            steps = sink[1] - (first - self._recorded_step) % sink[1]
        search_pace = pace if tree_loaded.is_set() or pace < 30 else math.inf  # That chooses the grid.
        self._frame_outdated.set()  # Also if a step fails.
        flocks.advance(first + steps, _FRAME_SECONDS, search_pace, self._stop)
        # Counted from when it was due, so that the pace is exact; but lost time is not made up for.
        self._step_due = max(self._step_due, started - _FRAME_SECONDS) + (flocks.step - first) / pace
        if sink and flocks.step == first + steps:
            self._publish(record=True)

    def _publish(self, record: bool = False) -> None:
        self._frame_outdated.clear()
        with self._reporting_errors():
            self.newest = frame = self._flocks.frame(self._answered, self._stop, self._playback.playing)
            if not self._frame_untaken.is_set():
                self._frame_untaken.set()
                self.published.emit()
            if record:
                self._recorded_step = frame.step
                if sink := self._playback.sink:
                    sink[0](frame)

    @contextmanager
    def _reporting_errors(self, *input_errors: type[Exception]) -> Iterator[None]:
        """The thread outlives any error, so that the run can still be saved."""
        try:
            yield
        except BaseException as error:
            if isinstance(error, input_errors) and not isinstance(error, RuleError):
                self.error.emit(str(error))
                return
            self._playback = self._playback._replace(playing=False)
            self._flocks.goal, self._flocks.deferred = None, []
            self.failed.emit(error, self._flocks.step if self._flocks.runs else 0)
