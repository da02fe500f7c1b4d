"""What the second of two flocks differs in."""

from collections.abc import Collection, Mapping
from functools import partial
from typing import Any, cast

from PySide6.QtCore import Signal
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QFrame

from vicsek_gui.model.parameters import SPECS, Parameters
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.window.controls.rows import NumberRow, Row, has_row, noise_warning, row_for
from vicsek_gui.window.widgets.basic import Choice, column, cross_button, label, named, with_role


def first_difference(parameters: Parameters) -> dict[str, Any]:
    """Something to start a comparison with: a noise on the other side of the transition."""
    return {"noise": 0.6 if parameters.noise < 0.4 else 0.15}


class Comparison(QFrame):
    edited = Signal(object)
    """A dict of new values for the right flock."""
    message = Signal(str, object)
    error = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        with_role(self, "card")
        self._left = self._right = Parameters()
        self._rows: dict[str, Row] = {}
        self._specs: Mapping[str, Spec] = SPECS
        self._name_width, self._in_space = 0, False
        self._add = named(
            Choice(), "add_difference", "Add a difference", "Give the right flock its own value."
        )
        self._add.setPlaceholderText("Add a difference…")
        self._list_choices()
        self._list = column(spacing=8)
        self.setLayout(column(label("The right flock differs in", "muted"), self._list, self._add, margin=10))
        self._add.activated.connect(self._add_chosen)

    @property
    def names(self) -> tuple[str, ...]:
        """The parameters in which the right flock has a value of its own."""
        return tuple(self._rows)

    def shared(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Those of the left flock's new values that the right one takes too."""
        return {name: value for name, value in values.items() if name not in self._rows}

    def follow_rules(self, flock: Parameters) -> None:
        """Offer the parameters of the flock's own rules too."""
        before, self._specs = self._specs, flock.specs
        if before == self._specs:
            return
        self._list_choices()
        names = [name for name in self._rows if name in self._specs]
        self.set_names([name for name in names if self._specs[name] == before[name]])
        self.set_names(names)

    def _list_choices(self) -> None:
        self._add.clear()
        for name, spec in self._specs.items():
            if has_row(spec):
                self._add.addItem(spec.title, name)

    def set_names(self, names: Collection[str]) -> None:
        for name in [name for name in self._rows if name not in names]:
            control = self._rows.pop(name)
            control.hide()
            self._list.removeWidget(control)
            control.deleteLater()
        for name in names:
            if name not in self._rows and has_row(self._specs[name]):
                self._list.addWidget(self._rows.setdefault(name, self._row(name)))
        self.set_name_width(self._name_width)

    def set_name_width(self, width: int) -> None:
        self._name_width = width
        for control in self._rows.values():
            control.set_name_width(width)

    def show_flocks(self, left: Parameters, right: Parameters) -> None:
        self._left, self._right = left, right
        self.follow_rules(right)
        for name, control in self._rows.items():
            control.default = getattr(left, name, None)
            control.show_value(getattr(right, name))
        if self._in_space != (right.dimensions == 3):
            self._in_space = not self._in_space
            entries = cast(QStandardItemModel, self._add.model())
            for index in range(self._add.count()):
                if self._specs[self._add.itemData(index)].plane_only:
                    entries.item(index).setEnabled(not self._in_space)

    def _row(self, name: str) -> Row:
        control = row_for(name, self._specs[name], "right")
        control.show_value(getattr(self._right, name, None))
        control.edited.connect(self._edit)
        control.error.connect(self.error)
        if name == "noise" and isinstance(control, NumberRow):
            control.typed.connect(self._warn_of_radians)
        remove = cross_button(f"same_{name}", f"Same {control.spec.label.lower()} on both sides")
        remove.clicked.connect(partial(self._remove, name))
        control.heading.addWidget(remove)
        return control

    def _warn_of_radians(self, typed: str) -> None:
        if warning := noise_warning(typed, self._right):
            self.message.emit(warning, None)

    def _add_chosen(self) -> None:
        self.set_names([*self._rows, self._add.currentData()])
        self._add.setCurrentIndex(-1)

    def _remove(self, name: str) -> None:
        self.set_names([other for other in self._rows if other != name])
        self._edit(name, getattr(self._left, name))

    def _edit(self, name: str, value: Any) -> None:
        self.edited.emit({name: value})
