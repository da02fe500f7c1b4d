"""Find out whether a window can open. Where it cannot, Qt aborts the process instead of raising."""

import ctypes
import os
import socket
import sys
from importlib import import_module
from pathlib import Path

from vicsek_gui.runtime.system_libraries import DRAWING, WAYLAND, X11, explain_load_failure

_WITHOUT_A_DISPLAY = "These need no display: vicsek run, vicsek record and vicsek sweep."


def check_display() -> None:
    """Raise an OSError that names the fix. Call it before importing anything that imports Qt."""
    if sys.platform != "linux":
        return
    problems = []
    for platform in _platforms():
        try:
            _check(platform)
        except OSError as problem:
            problems.append(problem)
        else:
            return
    raise problems[0]


def _platforms() -> list[str]:
    """The platform plug-ins that Qt will try, in its order."""
    asked = os.environ.get("QT_QPA_PLATFORM", "").lower().split(";")
    if any(asked):
        return [entry.partition(":")[0] for entry in asked if entry]
    if os.environ.get("WAYLAND_DISPLAY") or os.environ.get("XDG_SESSION_TYPE") == "wayland":
        return ["wayland", "xcb"]
    return ["xcb"]


def _check(platform: str) -> None:
    if platform == "xcb":
        if not os.environ.get("DISPLAY"):
            raise OSError(
                "There is no display for the window (DISPLAY is not set). Start it from a desktop, "
                f"or log in with ssh -X.\n{_WITHOUT_A_DISPLAY}"
            )
        _load_plugin("xcb", DRAWING | X11)
        _reach_x11()
    elif platform.startswith("wayland"):
        _reach_wayland()
        _load_plugin("wayland", DRAWING | WAYLAND)
    else:
        _load_plugin(platform, DRAWING)


def _load_plugin(platform: str, libraries: dict[str, str]) -> None:
    """Qt loads the same files next, so this costs nothing."""
    try:
        import_module("PySide6.QtGui")
        from PySide6.QtCore import QLibraryInfo

        folder = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms")
        plugins = sorted(folder.glob(f"libq{platform}*.so"))
        if plugins:
            ctypes.CDLL(str(plugins[-1]))
    except (ImportError, OSError) as error:
        raise OSError(explain_load_failure(error, libraries)) from None
    if not plugins and folder.is_dir():
        raise OSError(f"Qt has no platform called {platform!r}. Unset QT_QPA_PLATFORM, or set it to xcb.")


def _reach_x11() -> None:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: a server whose only client leaves resets itself, and would turn Qt away meanwhile.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    if xcb.xcb_connection_has_error(connection):
        raise OSError(_no_answer("DISPLAY", os.environ["DISPLAY"]))


def _reach_wayland() -> None:
    if "WAYLAND_SOCKET" in os.environ:  # The compositor has handed over an open connection.
        return
    name = os.environ.get("WAYLAND_DISPLAY") or "wayland-0"
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(str(Path(os.environ.get("XDG_RUNTIME_DIR", ""), name)))
        except OSError:
            raise OSError(_no_answer("WAYLAND_DISPLAY", name)) from None


def _no_answer(variable: str, value: str) -> str:
    return (
        f"The display {value} does not answer, or does not let this user in. Set {variable} to a "
        f"running display, or start from a terminal on the desktop.\n{_WITHOUT_A_DISPLAY}"
    )
