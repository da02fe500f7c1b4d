"""The strip chart, under a line that gives its values in figures."""

import math

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel, QMenu, QSizePolicy, QToolButton, QWidget

from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.chart.time_plot import DISTANCE_STYLES, TimePlot, round_up
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.widgets.basic import column, keyboard_focus_only, named, row, with_role
from vicsek_gui.window.widgets.style import Style

_SECONDS_SHOWN = 20
_REDRAW_MS = 45
"""The curve moves by a pixel or two in this time, and the flock needs the rest of it."""
_BIRD_STEPS_A_SECOND = 3e7


class Chart(QWidget):
    def __init__(self, actions: Actions, engine: Engine) -> None:
        super().__init__()
        self.plot = TimePlot()
        self._actions, self._engine, self._waiting = actions, engine, False
        self._style = Style(THEMES["dark"])
        self._figures = named(QLabel(textFormat=Qt.TextFormat.RichText), "order", "Order")
        self._figures.setToolTip(
            "The order is 1 when all birds fly the same way. The dashed floor is what chance alone gives.\n"
            "A distance is drawn to its own scale: “0.66 of 1” means that the top of the chart is 1."
        )
        # Its text must not size it, or each new figure would lay the window out again.
        self._figures.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.options = keyboard_focus_only(
            named(QToolButton(), "chart_options", "Chart options", "Chart options")
        )
        with_role(self.options, "quiet").setText("…")
        menu = QMenu(self)
        menu.addActions([actions[name] for name in (*DISTANCE_STYLES, "whole_run")])
        self.options.setMenu(menu)
        self.options.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._heading = row(self._figures, self.options)
        self.setLayout(column(self._heading, self.plot, spacing=0))
        self._rest = QTimer(self, singleShot=True, interval=_REDRAW_MS)
        self._rest.timeout.connect(self._draw_if_waiting)
        engine.frameReady.connect(self.redraw)
        actions.serve(whole_run=self.redraw, **dict.fromkeys(DISTANCE_STYLES, self._choose_curves))

    def set_style(self, style: Style) -> None:
        self._style = style
        self.plot.set_style(style)
        self.options.setIcon(style.icon("dots-horizontal", style.theme.muted))
        self._figures.setFixedHeight(style.em(2))
        self._heading.setContentsMargins(style.em(2.3), 0, style.em(0.6), 0)
        self.redraw()

    def redraw(self) -> None:
        self._waiting = True
        if not self._rest.isActive():
            self._draw_if_waiting()

    def _choose_curves(self) -> None:
        names = [name for name in DISTANCE_STYLES if self._actions[name].isChecked()]
        self._engine.request(lambda flocks: flocks.distances.choose(names))

    def _draw_if_waiting(self) -> None:
        if self._waiting and (frame := self._engine.frame):
            self._waiting = False
            pace = min(self._engine.pace, _BIRD_STEPS_A_SECOND / (frame.parameters.n + 100))
            # However fast the pace, a short run should fill a fair part of the chart.
            span = min(_SECONDS_SHOWN * pace, max(round_up(len(frame.orders[0])), _SECONDS_SHOWN * 60))
            whole_run = self._actions["whole_run"].isChecked()
            self.plot.show_frame(frame, None if whole_run else max(round(span), 100))
            self._figures.setText(self._in_figures(frame))
            self._rest.start()

    def _in_figures(self, frame: Frame) -> str:
        theme, large = self._style.theme, f"font-size: {self._style.em(1.45)}px; font-weight: bold"
        parts = [f"<span style='color: {theme.muted}'>Order ψ</span>"]
        for side, snapshot in enumerate(frame.snapshots):
            name = ("● left ", "■ right ")[side] if len(frame.snapshots) > 1 else ""
            figure = f"<span style='{large}'>{snapshot.order:.2f}</span>"
            parts.append(f"<span style='color: {theme.curves[side]}'>{name}{figure}</span>")
        for name, rows in frame.distances.items():
            colour, dashes = DISTANCE_STYLES[name]
            known = rows[rows[:, 0] <= frame.step][-1:, 1 : 1 + len(frame.snapshots)].ravel()
            values = " | ".join("none" if math.isnan(value) else f"{value:#.3g}" for value in known)
            key = "– –" if dashes == Qt.PenStyle.DashLine else "····"
            words = f"{key} {name.partition('_')[0]}s {values}"
            parts.append(
                f"&nbsp;<span style='color: {theme.curves[colour]}'>{words}</span> "
                f"<span style='color: {theme.muted}'>of {self.plot.tops[name]:g}</span>"
            )
        return "&nbsp;&nbsp; ".join(parts)
