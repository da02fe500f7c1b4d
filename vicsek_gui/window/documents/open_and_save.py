"""Opening and saving scenario files, and the list of recent ones."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from vicsek_gui.file_kinds import JOURNAL, TABLE, kind_of
from vicsek_gui.model.parameters import noise_note
from vicsek_gui.scenarios.lesson import Lesson, load_document
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.writing import save_scenario
from vicsek_gui.window.actions import Actions, menu_text
from vicsek_gui.window.appearance.settings import Settings
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.documents.job import Job, Outcome
from vicsek_gui.window.simulation_thread.engine import Engine

_MOST_RECENT = 8


class Documents(QObject):
    """Files are read and written in the background: a long timeline takes seconds."""

    loaded = Signal(object, str)
    """A scenario or a lesson, and the name of its file."""
    sweepChosen = Signal(object)
    told = Signal(str, object)
    remarked = Signal(str)
    """Something to know about the file that has just been opened."""
    refused = Signal(str)

    def __init__(
        self, window: QWidget, actions: Actions, engine: Engine, settings: Settings, look: Callable[[], Look]
    ) -> None:
        super().__init__(window)
        self._window, self._engine, self._settings, self._look = window, engine, settings, look
        self._menu, self._comparing = actions.menus["Open recent"], False
        actions.serve(open=self.ask_to_open, save=self.ask_to_save)
        self._jobs: dict[Job, Callable[[], None]] = {}
        self._list_recent()

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def set_comparing(self, comparing: bool) -> None:
        self._comparing = comparing

    def ask_to_open(self) -> None:
        filters = "Scenarios and lessons (*.toml);;Sweeps (*.csv *.xlsx *.journal)"
        if path := dialogs.ask_open_path(self._window, "Open", filters):
            self.open(path)

    def open(self, path: Path) -> None:
        """A file that cannot be opened leaves the run alone."""
        if kind_of(path) in (TABLE, JOURNAL):
            self.sweepChosen.emit(path)
            return
        loaded: list[Scenario | Lesson] = []
        remarks: list[str] = []

        def read(_job: Job) -> Outcome:
            loaded.append(load_document(path.absolute(), remarks.append))
            return Outcome("", path)

        def hand_over() -> None:
            self.loaded.emit(document := loaded[0], path.name)
            if isinstance(document, Scenario):
                remarks.append(noise_note(document.parameters.noise, document.parameters.noise_type))
            for remark in filter(None, dict.fromkeys(remarks)):
                self.remarked.emit(remark)

        self._run(read, hand_over)

    def ask_to_save(self) -> None:
        """The run as it stands now, not as it will once a name has been chosen."""
        if self._engine.frame is None:
            self.told.emit("The flock is not ready yet.", None)
            return
        # The frame on show may still be from before the last request.
        self.save(self._engine.scenarios_to_save(), 1 + self._comparing)

    def save(self, scenarios: Future[list[Scenario]], count: int) -> None:
        look, pace = self._look(), self._engine.pace

        def write(side: int, path: Path, _job: Job) -> Outcome:
            if side >= len(scenarios.result()):
                raise ValueError("There is no second flock to save.")
            scenario = replace(scenarios.result()[side], look=look, pace=pace)
            save_scenario(scenario, path, overwrite=True)
            return Outcome(f"Saved the run up to step {scenario.step:,} in {path}", path)

        for side, name in enumerate(("flock",) if count == 1 else ("left flock", "right flock")):
            suggested = f"{name.replace(' ', '-')}.toml"
            path = dialogs.ask_save_path(self._window, f"Save the {name}", suggested, "Scenario (*.toml)")
            if path is None:
                return
            self._run(partial(write, side, path), lambda: None)

    def shutdown(self) -> None:
        for job in self._jobs:
            job.finish()
        self._jobs.clear()

    def _run(self, work: Callable[[Job], Outcome], then: Callable[[], None]) -> None:
        job = Job(work)
        self._jobs[job] = then
        job.ended.connect(self._report)
        job.start()

    def _report(self) -> None:
        job = self.sender()
        if not isinstance(job, Job) or job not in self._jobs:
            return
        then, outcome = self._jobs.pop(job), job.finish()
        if outcome.failed or outcome.path is None:
            self.refused.emit(outcome.message)
            return
        settings, path = self._settings, str(outcome.path.absolute())
        settings.recent = list(dict.fromkeys([path, *settings.recent]))[:_MOST_RECENT]
        self._list_recent()
        if outcome.message:
            self.told.emit(outcome.message, None)
        then()

    def _list_recent(self) -> None:
        menu, recent = self._menu, self._settings.recent
        menu.clear()
        menu.setEnabled(bool(recent))
        for path in recent[:_MOST_RECENT]:
            menu.addAction(menu_text(path), partial(self.open, Path(path)))
