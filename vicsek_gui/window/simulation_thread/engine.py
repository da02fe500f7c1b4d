"""The simulation thread. Requests go in, and frames come out; the GUI thread never steps the model."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from vicsek_gui.export.video_settings import steps_per_frame
from vicsek_gui.model.own_code.blame import RuleError, in_words, line_of, quoted
from vicsek_gui.model.stop import Stop
from vicsek_gui.priority import let_the_window_catch_up, right_of_way
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.simulation_thread.flocks import Flocks, Frame
from vicsek_gui.window.simulation_thread.warm_up import WarmUp, tree_loaded

_FRAME_SECONDS = 1 / 60
_REPLAY_SECONDS = 0.15
"""Between the frames that show a long replay on its way."""
_PATIENCE_MS = 120
"""How long a request waits before the step is abandoned. With no wait, dragging would stop a large flock."""


@dataclass
class _Change:
    values: list[dict[str, Any]]

    def __call__(self, flocks: Flocks) -> None:
        flocks.change(self.values)


class Engine(QObject):
    """Its public methods are for the GUI thread, and return at once."""

    frameReady = Signal(Frame)
    prepared = Signal()
    refused = Signal(str)
    ruleFailed = Signal(str, bool, object)
    """What went wrong, whether the flock was playing, and the step at which it stands."""
    playingChanged = Signal(bool)
    paceChanged = Signal(float)
    _failed = Signal()
    _published_one = Signal()
    """Not sent again until the frame has been taken, so frames never queue."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.playing, self.pace = True, 60.0
        self.frame: Frame | None = None
        """The one on show."""
        self.asked = 0
        self.busy_since: float | None = None
        self._flocks, self._stop = Flocks(self._note_findings), Stop()
        self._wake = threading.Condition()
        self._requests: list[Callable[[Flocks], Any]] = []
        self._newest: Frame | None = None
        self._unseen = self._stale = self._closing = False
        self._answered, self._due, self._published = 0, 0.0, 0.0
        self._sink: tuple[Callable[[Frame], None], int] | None = None
        self._recorded = 0
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._abandon_step)
        self._failed.connect(self._show_paused)
        self._published_one.connect(self._take)
        self._thread = threading.Thread(target=self._work, name="simulation", daemon=True)
        self._warm_up = WarmUp()

    @property
    def running(self) -> bool:
        return not self._closing

    @property
    def compiling(self) -> bool:
        return self._warm_up.under_way

    @property
    def up_to_date(self) -> bool:
        """Whether the frame on show answers all that has been asked."""
        return self.frame is not None and self.frame.answered == self.asked

    def start(self) -> None:
        self._thread.start()

    def shutdown(self) -> None:
        with self._wake:
            self._closing = True
            self._stop.set()
            self._wake.notify()
        self._patience.stop()
        self._thread.join()
        self._flocks.measurer.shutdown()
        self._warm_up.give_up()

    def request(self, work: Callable[[Flocks], Any]) -> None:
        """Have the thread do something between two steps. A ValueError comes back through `refused`."""
        with self._wake:
            last = self._requests[-1] if self._requests else None
            if isinstance(work, _Change) and isinstance(last, _Change):
                last.values = [old | new for old, new in zip(last.values, work.values, strict=True)]
            else:
                self._requests.append(work)
            self.asked += 1
            self._wake.notify()
        if not self._patience.isActive():
            self._patience.start()

    def change(self, left: Mapping[str, Any], right: Mapping[str, Any]) -> None:
        self.request(_Change([dict(left), dict(right)]))

    def set_playing(self, playing: bool) -> None:
        self.playing = playing
        self.request(lambda _: None)
        self.playingChanged.emit(playing)

    def pause(self) -> None:
        self.set_playing(False)

    def set_pace(self, pace: float) -> None:
        self.pace, self._due = pace, 0.0
        self.request(lambda _: None)
        self.paceChanged.emit(pace)

    def go_to(self, step: int) -> None:
        self.pause()
        self.request(lambda flocks: flocks.head_for(step))

    def stop_replaying(self) -> None:
        """Stay at the step that the replay has reached."""
        self.pause()
        self.request(Flocks.stop_replaying)

    def step_by(self, steps: int) -> None:
        self.pause()
        self.request(lambda flocks: flocks.head_for(flocks.heading_for + steps))

    def record(self, sink: Callable[[Frame], None] | None, every: int = 1) -> None:
        """Hand a frame to `sink` every so many steps. It may block, and the run then waits."""
        self._sink = None if sink is None else (sink, every)

    def scenarios(self) -> tuple[Scenario, ...]:
        """The runs so far, without fingerprints."""
        return self._newest.scenarios if self._newest else ()

    def scenarios_to_save(self) -> Future[list[Scenario]]:
        future: Future[list[Scenario]] = Future()

        def answer(flocks: Flocks) -> None:
            try:
                try:
                    future.set_result(list(flocks.scenarios(fingerprint=True)))
                except MemoryError:  # The fingerprint copies the flock, and the run replays without it.
                    future.set_result(list(flocks.scenarios(fingerprint=False)))
            except BaseException as error:
                future.set_exception(error)

        self.request(answer)
        return future

    def _take(self) -> None:
        with self._wake:
            self._unseen, frame = False, self._newest
            self._wake.notify()
        if frame and self.running:
            self.frame = frame
            with right_of_way():
                self.frameReady.emit(frame)

    def _note_findings(self) -> None:
        """The measuring thread calls this, so that a flock which stands still gets a frame with them."""
        with self._wake:
            self._stale = True
            self._wake.notify()

    def _show_paused(self) -> None:
        self.playingChanged.emit(self.playing)

    def _abandon_step(self) -> None:
        with self._wake:
            if self._requests:
                self._stop.set()

    def _work(self) -> None:
        with self._guarded():
            self._warm_up.begin()
        self.prepared.emit()
        while (requests := self._next_requests()) is not None:
            self.busy_since = time.perf_counter()
            for work in requests:
                with self._guarded(expected=(ValueError,)):
                    work(self._flocks)
            if self._flocks.runs:
                with self._guarded():
                    self._turn(bool(requests))
            self.busy_since = None
            let_the_window_catch_up()

    def _next_requests(self) -> list[Callable[[Flocks], Any]] | None:
        """Sleep until there is something to do. None means that the window is closing."""
        with self._wake:
            while not (self._closing or self._requests or self._flocks.goal is not None):
                wait = self._due - time.perf_counter() if self.playing and self._flocks.runs else None
                if (wait is not None and wait <= 0) or (self._stale and not self._unseen):
                    break
                self._wake.wait(wait)
            if self._closing:
                return None
            requests, self._requests, self._answered = self._requests, [], self.asked
            self._stop.clear()
            return requests

    def _turn(self, asked: bool) -> None:
        flocks = self._flocks
        if flocks.goal is not None:
            self._replay(flocks.goal)
            return
        if asked:  # Before the step, which may be a slow one.
            self._publish()
        if self.playing and time.perf_counter() >= self._due:
            self._play()
        if self._stale and not self._unseen and not self._stop.is_set():  # Else it would lack its groups.
            self._publish()

    def _replay(self, goal: int) -> None:
        flocks, started = self._flocks, time.perf_counter()
        flocks.advance(goal, _REPLAY_SECONDS / 3, math.inf if goal > flocks.step + 1 else 1, self._stop)
        if not flocks.rewinding:
            with self._guarded(expected=(ValueError,)):
                flocks.apply_deferred()
        if flocks.goal is None or flocks.step >= goal:
            flocks.goal = None
            self._record(self._publish())
            if mismatch := flocks.take_mismatch():
                self.refused.emit(mismatch)
        elif max(started, time.perf_counter() - 0.03) > self._published + _REPLAY_SECONDS:
            self._publish()

    def _play(self) -> None:
        flocks, pace, sink, started = self._flocks, self.pace, self._sink, time.perf_counter()
        first, steps = flocks.step, steps_per_frame(pace) if pace < math.inf else sys.maxsize
        if sink:
            steps = sink[1] - (first - self._recorded) % sink[1]
        hurry = pace if tree_loaded.is_set() or pace < 30 else math.inf  # In a hurry it takes the grid.
        flocks.advance(first + steps, _FRAME_SECONDS, hurry, self._stop)
        # Counted from when it was due, so that the pace is exact; but lost time is not made up for.
        self._due = max(self._due, started - _FRAME_SECONDS) + (flocks.step - first) / pace
        self._stale = True
        if sink and flocks.step == first + steps:
            self._record(self._publish())

    def _record(self, frame: Frame) -> None:
        self._recorded = frame.step
        if sink := self._sink:
            sink[0](frame)

    def _publish(self) -> Frame:
        self._stale = False
        frame = self._flocks.frame(self._answered, self._stop, self.playing)
        with self._wake:
            announced, self._newest, self._unseen = self._unseen, frame, True
        self._published = time.perf_counter()
        if not announced:
            self._published_one.emit()
        return frame

    @contextmanager
    def _guarded(self, expected: tuple[type[Exception], ...] = ()) -> Iterator[None]:
        """The thread outlives any error, so that the run can still be saved."""
        try:
            yield
        except expected as error:
            self.refused.emit(str(error))
        except BaseException as error:
            self._flocks.deferred = []
            was_playing, self.playing, self._flocks.goal = self.playing, False, None
            self._failed.emit()
            if isinstance(error, RuleError):
                self._stale = True
                self.ruleFailed.emit(str(error), was_playing, self._flocks.step)
            elif not isinstance(error, Exception):  # Ctrl+C never reaches this thread, so a rule raised it.
                message = f"A rule failed. {in_words(error)}{quoted(line_of(error, ''), {})}"
                self.ruleFailed.emit(message, was_playing, self._flocks.step)
            elif isinstance(error, MemoryError):
                self.refused.emit("There is not enough memory for this flock. Try fewer birds.")
            else:
                sys.excepthook(type(error), error, error.__traceback__)
