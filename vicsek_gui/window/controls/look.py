"""The controls of how the flock is drawn."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, cast

from PySide6.QtCore import QSignalBlocker, Signal

from vicsek_gui.scenarios.look import LOOK_SPECS, MEMORY_COLOUR, Look, memory_shown
from vicsek_gui.window.controls.fold import Fold
from vicsek_gui.window.controls.rows import ChoiceRow, row_for
from vicsek_gui.window.widgets.basic import check_box


class LookFold(Fold):
    chosen = Signal(object)
    error = Signal(str)

    def __init__(self) -> None:
        super().__init__("Look")
        self._look = Look()
        self._memories: list[str] = []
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
        self._list_memories()
        for name, control in self.controls.items():
            control.show_value(getattr(look, name))
        self._follow.setChecked(look.follow)

    def offer_memories(self, names: Iterable[str]) -> None:
        """Add these memories of users' rules to the choice of colours."""
        self._memories = list(names)
        self.show_look(self._look)

    def _list_memories(self) -> None:
        choice, first = cast(ChoiceRow, self.controls["colour"]).choice, len(LOOK_SPECS["colour"].choices)
        names = dict.fromkeys(filter(None, (*self._memories, memory_shown(self._look.colour))))
        if [memory_shown(choice.itemData(row)) for row in range(first, choice.count())] != list(names):
            with QSignalBlocker(choice):
                while choice.count() > first:
                    choice.removeItem(first)
                for name in names:
                    choice.addItem(f"Memory: {name}", MEMORY_COLOUR + name)

    def _edit_follow(self, follow: bool) -> None:
        self._edit("follow", follow)

    def _edit(self, name: str, value: Any) -> None:
        try:
            self.chosen.emit(replace(self._look, **{name: value}))
        except ValueError as error:
            self.error.emit(str(error))
