"""A button whose menu ticks the measures to take beside the order."""

from collections.abc import Container

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QPushButton

from vicsek_gui.model.measures.table import measures_of
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.window.widgets.basic import keyboard_focus_only, named
from vicsek_gui.window.widgets.tooltips import plain_tip


class MeasurePicker(QPushButton):
    def __init__(self, name: str) -> None:
        super().__init__()
        keyboard_focus_only(named(self, name, "Measures", "What to measure beside the order."))
        self.setAutoDefault(False)
        self._menu = QMenu(self, toolTipsVisible=True)
        self.ticks: dict[str, QAction] = {}
        self.setMenu(self._menu)
        self.offer()

    def offer(self, *flocks: Parameters) -> None:
        """List the measures of these flocks. Those that were listed already keep their ticks."""
        measures = {name: each for name, each in measures_of(*flocks).items() if name != "order"}
        for name in self.ticks.keys() - measures.keys():
            self._menu.removeAction(self.ticks.pop(name))
        for name in (name for name in measures if name not in self.ticks):
            action = self.ticks[name] = self._menu.addAction(measures[name].label)
            action.setCheckable(True)
            action.setToolTip(plain_tip(measures[name].help))
            action.toggled.connect(self._update_text)
        self._update_text()

    def chosen(self) -> tuple[str, ...]:
        return tuple(name for name, action in self.ticks.items() if action.isChecked())

    def choose(self, names: Container[str]) -> None:
        for name, action in self.ticks.items():
            action.setChecked(name in names)

    def _update_text(self, _checked: bool = False) -> None:
        count = len(self.chosen())
        self.setText(f"Order + {count}…" if count else "Order only…")
