"""The theme, the look and presenting, and the layout that is remembered."""

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QObject, QSize, Qt

from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.scenarios.look import Look
from vicsek_gui.window.widgets.style import TYPE_SIZE, Style

if TYPE_CHECKING:
    from vicsek_gui.window.main_window import MainWindow

_FIRST_SIZE = QSize(1280, 800)
_LINES_ON_A_PROJECTOR, _COLUMNS_ON_A_PROJECTOR = 38, 51


class Appearance(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, settings, panel = window, window.settings, window.workspace.panel
        self.look = Look("light" if settings.light else "dark")
        self._folds = panel.folds | {"Look": panel.look}
        self._geometry = QByteArray.fromBase64(settings.geometry.encode("ascii", "ignore"))
        self._state = Qt.WindowState.WindowNoState
        self._experiments_shown = False
        self._restyle(presenting=False)
        if not window.restoreGeometry(self._geometry):
            window.resize(_FIRST_SIZE.boundedTo(window.screen().availableSize() - QSize(0, 32)))
        window.setWindowState(window.windowState() & ~Qt.WindowState.WindowFullScreen)
        for title, fold in self._folds.items():
            fold.button.setChecked(title in settings.open_folds)
        window.experiments.set_shown(settings.experiments)
        panel.look.chosen.connect(self._choose)
        window.commands["light"].triggered.connect(self._choose_light)
        window.commands["present"].triggered.connect(self._present)

    def adopt(self, look: Look) -> None:
        """Take a scenario's look, but keep the user's theme and colour-blind colours unless it says more."""
        safe = self._window.settings.colour_blind and look.colour == "heading"
        self._show(
            replace(look, theme=look.theme or self.look.theme, colour="heading_safe" if safe else look.colour)
        )

    def remember(self) -> None:
        window, settings = self._window, self._window.settings
        presenting = window.workspace.presenting
        geometry = self._geometry if presenting else window.saveGeometry()
        settings.geometry = bytes(geometry.toBase64().data()).decode("ascii")
        settings.open_folds = [title for title, fold in self._folds.items() if fold.button.isChecked()]
        settings.experiments = self._experiments_shown if presenting else not window.experiments.isHidden()
        settings.save()

    def _choose_light(self, light: bool) -> None:
        self._choose(replace(self.look, theme="light" if light else "dark"))

    def _choose(self, look: Look) -> None:
        settings = self._window.settings
        if look.theme != self.look.theme:
            settings.light = look.theme == "light"
        if look.colour != self.look.colour and look.colour.startswith("heading"):
            settings.colour_blind = look.colour == "heading_safe"
        self._show(look)

    def _show(self, look: Look) -> None:
        window, old, self.look = self._window, self.look, look
        window.commands["light"].setChecked(look.theme == "light")
        window.workspace.panel.look.show_look(look)
        for canvas in window.workspace.canvases:
            canvas.set_look(look)
        if look.theme != old.theme:
            self._restyle(window.workspace.presenting)

    def _present(self, presenting: bool) -> None:
        window = self._window
        window.menuBar().setHidden(presenting)
        window.status.setHidden(presenting)
        if presenting:
            self._geometry, self._state = window.saveGeometry(), window.windowState()
            self._experiments_shown = not window.experiments.isHidden()
            window.experiments.set_shown(False)
            window.showFullScreen()
            self._restyle(presenting)
        else:
            self._restyle(presenting)
            window.setWindowState(self._state)
            window.experiments.set_shown(self._experiments_shown)
        window.workspace.canvases[0].setFocus()

    def _restyle(self, presenting: bool) -> None:
        window, style = self._window, Style(THEMES[self.look.theme or "dark"])
        if presenting:
            screen = window.screen().size()
            size = min(screen.height() // _LINES_ON_A_PROJECTOR, screen.width() // _COLUMNS_ON_A_PROJECTOR)
            style = Style(style.theme.high_contrast(), max(size, TYPE_SIZE))
        window.setStyleSheet(style.sheet())
        window.commands.set_style(style)
        window.toolbar.set_style(style, presenting)
        window.workspace.set_style(style, presenting)
        window.experiments.set_style(style)
        if window.frame:
            window.bird_watch.show_frame(window.frame, up_to_date=False)
