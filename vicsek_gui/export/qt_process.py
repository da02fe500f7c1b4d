"""Which Qt this process has loaded, and a child process for when ours cannot run here. It loads no Qt."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import IO, Any, TypeVar

Result = TypeVar("Result")

OTHER_BINDINGS = ("PyQt5", "PyQt6", "PySide2")
# Other builds of Qt, and OpenCV, point these at their own plug-ins.
_FOREIGN_QT_VARIABLES = ("QT_API", "PYQTGRAPH_QT_LIB", "QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH")


def application_of(binding: str = "PySide6") -> Any:
    """The `QCoreApplication` that was made through this binding, or None."""
    application = getattr(sys.modules.get(f"{binding}.QtCore"), "QCoreApplication", None)
    return application and application.instance()


def other_binding_loaded() -> bool:
    """Two builds of Qt in one process fail to load, or crash it."""
    return any(sys.modules.get(binding) for binding in OTHER_BINDINGS)


def call_in_child(
    function: Callable[[Iterable[Any]], Result],
    items: Iterable[Any] = (),
    then: Callable[[], object] | None = None,
    wait: bool = True,
) -> Result:
    """Call `function(items)` in a child process. Items, never None, are sent on demand.

    The child's error is raised here. After an error here, the child's items end in an EOFError.
    After a success the child calls `then`, for which the caller need not `wait`.
    """
    environment = {name: value for name, value in os.environ.items() if name not in _FOREIGN_QT_VARIABLES}
    environment["PYTHONPATH"] = os.pathsep.join(map(str, sys.path))
    command, remaining = [sys.executable, "-c", f"import {__name__} as it; it._child_main()"], iter(items)
    child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
    assert child.stdin and child.stdout
    try:
        _send(child.stdin, (function, then))
        while (reply := _receive(child.stdout)) == "next":
            _send(child.stdin, next(remaining, None))
    finally:
        child.communicate() if wait else threading.Thread(target=child.communicate, daemon=True).start()
    if reply is None:
        raise OSError(f"The process that draws ended with status {child.wait()}.")
    result: Result
    result, error = reply
    if error:
        raise error
    return result


def _child_main() -> None:
    """The child's end of `call_in_child`."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's, and the file must be closed.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # What a library prints must not get among the replies.

    def items() -> Iterator[Any]:
        while True:
            _send(replies, "next")
            if (item := pickle.load(sys.stdin.buffer)) is None:
                return
            yield item

    try:
        function, then = pickle.load(sys.stdin.buffer)
        _send(replies, (function(items()), None))
    except Exception as error:
        return _send(replies, (None, error))
    if then:
        sys.stdout = sys.stderr  # Users' rules may print.
        then()


def _send(pipe: IO[bytes], message: Any) -> None:
    data = pickle.dumps(message)
    with suppress(OSError):  # The other end has gone, as the next read will find.
        pipe.write(data)
        pipe.flush()


def _receive(pipe: IO[bytes]) -> Any:
    """None if the other end has gone."""
    with suppress(EOFError, pickle.UnpicklingError):
        return pickle.load(pipe)
    return None
