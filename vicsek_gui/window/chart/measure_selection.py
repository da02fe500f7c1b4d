"""What is measured beside the order: the items checked in the chart's menu, and the colour by cluster."""

from collections.abc import Collection

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QActionGroup

from vicsek_gui.model.measures.table import CURVES, MEASURES, measures_of
from vicsek_gui.model.user_rules.defining.rule_set import Rules
from vicsek_gui.scenarios.lesson import Page
from vicsek_gui.scenarios.look import Look
from vicsek_gui.window.actions import CHARTED, Actions
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.simulation_thread.measuring import MeasureRequest
from vicsek_gui.window.widgets.tooltips import plain_tip


class MeasureSelection(QObject):
    changed = Signal()

    def __init__(self, actions: Actions, engine: Engine) -> None:
        super().__init__(engine)
        self._actions, self._engine, self._wanted = actions, engine, MeasureRequest()
        self._page: Page | None = None
        self._before_lesson: list[str] = []
        curves = QActionGroup(self)
        curves.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
        menu = actions.menus["Chart"]
        menu.setToolTipsVisible(True)
        menu.addActions([actions[name] for name in CHARTED if name in MEASURES])
        self._separator, self._rules = menu.addSeparator(), Rules()
        self.menus = [menu]
        """Those that list the measures. Users' own are put in above the separator."""
        self.user_actions: dict[str, QAction] = {}
        self._user_chosen: set[str] = set()
        """It outlasts the actions, since a page chooses before its rules have come."""
        menu.addActions([*(curves.addAction(actions[name]) for name in CURVES), actions["save_curve"]])
        actions["save_curve"].setEnabled(False)
        actions.bind(**dict.fromkeys(CHARTED, self._read_menu))
        engine.frameReady.connect(self._enable_applicable)
        engine.frameReady.connect(self._follow_rules)

    @property
    def curve(self) -> str | None:
        return self._wanted.curve

    @property
    def chosen(self) -> tuple[str, ...]:
        """The measures in the order of their colours, and then the curve."""
        return (*self._wanted.measures, *filter(None, [self.curve]))

    def choose(self, names: Collection[str] = ()) -> None:
        self._user_chosen = {*names} - {*MEASURES, *CURVES}
        for name, action in self._charted().items():
            action.setChecked(name in names)
        self._read_menu()

    def drop_curve(self) -> None:
        self.choose(self._wanted.measures)

    def set_look(self, look: Look) -> None:
        self._want(self._wanted._replace(colours=look.colour == "cluster"))

    def set_page(self, page: Page | None) -> None:
        """A page chooses for itself. After the lesson the user's own choice is back."""
        if page is not self._page:
            if self._page is None:
                self._before_lesson = self._checked()
            self._page = page
            self.choose(page.chart if page else self._before_lesson)

    def _charted(self) -> dict[str, QAction]:
        return {name: self._actions[name] for name in CHARTED} | self.user_actions

    def _checked(self) -> list[str]:
        return [name for name, action in self._charted().items() if action.isChecked()]

    def _follow_rules(self, frame: Frame) -> None:
        if frame.parameters.rules == self._rules:
            return
        for action in self.user_actions.values():
            action.deleteLater()
        self._rules, self.user_actions = frame.parameters.rules, {}
        for name, measure in measures_of(frame.parameters).items():
            if name not in MEASURES:
                action = self.user_actions[name] = QAction(measure.label, self, checkable=True)
                action.setToolTip(plain_tip(measure.help))
                action.setChecked(name in self._user_chosen)
                action.triggered.connect(lambda: self.choose(self._checked()))
                for menu in self.menus:
                    menu.insertAction(self._separator, action)
        self._read_menu()

    def _read_menu(self) -> None:
        checked = self._checked()
        # In the order of choosing, so that a further line leaves the others their colours.
        measures = dict.fromkeys(name for name in (*self._wanted.measures, *checked) if name in checked)
        curve = next((name for name in checked if name in CURVES), None)
        self._want(
            MeasureRequest(
                tuple(name for name in measures if name not in CURVES), curve, self._wanted.colours
            )
        )
        self._actions["save_curve"].setEnabled(curve is not None)

    def _want(self, wanted: MeasureRequest) -> None:
        if wanted != self._wanted:
            self._wanted = wanted
            self._engine.request(lambda flocks: flocks.measurer.want(wanted))
            self.changed.emit()

    def _enable_applicable(self, frame: Frame) -> None:
        for name, measure in MEASURES.items():
            if measure.plane_only:
                action = self._actions[name]
                action.setEnabled(measure.applies(frame.parameters) or action.isChecked())
