"""One paint, and not several, after a change that moves or restyles the whole window."""

from PySide6.QtCore import QCoreApplication, QEvent, QObject, QTimer
from PySide6.QtWidgets import QWidget


def defer_paint(part: QWidget, milliseconds: int = 30) -> None:
    """Delay repainting until the layouts have finished. Input is still handled."""
    window = part.window()
    if window.isVisible():
        blocker = window.findChild(_PaintBlocker) or _PaintBlocker(window)
        window.installEventFilter(blocker)
        blocker.start(max(milliseconds, blocker.remainingTime()))


class _PaintBlocker(QTimer):
    """An event filter that drops paint requests. `setUpdatesEnabled` would also blank what is uncovered."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window, singleShot=True)
        self.timeout.connect(self._end)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        return event.type() == QEvent.Type.UpdateRequest

    def _end(self) -> None:
        if window := self.parent():
            window.removeEventFilter(self)
            QCoreApplication.postEvent(window, QEvent(QEvent.Type.UpdateRequest))
