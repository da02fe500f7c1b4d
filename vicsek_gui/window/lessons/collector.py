"""A phase diagram that students measure themselves, point by point."""

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

# isort: split
import pyqtgraph as pg

from vicsek_gui.model.parameters import SPECS
from vicsek_gui.storage.files import atomic_path, message_for
from vicsek_gui.storage.spreadsheets.writing import FILTERS, write_table
from vicsek_gui.window.chart.static_plot import OrderPlot
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.widgets.basic import column, label, named, push_button, row
from vicsek_gui.window.widgets.style import Style

_FEWEST_STEPS, _MOST_STEPS = 40, 100_000


def settled_order(frame: Frame) -> float:
    """The mean order over the later half of the steps since the last change."""
    changed = max((mark for mark in frame.marks if mark <= frame.step), default=0)
    if frame.step - changed < _FEWEST_STEPS:
        raise ValueError("It is too soon after the last change. Let the flock fly until the chart is level.")
    first = max((changed + frame.step) // 2, frame.step - _MOST_STEPS)
    return float(frame.orders[0][first : frame.step + 1].mean())


class Collector(QWidget):
    pointAdded = Signal()
    message = Signal(str, object)
    error = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.points: list[tuple[float, float]] = []
        self._name = "noise"
        self._frame: Frame | None = None
        self._plot = named(OrderPlot(), "collected", "Your measurements")
        self._plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._dots, self._now = pg.ScatterPlotItem(pen=None), pg.InfiniteLine()
        for item in (self._now, self._dots):
            self._plot.addItem(item, ignoreBounds=True)
        self._caption = label(role="muted", wrap=True)
        add = push_button("add_point", "Add point", "Plot the mean order since the flock last settled.")
        self._undo = push_button("undo_point", "Undo", "Remove the last point.")
        self._save = push_button("save_points", "Save…", "Save your points as a table.")
        lines = column(row(add, self._undo, None, self._save), self._caption, self._plot)
        lines.setStretchFactor(self._plot, 1)
        self.setLayout(lines)
        add.clicked.connect(self._add)
        self._undo.clicked.connect(self._remove)
        self._save.clicked.connect(self._ask_to_save)

    def set_style(self, style: Style) -> None:
        self._plot.set_style(style)
        self._plot.setMinimumHeight(style.em(7))
        self._dots.setBrush(style.theme.curves[1])
        self._dots.setSize(style.em(0.7))
        self._now.setPen(style.theme.accent, style=Qt.PenStyle.DashLine)

    def begin(self, name: str, points: list[tuple[float, float]]) -> None:
        """Plot order against the parameter `name`. `points` is the page's list, and is edited in place."""
        self._name, self.points = name, points
        self._draw()

    def show_frame(self, frame: Frame) -> None:
        before, self._frame = self._frame, frame
        if self.isVisible() and (before is None or before.parameters is not frame.parameters):
            self._draw()

    def _value(self) -> float:
        p = self._frame.parameters if self._frame else None
        return 0.0 if p is None or self._name not in p.specs else float(p.in_effect(self._name))

    def _add(self) -> None:
        try:
            if self._frame:
                self.points.append((self._value(), settled_order(self._frame)))
                self.pointAdded.emit()
        except ValueError as error:
            self.error.emit(str(error))
        self._draw()

    def _remove(self) -> None:
        del self.points[-1:]
        self._draw()

    def _ask_to_save(self) -> None:
        header, rows = (self._name, "order"), list(self.points)
        if path := dialogs.ask_save_path(
            self, "Save your points", f"order-against-{self._name}.csv", FILTERS
        ):
            try:
                with atomic_path(path, overwrite=True) as temporary:
                    write_table(temporary, header, rows, "points")
            except (ValueError, OSError) as error:
                self.error.emit(message_for(error))
            else:
                self.message.emit(f"Saved your points in {path}", None)

    def _draw(self) -> None:
        spec = (self._frame.parameters.specs if self._frame else SPECS).get(self._name)
        if spec is None:  # It is a rule's, whose first frame is yet to come.
            return
        values, orders = np.array([*self.points, (self._value(), 0)]).T
        if spec.scale == "log":
            values = np.log10(values)
            low, high = np.floor(values.min() - 0.01), np.ceil(values.max() + 0.01)
            ticks = [(power, f"{10**power:,g}") for power in np.arange(low, high + 1, (high - low) // 4 + 1)]
        else:
            # A fine slider does all its work near zero.
            usual = spec.slider[1] / 5 if spec.scale == "fine" else spec.slider[1]
            low, high = min(spec.slider[0], values.min()), max(usual, values.max())
            ticks = [(value, f"{value:.3g}") for value in np.linspace(low, high, 3)]
        self._plot.view.setXRange(low, high, padding=0.1)
        self._plot.plotItem.getAxis("bottom").setTicks([ticks])
        self._dots.setData(values[:-1], orders[:-1])
        self._now.setValue(values[-1])
        for button in (self._undo, self._save):
            button.setEnabled(bool(self.points))
        text = f"Order against {spec.label.lower()}"
        if self.points:
            text = f"{spec.title} = {self.points[-1][0]:,g}: order {self.points[-1][1]:.2f}"
        self._caption.setText(text)
        self._plot.setAccessibleDescription("; ".join(f"{x:g}: {order:.2f}" for x, order in self.points))
