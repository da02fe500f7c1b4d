"""Opening and saving scenario files, and the list of recent ones."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QInputDialog, QWidget

from vicsek_gui.model.parameters import noise_note
from vicsek_gui.model.user_rules.defining.errors import MissingRules
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.runtime.stop import Cancelled
from vicsek_gui.scenarios.birds.columns import GivenColumns, UnclearTable
from vicsek_gui.scenarios.birds.file_birds import FileBirds
from vicsek_gui.scenarios.birds.placing import birds_in, is_file_of_birds, place_birds
from vicsek_gui.scenarios.files.edited_rules import has_outdated_rules, since_the_last_edit
from vicsek_gui.scenarios.files.lesson_reading import load_document
from vicsek_gui.scenarios.files.writing import save_scenario
from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.storyboard import Shot, shots_of
from vicsek_gui.scenarios.user_rules import OptionalRules
from vicsek_gui.storage.file_kinds import JOURNAL, TABLE, kind_of
from vicsek_gui.storage.spreadsheets.layout import TableLayout
from vicsek_gui.window.actions import Actions, menu_text
from vicsek_gui.window.appearance.settings import Settings
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.documents.columns_dialog import ColumnsDialog
from vicsek_gui.window.documents.progress_dialog import ProgressDialog
from vicsek_gui.window.jobs import BackgroundJob, JobList, Outcome
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import POINTER_RELEASED
from vicsek_gui.window.user_rules.rule_files import RuleFiles

_MOST_RECENT = 8
_BIRD_FILES = "Birds (*.csv *.xlsx *.gsd *.tsv *.txt *.dat *.dump *.lammpstrj *.xyz *.extxyz)"


class Documents(QObject):
    """Files are read and written in the background: a long timeline takes seconds."""

    loaded = Signal(object, str, object)
    """A scenario or a lesson, the name of its file, and a lesson's shots."""
    sweepChosen = Signal(object)
    message = Signal(str, object)
    messageAppended = Signal(str)
    """Something to know about the file that has just been opened."""
    error = Signal(str)

    def __init__(
        self,
        window: QWidget,
        actions: Actions,
        engine: Engine,
        settings: Settings,
        look: Callable[[], Look],
        rules: RuleFiles,
    ) -> None:
        super().__init__(window)
        self._window, self._engine, self._settings, self._look = window, engine, settings, look
        self._rules = rules
        self._menu, self._comparing = actions.menus["Open recent"], False
        actions.bind(open=self.ask_to_open, open_birds=self.ask_for_birds, save=self.ask_to_save)
        self._jobs = JobList()
        self._reading: BackgroundJob | None = None
        self._list_recent()

    @property
    def busy(self) -> bool:
        return bool(self._jobs.running)

    def set_comparing(self, comparing: bool) -> None:
        self._comparing = comparing

    def ask_to_open(self) -> None:
        filters = f"Scenarios and lessons (*.toml);;Sweeps (*.csv *.xlsx *.journal);;{_BIRD_FILES}"
        if path := dialogs.ask_open_path(self._window, "Open", filters):
            self.open(path)

    def open(self, path: Path) -> None:
        """Open any kind of file. One that cannot be opened leaves the run alone."""
        if path.suffix.lower() == ".py":
            offer = ("Run it as rules", partial(self._rules.open, path))
            self.message.emit(f"{path.name} is code. Run it only if you trust it.", offer)
            return
        if is_file_of_birds(path):
            self.open_birds(path)
            return
        if kind_of(path) in (TABLE, JOURNAL):
            self.sweepChosen.emit(path)
            return
        self.read(path, self.loaded.emit)

    def read(self, path: Path, use: Callable[[Scenario | Lesson, str, list[Shot]], object]) -> None:
        """Read a scenario or a lesson, and call `use` with what `loaded` carries."""
        remarks, rules = list[str](), OptionalRules(self._rules.newest)

        def read(_job: BackgroundJob) -> Outcome:
            try:
                document = load_document(path.absolute(), remarks.append, rules)
            except MissingRules as error:
                return Outcome("", path, value=partial(ask_for_rules, error.names))
            shots = shots_of(document) if isinstance(document, Lesson) else []
            return Outcome("", path, value=partial(show, document, shots))

        def ask_for_rules(names: Iterable[str]) -> None:
            offer = ("Choose their file…", partial(self._rules.ask_for, partial(self.read, path, use)))
            need = f"{path.name} needs rules of your own: {', '.join(names)}."
            self.message.emit(f"{need} Opening a file never runs code.", offer)

        def show(document: Scenario | Lesson, shots: list[Shot]) -> None:
            use(document, path.name, shots)
            if isinstance(document, Scenario):
                flock = document.parameters
                remarks.append(noise_note(flock.noise, flock.noise_type, flock.dimensions))
            for remark in filter(None, dict.fromkeys(remarks)):
                self.messageAppended.emit(remark)

        self.run(BackgroundJob(read))

    def ask_for_birds(self) -> None:
        if path := dialogs.ask_open_path(self._window, "Start from birds", _BIRD_FILES):
            self.open_birds(path)

    def open_birds(self, path: Path, frame: float | None = None, columns: GivenColumns | None = None) -> None:
        """Start from a file's birds under the present parameters, paused at step 0."""
        look = replace(self._look(), centre=(), bird=None)
        base = Scenario(look=look, title=path.name, pace=self._engine.pace)
        if shown := self._engine.frame:
            base = replace(
                base, parameters=shown.parameters.replace(**POINTER_RELEASED), seed=shown.scenarios[0].seed
            )
        if self._reading:  # It might end later, and replace these birds.
            self._reading.cancel()
        given, remarks = columns or {}, list[str]()
        ask = partial(self.ask_for_columns, given=given, frame=frame)

        def read(job: BackgroundJob) -> Outcome:
            def progress(done: int, total: int) -> None:
                job.progress(done, total)
                if job.stop.is_set():  # It also gives way to the window.
                    raise Cancelled

            try:
                found = birds_in(path, frame, given, remarks.append, progress)
            except UnclearTable as error:
                return Outcome("", path, value=partial(ask, error.table, error.cause))
            if found.table and found.warning and not given:
                return Outcome("", path, value=partial(ask, found.table, found.warning))
            scenario = place_birds(found, base, path, remarks.append)
            scenario = replace(scenario, title=path.name, fingerprint=scenario.first_state().fingerprint())
            return Outcome("", path, value=partial(show, found, scenario))

        def show(found: FileBirds, scenario: Scenario) -> None:
            self.loaded.emit(scenario, path.name, [])
            offer = None
            if found.table:
                offer = ("Columns and frame…", partial(ask, found.table, ""))
            elif found.frames:
                offer = ("Choose a frame…", partial(self._ask_for_frame, path, found.frames))
            self.message.emit(f"{found.summary(scenario.parameters.dimensions)} Press Space to play.", offer)
            for remark in remarks:
                self.messageAppended.emit(remark)

        self._reading = BackgroundJob(read, f"There is not enough memory to read {path.name}.")
        ProgressDialog(self._window, self._reading, f"Reading {path.name}…")
        self.run(self._reading)

    def ask_for_columns(
        self, table: TableLayout, reason: str, given: GivenColumns, frame: float | None
    ) -> None:
        dialog = ColumnsDialog(self._window, table, given, frame, reason)
        dialog.chosen.connect(lambda columns, frame: self.open_birds(table.path, frame, columns))
        dialog.show()

    def _ask_for_frame(self, path: Path, span: tuple[float, float]) -> None:
        label = f"The frame to start from, {span[0]:.12g} to {span[1]:.12g}:"
        text, chosen = QInputDialog.getText(self._window, "Start from birds", label, text=f"{span[0]:.12g}")
        try:
            if chosen:
                self.open_birds(path, Spec("Frame", "", limits=span).read("The frame", text))
        except ValueError as error:
            self.error.emit(str(error))

    def ask_to_save(self) -> None:
        """Save the run as it is now, not as it will be once a name has been chosen."""
        if self._engine.frame is None:
            self.message.emit("The flock is not ready yet.", None)
            return
        # The frame on show may still be from before the last request.
        self.save(self._engine.scenarios_to_save(), 1 + self._comparing)

    def save(self, scenarios: Future[list[Scenario]], count: int) -> None:
        look, pace = self._look(), self._engine.pace

        def write(side: int, path: Path, _job: BackgroundJob) -> Outcome:
            if side >= len(scenarios.result()):
                raise ValueError("There is no second flock to save.")
            whole = replace(scenarios.result()[side], look=look, pace=pace)
            scenario = since_the_last_edit(whole)
            save_scenario(scenario, path, overwrite=True)
            saved = f"Saved the run up to step {scenario.step:,} in {path}"
            if has_outdated_rules(scenario):
                saved += "\nIt used earlier versions of your rules. For a run that replays, restart and save."
            elif scenario.first_step > whole.first_step:
                saved += f"\nIt begins at step {scenario.first_step:,}, where your rules were last edited."
            return Outcome(saved, path)

        for side, name in enumerate(("flock",) if count == 1 else ("left flock", "right flock")):
            suggested = f"{name.replace(' ', '-')}.toml"
            path = dialogs.ask_save_path(self._window, f"Save the {name}", suggested, "Scenario (*.toml)")
            if path is None:
                return
            self.run(BackgroundJob(partial(write, side, path)))

    def shutdown(self) -> None:
        self._jobs.finish_all()

    def run(self, job: BackgroundJob) -> None:
        """Start a job on a file. Its outcome's value, if any, is then called in the GUI thread."""
        self._jobs.start(job, self._report)

    def _report(self, job: BackgroundJob) -> None:
        outcome = job.outcome
        if job.cancelled:
            return
        if outcome.failed or outcome.path is None:
            self.error.emit(outcome.message)
            return
        settings, path = self._settings, str(outcome.path.absolute())
        settings.recent = list(dict.fromkeys([path, *settings.recent]))[:_MOST_RECENT]
        self._list_recent()
        if outcome.message:
            self.message.emit(outcome.message, None)
        if outcome.value:
            outcome.value()

    def _list_recent(self) -> None:
        menu, recent = self._menu, self._settings.recent
        menu.clear()
        menu.setEnabled(bool(recent))
        for path in recent[:_MOST_RECENT]:
            menu.addAction(menu_text(path), partial(self.open, Path(path)))
