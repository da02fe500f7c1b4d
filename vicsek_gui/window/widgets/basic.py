"""Factories for the window's common widgets and layouts."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TypeVar

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction, QIcon, QKeyEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractScrollArea,
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QLabel,
    QLayout,
    QPushButton,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionComboBox,
    QToolButton,
    QWidget,
)

from vicsek_gui.window.keyboard_layouts import us_key
from vicsek_gui.window.widgets.tooltips import plain_tip

Widget = TypeVar("Widget", bound=QWidget)


def named(widget: Widget, name: str, accessible_name: str, tip: str = "") -> Widget:
    """Name a control for programs and for screen readers."""
    widget.setObjectName(name)
    widget.setAccessibleName(accessible_name)
    widget.setAccessibleDescription(tip)
    widget.setToolTip(plain_tip(tip))
    if isinstance(widget, QAbstractScrollArea):  # A screen reader meets these as controls of their own.
        for part in (widget.viewport(), widget.verticalScrollBar(), widget.horizontalScrollBar()):
            part.setAccessibleName(accessible_name)
    return widget


def with_role(widget: Widget, role: str) -> Widget:
    """Pick one of the style sheet's variants."""
    widget.setProperty("role", role)
    return widget


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """A plain-text label, so that what a file or a user wrote is never taken for markup."""
    return with_role(QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap), role)


def divider() -> QFrame:
    return with_role(QFrame(), "rule")


def keyboard_focus_only(widget: Widget) -> Widget:
    """Take the focus by Tab but not by a click, so that Space goes on playing and pausing."""
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return widget


def push_button(name: str, text: str, tip: str = "") -> QPushButton:
    return keyboard_focus_only(named(QPushButton(text), name, text, tip))


def check_box(name: str, text: str, tip: str) -> QCheckBox:
    return keyboard_focus_only(named(QCheckBox(text), name, text, tip))


def cross_button(name: str, meaning: str) -> QToolButton:
    button = keyboard_focus_only(with_role(named(QToolButton(), name, meaning, meaning), "quiet"))
    button.setText("×")
    return button


def action_button(action: QAction, with_text: bool = True) -> QToolButton:
    button = keyboard_focus_only(named(QToolButton(), f"{action.objectName()}_button", action.iconText()))
    button.setDefaultAction(action)
    if with_text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return with_role(button, "" if with_text else "quiet")


def dialog_buttons(
    dialog: QDialog, text: str, on_accept: Callable[[], None]
) -> tuple[QDialogButtonBox, QPushButton]:
    """A box with Cancel and an accepting button, and that button."""
    box = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    box.accepted.connect(on_accept)
    box.rejected.connect(dialog.reject)
    accept = box.addButton(text, QDialogButtonBox.ButtonRole.AcceptRole)
    for button in box.buttons():
        button.setIcon(QIcon())
        button.setAccessibleName(button.text().replace("&", ""))
    return box, accept


def sync_tab_order(widget: QWidget) -> None:
    """Have Tab visit a widget's controls in the order in which they now stand, not that of their making."""
    for first, second in pairwise(_controls_in(widget)):
        QWidget.setTabOrder(first, second)


def _controls_in(part: QWidget | QLayout | None) -> Iterator[QWidget]:
    if isinstance(part, QLayout):
        for item in map(part.itemAt, range(part.count())):
            yield from _controls_in((item.widget() or item.layout()) if item else None)
    elif part and part.focusPolicy() & Qt.FocusPolicy.TabFocus:
        yield part
    elif part:
        yield from _controls_in(part.layout())


def row(*parts: QWidget | QLayout | None, spacing: int = 6, margin: int = 0) -> QBoxLayout:
    """Parts side by side. None is a gap that takes up the slack."""
    return _box(QBoxLayout.Direction.LeftToRight, parts, spacing, margin)


def column(*parts: QWidget | QLayout | None, spacing: int = 6, margin: int = 0) -> QBoxLayout:
    return _box(QBoxLayout.Direction.TopToBottom, parts, spacing, margin)


def _box(
    direction: QBoxLayout.Direction, parts: tuple[QWidget | QLayout | None, ...], spacing: int, margin: int
) -> QBoxLayout:
    box = QBoxLayout(direction)
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(spacing)
    for part in parts:
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part)
    return box


class Choice(QComboBox):
    """A combo box that ignores the wheel, which scrolls the panel instead."""

    def __init__(self) -> None:
        super().__init__(maxVisibleItems=30)
        keyboard_focus_only(self)
        self.setItemDelegate(QStyledItemDelegate(self))  # The default one ignores the style sheet.

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if us_key(event) and not self.isEditable():
            event.ignore()  # It may be a shortcut, so do not search the list for it.
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        """A text that is too long ends in dots, not in half a letter."""
        metrics, option = self.fontMetrics(), QStyleOptionComboBox()
        self.initStyleOption(option)
        field = QStyle.SubControl.SC_ComboBoxEditField
        room = self.style().subControlRect(QStyle.ComplexControl.CC_ComboBox, option, field, self).width()
        if self.isEditable() or metrics.horizontalAdvance(self.currentText()) <= room:
            return super().paintEvent(event)
        option.currentText = metrics.elidedText(self.currentText(), Qt.TextElideMode.ElideRight, room)
        with QPainter(self) as painter:
            self.style().drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option, painter, self)
            self.style().drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option, painter, self)

    def show_data(self, data: object) -> None:
        with QSignalBlocker(self):
            self.setCurrentIndex(self.findData(data))
