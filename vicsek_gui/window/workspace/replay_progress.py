"""How far a long replay has come. It takes the place of the notice until the replay ends."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QFrame, QProgressBar, QWidget

from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.widgets.basic import column, label, named, push_button, row, with_role
from vicsek_gui.window.workspace.notice import float_over

_SHOW_DELAY_MS = 400


class ReplayProgress(QFrame):
    began = Signal()
    ended = Signal()
    cancelled = Signal(str)

    def __init__(self, over: QWidget, engine: Engine) -> None:
        super().__init__(over.parentWidget())
        with_role(self, "card")
        self._over, self._engine = over, engine
        self._goal: int | None = None
        self._first = 0
        self._text = named(label(), "replay_text", "")
        self._bar = named(QProgressBar(maximum=1000, textVisible=False), "replay_progress", "Replay")
        cancel = push_button("replay_cancel", "Cancel", "Stay at the step that has been reached.")
        self.setLayout(row(column(self._text, self._bar), cancel, spacing=14, margin=10))
        self._show_timer = QTimer(self, singleShot=True, interval=_SHOW_DELAY_MS)
        self._show_timer.timeout.connect(self._appear)
        cancel.clicked.connect(self._cancel)
        engine.frameReady.connect(self._show_frame)
        self.hide()

    def _show_frame(self, frame: Frame) -> None:
        if frame.goal != self._goal:
            self._goal, self._first = frame.goal, frame.step
            self._show_timer.stop() if frame.goal is None else self._show_timer.start()
        if frame.goal is not None:
            self._text.setText(f"Replaying: step {frame.step:,} of {frame.goal:,}")
            self._bar.setValue(1000 * (frame.step - self._first) // max(frame.goal - self._first, 1))
            self._place()
        elif not self.isHidden():
            self.hide()
            self.ended.emit()

    def _appear(self) -> None:
        self.show()
        self.raise_()
        self._place()
        self.began.emit()

    def _place(self) -> None:
        float_over(self._over, self, max(self.sizeHint().width(), 26 * self.fontMetrics().height()))

    def _cancel(self) -> None:
        self._engine.stop_replaying()
        self.cancelled.emit(f"Stopped before step {self._goal or 0:,}. Press Space to play on from here.")
