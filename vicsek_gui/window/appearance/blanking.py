"""The black screen that a presenter calls up with B or a full stop."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QWidget

from vicsek_gui.window.actions import COMMANDS, Actions
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.widgets.basic import named


class BlankScreen(QWidget):
    """It covers the window, and the flock waits. Any key or click uncovers it, and does nothing else."""

    def __init__(self, window: QWidget, actions: Actions, engine: Engine) -> None:
        super().__init__(window)
        self._actions, self._engine = actions, engine
        self._was_playing = False
        self._focus: QWidget | None = None
        named(self, "blank_screen", "The screen is blank. Press any key.")
        self.setCursor(Qt.CursorShape.BlankCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.hide()
        window.installEventFilter(self)
        actions.bind(blank=self._cover)
        actions["present"].toggled.connect(self._assign_keys)

    def event(self, event: QEvent) -> bool:
        kind = event.type()
        if kind not in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress, QEvent.Type.MouseButtonPress):
            return super().event(event)
        held = isinstance(event, QKeyEvent) and event.isAutoRepeat()
        if kind != QEvent.Type.ShortcutOverride and not held:
            self._uncover()
        event.accept()
        return True

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.setGeometry(self.window().rect())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), Qt.GlobalColor.black)

    def _assign_keys(self, presenting: bool) -> None:
        """A clicker sends either key. Outside presenting, B follows a bird."""
        stop, letter = (QKeySequence(COMMANDS[name].keys) for name in ("blank", "follow_bird"))
        self._actions["follow_bird"].setShortcuts([] if presenting else [letter])
        self._actions["blank"].setShortcuts([stop, letter] if presenting else [stop])

    def _cover(self) -> None:
        self._was_playing, self._focus = self._engine.playing, QApplication.focusWidget()
        self._engine.pause()
        self.setGeometry(self.window().rect())
        self.show()
        self.raise_()
        self.setFocus()

    def _uncover(self) -> None:
        if self._focus:
            self._focus.setFocus()
        self.hide()
        self._engine.set_playing(self._was_playing)
