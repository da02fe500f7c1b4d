"""A list of some of a flock's parameters, each with a cross to remove it, and a box that adds another."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.window.controls.rows import Row, has_row, row_for
from vicsek_gui.window.widgets.basic import Choice, column, cross_button, label, named, row, sync_tab_order

_OPENING_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter)


class _AddChoice(Choice):
    """Keys only open its list. In a closed combo box each of them would choose, and so add, an entry."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _OPENING_KEYS:
            self.showPopup()
        else:
            event.ignore()


class ParameterList(QWidget):
    """With `values`, each parameter has its control; without, only its name."""

    edited = Signal(object, bool)
    """A dict of all that is listed, and whether only a value has moved."""
    added = Signal(QWidget)
    """The row that the user has just added."""
    error = Signal(str)

    def __init__(self, name: str, invitation: str, tip: str, values: bool, most: int = 100) -> None:
        super().__init__()
        self._name, self._with_values, self._most = name, values, most
        self._values: dict[str, Any] = {}
        self._rows: dict[str, QWidget] = {}
        self._flock = Parameters()
        self._specs: Mapping[str, Spec] = {}
        self._add = named(_AddChoice(), f"add_{name}", invitation.rstrip("…"), tip)
        self._add.setPlaceholderText(invitation)
        self._add.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._list = column(spacing=0)
        self.setLayout(column(self._list, self._add, spacing=2))
        self._add.activated.connect(self._add_chosen)

    def show_values(self, values: Mapping[str, Any], flock: Parameters) -> None:
        """A parameter that is added starts from its value in `flock`."""
        self._values, self._flock = dict(values), flock
        if flock.specs != self._specs:
            self._specs = flock.specs
            self._add.clear()
            for name, spec in self._specs.items():
                if has_row(spec):
                    self._add.addItem(spec.title, name)
            self._add.setCurrentIndex(-1)
        names = [name for name in values if name in self._specs]
        if names != list(self._rows):
            for line in self._rows.values():
                line.hide()
                self._list.removeWidget(line)
                line.deleteLater()
            self._rows = {name: self._new_row(name) for name in names}
            for line in self._rows.values():
                self._list.addWidget(line)
            sync_tab_order(self.parentWidget() or self)
        for name, line in self._rows.items():
            if isinstance(line, Row):
                line.default = getattr(flock, name)
                line.show_value(values[name])
        self._add.setEnabled(len(values) < self._most)

    def _new_row(self, name: str) -> QWidget:
        spec = self._specs[name]
        remove = cross_button(f"remove_{self._name}_{name}", f"Remove {spec.label} from {self._name}")
        remove.clicked.connect(partial(self._remove, name))
        if self._with_values and has_row(spec):
            control = row_for(name, spec, self._name)
            control.heading.addWidget(remove)
            control.edited.connect(self._edit)
            control.error.connect(self.error)
            return control
        line = QWidget()
        line.setLayout(row(label(spec.title), None, remove))
        return line

    def _add_chosen(self) -> None:
        name = self._add.currentData()
        self._add.setCurrentIndex(-1)
        if name and name not in self._values:
            self.edited.emit(self._values | {name: getattr(self._flock, name)}, False)
        if name in self._rows:
            self.added.emit(self._rows[name])

    def _remove(self, name: str) -> None:
        self.edited.emit({other: value for other, value in self._values.items() if other != name}, False)

    def _edit(self, name: str, value: Any) -> None:
        self.edited.emit(self._values | {name: value}, True)
