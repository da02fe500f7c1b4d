"""What a screen reader is told of a `Slider`: its value, where Qt would give the index of its stop."""

from typing import Any

import shiboken6
from PySide6.QtCore import QObject
from PySide6.QtGui import QAccessible, QAccessibleValueInterface
from PySide6.QtWidgets import QAccessibleWidget, QApplication

_INSTALLED = "has_accessible_slider"


def install_accessible_slider() -> None:
    """Once for each QApplication, which drops the factory when it ends."""
    if (application := QApplication.instance()) and not application.property(_INSTALLED):
        application.setProperty(_INSTALLED, True)
        QAccessible.installFactory(_factory)


def _factory(class_name: str, widget: QObject) -> "AccessibleSlider | None":
    return AccessibleSlider(widget) if class_name == "Slider" and hasattr(widget, "stops") else None


class AccessibleSlider(QAccessibleWidget, QAccessibleValueInterface):
    def __init__(self, slider: Any) -> None:
        QAccessibleWidget.__init__(self, slider, QAccessible.Role.Slider)
        QAccessibleValueInterface.__init__(self)
        self._slider = slider

    def interface_cast(self, kind: QAccessible.InterfaceType) -> Any:
        if kind == QAccessible.InterfaceType.ValueInterface:  # Qt wants the address of that base class.
            return shiboken6.VoidPtr(shiboken6.getCppPointer(self)[1])
        return shiboken6.VoidPtr(0)  # PySide6 would pass None on as its address.

    def text(self, kind: QAccessible.Text) -> str:
        if kind == QAccessible.Text.Value:
            return str(self._slider.to_text(self._slider.number))
        return super().text(kind)

    def currentValue(self) -> float:
        return self._in_units(self._slider.number)

    def minimumValue(self) -> float:
        return self._in_units(self._slider.stops[0])

    def maximumValue(self) -> float:
        return self._in_units(self._slider.stops[-1])

    def minimumStepSize(self) -> float:
        """The gap to the next stop."""
        above = min(self._slider.value() + 1, self._slider.maximum())
        return self._in_units(self._slider.stops[above] - self._slider.stops[above - 1])

    def setCurrentValue(self, value: float) -> None:
        self._slider.setValue(self._slider.index_of(float(value) * self._slider.unit))

    def _in_units(self, value: float) -> float:
        return float(f"{value / self._slider.unit:.7g}")
