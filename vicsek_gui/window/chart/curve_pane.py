"""The chosen curve under a line that names it, with buttons to save it and to put it away."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from vicsek_gui.model.measures.mean_curve import MeanCurve
from vicsek_gui.model.measures.table import CURVES
from vicsek_gui.storage.spreadsheets.writing import FILTERS
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.chart.curve_plot import CurvePlot
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.jobs import BackgroundJob, JobList, Outcome
from vicsek_gui.window.widgets.basic import action_button, column, cross_button, row
from vicsek_gui.window.widgets.fitted_label import FittedLabel, tinted
from vicsek_gui.window.widgets.style import Style

_REDRAW_MS = 150
_FILTERS = f"{FILTERS};;PNG figure (*.png);;SVG figure (*.svg);;PDF figure (*.pdf)"


class CurvePane(QWidget):
    message = Signal(str, object)
    error = Signal(str)

    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self.plot, self._readout = CurvePlot(), FittedLabel("curve_figures", "What the curve shows")
        self._save = action_button(actions["save_curve"], False)
        self.close_button = cross_button("close_curve", "Hide the curve")
        self.setLayout(
            column(row(self._readout, self._save, self.close_button, spacing=0), self.plot, spacing=0)
        )
        self._style, self._name = Style(), ""
        self._curves: Sequence[MeanCurve] = ()
        self._jobs = JobList()
        self._redraw = QTimer(self, singleShot=True, interval=_REDRAW_MS)
        self._redraw.timeout.connect(self._draw)
        actions.bind(save_curve=self._ask_and_save)

    def set_style(self, style: Style) -> None:
        self._style = style
        self.plot.set_style(style)
        self._readout.setFixedHeight(style.em(2))
        self._readout.setContentsMargins(style.em(4.1), 0, 0, 0)
        for button in (self._save, self.close_button):
            button.setHidden(style.presenting)
        self._redraw.start()

    def show_curves(self, name: str, curves: Sequence[MeanCurve]) -> None:
        """Show one curve for each flock; `curves` is empty until the first has been measured."""
        if (name != self._name or curves is not self._curves) and not self._redraw.isActive():
            self._redraw.start()
        self._name, self._curves = name, curves

    def resizeEvent(self, _event: object) -> None:
        self._redraw.start()

    def shutdown(self) -> None:
        self._jobs.finish_all()

    def _draw(self) -> None:
        if not self._name:
            return
        theme, kind = self._style.theme, CURVES[self._name]
        self.plot.show_curves(self._name, self._curves)
        parts = [
            tinted(f"<b>{each.finding}</b>", colour)
            for each, colour in zip(self._curves, theme.curves, strict=False)
            if each.finding
        ]
        title = tinted(kind.label if self._curves else f"{kind.label}: measuring…", theme.muted)
        crowded = self._readout.width() < self._style.em(15 + 9 * len(parts))  # The axes give the title too.
        self._readout.setText("&nbsp;&nbsp; ".join(parts if parts and crowded else [title, *parts]))
        self._readout.setToolTip(kind.help + "".join(f"\nThis is {each.when}." for each in self._curves[:1]))

    def _ask_and_save(self) -> None:
        """Save the curves that were on show when the user asked."""
        curves = self._curves
        if not curves:
            self.error.emit("There is no curve to save yet. Choose one under View, Chart.")
        elif path := dialogs.ask_save_path(self, "Save the curve", f"{self._name}.csv", _FILTERS):
            self._jobs.start(BackgroundJob(lambda _: _save(curves, path)), self._report)

    def _report(self, job: BackgroundJob) -> None:
        text = job.outcome.message
        self.error.emit(text) if job.outcome.failed else self.message.emit(text, None)


def _save(curves: Sequence[MeanCurve], path: Path) -> Outcome:
    from vicsek_gui.export.data.curves import save_curves

    save_curves(curves, path, overwrite=True)
    return Outcome(f"Saved the curve, {curves[0].when}, to {path}", path)
