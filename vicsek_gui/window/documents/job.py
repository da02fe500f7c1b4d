"""Work that reads or writes a file in the background."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from vicsek_gui.export.data.replay import ExportCancelled
from vicsek_gui.runtime.priority import YieldingStop
from vicsek_gui.storage.files import message_for


@dataclass(frozen=True)
class Outcome:
    message: str
    path: Path | None = None
    failed: bool = False


class FileJob(QObject):
    """The work reports through `progress` and heeds `stop`. `ended` arrives in the GUI thread."""

    ended = Signal()

    def __init__(self, work: Callable[["FileJob"], Outcome]) -> None:
        super().__init__()
        self.stop = YieldingStop()
        self.cancelled = False
        """Whether the user wants nothing kept. A job that is merely stopped keeps what it can."""
        self.done, self.total = 0, 0
        self.outcome = Outcome("The file could not be written, because of an unexpected error.", failed=True)
        # A daemon, or Python could not leave during a recording. Closing the window finishes the file.
        self._thread = threading.Thread(target=self._run, args=(work,), name="export", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def progress(self, done: int, total: int) -> None:
        self.done, self.total = done, total

    def cancel(self) -> None:
        self.cancelled = True
        self.stop.set()

    def finish(self) -> Outcome:
        """Stop, and wait until the file is closed."""
        self.stop.set()
        self._thread.join()
        return self.outcome

    def _run(self, work: Callable[["FileJob"], Outcome]) -> None:
        try:
            self.outcome = work(self)
        except ExportCancelled:
            self.outcome = Outcome("The export was stopped, and no file was written.")
        except (ValueError, OSError) as error:
            self.outcome = Outcome(message_for(error), failed=True)
        except MemoryError:
            self.outcome = Outcome("There is not enough memory to write this file.", failed=True)
        finally:
            self.ended.emit()
