"""Background work with progress and cancel: reading and writing files, recording, and sweeps."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from vicsek_gui.export.data.replay import ExportCancelled
from vicsek_gui.runtime.priority import YieldingStop
from vicsek_gui.runtime.stop import Cancelled
from vicsek_gui.storage.files import message_for

_OUT_OF_MEMORY = "There is not enough memory to write this file."


@dataclass(frozen=True)
class Outcome:
    message: str
    path: Path | None = None
    failed: bool = False
    value: Any = None
    """What the work has read or made."""


class BackgroundJob(QObject):
    """Runs `work(job)` on a thread. The work calls `progress` and checks `stop`."""

    ended = Signal()
    _thread: threading.Thread

    def __init__(
        self, work: Callable[["BackgroundJob"], Outcome], out_of_memory: str = _OUT_OF_MEMORY
    ) -> None:
        super().__init__()
        self._work, self._out_of_memory = work, out_of_memory
        self.stop = YieldingStop()
        self.cancelled = False
        """Whether the user wants nothing kept. A job that is merely stopped keeps what it can."""
        self.done, self.total = 0, 0
        self.outcome = Outcome("The work could not be finished, because of an unexpected error.", failed=True)

    def start(self, after: Iterable["BackgroundJob"] = ()) -> None:
        """The work begins once the jobs in `after` have ended."""
        earlier = [job._thread for job in after]
        # A daemon, or Python could not exit during a recording. Closing the window finishes the file.
        self._thread = threading.Thread(target=self._run, args=(earlier,), name="job", daemon=True)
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

    def _run(self, earlier: list[threading.Thread]) -> None:
        for thread in earlier:
            thread.join()
        try:
            self.outcome = self._work(self)
        except (Cancelled, ExportCancelled):
            self.outcome = Outcome("The export was stopped, and no file was written.")
        except (ValueError, OSError) as error:
            self.outcome = Outcome(message_for(error), failed=True)
        except MemoryError:
            self.outcome = Outcome(self._out_of_memory, failed=True)
        finally:
            del self._work  # It may refer to this job's owner: a cycle would keep its frames.
            self.ended.emit()


class JobList(QObject):
    """The running jobs of one part of the window. With `serial`, each waits for those before it."""

    def __init__(self, serial: bool = False) -> None:
        super().__init__()
        self._serial = serial
        self.running: dict[BackgroundJob, Callable[[BackgroundJob], object]] = {}

    def start(self, job: BackgroundJob, on_end: Callable[[BackgroundJob], object]) -> BackgroundJob:
        """`on_end(job)` is called in the GUI thread, unless `finish_all` comes first."""
        job.ended.connect(self._job_ended)
        job.start(after=self.running if self._serial else ())
        self.running[job] = on_end
        return job

    def finish_all(self) -> list[Outcome]:
        jobs, self.running = self.running, {}
        for job in jobs:
            job.stop.set()
        return [job.finish() for job in jobs]

    def _job_ended(self) -> None:
        if isinstance(job := self.sender(), BackgroundJob) and job in self.running:
            job.finish()
            self.running.pop(job)(job)
