"""Saves the draft at every change and brings it back, so that it survives closing and a crash.

A draft that needs users' rules waits in a file of its own, over any number of starts, for those rules.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from vicsek_gui.model.user_rules.defining.errors import MissingRules
from vicsek_gui.scenarios.lesson import MOST_PAGES
from vicsek_gui.scenarios.user_rules import OptionalRules
from vicsek_gui.storage.files import unused_name
from vicsek_gui.storage.folders import data_folder
from vicsek_gui.window.jobs import BackgroundJob, JobList, Outcome
from vicsek_gui.window.storyboard.draft import Draft, DraftModel
from vicsek_gui.window.storyboard.draft_files import (
    draft_paths,
    locked,
    read_draft,
    waiting_files,
    waiting_path,
    write_draft,
)
from vicsek_gui.window.user_rules.rule_files import RuleFiles

_DELAY_MS = 300


def _move(write: Callable[[BackgroundJob], Outcome], source: Path, job: BackgroundJob) -> Outcome:
    """Remove the file that some of the draft's pages came from, but only once they have been saved."""
    outcome = write(job)
    source.unlink()
    return outcome


class Autosave(QObject):
    restored = Signal()
    setAside = Signal(str, Path, object)
    """Why the last draft could not be restored, where its file is now, and the numbers of its glides."""
    rulesNeeded = Signal(object)
    """The names of the rules that an earlier draft waits for."""
    leftOver = Signal(Path)
    """The draft of another window, which has been closed."""
    recovered = Signal(str)
    """The pages of an earlier draft have been put before the present ones. It carries any remarks."""
    error = Signal(str)

    def __init__(self, model: DraftModel, rules: RuleFiles) -> None:
        super().__init__(model)
        self._model, self._rules, self._jobs = model, rules, JobList(serial=True)
        self._path: Path | None = None
        self._lock: QLockFile | None = None
        self._failed = False
        self._recovered: set[Path] = set()
        """Files whose pages are in the draft again. They are removed once the draft has been saved."""
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._save_when_free)

    def restore(self) -> None:
        """Read the last draft into the model, and from then on save every change."""
        self._path = path = self._claim_file()
        rules = OptionalRules(self._rules.newest)

        def read(_job: BackgroundJob) -> Outcome:
            if path is None or not path.exists():
                return Outcome("", value=Draft())
            outcome = read_draft(path, rules)
            if isinstance(outcome.value, MissingRules):
                path.rename(unused_name(waiting_path(path)))
            return outcome

        self._jobs.start(BackgroundJob(read), self._show_restored)

    def recover(self) -> None:
        """Bring back the drafts that have waited for rules which are now there, and tell of any others."""
        if self._path is None:
            return
        rules = OptionalRules(self._rules.newest)
        for path in draft_paths(self._path.parent):
            if any(file.exists() for file in (path, *waiting_files(path))) and locked(path):
                self.leftOver.emit(path)

        def read(path: Path, _job: BackgroundJob) -> Outcome:
            return read_draft(path, rules) if path.exists() else Outcome("")

        for path in waiting_files(self._path):
            self._jobs.start(BackgroundJob(partial(read, path)), partial(self._show_recovered, path))

    def adopt(self, path: Path) -> None:
        """Take over the draft that another window has left."""
        if self._path and (lock := locked(path)):
            for file in (path, *waiting_files(path)):
                with suppress(FileNotFoundError):
                    file.rename(unused_name(waiting_path(self._path)))
            lock.unlock()
            self.recover()

    def shutdown(self) -> None:
        if self._timer.isActive():
            self._timer.stop()
            self._save()
        self._jobs.finish_all()
        if self._lock:
            self._lock.unlock()

    def _claim_file(self) -> Path | None:
        try:
            (folder := data_folder()).mkdir(parents=True, exist_ok=True)
        except OSError:
            return None
        for path in draft_paths(folder):
            if lock := locked(path):
                self._lock = lock
                return path
        return None

    def _show_restored(self, job: BackgroundJob) -> None:
        outcome = job.outcome
        if outcome.failed:
            self._path = None  # What could be neither read nor set aside must not be overwritten.
        self._model.show(outcome.value if isinstance(outcome.value, Draft) else Draft())
        self._model.changed.connect(self._schedule)
        self._rules.loaded.connect(self._schedule)
        self.restored.emit()
        if outcome.path:
            self.setAside.emit(outcome.message, outcome.path, outcome.value)
        elif outcome.message:
            self.error.emit(outcome.message)

    def _show_recovered(self, path: Path, job: BackgroundJob) -> None:
        outcome = job.outcome
        if outcome.failed:
            self.error.emit(outcome.message)
        elif outcome.path:
            self.setAside.emit(outcome.message, outcome.path, outcome.value)
        elif isinstance(outcome.value, MissingRules):
            self.rulesNeeded.emit(outcome.value.names)
        elif outcome.value and path not in self._recovered:
            joined = self._model.draft.after(outcome.value)
            if len(joined.pages) > MOST_PAGES:
                self.error.emit(f"There is no room for your earlier pages. They are kept as {path}.")
                return
            self._recovered.add(path)
            self._model.replace_all("bring the earlier pages back", joined)
            self._jobs.start(
                BackgroundJob(partial(_move, self._writing(), path)), partial(self._forget, path)
            )
            self.recovered.emit(outcome.message)

    def _forget(self, path: Path, job: BackgroundJob) -> None:
        """The file is gone, and its name may be used again."""
        if not job.outcome.failed:
            self._recovered.discard(path)
        self._report(job)

    def _schedule(self) -> None:
        if not self._timer.isActive():  # Not restarted, so that long typing is saved on the way.
            self._timer.start()

    def _save_when_free(self) -> None:
        if self._jobs.running:
            self._timer.start()
        else:
            self._save()

    def _save(self) -> None:
        self._jobs.start(BackgroundJob(self._writing()), self._report)

    def _writing(self) -> Callable[[BackgroundJob], Outcome]:
        return partial(write_draft, self._model.draft, self._rules.newest, self._path)

    def _report(self, job: BackgroundJob) -> None:
        if job.outcome.failed and not self._failed:
            self.error.emit(
                f"Your last edits of the storyboard would be lost on closing: {job.outcome.message}"
            )
        self._failed = job.outcome.failed
