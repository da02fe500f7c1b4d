"""Open files of rules, reload them when they are saved, and resume once an error is fixed."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from vicsek_gui.model.user_rules.defining.imports import imported_by, stamp_of
from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.model.user_rules.defining.rule_set import Rules
from vicsek_gui.model.user_rules.running.checks import warnings_about
from vicsek_gui.model.user_rules.running.interruptible import InterruptibleCall
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.user_rules import (
    EXAMPLES,
    SIZE_LIMIT,
    is_example,
    rule_sets_of,
    rules_from,
    rules_in_file,
)
from vicsek_gui.storage.files import atomic_path, message_for, read_text
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.jobs import BackgroundJob, JobList, Outcome
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.start.desktop import show_folder
from vicsek_gui.window.user_rules.code_view import show_code
from vicsek_gui.window.user_rules.fold import RulesFold

_FILTER = "Rules (*.py)"
_POLL_MS = 150
"""The files are polled, which also notices an editor that saves by renaming, and a network's disk."""


class RuleFiles(QObject):
    message = Signal(str, object)
    error = Signal(str)
    loaded = Signal()

    def __init__(self, window: QWidget, actions: Actions, engine: Engine, fold: RulesFold) -> None:
        super().__init__(window)
        self._window, self._engine, self._fold = window, engine, fold
        self.newest: tuple[Rule, ...] = ()
        """Of all that the user has given, the newest of each name that its file still has."""
        self._seen: set[Rule] = set()
        self._sources: list[Path | Rule] = []
        """Where the rules in force come from: a file, or a script's own rule."""
        self._rules = Rules()
        self._loaded_stamps: dict[Path, object] = {}
        self._polled_stamps: dict[Path, object] = {}
        self._jobs = JobList()
        self._loading: BackgroundJob | None = None
        self._paused_by_error = False
        self._warnings: list[str] = []
        """Those on show, about the rules in force."""
        self._failed_at: int | None = None
        self._measure_error = ""
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        actions.bind(open_rules=self.ask_to_open, new_rules=self.ask_to_create)
        fold.closeRequested.connect(self.close)
        fold.codeRequested.connect(self._show_code)
        engine.ruleFailed.connect(self._show_failure)
        engine.frameReady.connect(self._show_frame)

    @property
    def busy(self) -> bool:
        return self._loading is not None

    def ask_to_open(self) -> None:
        if path := dialogs.ask_open_path(self._window, "Open rules, which runs their file", _FILTER):
            self.open(path)

    def ask_to_create(self) -> None:
        self._create_file("my_rules.py", (EXAMPLES / "_template.py").read_text("utf-8"))

    def ask_for(self, then: Callable[[], object]) -> None:
        """Ask for the file of rules that a scenario needs, and load it. The live flock is unchanged."""
        if path := dialogs.ask_open_path(self._window, "Choose the rules, which runs their file", _FILTER):
            self._load([path], lambda _: then())

    def open(self, path: Path) -> None:
        """Replace the rules with those of a file, which is watched even if it is broken."""
        self._watch([path.absolute()], self._rules)
        self._load(self._sources, partial(self._use, first_load=True))

    def close(self) -> None:
        self._watch([], Rules())
        self._use(Rules())

    def begin(self, scenario: Scenario) -> None:
        """Follow the rules that a scenario has come with, if any."""
        rules = rule_sets_of(scenario)[-1]
        # An earlier page, or Undo, brings back old versions.
        self._remember([rule for rule in rules if rule not in self._seen and not is_example(rule)])
        self._watch(dict.fromkeys(rule.file or rule for rule in rules), rules)
        self._paused_by_error, self._failed_at = False, None
        self._clear_error()

    def shutdown(self) -> None:
        self._cancel_load()
        self._jobs.finish_all()

    def _cancel_load(self) -> None:
        if self._loading:
            self._loading.cancel()
        self._loading = None

    def _create_file(self, name: str, text: str) -> bool:
        """Write a new file of rules where the user says, and open it."""
        if not (path := dialogs.ask_save_path(self._window, "New rules", name, _FILTER)):
            return False
        try:
            with atomic_path(path, overwrite=True) as temporary:
                temporary.write_text(text, "utf-8")
        except OSError as error:
            self.error.emit(message_for(error))
            return False
        self.open(path)
        return True

    def _show_code(self) -> None:
        rules = self._engine.frame.parameters.rules if self._engine.frame else ()
        for path in dict.fromkeys(rule.file for rule in rules if rule.file):
            try:
                text = read_text(path, SIZE_LIMIT)
            except (ValueError, OSError) as error:
                self.error.emit(message_for(error))
            else:
                show_code(self._window, path.name, text, partial(self._create_file, f"my_{path.name}", text))

    def _watch(self, sources: Iterable[Path | Rule], rules: Rules) -> None:
        self._cancel_load()
        self._sources, self._rules = list(sources), rules
        self._loaded_stamps = self._polled_stamps = self._stamps()
        self._timer.start() if self._loaded_stamps else self._timer.stop()

    def _files(self) -> list[Path]:
        return [source for source in self._sources if isinstance(source, Path)]

    def _stamps(self) -> dict[Path, object]:
        """Modification stamps of the files, and of all the user's files that they import."""
        return {each: stamp_of(each) for path in self._files() for each in (path, *imported_by(path))}

    def _poll(self) -> None:
        """Reload a changed file once it is the same in two polls, and so is not half written."""
        before, self._polled_stamps = self._polled_stamps, self._stamps()
        saved = any(
            stamp and stamp != self._loaded_stamps.get(path, stamp)
            for path, stamp in self._polled_stamps.items()
        )
        if saved and self._polled_stamps == before:
            self._loaded_stamps = self._polled_stamps
            self._load(self._sources, self._use)
        self._loaded_stamps = self._polled_stamps | self._loaded_stamps

    def _load(self, sources: Sequence[Path | Rule], then: Callable[[Rules], object]) -> None:
        """Load in the background, cancelling any earlier load: a file may take long, or never end."""
        self._cancel_load()

        def read() -> Rules:
            found = (rules_in_file(each) if isinstance(each, Path) else [each] for each in sources)
            return rules_from([rule for rules in found for rule in rules])

        def work(job: BackgroundJob) -> Outcome:
            return Outcome("", value=InterruptibleCall(job.stop).run(read))

        job = BackgroundJob(work, "There is not enough memory to load these rules.")
        self._loading = self._jobs.start(job, partial(self._load_ended, then))

    def _load_ended(self, then: Callable[[Rules], object], job: BackgroundJob) -> None:
        if job.cancelled:
            return
        self._loading = None
        for path in self._files():
            self._loaded_stamps = {**imported_by(path), **self._loaded_stamps}
        if job.outcome.failed:
            self._show_failure(job.outcome.message, self._engine.playing, None)
            self._engine.pause()  # Or its old rules would seem to be the new ones.
        else:
            rules = job.outcome.value
            files = {rule.file for rule in rules if rule.file}
            self.newest = tuple(rule for rule in self.newest if rule.file not in files)
            self._remember(rules)
            self.loaded.emit()
            then(rules)

    def _remember(self, rules: Sequence[Rule]) -> None:
        self.newest = tuple({rule.name: rule for rule in (*self.newest, *rules)}.values())
        self._seen.update(rules)

    def _use(self, rules: Rules, first_load: bool = False) -> None:
        self._rules, self._failed_at = rules, None
        self._clear_error()
        self._engine.request(lambda flocks: flocks.use_rules(rules))
        if self._paused_by_error:
            self._paused_by_error = False
            self._engine.set_playing(True)
        files = self._files()
        if first_load:
            folder = partial(show_folder, files[0].parent)
            advice = f"Edit {files[0]} and save it, and the flock follows at once."
            self.message.emit(advice, ("Show folder", folder))
        else:
            names = ", ".join(path.name for path in files)
            self.message.emit(
                f"Reloaded {names}." if files else "The flock flies on without your rules.", None
            )

    def _show_failure(self, message: str, was_playing: bool, step: int | None) -> None:
        self._paused_by_error, self._failed_at = self._paused_by_error or was_playing, step
        self._fold.show_error(message)
        self.error.emit(message + "\nMend the file and save it, and the flock goes on." * bool(self._files()))

    def _show_frame(self, frame: Frame) -> None:
        if self._failed_at is not None and frame.step > self._failed_at:  # A slider has mended it.
            self._paused_by_error, self._failed_at = False, None
            self._clear_error()
        self._show_measure_error(frame.measurements.error)
        found = warnings_about(self._rules)
        if found and found != self._warnings and not (self._paused_by_error or self._failed_at is not None):
            self._warnings = found
            self._fold.show_error("\n\n".join(found))
            self.error.emit("\n".join(found))

    def _show_measure_error(self, message: str) -> None:
        """Measures are taken beside the run, so it is paused here."""
        before, self._measure_error = self._measure_error, message
        if message and message != before:
            self._show_failure(message, self._engine.playing, None)
            self._engine.pause()
        elif before and not message and self._fold.error_label.text() == before:
            self._paused_by_error = False
            self._clear_error()

    def _clear_error(self) -> None:
        self._warnings = []
        self._fold.show_error("")
