"""The chart panel: a readout, the plot against time, and the chosen curve if there is one."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QBoxLayout, QMenu, QToolButton, QWidget

from vicsek_gui.drawing.overlays.measure_lines import latest_values_text, round_up, scale_note
from vicsek_gui.model.measures.table import measure_label
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.chart.curve_pane import CurvePane
from vicsek_gui.window.chart.measure_selection import MeasureSelection
from vicsek_gui.window.chart.time_plot import TimePlot
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.widgets.basic import column, keyboard_focus_only, named, row, with_role
from vicsek_gui.window.widgets.fitted_label import FittedLabel, tinted
from vicsek_gui.window.widgets.style import Style

_SECONDS_SHOWN = 20
_REDRAW_MS = 45
"""The curve moves by a pixel or two in this time, and the flock needs the rest of it."""
_BIRD_STEPS_A_SECOND = 3e7
_NAME_EMS, _VALUE_EMS = 13.5, 3.5
_WIDE = 1.9
"""From this shape on, the curve stands beside the strip chart and not below it."""


class Chart(QWidget):
    curveToggled = Signal()

    def __init__(self, actions: Actions, engine: Engine) -> None:
        super().__init__()
        self.plot, self.curve = TimePlot(), CurvePane(actions)
        self.choices = MeasureSelection(actions, engine)
        self._actions, self._engine, self._dirty = actions, engine, False
        self._style = Style()
        self._readout = FittedLabel("order", "Order")
        self._legend = FittedLabel("chart_key", "Further measures")
        self._readout.setToolTip(
            "The order is 1 when all birds fly the same way. The dashed floor is what chance alone gives."
        )
        self._legend.setToolTip("“0.66 (0–2)” means that the top of the chart is 2 for that measure.")
        self.options = keyboard_focus_only(
            named(QToolButton(), "chart_options", "Chart options", "Chart more measures, or a curve")
        )
        with_role(self.options, "quiet").setText("…")
        menu = QMenu(self, toolTipsVisible=True)
        menu.addActions(actions.menus["Chart"].actions())
        menu.addSeparator()
        menu.addAction(actions["whole_run"])
        self.choices.menus.append(menu)
        self.options.setMenu(menu)
        self.options.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._heading, self._strip = row(self._readout, self.options), QWidget()
        self._strip.setLayout(column(self._heading, self._legend, self.plot, spacing=0))
        self._parts = row(spacing=0)
        for part in (self._strip, self.curve):
            part.setMinimumSize(1, 1)
            self._parts.addWidget(part, 1)
        self.setLayout(self._parts)
        self._legend.hide()
        self.curve.hide()
        self._throttle = QTimer(self, singleShot=True, interval=_REDRAW_MS)
        self._throttle.timeout.connect(self._draw_if_dirty)
        engine.frameReady.connect(self.redraw)
        actions.bind(whole_run=self.redraw)
        self.choices.changed.connect(self._toggle_curve)
        self.curve.close_button.clicked.connect(self.choices.drop_curve)

    @property
    def shows_curve(self) -> bool:
        return self.choices.curve is not None

    def set_style(self, style: Style) -> None:
        self._style = style
        self.plot.set_style(style)
        self.curve.set_style(style)
        self.options.setIcon(style.icon("dots-horizontal", style.theme.muted))
        self._readout.setFixedHeight(style.em(2))
        self._heading.setContentsMargins(style.em(2.3), 0, style.em(0.6), 0)
        self._legend.setContentsMargins(style.em(2.3), 0, 0, 0)
        self.redraw()

    def redraw(self) -> None:
        self._dirty = True
        if not self._throttle.isActive():
            self._draw_if_dirty()

    def resizeEvent(self, _event: object) -> None:
        wide = self.width() > _WIDE * self.height()
        self._parts.setDirection(
            QBoxLayout.Direction.LeftToRight if wide else QBoxLayout.Direction.TopToBottom
        )
        self.redraw()

    def _toggle_curve(self) -> None:
        self.curve.setVisible(self.shows_curve)
        self.curveToggled.emit()

    def _draw_if_dirty(self) -> None:
        if self._dirty and (frame := self._engine.frame):
            self._dirty = False
            pace = min(self._engine.pace, _BIRD_STEPS_A_SECOND / (frame.parameters.n + 100))
            # However fast the pace, a short run should fill a fair part of the chart.
            span = min(_SECONDS_SHOWN * pace, max(round_up(len(frame.orders[0])), _SECONDS_SHOWN * 60))
            whole_run = self._actions["whole_run"].isChecked()
            self.plot.show_frame(frame, None if whole_run else max(round(span), 100))
            self._readout.setText(self._readout_text(frame))
            self._show_legend(frame)
            if name := self.choices.curve:
                found = frame.measurements.curves
                self.curve.show_curves(name, found if found and found[0].name == name else ())
            self._throttle.start()

    def _readout_text(self, frame: Frame) -> str:
        theme, large = self._style.theme, f"font-size: {self._style.em(1.45)}px; font-weight: bold"
        parts = [tinted(measure_label("order"), theme.muted)]
        for side, snapshot in enumerate(frame.snapshots):
            name = ("● left ", "■ right ")[side] if len(frame.snapshots) > 1 else ""
            parts.append(
                tinted(f"{name}<span style='{large}'>{snapshot.order:.2f}</span>", theme.curves[side])
            )
        return "&nbsp;&nbsp; ".join(parts)

    def _show_legend(self, frame: Frame) -> None:
        """Lay the legend out in columns of a fixed width, so that nothing shifts as figures change."""
        entries = [self._entry(name, frame) for name in frame.measurements.samples]
        self._legend.setVisible(bool(entries))
        if entries:
            width = self._style.em(_NAME_EMS + _VALUE_EMS * len(frame.snapshots))
            across = max((self._strip.width() - self._style.em(2.3)) // width, 1)
            fixed = f"width={width}" if across > 1 else ""
            cells = [f"<td {fixed} style='white-space: nowrap'>{entry}</td>" for entry in entries]
            lines = ["".join(cells[first : first + across]) for first in range(0, len(cells), across)]
            self._legend.setText(f"<table cellspacing=0><tr>{'</tr><tr>'.join(lines)}</tr></table>")
            self._legend.setFixedHeight(len(lines) * self._legend.fontMetrics().lineSpacing() + 4)
        # One above the other, the two plots share what the key leaves.
        stacked = self._parts.direction() == QBoxLayout.Direction.TopToBottom
        key = self._legend.height() if entries and stacked else 0
        self._parts.setStretch(0, self.height() + key)
        self._parts.setStretch(1, max(self.height() - key, 1))

    def _entry(self, name: str, frame: Frame) -> str:
        values = latest_values_text(name, frame.measurements.samples[name], frame.step, len(frame.snapshots))
        scale = tinted(scale_note(name, self.plot.tops[name]), self._style.theme.muted)
        return tinted(f"— {measure_label(name)} <b>{values}</b>", self.plot.colours[name]) + scale
