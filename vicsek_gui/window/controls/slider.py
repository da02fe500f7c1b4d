"""A slider that moves between round values."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QAccessible, QAccessibleValueChangeEvent, QFocusEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QSlider, QStyle, QStyleOptionSlider

from vicsek_gui.window.controls.accessible_slider import install_accessible_slider


class Slider(QSlider):
    """Jumps to a click, resets on a double click, and ignores the wheel."""

    moved = Signal(float)
    reset = Signal()

    def __init__(self, stops: Sequence[float], to_text: Callable[[float], str], unit: float = 1) -> None:
        """A screen reader is given `to_text(value)`, or where it wants a number, value / `unit`."""
        install_accessible_slider()
        super().__init__(Qt.Orientation.Horizontal)
        self.stops, self.to_text, self.unit = np.array(stops, float), to_text, unit
        self.number = float(stops[0])
        """The value shown, which may lie between the stops or beyond them. Qt's `value()` is an index."""
        self.setMaximum(len(stops) - 1)
        self.clicked = False
        """Whether it has the focus only because the mouse was on it."""
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.valueChanged.connect(self._emit_moved)

    def show_value(self, value: float) -> None:
        if not self.isSliderDown():
            with QSignalBlocker(self):
                self._set_number(value)
                self.setValue(self.index_of(value))

    def index_of(self, value: float) -> int:
        return self.maximum() if value >= self.stops[-1] else int(np.abs(self.stops - value).argmin())

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() not in (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason):
            self.clicked = event.reason() == Qt.FocusReason.MouseFocusReason

    def mousePressEvent(self, event: QMouseEvent) -> None:
        option = QStyleOptionSlider()
        self.initStyleOption(option)
        handle = self.style().subControlRect(
            QStyle.ComplexControl.CC_Slider, option, QStyle.SubControl.SC_SliderHandle, self
        )
        x = round(event.position().x())
        if event.button() == Qt.MouseButton.LeftButton and not handle.left() <= x <= handle.right():
            place, span = x - handle.width() // 2, self.width() - handle.width()
            self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), place, span))
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _emit_moved(self, index: int) -> None:
        self._set_number(float(self.stops[index]))
        self.moved.emit(self.number)

    def _set_number(self, number: float) -> None:
        changed, self.number = number != self.number, number
        if changed and QAccessible.isActive():
            QAccessible.updateAccessibility(QAccessibleValueChangeEvent(self, self.to_text(number)))
