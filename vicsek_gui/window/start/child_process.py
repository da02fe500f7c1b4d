"""Opening the window in a child process, for a program that cannot open one itself."""

import pickle
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from vicsek_gui.export.qt_process import start_python
from vicsek_gui.scenarios.scenario import Scenario

_PROGRAM = "from vicsek_gui.window.application import run_as_child; run_as_child()"
_READY = b"The window is opening.\n"


def open_in_child(scenario: Scenario, wait: bool) -> None:
    """An OSError says why no window could open."""
    pickled = pickle.dumps(scenario)
    child = start_python(_PROGRAM)
    assert child.stdin and child.stdout
    with suppress(OSError), child.stdin:  # If it has died, the lines below say so.
        child.stdin.write(pickled)
    output = []
    with child.stdout:
        while (line := child.stdout.readline()) and not line.endswith(_READY):
            output.append(line.decode("utf-8", "replace"))
    if not line:
        status = child.wait()
        raise OSError("".join(output) or f"The window's own process ended with status {status}.")
    if wait:
        child.wait()
    else:
        threading.Thread(target=child.wait, name="window process", daemon=True).start()


def receive(check: Callable[[], None]) -> Scenario:
    """The child's side: read the scenario. If `check` raises an OSError, report it and exit."""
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
