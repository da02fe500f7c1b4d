"""Starting the desktop's own programs, which must not inherit the standalone app's libraries."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices


def show_folder(folder: Path) -> None:
    with _outside_the_bundle():
        QDesktopServices.openUrl(QUrl.fromLocalFile(folder))


@contextmanager
def _outside_the_bundle() -> Iterator[None]:
    """Take PyInstaller's search paths out of the environment. Our own workers need them back afterwards."""
    bundle, changed = getattr(sys, "_MEIPASS", None), {}
    if bundle is None:
        yield
        return
    for name, value in list(os.environ.items()):
        kept = os.pathsep.join(
            path for path in value.split(os.pathsep) if not Path(path).is_relative_to(bundle)
        )
        if name.startswith("_PYI_") or (value and not kept):
            changed[name] = os.environ.pop(name)
        elif kept != value:
            changed[name], os.environ[name] = value, kept
    _set_dll_folder(None)
    try:
        yield
    finally:
        os.environ.update(changed)
        _set_dll_folder(bundle)


def _set_dll_folder(folder: str | None) -> None:
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetDllDirectoryW(folder)
