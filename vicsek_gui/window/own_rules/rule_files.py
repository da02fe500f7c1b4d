"""Open files of rules, load them again when they are saved, and go on once a fault is mended."""

import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from vicsek_gui.files import atomic_path, message_for
from vicsek_gui.model.own_code.rule import Rule
from vicsek_gui.model.own_code.rule_set import Rules
from vicsek_gui.model.own_rules.leash import Leash
from vicsek_gui.model.stop import Abandoned, Stop
from vicsek_gui.scenarios.own_rules import EXAMPLES, rules_from, rules_in_file, rules_over
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.own_rules.fold import RulesFold
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.start.desktop import show_folder

_FILTER = "Rules (*.py)"
_LOOK_MS = 150
"""The files are polled, which also notices an editor that saves by renaming, and a network's disk."""


class RuleFiles(QObject):
    told = Signal(str, object)
    refused = Signal(str)
    _loaded = Signal(object, object)

    def __init__(self, window: QWidget, actions: Actions, engine: Engine, fold: RulesFold) -> None:
        super().__init__(window)
        self._window, self._engine, self._fold = window, engine, fold
        self.at_hand: dict[str, Rule] = {}
        """By name, the newest of all that the user has given. A scenario that names them may have them."""
        self._sources: list[Path | Rule] = []
        """Where the rules in force come from: a file, or a script's own rule."""
        self._rules = Rules()
        self._read: dict[Path, object] = {}
        self._seen: dict[Path, object] = {}
        self._loading: Stop | None = None
        self._halted = False
        self._failed_at: int | None = None
        self._timer = QTimer(self, interval=_LOOK_MS)
        self._timer.timeout.connect(self._look)
        self._loaded.connect(self._take)
        actions.serve(open_rules=self.ask_to_open, new_rules=self.ask_to_begin)
        fold.closeWanted.connect(self.close)
        engine.ruleFailed.connect(self._show_failure)
        engine.frameReady.connect(self._show_frame)

    @property
    def busy(self) -> bool:
        return self._loading is not None

    def ask_to_open(self) -> None:
        if path := dialogs.ask_open_path(self._window, "Open rules, which runs their file", _FILTER):
            self.open(path)

    def ask_to_begin(self) -> None:
        if not (path := dialogs.ask_save_path(self._window, "New rules", "my_rules.py", _FILTER)):
            return
        try:
            with atomic_path(path, overwrite=True) as temporary:
                temporary.write_bytes((EXAMPLES / "_template.py").read_bytes())
        except OSError as error:
            self.refused.emit(message_for(error))
        else:
            self.open(path)

    def ask_for(self, then: Callable[[], object]) -> None:
        """Have rules at hand for a scenario that needs them. The present flock is left alone."""
        if path := dialogs.ask_open_path(self._window, "Choose the rules, which runs their file", _FILTER):
            self._load([path], lambda _: then())

    def open(self, path: Path) -> None:
        """Its rules take the place of any others. It is watched even if it is broken."""
        self._watch([path.absolute()], self._rules)
        self._load(self._sources, partial(self._use, greet=True))

    def close(self) -> None:
        self._watch([], Rules())
        self._use(Rules())

    def begin(self, scenario: Scenario) -> None:
        """Follow the rules that a scenario has come with, if any."""
        rules = rules_over(scenario)[-1]
        self.at_hand |= {rule.name: rule for rule in rules if not _is_example(rule)}
        self._watch(dict.fromkeys(rule.file or rule for rule in rules), rules)
        self._halted, self._failed_at = False, None
        self._fold.show_fault("")

    def shutdown(self) -> None:
        if self._loading:
            self._loading.set()
        self._loading = None

    def _watch(self, sources: Iterable[Path | Rule], rules: Rules) -> None:
        self.shutdown()
        self._sources, self._rules = list(sources), rules
        self._read = self._seen = self._stamps()
        self._timer.start() if self._read else self._timer.stop()

    def _stamps(self) -> dict[Path, object]:
        """Of the files, and of the neighbours from which their rules take helpers."""
        files = [source for source in self._sources if isinstance(source, Path)]
        files += [Path(name) for rule in self._rules if rule.file in files for name in list(rule.texts)]
        stamps: dict[Path, object] = dict.fromkeys(files)
        for path in stamps:
            with suppress(OSError):
                found = path.stat()
                stamps[path] = found.st_mtime_ns, found.st_size, found.st_ino
        return stamps

    def _look(self) -> None:
        """A file is read once it has stood still for a moment, and so is not half written."""
        before, self._seen = self._seen, self._stamps()
        saved = any(stamp and stamp != self._read.get(path, stamp) for path, stamp in self._seen.items())
        if saved and self._seen == before:
            self._read = self._seen
            self._load(self._sources, self._use)
        self._read = self._seen | self._read

    def _load(self, sources: Sequence[Path | Rule], then: Callable[[Rules], object]) -> None:
        """In the background, and given up for the next: the file may take long, or never end."""
        self.shutdown()
        self._loading = stop = Stop()

        def read() -> Rules:
            found = (rules_in_file(each) if isinstance(each, Path) else [each] for each in sources)
            return rules_from([rule for rules in found for rule in rules])

        def work() -> None:
            try:
                outcome = partial(self._hand_over, Leash(stop).run(read), then)
            except Abandoned:
                return
            except (ValueError, OSError) as error:
                outcome = partial(self._show_unloaded, message_for(error))
            if not stop.is_set():
                self._loaded.emit(stop, outcome)

        threading.Thread(target=work, name="loading rules", daemon=True).start()

    def _take(self, stop: Stop, outcome: Callable[[], None]) -> None:
        if stop is self._loading:
            self._loading = None
            outcome()

    def _hand_over(self, rules: Rules, then: Callable[[Rules], object]) -> None:
        self.at_hand |= {rule.name: rule for rule in rules}
        then(rules)

    def _use(self, rules: Rules, greet: bool = False) -> None:
        self._rules, self._failed_at = rules, None
        self._fold.show_fault("")
        self._engine.request(lambda flocks: flocks.use_rules(rules))
        if self._halted:
            self._halted = False
            self._engine.set_playing(True)
        files = [source for source in self._sources if isinstance(source, Path)]
        if greet:
            folder = partial(show_folder, files[0].parent)
            advice = f"Edit {files[0]} and save it, and the flock follows at once."
            self.told.emit(advice, ("Show folder", folder))
        else:
            names = ", ".join(path.name for path in files)
            self.told.emit(f"Reloaded {names}." if files else "The flock flies on without your rules.", None)

    def _show_unloaded(self, message: str) -> None:
        """The flock waits, or its old rules would seem to be the new ones."""
        self._show_failure(message, self._engine.playing, None)
        self._engine.pause()

    def _show_failure(self, message: str, was_playing: bool, step: int | None) -> None:
        self._halted, self._failed_at = self._halted or was_playing, step
        self._fold.show_fault(message)
        mendable = any(isinstance(source, Path) for source in self._sources)
        self.refused.emit(message + "\nMend the file and save it, and the flock goes on." * mendable)

    def _show_frame(self, frame: Frame) -> None:
        if self._failed_at is not None and frame.step > self._failed_at:  # A slider has mended it.
            self._halted, self._failed_at = False, None
            self._fold.show_fault("")


def _is_example(rule: Rule) -> bool:
    return rule.file is not None and rule.file.parent == EXAMPLES
