"""Reading a file of birds in the background."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from vicsek_gui.export.data.replay import ExportCancelled
from vicsek_gui.scenarios.birds.columns import GivenColumns
from vicsek_gui.scenarios.birds.file_birds import FileBirds
from vicsek_gui.scenarios.birds.layout import TableLayout
from vicsek_gui.scenarios.birds.placing import note_with_filename, place_birds
from vicsek_gui.scenarios.birds.table import birds_in_table, table_layout
from vicsek_gui.scenarios.birds.trajectory import birds_in_trajectory, is_trajectory
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.jobs import BackgroundJob, Outcome


@dataclass
class BirdsImport:
    """It ends with a `scenario`, or with a `question` about the columns of the `table`."""

    path: Path
    base: Scenario
    frame: float | None
    columns: GivenColumns
    table: TableLayout | None = None
    found: FileBirds | None = None
    scenario: Scenario | None = None
    question: str = ""
    remarks: list[str] = field(default_factory=list)

    def read(self, job: BackgroundJob) -> Outcome:
        self.found = self._birds(job)
        if self.found:
            scenario = place_birds(self.found, self.base, self.path, self.remarks.append)
            first = scenario.first_state().fingerprint()
            self.scenario = replace(scenario, title=self.path.name, fingerprint=first)
        return Outcome("", self.path)

    def _birds(self, job: BackgroundJob) -> FileBirds | None:
        def progress(done: int, total: int) -> None:
            job.progress(done, total)
            if job.stop.is_set():
                raise ExportCancelled

        note = note_with_filename(self.path, self.remarks.append)
        if is_trajectory(self.path):
            return birds_in_trajectory(self.path, self.frame, note)
        self.table = table_layout(self.path)
        try:
            found = birds_in_table(self.table, self.frame, self.columns, note, progress)
        except ValueError as error:
            cause = str(error).removeprefix(f"{self.path}: ")
            self.question = cause.replace("row", "Row", 1) if cause.startswith("row") else cause
            return None
        self.question = "" if self.columns else found.warning
        return None if self.question else found
