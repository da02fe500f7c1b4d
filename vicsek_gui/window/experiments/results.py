"""The chart of the sweeps so far, with the choice of what it shows."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QLabel, QWidget

from vicsek_gui.drawing.theme import Theme
from vicsek_gui.experiments.figures import charts, panels
from vicsek_gui.experiments.figures.panels import CURVES, HEAT_MAP, HISTOGRAM
from vicsek_gui.experiments.tables import wording
from vicsek_gui.experiments.tables.points import Tables
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.window.experiments.form import narrow_choice
from vicsek_gui.window.experiments.plot import SweepPlot
from vicsek_gui.window.widgets.basic import check_box, column, label, row
from vicsek_gui.window.widgets.tooltips import plain_tip


class ResultsPane(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._results: list[Tables] = []
        self._live = (Parameters(), float("nan"))
        self._hint = ""

        self.measure = narrow_choice("sweep_measure", "Measure to show", "What the chart shows.")
        self.kind = narrow_choice(
            "sweep_kind", "Kind of chart", "Two parameters allow a heat map, and repeats a histogram."
        )
        self.overlay = check_box("sweep_overlay", "Overlay", "Keep the curves of earlier sweeps.")
        self.overlay.setChecked(True)
        self.plot = SweepPlot()
        self.plot.setMinimumHeight(80)
        self.legend = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.readout = label(role="muted", wrap=True)
        self.readout.setAlignment(Qt.AlignmentFlag.AlignTop)
        for text in (self.legend, self.readout):
            text.setMinimumWidth(1)  # Long text must not widen the pane.

        choices = row(label("Show"), self.measure, self.kind, self.overlay)
        choices.setStretchFactor(self.measure, 1)
        layout = column(choices, self.plot, self.legend, self.readout, spacing=4)
        layout.setStretchFactor(self.plot, 1)
        self.setLayout(layout)

        self.measure.currentIndexChanged.connect(self._draw)
        self.kind.currentIndexChanged.connect(self._draw)
        self.overlay.toggled.connect(self._draw)
        self.plot.described.connect(self._describe)
        self._draw()

    @property
    def newest(self) -> Tables | None:
        return self._results[-1] if self._results else None

    def shown(self) -> list[Tables]:
        return self._results[:] if self.overlay.isChecked() else self._results[-1:]

    def add(self, result: Tables, measure: str, instead_of: Tables | None = None) -> None:
        """Show a new sweep, over as many of the earlier ones as can still be told apart."""
        kept = [old for old in self._results if old is not instead_of and self.overlay.isChecked()]
        kept = [
            old for old in kept if old.along == result.along and (old.plan is None or old.plan != result.plan)
        ]
        self._results = [*kept, result]
        while len(self._results) > 1 and sum(map(charts.curve_count, self._results)) > charts.MOST_CURVES:
            del self._results[0]
        repeats = result.plan.repeats if result.plan else 1
        crowded = charts.curve_count(result) > charts.MOST_CURVES
        scattered = repeats >= panels.HISTOGRAM_REPEATS and measure == "order" and len(result.axes) == 1
        self._fill_choices(measure, HEAT_MAP if crowded else HISTOGRAM if scattered and not kept else CURVES)
        self._draw()

    def update_newest(self, result: Tables) -> None:
        self._results[-1] = result
        self._draw()

    def clear(self) -> None:
        self._results = []
        self._draw()

    def set_live(self, parameters: Parameters, order: float) -> None:
        self._live = (parameters, order)
        if self._results:
            self._move_marker()

    def set_theme(self, theme: Theme) -> None:
        if theme != self.plot.theme:
            self.plot.theme = theme
            self._draw()

    def _fill_choices(self, measure: str, kind: str) -> None:
        """List what the newest sweep can show, and choose these if it can show them."""
        result = self.newest
        _fill(self.measure, charts.measures_in(result) if result else ["order"], measure, wording.label)
        measure, kinds = self.measure.currentData(), [CURVES]
        if result and measure not in wording.SUMMARIES:
            kinds += [HEAT_MAP] if panels.has_heat_map(result) else []
            kinds += [HISTOGRAM] if panels.has_histogram(result, measure) else []
        _fill(self.kind, kinds, kind, str)

    def _draw(self) -> None:
        self._fill_choices(self.measure.currentData(), self.kind.currentData())
        findings = wording.findings(self._results[-1]) if self._results else []
        self._hint = "Press Start, and the points appear here as they are measured."
        if self._results:
            self._hint = "Click a point to send the flock there."
        if len(findings) == 1:
            self._hint = findings[0] if len(self.shown()) == 1 else f"Newest curve. {findings[0]}"
        elif findings and charts.second_axis(self._results[-1]):
            self._hint += " Each curve's critical noise is under Show."
        self.readout.setToolTip(plain_tip("\n".join(findings[:30])))
        self._describe("")
        self.plot.draw(self.shown(), self.measure.currentData(), self.kind.currentData())
        self._move_marker()

    def _describe(self, point: str) -> None:
        # Always two lines high, or the chart would jump under the pointer.
        self.readout.setFixedHeight(2 * self.readout.fontMetrics().lineSpacing() + 2)
        self.readout.setText(point or self._hint)

    def _move_marker(self) -> None:
        self.plot.show_live(*self._live)
        self.legend.setText(self.plot.legend_text + self.plot.marker_text or " ")


def _fill(box: QComboBox, entries: list[str], wanted: str, text: Callable[[str], str]) -> None:
    """An open list is left alone unless its entries change."""
    with QSignalBlocker(box):
        if entries != [box.itemData(index) for index in range(box.count())]:
            box.clear()
            for entry in entries:
                box.addItem(text(entry), entry)
        box.setCurrentIndex(max(0, box.findData(wanted)))
    box.setEnabled(len(entries) > 1)
