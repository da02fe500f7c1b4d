"""The line at the foot of the window: the step, the rates, the search and the seed."""

import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QSizePolicy, QStatusBar

from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.widgets.basic import label

_SLOW_SECONDS = 1.5


class StatusLine(QStatusBar):
    def __init__(self, engine: Engine) -> None:
        super().__init__(sizeGripEnabled=False)
        self._engine = engine
        self._frame: Frame | None = None
        self._frames, self._steps, self._since = 0, 0, time.perf_counter()
        self._rates = "paused"
        self.line = label("Preparing…")
        self.line.setObjectName("status")
        self.line.setContentsMargins(8, 0, 8, 0)
        self.line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.addWidget(self.line, 1)
        self._timer = QTimer(self, interval=250)
        self._timer.timeout.connect(self._refresh)
        engine.frameReady.connect(self._show_frame)

    def _show_frame(self, frame: Frame) -> None:
        self._frames += self._frame is None or frame.step != self._frame.step
        self._frame = frame
        if not self._timer.isActive():
            self._frames, self._steps, self._since = 0, frame.steps_made, time.perf_counter()
            self._refresh()
            self._timer.start()

    def _refresh(self) -> None:
        engine, frame, now = self._engine, self._frame, time.perf_counter()
        if frame is None:
            return
        busy_since, seconds = engine.busy_since, now - self._since
        slow = now - busy_since if busy_since else 0
        if slow > _SLOW_SECONDS and frame.parameters.rules:
            self._rates = f"this step has taken {slow:.0f} s: is one of your rules slow, or endless?"
        elif slow > _SLOW_SECONDS and engine.compiling:
            self._rates = "compiling the model, which happens only once"
        elif frame.goal is not None:
            self._rates = f"replaying to step {frame.goal:,}"
        elif slow > _SLOW_SECONDS:
            self._rates = f"this step has taken {slow:.0f} s: try a smaller radius or fewer birds"
        elif not engine.playing:
            self._rates = "paused"
            if busy_since is None:
                self._timer.stop()  # A paused window does no work at all.
        elif seconds > max(0.9, 3 / engine.pace) and self._frames:
            steps = (frame.steps_made - self._steps) / seconds
            self._rates = f"{_rate(steps)} steps/s      {_rate(self._frames / seconds)} fps"
            self._frames, self._steps, self._since = 0, frame.steps_made, now
        elif "fps" not in self._rates:
            self._rates = "playing"
        search, seed = "KD-tree" if frame.uses_tree else "grid", frame.snapshots[0].seed
        self.line.setText("      ".join((f"step {frame.step:,}", self._rates, search, f"seed {seed}")))


def _rate(value: float) -> str:
    return f"{value:,.0f}" if value >= 0.95 else f"{value:.1g}"
