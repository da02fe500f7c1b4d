"""Where the flocks, the chart, the lesson and the controls stand, and which of them are shown."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QScrollArea, QSizePolicy, QWidget

from vicsek_gui.drawing.sheet import differences
from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.scenarios.lesson import Page
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.actions import TOOLS, Actions
from vicsek_gui.window.chart.with_figures import Chart
from vicsek_gui.window.controls.comparison import Comparison
from vicsek_gui.window.controls.panel import Panel
from vicsek_gui.window.flock_view.canvas import FlockCanvas
from vicsek_gui.window.lessons.collector import Collector
from vicsek_gui.window.lessons.lesson_bar import LessonBar
from vicsek_gui.window.one_bird.rule_card import RuleCard
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.widgets.basic import action_button, column, label, row
from vicsek_gui.window.widgets.style import Style
from vicsek_gui.window.workspace.notice import Notice

Plan = tuple[tuple[int, int, int, int], ...]
"""The row, column, row span and column span of the flocks, the chart and the controls."""
_CHART_BELOW: Plan = ((1, 0, 1, 1), (2, 0, 1, 1), (1, 1, 2, 1))
_CHART_BESIDE: Plan = ((1, 0, 2, 1), (2, 1, 1, 1), (1, 1, 1, 1))
_FLOCKS_ACROSS: Plan = ((1, 0, 1, 2), (2, 0, 1, 1), (2, 1, 1, 1))
_ANY_SIZE = 2**24 - 1
_MOVED_SHOWN = 3


class Workspace(QWidget):
    def __init__(self, actions: Actions, engine: Engine) -> None:
        super().__init__()
        self._engine, self._style, self._comparing = engine, Style(THEMES["dark"]), False
        self._page: Page | None = None
        self._moved: list[str] = []
        self.lesson_bar = LessonBar(actions)
        self._lesson_row = QWidget()
        self._lesson_row.setLayout(row(self.lesson_bar))
        self._lesson_row.setContentsMargins(8, 0, 8, 0)

        self._buttons = [
            action_button(actions[name], False) for name in (*TOOLS, "zoom_in", "zoom_out", "fit")
        ]
        self._tools, self._flocks = QWidget(), QWidget()
        self._tools.setLayout(column(*self._buttons[:4], None, *self._buttons[4:], spacing=2))
        self._tools.setContentsMargins(8, 8, 0, 8)
        self.canvases = FlockCanvas(), FlockCanvas()
        self.canvases[1].setObjectName("right_flock")
        self.canvases[1].setAccessibleName("The right flock")
        self._preparing = label("Preparing the flock…\nThe very first start takes some seconds.", "muted")
        self._preparing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.canvases[0].setLayout(row(self._preparing))
        flocks = row(self._tools, spacing=0)
        for canvas in self.canvases:
            canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            flocks.addWidget(canvas, 1)
        self._flocks.setLayout(flocks)
        self.notice = Notice(self._flocks)
        self.chart = Chart(actions, engine)

        self.rule_card, self.comparison = RuleCard(actions["follow_bird"]), Comparison()
        self.panel, self.collector = Panel(), Collector()
        controls = QWidget()
        parts = column(self.rule_card, self.comparison, self.panel, self.collector, None, spacing=10)
        parts.setStretchFactor(self.collector, 100)
        controls.setLayout(parts)
        controls.setContentsMargins(8, 8, 12, 4)
        self.rule_card.hide()
        self._side = QScrollArea(widgetResizable=True)
        self._side.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._side.setWidget(controls)

        self._grid = QGridLayout(self)
        self._grid.setSpacing(0)
        self._grid.setContentsMargins(0, 0, 0, 4)
        for part in (self._flocks, self.chart, self._side):
            part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._grid.addWidget(self._lesson_row, 0, 0, 1, 2)
        self._grid.setRowStretch(1, 1)
        self._grid.setColumnStretch(0, 1)
        self._plan: Plan = ()
        # Its parts are sized from its own size. They must not in turn keep it from shrinking.
        self._grid.setSizeConstraint(QGridLayout.SizeConstraint.SetNoConstraint)
        self.setMinimumSize(560, 380)
        engine.frameReady.connect(self._show_frame)
        self.panel.edited.connect(self._note_edit)
        actions.serve(zoom_in=partial(self._zoom, 1.25), zoom_out=partial(self._zoom, 0.8), fit=self._fit)

    def set_style(self, style: Style) -> None:
        if style.presenting != self._style.presenting:
            self.canvases[0].setFocus()
        self._style = style
        for part in (self.lesson_bar, self.chart, self.panel, self.collector, self.rule_card):
            part.set_style(style)
        for button in self._buttons:
            button.setIconSize(style.icon_size * 1.15)
            button.setMinimumSize(button.iconSize())
        for canvas in self.canvases:
            canvas.set_presenting(style.presenting)
        self._arrange()

    def set_look(self, look: Look) -> None:
        self.panel.look.show_look(look)
        for canvas in self.canvases:
            canvas.set_look(look)

    def begin(self, scenario: Scenario) -> None:
        self.panel.set_home(scenario.parameters)
        self._fit()
        self.notice.hide()

    def set_page(self, page: Page | None) -> None:
        self._page = page
        self._arrange()

    def set_comparing(self, comparing: bool) -> None:
        self._comparing = comparing
        self._arrange()

    def _note_edit(self, values: Mapping[str, Any]) -> None:
        """Presenting shows the noise and the controls that were moved last."""
        if self.notice.is_complaint and values:
            self.notice.hide()
        for name in values:
            if name in self.panel.rows and name != "noise" and not self._style.presenting:
                self._moved = [*(other for other in self._moved if other != name), name][-_MOVED_SHOWN:]

    def _fit(self) -> None:
        for canvas in self.canvases:
            canvas.fit()

    def _zoom(self, factor: float) -> None:
        for canvas in self.canvases:
            canvas.zoom_by(factor)

    def _show_frame(self, frame: Frame) -> None:
        """The controls wait until the frame is up to date, or they would jump back under the hand."""
        self._preparing.hide()
        flocks = [snapshot.parameters for snapshot in frame.snapshots]
        for canvas, snapshot, caption in zip(
            self.canvases, frame.snapshots, differences(flocks), strict=False
        ):
            canvas.show_snapshot(snapshot)
            canvas.set_caption(caption)
        self.collector.show_frame(frame)
        if self._engine.up_to_date:
            self.panel.show_flock(flocks[0], frame.snapshots[0].seed)
            self.comparison.show_flocks(flocks[0], flocks[-1])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_parts()

    def _arrange(self) -> None:
        page = self._page
        only = page.controls if page else ("noise", *self._moved) if self._style.presenting else None
        self.panel.show_only(only)
        self._lesson_row.setVisible(page is not None)
        self._tools.setHidden(self._style.presenting)
        self.chart.options.setHidden(self._style.presenting)
        self.canvases[1].setVisible(self._comparing)
        self.comparison.setVisible(self._comparing and page is None)
        self.collector.setVisible(bool(page and page.collect))
        self._place_parts()

    def _place_parts(self) -> None:
        plan, style = _plan_for(self._page, self._comparing), self._style
        if plan != self._plan:
            self._plan = plan
            for widget, cell in zip((self._flocks, self.chart, self._side), plan, strict=True):
                self._grid.removeWidget(widget)
                self._grid.addWidget(widget, *cell)
        width, height = (
            style.em(17.5 if self._style.presenting else 25),
            max(self.height() * 2 // 9, style.em(7.5)),
        )
        if plan == _CHART_BESIDE:
            width = max(width, self.width() * 2 // 5)
            height = height if self._page and self._page.collect else self.height() * 2 // 5
        self.chart.setMaximumHeight(height)
        self._side.setMaximumSize(width, height if plan == _FLOCKS_ACROSS else _ANY_SIZE)
        self._grid.setColumnMinimumWidth(1, width)
        self._grid.setRowMinimumHeight(2, height)


def _plan_for(page: Page | None, comparing: bool) -> Plan:
    """A lesson's text takes height from the flock, and its few controls leave room to give it back."""
    if page is None or page.follow_bird or len(page.controls) > 2:
        return _CHART_BELOW
    p = page.scenario.parameters
    if comparing or p.box > 1.8 * p.height:
        return _CHART_BELOW if page.collect else _FLOCKS_ACROSS
    return _CHART_BESIDE if p.box < 1.3 * p.height else _CHART_BELOW
