"""The place of the Experiments view in the window. The view is built when first asked for."""

import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.user_rules.defining.rule_set import Rules
from vicsek_gui.runtime.priority import gui_priority
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.widgets.basic import row
from vicsek_gui.window.widgets.deferred_paint import defer_paint
from vicsek_gui.window.widgets.style import Style

if TYPE_CHECKING:
    from vicsek_gui.window.experiments.view import ExperimentsView

_MARKER_SECONDS = 0.1
"""Frames come far more often than the live flock's marker needs to move."""


class ExperimentsPane(QWidget):
    flockChosen = Signal(object)
    """A dict of new values for the live flock."""
    error = Signal(str)

    def __init__(self, actions: Actions, engine: Engine) -> None:
        super().__init__()
        self._action, self._engine, self._style = actions["experiments"], engine, Style()
        self.view: ExperimentsView | None = None
        self._marker_due, self._back_after_presenting = 0.0, False
        self._applied_style: Style | None = None
        # A moment after the rest of the window, since the two together would stall it.
        self._style_timer = QTimer(self, singleShot=True, interval=60)
        self._style_timer.timeout.connect(self._apply_style)
        self._lines = row()
        self.setLayout(self._lines)
        self.hide()
        self._menu = actions.menus["Experiments"]
        self._menu.aboutToShow.connect(self._list_experiments)
        self._action.triggered.connect(self.set_shown)
        engine.frameReady.connect(self._show_frame)

    @property
    def wanted(self) -> bool:
        """Whether it is shown, presenting aside."""
        return self._back_after_presenting if self._style.presenting else not self.isHidden()

    @gui_priority()
    def shown(self) -> "ExperimentsView":
        """Show the view, building it on first use, and return it."""
        if self.view is None:
            from vicsek_gui.window.experiments.view import ExperimentsView

            self.view = ExperimentsView()
            self.view.error.connect(self.error)
            self.view.pointChosen.connect(self._apply_point)
            self._lines.addWidget(self.view)
        self._apply_style()
        self._action.setChecked(True)
        if self.isHidden():
            self.show()
            defer_paint(self)
        if self._engine.frame:
            self._show_frame(self._engine.frame)
        return self.view

    def set_shown(self, shown: bool) -> None:
        if shown:
            self.shown()
        else:
            self._action.setChecked(False)
            self.hide()

    def open_file(self, path: Path) -> None:
        self.shown().open_file(path)

    def set_style(self, style: Style) -> None:
        wanted, was_presenting, self._style = self.wanted, self._style.presenting, style
        if style.presenting != was_presenting:
            self._back_after_presenting = wanted
            self.set_shown(wanted and not style.presenting)
        if not self.isHidden():
            self._style_timer.start()

    def shutdown(self) -> None:
        if self.view:
            self.view.shutdown()

    @gui_priority()
    def _apply_style(self) -> None:
        if self.view and self._applied_style != self._style:
            self._applied_style = self._style
            self._style.apply_to(self)
            self.view.set_theme(self._style.theme)
            defer_paint(self)

    def _show_frame(self, frame: Frame) -> None:
        now = time.perf_counter()
        if self.view and self.isVisible() and (now > self._marker_due or not self._engine.playing):
            self._marker_due = now + _MARKER_SECONDS
            self.view.set_live(frame.parameters, frame.snapshots[0].seed, frame.snapshots[0].order)

    def _list_experiments(self) -> None:
        from vicsek_gui.experiments.shipped import experiments

        self._menu.aboutToShow.disconnect(self._list_experiments)
        for name, experiment in experiments().items():
            self._menu.addAction(experiment.title, partial(self._start, name)).setObjectName(name)

    def _start(self, name: str) -> None:
        self.shown().start_shipped(name)

    def _apply_point(self, parameters: Parameters) -> None:
        """Give the live flock these parameters. A journal only names its rules, so those must be loaded."""
        live = self._engine.frame.parameters.rules if self._engine.frame else ()
        available = {rule.name: rule for rule in (*live, *parameters.rules) if rule.function}
        available |= {rule.name: rule for rule in live if rule.label in parameters.rules.labels}
        if missing := [rule.name for rule in parameters.rules if rule.name not in available]:
            self.error.emit(f"To fly this point, first open the same rules: {', '.join(missing)}.")
            return
        rules = Rules(available[rule.name] for rule in parameters.rules)
        values = parameters.replace(rules=rules).as_dict()
        self.flockChosen.emit(values | ({"rules": rules} if rules or live else {}))
        if any(rule.differs_from(label) for rule, label in zip(rules, parameters.rules.labels, strict=True)):
            self.error.emit("The rules may have changed since this sweep, so the flock may fly otherwise.")
