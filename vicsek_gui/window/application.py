"""Opening the window, from Python or from the command line. Qt is loaded only then."""

import atexit
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from vicsek_gui.export.qt_process import application_of, call_in_child
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.validation.spec import check_seed
from vicsek_gui.scenarios.birds.columns import UnclearTable
from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.start import host_program, memory
from vicsek_gui.window.start.display_check import check_display
from vicsek_gui.window.start.timing import raise_timer_resolution

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication, QMainWindow

    from vicsek_gui.model.simulation import Simulation
    from vicsek_gui.window.main_window import MainWindow

_open_windows: set["MainWindow"] = set()
"""So that a window lives until it is closed, though its caller drops it."""


def show(parameters: "Parameters | Simulation | None" = None, seed: int = 1) -> "QMainWindow | None":
    """Open the window on a running flock, or paused on a copy of a `Simulation`, which has its own seed.

    Where the program has a QApplication of its own it returns at once. Otherwise it returns when the window
    has been closed. Beside PyQt the window opens in a process of its own, and None is returned.
    """
    if isinstance(parameters, Parameters | None):
        scenario = Scenario(parameters or Parameters(), check_seed(seed))
    else:
        from vicsek_gui.model.simulation import Simulation
        from vicsek_gui.scenarios.playback.loaded import scenario_of

        if not isinstance(parameters, Simulation):
            raise TypeError(
                f"parameters must be a Parameters or a Simulation, not a {type(parameters).__name__}."
            )
        scenario = scenario_of(parameters)
    wait = not host_program.runs_event_loop()
    if not host_program.can_open_window():
        call_in_child(_check_display_in_child, then=partial(launch, scenario), wait=wait)
        return None
    application = _application()
    window = _open(scenario)
    if wait:
        _run(application, window)
    return window


def launch(document: Scenario | Lesson | None, file: Path | UnclearTable | None = None) -> int:
    """Run the window as the whole program, and return its exit status. A path in `file` is a sweep's."""
    memory.before_loading()
    application = _application()
    window = _open(document)

    from vicsek_gui.window.help.crash import CrashReporter

    CrashReporter(window.workspace, window.engine, window.documents)
    window.engine.prepared.connect(memory.after_loading)
    if isinstance(file, UnclearTable):
        window.documents.ask_for_columns(file.table, file.cause, {}, None)
    elif file:
        window.experiments.open_file(file)
    return _run(application, window)


def _check_display_in_child(_items: object) -> None:
    check_display()


def _application() -> "QApplication":
    if application_of() is None:
        check_display()

    from PySide6.QtWidgets import QApplication

    application = QApplication.instance()
    if application is None:
        application = QApplication(["vicsek"])
        application.setApplicationName("Vicsek")
        application.setDesktopFileName("vicsek")  # Wayland finds the window's icon by it.
        application.setStyle("Fusion")
        application.setProperty(host_program.OURS, True)
    if not isinstance(application, QApplication):
        raise RuntimeError("This program has started Qt without widgets. Make a QApplication first.")
    return application


def _open(document: Scenario | Lesson | None) -> "MainWindow":
    from vicsek_gui.window.main_window import MainWindow

    window = MainWindow(document)
    _open_windows.add(window)
    window.closed.connect(lambda: _open_windows.discard(window))
    window.closed.connect(raise_timer_resolution())
    # Registered after Qt was loaded, so it runs before Qt is taken down under the simulation thread.
    atexit.unregister(_close_all)
    atexit.register(_close_all)
    # Sooner still where Python allows: by then it has waited for a sweep's threads, and refuses new ones.
    getattr(threading, "_register_atexit", atexit.register)(_close_all)
    window.show()
    return window


def _close_all() -> None:
    for window in list(_open_windows):
        window.close()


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
        endings = [signal.SIGINT, signal.SIGTERM]
        if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # Not under nohup.
            endings.append(signal.SIGHUP)
        old_handlers = {number: signal.signal(number, close) for number in endings}
        try:
            yield received
        finally:
            notifier.setEnabled(False)
            signal.set_wakeup_fd(old_socket)
            for number, handler in old_handlers.items():
                signal.signal(number, handler)
