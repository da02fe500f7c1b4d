"""Opening the window in a process of its own, for a program that cannot hold one."""

import pickle
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from vicsek_gui.export.qt_process import start_python
from vicsek_gui.scenarios.scenario import Scenario

_PROGRAM = "from vicsek_gui.window.application import serve_another_program as serve; serve()"
_READY = b"The window is opening.\n"


def open_elsewhere(scenario: Scenario, wait: bool) -> None:
    """An OSError says why no window could open."""
    given = pickle.dumps(scenario)
    child = start_python(_PROGRAM)
    assert child.stdin and child.stdout
    with suppress(OSError), child.stdin:  # If it has died, the lines below say so.
        child.stdin.write(given)
    said = []
    with child.stdout:
        while (line := child.stdout.readline()) and not line.endswith(_READY):
            said.append(line.decode("utf-8", "replace"))
    if not line:
        status = child.wait()
        raise OSError("".join(said) or f"The window's own process ended with status {status}.")
    if wait:
        child.wait()
    else:
        threading.Thread(target=child.wait, name="window process", daemon=True).start()


def receive(check: Callable[[], None]) -> Scenario:
    """The other end. If `check` raises an OSError, the caller is told, and this process ends."""
    scenario: Scenario = pickle.load(sys.stdin.buffer)
    try:
        check()
    except OSError as error:
        sys.stdout.buffer.write(str(error).encode("utf-8", "replace"))
        sys.exit(1)
    sys.stdout.buffer.write(_READY)
    sys.stdout.flush()
    sys.stdout = sys.stderr  # Nobody listens any more.
    return scenario
