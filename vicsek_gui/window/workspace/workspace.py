"""The middle of the window: the flocks, the chart, the lesson and the controls, and which are shown."""

import math
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QScrollArea, QSizePolicy, QWidget

from vicsek_gui.drawing.sheet import differences
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.scenarios.lesson import Page
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.actions import TOOLS, Actions
from vicsek_gui.window.chart.chart import Chart
from vicsek_gui.window.controls.comparison import Comparison
from vicsek_gui.window.controls.panel import Panel
from vicsek_gui.window.flock_view.canvas import FlockCanvas
from vicsek_gui.window.lessons.collector import Collector
from vicsek_gui.window.lessons.lesson_bar import LessonBar
from vicsek_gui.window.one_bird.rule_card import RuleCard
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.widgets.basic import action_button, column, divider, label, named, row
from vicsek_gui.window.widgets.deferred_paint import defer_paint
from vicsek_gui.window.widgets.style import Style
from vicsek_gui.window.workspace.layout import Constraints, compute_layout
from vicsek_gui.window.workspace.notice import Notice
from vicsek_gui.window.workspace.replay_progress import ReplayProgress

_ONE_LINE_EMS, _NAME_EMS = 28, 9
"""From this width on, a control's name, slider and field share a line."""
_MOVED_SHOWN = 3
_WIDEST_IN_SPACE = 1.6
_CAMERA = ("circle", "zoom_in", "zoom_out", "fit")
_RUN_COMMANDS = ("step", "step_back", "to_start", "to_end", "restart", "new_seed", "compare")
"""After these commands, what a notice has said of the run may no longer be true."""


