"""File dialogs, which remember the last folder. The flock keeps running meanwhile."""

import re
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from vicsek_gui.scenarios.lesson import Lesson

_folder = Path()


def stem_for(title: str, untitled: str) -> str:
    """A title as the name of a file, without its ending."""
    words = [] if title == Lesson("", ()).title else re.findall(r"\w+", title.lower())
    return "-".join(words)[:60] or untitled


def ask_save_path(parent: QWidget, title: str, name: str, filters: str) -> Path | None:
    """A path that is new, or that the user has agreed to replace."""
    dialog = QFileDialog(parent, title, str(_folder / name), filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

    def follow_filter(chosen: str) -> None:
        # The dialog adds the ending itself, so that it asks about the file that will really be written.
        dialog.setDefaultSuffix(re.findall(r"\*\.(\w+)", chosen)[0])

    follow_filter(filters)
    dialog.filterSelected.connect(follow_filter)
    path = _run_dialog(dialog)
    if path and not re.fullmatch(r"\.[A-Za-z]\w{1,3}", path.suffix):  # The dialog takes 0.55 for an ending.
        path = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")
        return path if not path.exists() or _agrees_to_replace(parent, path) else None
    return path


def ask_open_path(parent: QWidget, title: str, filters: str) -> Path | None:
    dialog = QFileDialog(parent, title, str(_folder), f"{filters};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _run_dialog(dialog)


def ask_folder(parent: QWidget, title: str) -> Path | None:
    dialog = QFileDialog(parent, title, str(_folder))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return _run_dialog(dialog)


def _agrees_to_replace(parent: QWidget, path: Path) -> bool:
    buttons = QMessageBox.StandardButton
    text = f"{path.name} exists already. Replace it?"
    question = QMessageBox(QMessageBox.Icon.Warning, "Replace?", text, buttons.Yes | buttons.No, parent)
    question.setTextFormat(Qt.TextFormat.PlainText)
    question.setDefaultButton(buttons.No)
    question.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return question.exec() == buttons.Yes


def _run_dialog(dialog: QFileDialog) -> Path | None:
    global _folder
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        _folder = path.parent
    return path
