"""A button whose menu ticks the measures to take beside the order."""

from collections.abc import Container

from PySide6.QtWidgets import QMenu, QPushButton

from vicsek_gui.model.measures.table import MEASURES
from vicsek_gui.window.widgets.basic import keyboard_focus_only, named


class MeasurePicker(QPushButton):
    def __init__(self, name: str) -> None:
        super().__init__()
        keyboard_focus_only(named(self, name, "Measures", "What to measure beside the order."))
        self.setAutoDefault(False)
        menu = QMenu(self, toolTipsVisible=True)
        self.ticks = {name: menu.addAction(each.label) for name, each in MEASURES.items() if name != "order"}
        for measure, action in self.ticks.items():
            action.setCheckable(True)
            action.setToolTip(MEASURES[measure].help)
            action.toggled.connect(self._update_text)
        self.setMenu(menu)
        self._update_text()

    def chosen(self) -> tuple[str, ...]:
        return tuple(name for name, action in self.ticks.items() if action.isChecked())

    def choose(self, names: Container[str]) -> None:
        for name, action in self.ticks.items():
            action.setChecked(name in names)

    def _update_text(self, _checked: bool = False) -> None:
        count = len(self.chosen())
        self.setText(f"Order + {count}…" if count else "Order only…")
