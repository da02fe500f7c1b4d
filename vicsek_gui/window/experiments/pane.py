"""The place of the Experiments view in the window. The view is built when first asked for."""

import time
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from vicsek_gui.model.parameters import Parameters
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.widgets.basic import row
from vicsek_gui.window.widgets.style import Style

if TYPE_CHECKING:
    from vicsek_gui.window.experiments.view import ExperimentsView
    from vicsek_gui.window.main_window import MainWindow

_MARKER_SECONDS = 0.1


class ExperimentsPane(QWidget):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__()
        self._window = window
        self.view: ExperimentsView | None = None
        self._marked = 0.0
        self._lines = row()
        self.setLayout(self._lines)
        self.hide()
        self._menu = window.commands.menus["Experiments"]
        self._menu.aboutToShow.connect(self._list_experiments)

    def shown(self) -> "ExperimentsView":
        window = self._window
        if self.view is None:
            from vicsek_gui.window.experiments.view import ExperimentsView

            self.view = ExperimentsView()
            self.view.set_theme(window.workspace.style_now.theme)
            self.view.message.connect(window.complain)
            self.view.pointChosen.connect(self._send_flock)
            self._lines.addWidget(self.view)
        window.commands["experiments"].setChecked(True)
        self.show()
        if window.frame:
            self.show_frame(window.frame)
        return self.view

    def set_shown(self, shown: bool) -> None:
        if shown:
            self.shown()
        else:
            self._window.commands["experiments"].setChecked(False)
            self.hide()

    def set_style(self, style: Style) -> None:
        if self.view:
            self.view.set_theme(style.theme)

    def show_frame(self, frame: Frame) -> None:
        now = time.perf_counter()
        if self.view and self.isVisible() and (now > self._marked or not self._window.engine.playing):
            self._marked = now + _MARKER_SECONDS
            self.view.set_live(frame.parameters, frame.snapshots[0].seed, frame.snapshots[0].order)

    def shutdown(self) -> None:
        if self.view:
            self.view.shutdown()

    def _list_experiments(self) -> None:
        from vicsek_gui.experiments.shipped import experiments

        self._menu.aboutToShow.disconnect(self._list_experiments)
        for name, experiment in experiments().items():
            self._menu.addAction(experiment.title, partial(self._start, name)).setObjectName(name)

    def _start(self, name: str) -> None:
        self.shown().start_shipped(name)

    def _send_flock(self, parameters: Parameters) -> None:
        self._window.change(parameters.as_dict())
