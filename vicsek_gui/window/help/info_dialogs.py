"""The list of keys, and the About box."""

import platform
from collections.abc import Callable
from importlib import metadata

from PySide6.QtCore import QMargins, QSize, Qt
from PySide6.QtGui import QGuiApplication, QIcon
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLayout,
    QPlainTextEdit,
    QScrollArea,
    QWidget,
)

from vicsek_gui.version import __version__
from vicsek_gui.window.actions import COMMANDS, key_name
from vicsek_gui.window.widgets.basic import column, label, named, row

_LIBRARIES = ("numpy", "scipy", "numba", "PySide6-Essentials", "pyqtgraph", "av", "gsd", "matplotlib")


def versions() -> str:
    """What a bug report needs to say about this installation."""
    lines = [f"vicsek {__version__}", f"Python {platform.python_version()}", platform.platform()]
    for name in _LIBRARIES:
        try:
            lines.append(f"{name} {metadata.version(name)}")
        except metadata.PackageNotFoundError:
            lines.append(f"{name} unknown")
    return "\n".join(lines)


class InfoDialog(QDialog):
    """A dialog that blocks nothing, and is gone once closed."""

    def __init__(self, parent: QWidget, title: str, *parts: QWidget | QLayout) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.buttons.buttons()[0].setIcon(QIcon())
        self.buttons.rejected.connect(self.reject)
        self.setLayout(column(*parts, self.buttons, spacing=14, margin=20))

    def add_button(self, text: str, name: str, handler: Callable[[], object]) -> None:
        button = self.buttons.addButton(text, QDialogButtonBox.ButtonRole.ActionRole)
        button.setObjectName(name)
        button.clicked.connect(handler)

    def add_copy_button(self, text: str, copied: str) -> None:
        self.add_button(text, "copy", lambda: QGuiApplication.clipboard().setText(copied))


def text_box(name: str, text: str) -> QPlainTextEdit:
    box = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), name.lower(), name)
    box.setPlainText(text)
    return box


def close_dialogs(parent: QWidget, title: str) -> None:
    """Close the dialogs with this title, so that asking again does not pile up copies."""
    for dialog in parent.findChildren(InfoDialog):
        if dialog.windowTitle() == title:
            dialog.close()


def show_keys(parent: QWidget) -> None:
    close_dialogs(parent, "Keys")
    entries = [(key_name(name), command.tip) for name, command in COMMANDS.items() if command.keys]
    entries += [("Shift+arrows", "Pan"), ("Tab", "Go to the next control; the arrows then move a slider")]
    grid, half = QGridLayout(), (len(entries) + 1) // 2
    grid.setHorizontalSpacing(14)
    grid.setVerticalSpacing(5)
    for index, (keys, meaning) in enumerate(entries):
        side, line = divmod(index, half)
        grid.addWidget(label(keys, "key"), line, 2 * side, Qt.AlignmentFlag.AlignRight)
        grid.addWidget(label(meaning.partition(";")[0]), line, 2 * side + 1)
    table, scrolling = QWidget(), named(QScrollArea(widgetResizable=True), "key_list", "Keys")
    table.setLayout(grid)
    scrolling.setWidget(table)
    dialog = InfoDialog(parent, "Keys", scrolling)
    dialog.resize(
        table.sizeHint().grownBy(QMargins(30, 45, 30, 45)).boundedTo(parent.window().size() - QSize(20, 40))
    )
    dialog.show()


def show_about(parent: QWidget) -> None:
    close_dialogs(parent, "About")
    icon = label()
    icon.setPixmap(parent.windowIcon().pixmap(64, 64))
    words = column(
        label(f"Vicsek {__version__}", "title"),
        label("A live, exact and reproducible simulator of flocking."),
    )
    credit = label(
        "The model is from T. Vicsek, A. Czirók, E. Ben-Jacob, I. Cohen and O. Shochet, "
        "Phys. Rev. Lett. 75, 1226 (1995).",
        "muted",
        wrap=True,
    )
    text = versions()
    dialog = InfoDialog(
        parent, "About", row(icon, words, None, spacing=14), credit, text_box("Versions", text)
    )
    dialog.add_copy_button("Copy versions", text)
    dialog.show()
