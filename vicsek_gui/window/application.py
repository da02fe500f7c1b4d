"""Opening the window, from Python or from the command line. Qt is loaded only then."""

import signal
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from vicsek_gui.model.parameters import Parameters
from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.start import memory
from vicsek_gui.window.start.display_check import check_display

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication, QMainWindow

    from vicsek_gui.window.main_window import MainWindow

_open_windows: set["MainWindow"] = set()
"""So that a window lives until it is closed, though its caller drops it."""


def show(parameters: Parameters | None = None, seed: int = 1) -> "QMainWindow":
    """Open the window on a running flock.

    Where a QApplication exists it returns at once. Otherwise it returns when the window has been closed.
    """
    from vicsek_gui.model.simulation import check_seed

    if not isinstance(parameters, Parameters | None):
        raise TypeError(f"parameters must be a Parameters, not a {type(parameters).__name__}.")
    scenario = Scenario(parameters or Parameters(), check_seed(seed))
    application, ours = _application()
    window = _open(scenario)
    if ours:
        _run(application, window)
    return window


def launch(document: Scenario | Lesson | None, sweep: Path | None = None) -> int:
    """Run the window as the whole program, and return its exit status."""
    memory.before_loading()
    application, _ = _application()
    window = _open(document)

    from vicsek_gui.window.help.crash import CrashReporter

    CrashReporter(window, window.engine, window.documents)
    window.engine.prepared.connect(memory.after_loading)
    if sweep:
        window.experiments.open_file(sweep)
    return _run(application, window)


def _application() -> tuple["QApplication", bool]:
    """The QApplication, and whether it is our own, whose events nobody else will see to."""
    if (
        "PySide6.QtWidgets" not in sys.modules
        or sys.modules["PySide6.QtWidgets"].QApplication.instance() is None
    ):
        check_display()

    from PySide6.QtWidgets import QApplication

    application = QApplication.instance()
    if application is None:
        application = QApplication(["vicsek"])
        application.setApplicationName("Vicsek")
        application.setStyle("Fusion")
        application.setProperty("made_by_vicsek", True)
    if not isinstance(application, QApplication):
        raise RuntimeError("This program has started Qt without widgets. Make a QApplication first.")
    return application, bool(application.property("made_by_vicsek")) and not _open_windows


def _open(document: Scenario | Lesson | None) -> "MainWindow":
    from vicsek_gui.window.main_window import MainWindow

    # Each call into Qt gives up the GIL, and by default waits 5 ms to get it back from a busy thread.
    sys.setswitchinterval(min(sys.getswitchinterval(), 0.0002))
    window = MainWindow(document)
    _open_windows.add(window)
    window.closed.connect(lambda: _open_windows.discard(window))
    window.show()
    return window


def _run(application: "QApplication", window: "MainWindow") -> int:
    window.closed.connect(application.exit)
    with _closing_on_signals(window) as received:
        application.exec()
    window.close()
    return 130 if signal.SIGINT in received else 0


@contextmanager
def _closing_on_signals(window: "MainWindow") -> Iterator[list[int]]:
    """Ctrl+C closes the window in good order. A socket wakes Qt for it, so an idle window needs no timer."""
    from PySide6.QtCore import QSocketNotifier, QTimer

    received: list[int] = []

    def close(number: int, _frame: object) -> None:
        received.append(number)
        QTimer.singleShot(0, window.close)

    reader, writer = socket.socketpair()
    with reader, writer:
        writer.setblocking(False)
        notifier = QSocketNotifier(reader.fileno(), QSocketNotifier.Type.Read)
        notifier.activated.connect(lambda: reader.recv(64))
        old_socket = signal.set_wakeup_fd(writer.fileno())
        old_handlers = {number: signal.signal(number, close) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            yield received
        finally:
            notifier.setEnabled(False)
            signal.set_wakeup_fd(old_socket)
            for number, handler in old_handlers.items():
                signal.signal(number, handler)
