"""The box that a number is typed into, in dialogs and forms."""

import re
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QLineEdit

from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.window.widgets.basic import named, with_role

_ARROWS: dict[int, int] = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1}


def ungrouped(text: str, spec: Spec) -> str:
    """The text without thousands separators, if it is a whole number such as 1,000."""
    text = text.strip()
    grouped = spec.kind == "integer" and re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", text)
    return text.replace(",", "") if grouped else text


class NumberEdit(QLineEdit):
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.selectAll()  # Qt would select one side of the decimal point.


class NumberBox(NumberEdit):
    """It keeps every key that is typed, and reads them as a file's value is read, or refuses them.

    Qt's spin boxes drop the keys that they dislike, and so turn 1e4 into 14.
    """

    changed = Signal()

    def __init__(self, name: str, spec: Spec, value: float) -> None:
        super().__init__()
        self.spec = spec
        named(self, name, spec.label, f"{spec.help} Type {spec.allowed}.".strip())
        self.show_value(value)
        self.textChanged.connect(self._check)

    def value(self) -> Any:
        """A ValueError names the box, and says what it takes."""
        return self.spec.read(self.spec.label, ungrouped(self.text(), self.spec))

    def show_value(self, value: float) -> None:
        self.setText(f"{value:,}" if self.spec.kind == "integer" else f"{value:.12g}")

    def setValue(self, value: float) -> None:
        """As on a spin box, for programs that drive the window."""
        self.show_value(value)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("10,000,000") + 18, super().sizeHint().height())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ARROWS and self._readable():
            low, high = self.spec.limits
            if low <= (moved := self.value() + _ARROWS[event.key()]) <= high:
                self.show_value(moved)
        else:
            super().keyPressEvent(event)

    def _readable(self) -> bool:
        try:
            self.value()
        except ValueError:
            return False
        return True

    def _check(self) -> None:
        self.style().polish(with_role(self, "" if self._readable() else "wrong"))
        self.changed.emit()
