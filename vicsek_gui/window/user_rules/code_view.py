"""A file of rules, to read or to copy. The desktop is not asked to open it, since that might run it."""

from collections.abc import Callable

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from vicsek_gui.window.help.info_dialogs import InfoDialog, close_dialogs, text_box

_COLUMNS, _LINES = 118, 32


def show_code(parent: QWidget, name: str, text: str, save_copy: Callable[[], bool]) -> None:
    """Open a dialog with the code. It closes once `save_copy` has succeeded."""
    close_dialogs(parent, name)
    box = text_box("Code", text)
    family = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
    box.setStyleSheet(f'font-family: "{family}"')
    box.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    dialog = InfoDialog(parent, name, box)
    dialog.add_copy_button("Copy", text)
    dialog.add_button("Save a copy and use it…", "save_copy", lambda: save_copy() and dialog.close())
    box.ensurePolished()
    metrics = box.fontMetrics()
    dialog.resize(_COLUMNS * metrics.horizontalAdvance("0"), _LINES * metrics.lineSpacing())
    dialog.resize(dialog.size().boundedTo(parent.window().size()))
    dialog.show()
