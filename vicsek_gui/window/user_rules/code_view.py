"""A file of rules, to read or to copy. The desktop is not asked to open it, since that might run it."""

from collections.abc import Callable

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QDialogButtonBox, QPlainTextEdit, QWidget

from vicsek_gui.window.help.info_dialogs import InfoDialog, text_box

_COLUMNS, _LINES = 118, 32


def show_code(parent: QWidget, name: str, text: str, save_copy: Callable[[], bool]) -> None:
    """It closes once `save_copy` has succeeded."""
    for old in parent.findChildren(InfoDialog):
        if old.windowTitle() == name:
            old.close()
    box = text_box("Code", text)
    family = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
    box.setStyleSheet(f'font-family: "{family}"')
    box.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    dialog = InfoDialog(parent, name, box)
    dialog.add_copy_button("Copy", text)
    save = dialog.buttons.addButton("Save a copy and use it…", QDialogButtonBox.ButtonRole.ActionRole)
    save.setObjectName("save_copy")
    save.clicked.connect(lambda: save_copy() and dialog.close())
    box.ensurePolished()
    metrics = box.fontMetrics()
    dialog.resize(_COLUMNS * metrics.horizontalAdvance("0"), _LINES * metrics.lineSpacing())
    dialog.resize(dialog.size().boundedTo(parent.window().size()))
    dialog.show()
