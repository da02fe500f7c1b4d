"""The GUI thread's side of the simulation thread: it sends requests, and receives frames and errors."""

import sys
from collections.abc import Callable
from concurrent.futures import Future

from PySide6.QtCore import QObject, QTimer, Signal

from vicsek_gui.model.user_rules.defining.errors import RuleError
from vicsek_gui.runtime.priority import gui_priority
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.simulation_thread.flocks import Flocks, Frame, Values
from vicsek_gui.window.simulation_thread.loop import Loop, Playback, Request

_INTERRUPT_MS = 120
"""How long a request waits before the step is abandoned. With no wait, dragging would stop a large flock."""


class Engine(QObject):
    """Only the GUI thread uses it, and its methods return at once."""

    frameReady = Signal(Frame)
    prepared = Signal()
    error = Signal(str)
    ruleFailed = Signal(str, bool, object)
    """The message, whether the flock was playing, and its step."""
    playingChanged = Signal(bool)
    paceChanged = Signal(float)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.running, self.playing, self.pace = True, True, 60.0
        self.frame: Frame | None = None
        """The one on show."""
        self.asked = 0
        """The number of requests sent."""
        self._loop, self._sink = Loop(self), Playback().sink
        self._loop.prepared.connect(self.prepared)
        self._loop.error.connect(self.error)
        self._loop.failed.connect(self._report)
        self._loop.published.connect(self._show_newest)
        self._interrupt = QTimer(self, singleShot=True)
        self._interrupt.timeout.connect(self._loop.interrupt)

    @property
    def compiling(self) -> bool:
        return self._loop.warm_up.running

    @property
    def busy_since(self) -> float | None:
        return self._loop.busy_since

    @property
    def up_to_date(self) -> bool:
        """Whether the frame on show answers every request."""
        return self.frame is not None and self.frame.answered == self.asked

    def start(self) -> None:
        self._loop.start()

    def shutdown(self) -> None:
        self.running = False
        self._loop.shutdown()

    def request(self, request: Request) -> None:
        """Have the thread do something between two steps. A ValueError comes back through `error`."""
        self.asked += 1
        self._loop.send(request)
        if not self._interrupt.isActive():
            self._interrupt.start(_INTERRUPT_MS)

    def change(self, left: Values, right: Values) -> None:
        self.request([dict(left), dict(right)])

    def set_playing(self, playing: bool) -> None:
        self.playing = playing
        self._send_playback()
        self.playingChanged.emit(playing)

    def pause(self) -> None:
        self.set_playing(False)

    def set_pace(self, pace: float) -> None:
        self.pace = pace
        self._send_playback()
        self.paceChanged.emit(pace)

    def record(self, sink: Callable[[Frame], None] | None, every: int = 1) -> None:
        """Hand a frame to `sink` every so many steps. It may block, and the run then waits."""
        self._sink = (sink, every) if sink else None
        self._send_playback()

    def go_to(self, step: int) -> None:
        self.pause()
        self.request(lambda flocks: flocks.seek(step))

    def step_by(self, steps: int) -> None:
        self.pause()
        self.request(lambda flocks: flocks.seek(flocks.target_step + steps))

    def stop_replaying(self) -> None:
        self.pause()
        self.request(Flocks.cancel_seek)

    def scenarios(self) -> tuple[Scenario, ...]:
        """The runs so far, without fingerprints."""
        return frame.scenarios if (frame := self._loop.newest) else ()

    def scenarios_to_save(self) -> Future[list[Scenario]]:
        """The runs after all earlier requests, or the error that this raised."""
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

    def _send_playback(self) -> None:
        self.request(Playback(self.playing, self.pace, self._sink))

    def _show_newest(self) -> None:
        frame = self._loop.take_newest()
        if frame is not self.frame and self.running:
            self.frame = frame
            with gui_priority():
                self.frameReady.emit(frame)

    def _report(self, error: BaseException, step: int) -> None:
        if not self.running:
            return
        if was_playing := self.playing:
            self.pause()
        if isinstance(error, RuleError):
            self.ruleFailed.emit(str(error), was_playing, step)
        elif isinstance(error, MemoryError):
            self.error.emit("There is not enough memory for this flock. Try fewer birds.")
        else:
            sys.excepthook(type(error), error, error.__traceback__)
