"""One control for one row of a table of parameters."""

import math
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPaintEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QSpacerItem, QWidget

from vicsek_gui.drawing.slider_stops import stops_of
from vicsek_gui.model.parameters import Parameters, noise_note
from vicsek_gui.model.validation.spec import ROUNDED_ANGLE, Spec
from vicsek_gui.scenarios.files.values import AS_BOX
from vicsek_gui.window.controls.slider import Slider
from vicsek_gui.window.widgets.basic import Choice, column, label, named, row, with_role
from vicsek_gui.window.widgets.number_box import NumberEdit, ungrouped
from vicsek_gui.window.widgets.tooltips import plain_tip

_CHOICE_NAMES = {"heading_safe": "Colour-blind safe", "neighbours": "Neighbour count", 2: "Plane", 3: "Space"}


class Field(NumberEdit):
    """A value to type. It keeps what is being typed while the flock's own value moves."""

    entered = Signal(str)

    def __init__(self) -> None:
        super().__init__(alignment=Qt.AlignmentFlag.AlignRight)
        with_role(self, "value")
        self._shown, self._clicked = "", False
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.editingFinished.connect(self._enter)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("10,000,000") + 14, super().sizeHint().height())

    def show_text(self, text: str) -> None:
        self._shown = text
        if not self.isModified() and text != self.text():
            self.setText(text)
            self.setCursorPosition(0)  # Of a long number, the first digits matter.

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._clicked = event.reason() == Qt.FocusReason.MouseFocusReason

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if not (self.isModified() or self.hasSelectedText()):
            self.selectAll()  # A click and a number replace the value.

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.setText(self._shown)
        else:
            super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Escape, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # Or Space and R would be typed here, instead of playing and restarting.
            self.clearFocus() if self._clicked else self.focusNextChild()

    def _enter(self) -> None:
        text = self.text()
        self.setText(self._shown)
        if text != self._shown:
            self.entered.emit(text)


class _OptionalLabel(QLabel):
    """A label that is blank where its text would not fit."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        with_role(self, "muted").setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.sizeHint().width() <= self.width():
            super().paintEvent(event)


class Row(QWidget):
    edited = Signal(str, object)
    """The parameter's name, and a value that is not yet checked."""
    error = Signal(str)

    def __init__(self, name: str, spec: Spec, prefix: str) -> None:
        super().__init__()
        self._object_name = f"{prefix}_{name}" if prefix else name
        self._accessible_name = f"{prefix} {spec.label}".strip()
        with_role(self, "clear")
        self.name, self.spec = name, spec
        self.default: Any = None
        """What a double click goes back to."""
        self.title = label(spec.title)
        self.title.setToolTip(plain_tip(spec.help))
        self._name = column(self.title, spacing=0)
        self._spacer = QSpacerItem(0, 0, vData=QSizePolicy.Policy.Fixed)
        self._name.addItem(self._spacer)
        self.heading = row(self._name)

    def show_value(self, value: Any) -> None:
        raise NotImplementedError

    def grey_out_for(self, p: Parameters) -> None:
        meaningless = self.spec.plane_only and p.dimensions == 3
        self.setDisabled(meaningless)
        self.title.setToolTip("It has no meaning in space." if meaningless else plain_tip(self.spec.help))

    def set_name_width(self, width: int) -> None:
        """Stand on one line, with this much room for the name; or with 0, put a slider below its name."""


