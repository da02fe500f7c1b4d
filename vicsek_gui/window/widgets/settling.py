"""One paint, and not several, after a change that moves or restyles the whole window."""

from typing import cast

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget


def paint_once_settled(part: QWidget, milliseconds: int = 30) -> None:
    """Keep the window's picture until the layouts have had their turns. Input is served meanwhile."""
    window = part.window()
    if not window.isVisible():
        return
    (window.findChild(_Pause) or _Pause(window)).last(milliseconds)


class _Pause(QTimer):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window, singleShot=True)
        self.timeout.connect(self._end)

    def last(self, milliseconds: int) -> None:
        self._window().setUpdatesEnabled(False)
        self.start(max(milliseconds, self.remainingTime()))

    def _end(self) -> None:
        self._window().setUpdatesEnabled(True)

    def _window(self) -> QWidget:
        return cast(QWidget, self.parent())
