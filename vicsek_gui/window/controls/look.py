"""The controls of how the flock is drawn."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal

from vicsek_gui.scenarios.look import LOOK_SPECS, Look
from vicsek_gui.window.controls.fold import Fold
from vicsek_gui.window.controls.rows import row_for
from vicsek_gui.window.widgets.basic import check_box


class LookFold(Fold):
    chosen = Signal(object)
    error = Signal(str)

    def __init__(self) -> None:
        super().__init__("Look")
        self._look = Look()
        self.controls = {name: row_for(name, spec) for name, spec in LOOK_SPECS.items()}
        self._follow = check_box("follow", "Follow the flock", "Move the camera along with the birds.")
        for name, control in self.controls.items():
            control.default = getattr(self._look, name)
            control.edited.connect(self._edit)
            control.error.connect(self.error)
            self.rows.addWidget(control)
        self.rows.addWidget(self._follow)
        self._follow.clicked.connect(self._edit_follow)

    def show_look(self, look: Look) -> None:
        self._look = look
        for name, control in self.controls.items():
            control.show_value(getattr(look, name))
        self._follow.setChecked(look.follow)

    def _edit_follow(self, follow: bool) -> None:
        self._edit("follow", follow)

    def _edit(self, name: str, value: Any) -> None:
        try:
            self.chosen.emit(replace(self._look, **{name: value}))
        except ValueError as error:
            self.error.emit(str(error))
