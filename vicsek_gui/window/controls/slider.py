"""A slider that moves between round values."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QSlider, QStyle, QStyleOptionSlider

from vicsek_gui.model.specs import Spec

_DECADE = (*range(10, 21), 22, 24, 25, 26, 28, 30, 32, 35, 38, 40, 45, 50, 55, 60, 65, 70, 75, 80, 90)


def stops_of(spec: Spec, unit: float = 1) -> list[float]:
    """The values at which a parameter's slider stops. They are round when divided by `unit`."""
    low, high = (end / unit for end in spec.slider)
    if spec.scale == "log":
        values = [float(f"{digits}e{power}") for power in range(-3, 7) for digits in _DECADE]
    elif spec.scale == "fine":
        decimals = 3 - math.ceil(math.log10(high / 2))
        values = [round(float(f"{value:.2g}"), decimals) for value in high * np.linspace(0, 1, 300) ** 2]
    else:
        step = 10 ** math.floor(math.log10(high / 50))
        values = [round(index * step, 9) for index in range(int(high / step) + 1)]
    if spec.kind == "integer":
        values = [round(value) for value in values]
    return sorted({*spec.slider, *(value * unit for value in values if low < value < high)})


class Slider(QSlider):
    """It jumps to a click, resets on a double click, and leaves the wheel to the panel."""

    moved = Signal(float)
    reset = Signal()

    def __init__(self, stops: Sequence[float]) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setMaximum(len(stops) - 1)
        self.clicked = False
        """Whether it has the focus only because the mouse was on it."""
        self._stops = np.array(stops, float)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.valueChanged.connect(self._tell)

    def show_value(self, value: float) -> None:
        if not self.isSliderDown():
            blocked = self.blockSignals(True)
            beyond = value >= self._stops[-1]
            self.setValue(self.maximum() if beyond else int(np.abs(self._stops - value).argmin()))
            self.blockSignals(blocked)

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

    def _tell(self, index: int) -> None:
        self.moved.emit(float(self._stops[index]))
