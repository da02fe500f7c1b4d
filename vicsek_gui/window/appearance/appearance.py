"""The theme, the look and presenting, and the window's place on the screen."""

from dataclasses import replace

from PySide6.QtCore import QByteArray, QObject, QSize, Qt, Signal
from PySide6.QtWidgets import QMainWindow

from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.runtime.priority import gui_priority
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.appearance.settings import Settings
from vicsek_gui.window.widgets.deferred_paint import defer_paint
from vicsek_gui.window.widgets.style import TYPE_SIZE, Style

_FIRST_SIZE = QSize(1280, 800)
_LINES_ON_A_PROJECTOR, _COLUMNS_ON_A_PROJECTOR = 38, 51
_RESIZING_MS = 80
"""About how long a desktop takes to give a window the whole screen, or to take it back."""


class Appearance(QObject):
    lookChanged = Signal(Look)
    styleChanged = Signal(Style)

    def __init__(self, window: QMainWindow, actions: Actions, settings: Settings) -> None:
        super().__init__(window)
        self._window, self._actions, self._settings = window, actions, settings
        self.look = Look("light" if settings.light else "dark")
        self._geometry = QByteArray.fromBase64(settings.geometry.encode("ascii", "ignore"))
        self._state, self._presenting = Qt.WindowState.WindowNoState, False
        actions["light"].triggered.connect(self._choose_light)
        actions["present"].triggered.connect(self._present)

    def restore(self) -> None:
        window = self._window
        self._restyle()
        if not window.restoreGeometry(self._geometry):
            window.resize(_FIRST_SIZE.boundedTo(window.screen().availableSize() - QSize(0, 32)))
        window.setWindowState(window.windowState() & ~Qt.WindowState.WindowFullScreen)

    def remember(self) -> None:
        geometry = self._geometry if self._presenting else self._window.saveGeometry()
        self._settings.geometry = bytes(geometry.toBase64().data()).decode("ascii")

    def adopt(self, scenario: Scenario) -> None:
        """Take its look, but keep the user's theme and colour-blind colours unless it says more."""
        look = scenario.look
        safe = self._settings.colour_blind and look.colour == "heading"
        self._show(
            replace(look, theme=look.theme or self.look.theme, colour="heading_safe" if safe else look.colour)
        )

    def choose(self, look: Look) -> None:
        if look.theme != self.look.theme:
            self._settings.light = look.theme == "light"
        if look.colour != self.look.colour and look.colour.startswith("heading"):
            self._settings.colour_blind = look.colour == "heading_safe"
        self._show(look)

    def _choose_light(self, light: bool) -> None:
        self.choose(replace(self.look, theme="light" if light else "dark"))

    def _show(self, look: Look) -> None:
        old, self.look = self.look, look
        self._actions["light"].setChecked(look.theme == "light")
        self.lookChanged.emit(look)
        if look.theme != old.theme:
            self._restyle()

    def _present(self, presenting: bool) -> None:
        window, self._presenting = self._window, presenting
        window.menuBar().setHidden(presenting)
        window.statusBar().setHidden(presenting)
        if presenting:
            self._geometry, self._state = window.saveGeometry(), window.windowState()
            window.showFullScreen()
            self._restyle()
        else:
            self._restyle()
            window.setWindowState(self._state)
        defer_paint(window, _RESIZING_MS)

    def _restyle(self) -> None:
        style = Style(THEMES[self.look.theme or "dark"])
        if self._presenting:
            screen = self._window.screen().size()
            size = min(screen.height() // _LINES_ON_A_PROJECTOR, screen.width() // _COLUMNS_ON_A_PROJECTOR)
            style = Style(style.theme.high_contrast(), max(size, TYPE_SIZE), presenting=True)
        with gui_priority():
            self.styleChanged.emit(style)
        defer_paint(self._window)