class WorkspaceView(QWidget):
    def __init__(self, actions: Actions, engine: Engine) -> None:
        super().__init__()
        self._engine, self._style, self._comparing = engine, Style(), False
        self._page: Page | None = None
        self._moved: list[str] = []
        self.lesson_bar = LessonBar(actions)
        self._lesson_row = QWidget()
        self._lesson_row.setLayout(row(self.lesson_bar))
        self._lesson_row.setContentsMargins(8, 0, 8, 0)

        self._buttons = [action_button(actions[name], False) for name in (*TOOLS, *_CAMERA)]
        self._circle = self._buttons[len(TOOLS)]
        self._tools, self._flocks = QWidget(), QWidget(self)
        self._tools.setLayout(column(*self._buttons[:4], None, *self._buttons[4:], spacing=2))
        self._tools.setContentsMargins(8, 8, 0, 8)
        self._circle.hide()
        self.canvases = FlockCanvas(), FlockCanvas()
        named(self.canvases[1], "right_flock", "The right flock")
        self._preparing = label("Preparing the flock…\nThe very first start takes some seconds.", "muted")
        self._preparing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.canvases[0].setLayout(row(self._preparing))
        flocks = row(self._tools, spacing=0)
        for canvas in self.canvases:
            canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            flocks.addWidget(canvas, 1)
        self._flocks.setLayout(flocks)
        self.notice, replay = Notice(self._flocks), ReplayProgress(self._flocks, engine)
        replay.began.connect(self.notice.hold)
        replay.ended.connect(self.notice.release)
        replay.cancelled.connect(self.notice.show_message)
        # Before the commands' own handlers are connected, which may show a new notice.
        for name, action in actions.items():
            action.triggered.connect(
                self.notice.dismiss if name in _RUN_COMMANDS else self.notice.dismiss_error
            )
        actions["play"].triggered.connect(self._dismiss_notice_if_paused)
        self.chart = Chart(actions, engine)

        self.rule_card, self.comparison = RuleCard(actions["follow_bird"]), Comparison()
        self.panel, self.collector = Panel(), Collector()
        controls = QWidget()
        parts = column(self.rule_card, self.comparison, self.panel, self.collector, None, spacing=10)
        parts.setStretchFactor(self.collector, 100)
        controls.setLayout(parts)
        controls.setContentsMargins(8, 8, 12, 10)
        self.rule_card.hide()
        self._side = named(QScrollArea(widgetResizable=True), "controls", "Controls")
        self._side.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._side.setWidget(controls)

        self._controls, self._divider = controls, divider()
        for part in (self._lesson_row, self.chart, self._side, self._divider):
            part.setParent(self)
        self._lesson_row.stackUnder(self._flocks)
        for part in (controls, self.rule_card, self.comparison):
            part.installEventFilter(self)
        self._aspect = 1.0
        self._aspect_timer = QTimer(self, singleShot=True, interval=150)
        self._aspect_timer.timeout.connect(self._update_aspect)
        self.setMinimumSize(500, 300)
        engine.frameReady.connect(self._show_frame)
        self.panel.edited.connect(self._remember_moved)
        self.chart.curveToggled.connect(self._rearrange)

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
        self.chart.choices.set_look(look)
        for canvas in self.canvases:
            canvas.set_look(look)

    def begin(self, scenario: Scenario) -> None:
        self.panel.set_defaults(scenario.parameters)
        for canvas in self.canvases:
            canvas.fit()
        self.notice.dismiss()
        self._aspect = _aspect_ratio(scenario.parameters)
        self._rearrange()

    def set_page(self, page: Page | None) -> None:
        self._page = page
        self.chart.choices.set_page(page)
        self._arrange()

    def set_comparing(self, comparing: bool) -> None:
        self._comparing = comparing
        self._arrange()

    def _dismiss_notice_if_paused(self) -> None:
        """Playing on outdates "Press Space". Pausing to read a notice must not remove it."""
        if not self._engine.playing:
            self.notice.dismiss()

    def _remember_moved(self, values: Mapping[str, Any]) -> None:
        """Presenting shows the noise and the controls that were moved last."""
        for name in values:
            if name in self.panel.rows and name != "noise" and not self._style.presenting:
                self._moved = [*(other for other in self._moved if other != name), name][-_MOVED_SHOWN:]

    def _show_frame(self, frame: Frame) -> None:
        """The controls wait until the frame is up to date, or they would jump back while they are dragged."""
        self._preparing.hide()
        self._circle.setVisible(frame.in_space)
        flocks = [snapshot.parameters for snapshot in frame.snapshots]
        for canvas, snapshot, caption in zip(
            self.canvases, frame.snapshots, differences(flocks), strict=False
        ):
            canvas.show_snapshot(snapshot)
            canvas.set_caption(caption)
        self.notice.place()
        self.collector.show_frame(frame)
        if self._engine.up_to_date:
            self.panel.show_flock(flocks[0], frame.snapshots[0].seed)
            self.comparison.show_flocks(flocks[0], flocks[-1])
            if not (self._aspect_timer.isActive() or math.isclose(self._aspect, _aspect_ratio(flocks[0]))):
                self._aspect_timer.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_parts()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is not self._controls:
            if event.type() == QEvent.Type.ShowToParent:  # The cards come at the top.
                self._side.verticalScrollBar().setValue(0)
        elif event.type() == QEvent.Type.LayoutRequest:  # A fold has opened, or a card has come.
            self._place_parts()
        return False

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
        self._rearrange()

    def _rearrange(self) -> None:
        self._place_parts()
        defer_paint(self)

    def _update_aspect(self) -> None:
        """Only once the mouse is let go, or a slider that reshapes the box would move while it is dragged."""
        if QApplication.mouseButtons() != Qt.MouseButton.NoButton:
            self._aspect_timer.start()
        elif frame := self._engine.frame:
            self._aspect = _aspect_ratio(frame.parameters)
            self._place_parts()

    def _place_parts(self) -> None:
        area, style = self.rect().adjusted(0, 0, 0, -4), self._style
        if self._page:
            self._lesson_row.setGeometry(0, 0, area.width(), self.lesson_bar.height_for(area.width() - 16))
            area.setTop(self._lesson_row.height())
        tools = 0 if style.presenting else self._tools.sizeHint().width()
        # A page about one bird needs its card and its controls more than the flock's order.
        chart_may_go = bool(self._page and self._page.follow_bird and not self._page.chart)
        # Twice: how high the controls are depends on how wide they are.
        for _ in range(2):
            width, height = 0, self._controls.sizeHint().height()
            if self.collector.isVisibleTo(self):
                width, height = self.collector.minimumSizeHint().width() + 28, area.height()
            aspect = self._aspect * (1 + self._comparing)
            constraints = Constraints(aspect, tools, width, height, self.chart.shows_curve, chart_may_go)
            layout = compute_layout(area, constraints, style)
            one_line = layout.controls.width() >= style.em(_ONE_LINE_EMS)
            for part in (self.panel, self.comparison):
                part.set_name_width(style.em(_NAME_EMS) if one_line else 0)
        for widget, place in zip((self._flocks, self.chart, self._side), layout, strict=True):
            widget.setGeometry(place)
        self.chart.setHidden(layout.chart.isEmpty())
        # Controls that scroll must not seem to run into the chart.
        self._divider.setGeometry(layout.chart.adjusted(8, 0, -12, 1 - layout.chart.height()))
        self._divider.setVisible(
            layout.chart.left() == layout.controls.left() and self._page is None and not style.presenting
        )


def _aspect_ratio(p: Parameters) -> float:
    """Open space has no box to fit, and a box in space is seen from any side."""
    if p.dimensions == 3:
        return min(max(p.sides) / p.sides[2], _WIDEST_IN_SPACE)
    return 1.0 if p.boundary == "open" else p.box / p.height
