"""Export data: measures against time, or every bird's trajectory."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget
from rich.filesize import decimal

from vicsek_gui.export.data.samples import flocks_of
from vicsek_gui.export.data.tables import export_measures
from vicsek_gui.export.data.trajectories import BYTES_PER_BIRD, export_trajectory
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.storage.files import check_writable
from vicsek_gui.window.jobs import BackgroundJob, Outcome
from vicsek_gui.window.recording.export_dialog import ExportDialog
from vicsek_gui.window.widgets.measure_picker import MeasurePicker

_FORMATS = {
    ".csv": "Measures against time",
    ".xlsx": "Measures, as a workbook",
    ".gsd": "Trajectories, for OVITO and freud",
}


class DataDialog(ExportDialog):
    def __init__(self, parent: QWidget, scenarios: Sequence[Scenario], last: int) -> None:
        super().__init__(parent, "Export data", _FORMATS)
        self.add_steps(scenarios[0].first_step, last)
        self._scenarios = scenarios
        self._every = self.add_count("Steps ap&art", "every", 1, (1, 10**9))
        self._measures = MeasurePicker("measures")
        self._measures.offer(*flocks_of(*scenarios))
        self.form.addRow("&Measures", self._measures)
        self._side = self.add_choice("Floc&k", "side", {"Left": 0, "Right": 1})
        self.form.setRowVisible(self._side, len(scenarios) > 1)
        self.setMinimumWidth(420)
        self.refresh()

    def summary(self) -> str:
        self.check_steps()
        table = self.format.currentData() != ".gsd"
        self._measures.setEnabled(table)
        count = (self.last.value() - self.first.value()) // self._every.value() + 1
        if table:
            return f"{count:,} rows."
        scenario = self._scenarios[self._side.currentData()]
        changes = (change.values for change in scenario.timeline if change.step <= self.last.value())
        birds = max([scenario.parameters.n, *(values.get("n", 0) for values in changes)])
        size = decimal(count * birds * BYTES_PER_BIRD)
        return f"{count:,} frames with each bird's place and heading: up to about {size}."

    def work(self, path: Path) -> Callable[[BackgroundJob], Outcome]:
        if path.suffix.lower() not in _FORMATS:
            raise ValueError(f"The name must end in .csv, .xlsx or .gsd, not {path.name!r}.")
        check_writable(path, overwrite=True)
        scenario = self._scenarios[self._side.currentData()]
        first, last, every = self.first.value(), self.last.value(), self._every.value()
        measures = ("order", *self._measures.chosen())

        def export(job: BackgroundJob) -> Outcome:
            if path.suffix.lower() != ".gsd":
                export_measures(scenario, path, first, last, measures, True, job.progress, job.stop, every)
            else:
                export_trajectory(scenario, path, first, last, every, True, job.progress, job.stop)
            return Outcome(f"Exported steps {first:,} to {last:,} to {path}", path)

        return export
