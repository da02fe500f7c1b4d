"""An unexpected error is logged, shown plainly, and the run can still be saved."""

import sys
import threading
import traceback
from concurrent.futures import Future
from datetime import datetime
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.storage.folders import data_folder
from vicsek_gui.window.documents.open_and_save import Documents
from vicsek_gui.window.help.info_dialogs import InfoDialog, text_box, versions
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.widgets.basic import label


class CrashReporter(QObject):
    """Takes over the process's hooks for uncaught exceptions."""

    _caught = Signal(str, str)

    def __init__(self, window: QWidget, engine: Engine, documents: Documents) -> None:
        super().__init__(window)
        self._window, self._engine, self._documents = window, engine, documents
        self._seen: set[str] = set()
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)
        sys.excepthook = self._report
        threading.excepthook = lambda args: self._report(args.exc_type, args.exc_value, args.exc_traceback)

    def _report(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        # An error in drawing comes back with every frame. Once is enough.
        place = "".join(traceback.format_tb(trace))
        if place in self._seen:
            return
        self._seen.add(place)
        details = f"{''.join(traceback.format_exception(kind, error, trace))}\n{versions()}"
        path = data_folder() / "errors.log"
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
                log.write(f"--- {datetime.now():%Y-%m-%d %H:%M:%S}\n{details}\n\n")
            where = f"The details below are also in {path}."
        except OSError:
            where = "The details below could not be written to a file."
        self._caught.emit(f"{kind.__name__}: {error}"[:300] + f"\n\n{where}", details)

    def _show(self, summary: str, details: str) -> None:
        heading = label("Something went wrong inside the program.", "title")
        dialog = InfoDialog(
            self._window, "Unexpected error", heading, label(summary, wrap=True), text_box("Details", details)
        )
        dialog.add_copy_button("Copy details", details)
        if self._engine.scenarios():
            dialog.add_button("Save the run…", "save_run", self._save)
        dialog.resize(620, 400)
        dialog.show()

    def _save(self) -> None:
        """Save the last frame, which works even if the simulation thread is broken."""
        scenarios: Future[list[Scenario]] = Future()
        scenarios.set_result(list(self._engine.scenarios()))
        self._documents.save(scenarios, len(scenarios.result()))
