"""The toolbar's box of presets and lessons."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from vicsek_gui.scenarios.shipped.catalogue import lessons, presets
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.widgets.basic import Choice


class PresetList(Choice):
    """Shows the current preset. It pops up grouped menus: one long list would not fit a projector."""

    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self._actions, self.menu = actions, QMenu(self)
        self.menu.setAttribute(Qt.WidgetAttribute.WA_NoMouseReplay)  # A second click only closes it.
        self.setPlaceholderText("Presets and lessons")
        for name, scenario in presets().items():
            self.addItem(scenario.title, name)
        for number, (name, lesson) in enumerate(lessons().items(), 1):
            self.addItem(f"Lesson {number}: {lesson.title}", name)

    def showPopup(self) -> None:
        if self.menu.isEmpty():
            self.menu.addActions(self._actions.menus["Presets"].actions())
            self.menu.addSeparator()
            self.menu.addMenu(self._actions.menus["Lessons"])
        self.menu.setMinimumWidth(self.width())
        self.menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
