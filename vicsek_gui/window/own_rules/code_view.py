"""A file of rules, to read or to copy. The desktop is not asked to open it, since that might run it."""

from collections.abc import Callable

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QDialogButtonBox, QPlainTextEdit, QWidget

from vicsek_gui.window.help.leaflets import Leaflet, text_box

_COLUMNS, _LINES = 118, 32


def show_code(parent: QWidget, name: str, text: str, save_copy: Callable[[], bool]) -> None:
    """It closes once `save_copy` has succeeded."""
    for old in parent.findChildren(Leaflet):
        if old.windowTitle() == name:
            old.close()
    box = text_box("Code", text)
    family = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
    box.setStyleSheet(f'font-family: "{family}"')
    box.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    leaflet = Leaflet(parent, name, box)
    leaflet.add_copy_button("Copy", text)
    save = leaflet.buttons.addButton("Save a copy and use it…", QDialogButtonBox.ButtonRole.ActionRole)
    save.setObjectName("save_copy")
    save.clicked.connect(lambda: save_copy() and leaflet.close())
    box.ensurePolished()
    metrics = box.fontMetrics()
    leaflet.resize(_COLUMNS * metrics.horizontalAdvance("0"), _LINES * metrics.lineSpacing())
    leaflet.resize(leaflet.size().boundedTo(parent.window().size()))
    leaflet.show()