class NumberRow(Row):
    """Angles are in degrees, but for those that papers quote by a symbol, in radians."""

    typed = Signal(str)

    def __init__(self, name: str, spec: Spec, prefix: str = "") -> None:
        super().__init__(name, spec, prefix)
        self._degrees = spec.kind == "angle" and not spec.symbol
        self._value: Any = None
        self.setObjectName(self._object_name)
        self.note = _OptionalLabel()
        self.field = named(Field(), "", self._accessible_name, f"{spec.help} Type {spec.allowed}.")
        unit = math.pi / 180 if self._degrees else 1
        slider = Slider(stops_of(spec, unit), partial(_as_text, spec=spec, degrees=self._degrees), unit)
        self.slider = named(slider, "", self._accessible_name, f"{spec.help} A double click resets it.")
        self.heading.addWidget(self.note, 1)
        self.heading.addWidget(self.field)
        self._lines = column(self.heading, self.slider, spacing=1)
        self.setLayout(self._lines)
        self.slider.moved.connect(self.setValue)
        self.slider.reset.connect(self._reset)
        self.field.entered.connect(self._enter)

    def value(self) -> Any:
        return self._value

    def setValue(self, value: float) -> None:
        """Act as if the user had chosen this value, in the model's units."""
        value = round(value) if self.spec.kind == "integer" else value
        self.show_value(value)
        self.edited.emit(self.name, value)

    def show_value(self, value: Any) -> None:
        self._value = value
        self.field.show_text(_as_text(value, self.spec, self._degrees))
        if value is not None:
            self.slider.show_value(value)

    def set_name_width(self, width: int) -> None:
        if width == self._spacer.sizeHint().width():
            return
        self._spacer.changeSize(width, 0, QSizePolicy.Policy.Minimum, QSizePolicy.Policy.Fixed)
        self._name.invalidate()
        within, under = (self.slider, self.note) if width else (self.note, self.slider)
        for part in (within, under):
            self._lines.removeWidget(part)
            self.heading.removeWidget(part)
        self.heading.insertWidget(1, within, 1)
        self._lines.addWidget(under)
        self.note.setIndent(width and width + self.heading.spacing())
        self.show_note(self.note.text())

    def show_note(self, text: str) -> None:
        self.note.setText(text)
        self.note.setVisible(bool(text) or not self._spacer.sizeHint().width())

    def _reset(self) -> None:
        self.edited.emit(self.name, self.default)

    def _enter(self, text: str) -> None:
        text, spec = ungrouped(text, self.spec), self.spec
        try:
            value = None if spec.optional and not text else spec.tidied(self.name, text, self._degrees)
            # Nobody types 6.2832 and means degrees.
            if self._degrees and value is not None and _is_the_limit(spec.tidied(self.name, text), spec):
                value = spec.limits[1]
        except ValueError as error:
            self.error.emit(str(error))
        else:
            self.edited.emit(self.name, value)
            self.typed.emit(text)


def _as_text(value: float | None, spec: Spec, degrees: bool) -> str:
    if value is None:
        return AS_BOX
    if spec.kind == "integer":
        return f"{round(value):,}"
    if spec.kind == "angle":
        return f"{math.degrees(value):.4g}°" if degrees else f"{value:.4g} rad"
    return f"{value:.4g}" if value < 1000 else f"{value:g}"


def _is_the_limit(radians: Any, spec: Spec) -> bool:
    return isinstance(radians, float) and abs(radians - spec.limits[1]) <= ROUNDED_ANGLE


class ChoiceRow(Row):
    def __init__(self, name: str, spec: Spec, prefix: str = "") -> None:
        super().__init__(name, spec, prefix)
        self.choice = named(Choice(), self._object_name, self._accessible_name, spec.help)
        for choice in (2, 3) if name == "dimensions" else spec.choices:
            self.choice.addItem(_CHOICE_NAMES.get(choice, str(choice).replace("_", " ").capitalize()), choice)
        self.title.setBuddy(self.choice)  # On Linux a screen reader gets a list's name only so.
        self.heading.addStretch(1)
        self.heading.addWidget(self.choice)
        self.setLayout(self.heading)
        self.choice.currentIndexChanged.connect(self._emit_choice)

    def show_value(self, value: Any) -> None:
        self.choice.show_data(value)

    def _emit_choice(self) -> None:
        self.edited.emit(self.name, self.choice.currentData())


def noise_warning(typed: str, p: Parameters) -> str:
    """The warning for a noise that looks like radians; empty if it does not, or is invalid."""
    try:
        p.replace(noise=typed)
    except ValueError:
        return ""
    return noise_note(typed, p.noise_type, p.dimensions)


def has_row(spec: Spec) -> bool:
    return spec.kind not in ("discs", "point")


def row_for(name: str, spec: Spec, prefix: str = "") -> Row:
    return (ChoiceRow if spec.kind == "choice" or name == "dimensions" else NumberRow)(name, spec, prefix)
