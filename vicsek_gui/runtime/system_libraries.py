"""What the wheels need from the system: for Qt, some Debian packages; for LLVM, Windows' C++ runtime.

The launcher reads this before anything is installed, so it imports only the standard library.
"""

import ctypes
import os
import sys
from collections.abc import Iterable, Mapping
from importlib.util import find_spec
from pathlib import Path

_CPP_RUNTIME = "msvcp140.dll"
DRAWING = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
WAYLAND = {
    "libwayland-client.so.0": "libwayland-client0",
    "libwayland-cursor.so.0": "libwayland-cursor0",
}


def missing_packages(libraries: Mapping[str, str]) -> list[str]:
    return [package for library, package in libraries.items() if not _loads(library)]


def install_command(packages: Iterable[str]) -> str:
    sudo = "sudo " if os.geteuid() else ""
    return f"{sudo}apt-get update && {sudo}apt-get install {' '.join(packages)}"


def explain_load_failure(error: Exception, libraries: Mapping[str, str]) -> str:
    """The loader names only the first library that it misses; the fix names them all."""
    packages = missing_packages(libraries) if sys.platform == "linux" else []
    if not packages:
        return f"Qt cannot be loaded ({error}). Installing PySide6-Essentials again may mend it."
    return f"Qt lacks a system library ({error}). On Debian or Ubuntu, run:\n  {install_command(packages)}"


def load_cpp_runtime() -> None:
    """llvmlite needs MSVCP140.dll, which a new Windows lacks. Qt's wheel has one, which loading shares."""
    if sys.platform == "win32" and not _loads(_CPP_RUNTIME) and (qt := find_spec("shiboken6")) and qt.origin:
        _loads(str(Path(qt.origin).with_name(_CPP_RUNTIME)))


def explain_import_failure(error: ImportError) -> str:
    if sys.platform == "win32" and not _loads(_CPP_RUNTIME):
        return f"Windows lacks {_CPP_RUNTIME} ({error}). Install Microsoft's Visual C++ Redistributable."
    return f"A library cannot be loaded ({error}). Installing the program again may mend it."


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
