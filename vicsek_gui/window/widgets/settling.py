"""One paint, and not several, after a change that moves or restyles the whole window."""

from PySide6.QtCore import QCoreApplication, QEvent, QObject, QTimer
from PySide6.QtWidgets import QWidget


def paint_once_settled(part: QWidget, milliseconds: int = 30) -> None:
    """Keep the window's picture until the layouts have had their turns. Input is served meanwhile."""
    window = part.window()
    if window.isVisible():
        pause = window.findChild(_Pause) or _Pause(window)
        window.installEventFilter(pause)
        pause.start(max(milliseconds, pause.remainingTime()))


class _Pause(QTimer):
    """It holds back Qt's request to paint. `setUpdatesEnabled` would also blank what is uncovered."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window, singleShot=True)
        self.timeout.connect(self._end)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        return event.type() == QEvent.Type.UpdateRequest

    def _end(self) -> None:
        if window := self.parent():
            window.removeEventFilter(self)
            QCoreApplication.postEvent(window, QEvent(QEvent.Type.UpdateRequest))
