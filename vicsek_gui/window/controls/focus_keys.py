"""Lets the control that has the focus keep the keys it is worked with, though they are shortcuts too."""

from typing import cast

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QGraphicsView, QSlider, QWidget

from vicsek_gui.window.controls.slider import Slider
from vicsek_gui.window.flock_view.canvas import FlockCanvas
from vicsek_gui.window.simulation_thread.engine import Engine

_SIDEWAYS = (Qt.Key.Key_Left, Qt.Key.Key_Right)
_WANTED: dict[type[QWidget], tuple[Qt.Key, ...]] = {
    FlockCanvas: (),
    QGraphicsView: _SIDEWAYS,
    QSlider: (*_SIDEWAYS, Qt.Key.Key_Home, Qt.Key.Key_End),
    QAbstractButton: (Qt.Key.Key_Space,),
    QComboBox: (Qt.Key.Key_Space, Qt.Key.Key_Home, Qt.Key.Key_End),
}


class FocusKeys(QObject):
    def __init__(self, window: QWidget, engine: Engine) -> None:
        super().__init__(window)
        self._window, self._engine = window, engine
        cast(QApplication, QApplication.instance()).focusChanged.connect(self._follow_focus)

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        """Only that one control is watched: a filter on all events would slow every frame."""
        if old is not None:
            old.removeEventFilter(self)
        if new is None or not self._window.isAncestorOf(new):
            return
        if isinstance(old, Slider) and old.clicked and not old.isVisible():
            new.clearFocus()  # Qt has passed it on as Tab would, and Space would then no longer pause.
        elif isinstance(new, tuple(_WANTED)):
            new.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        overrides = event.type() == QEvent.Type.ShortcutOverride
        if overrides and isinstance(event, QKeyEvent) and event.key() in self._wanted_by(watched):
            event.accept()
            return True
        return False

    def _wanted_by(self, widget: QObject) -> tuple[Qt.Key, ...]:
        if isinstance(widget, Slider) and widget.clicked:
            # After a drag, End is not meant as a million birds, nor → in a pause as anything but a step.
            return _SIDEWAYS if self._engine.playing else ()
        return next((keys for kind, keys in _WANTED.items() if isinstance(widget, kind)), ())
