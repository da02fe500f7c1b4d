"""What the export dialogs share: a stretch of steps, a file, progress and cancel."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFormLayout,
    QLabel,
    QProgressBar,
    QWidget,
)

from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.storage.files import message_for
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.jobs import BackgroundJob, Outcome
from vicsek_gui.window.widgets.basic import column, dialog_buttons, named, row, sync_tab_order
from vicsek_gui.window.widgets.number_box import NumberBox

Control = TypeVar("Control", bound=QWidget)


class ExportDialog(QDialog):
    """Not modal. Subclasses add rows, and implement `summary` and `work`."""

    started = Signal(BackgroundJob)

    def __init__(self, parent: QWidget, title: str, formats: dict[str, str]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.job: BackgroundJob | None = None
        self._choices = QWidget()
        self.form = QFormLayout(self._choices)
        self.form.setContentsMargins(0, 0, 0, 0)
        self.columns = row(self._choices, spacing=18)
        self.note = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self._bar = named(QProgressBar(maximum=1000, textVisible=False), "progress", "Progress")
        buttons, self._go = dialog_buttons(self, "&Export…", self._ask)
        self._go.setObjectName("export")
        self.setLayout(column(self.columns, self.note, self._bar, buttons, spacing=12, margin=11))
        self._go.setDefault(True)  # Only now that it is in the dialog, or Enter would cancel.
        self._bar.hide()
        self._timer = QTimer(self, interval=150)
        self._timer.timeout.connect(self.show_progress)

        self.format = self.add_choice(
            "&Format", "format", {f"{name} ({end})": end for end, name in formats.items()}
        )

    def add_steps(self, first: int, last: int) -> None:
        self.first = self.add_count("F&rom step", "first", first, (0, last))
        self.last = self.add_count("&To step", "last", last, (0, last))

    def check_steps(self) -> None:
        if self.first.value() > self.last.value():
            raise ValueError("The first step must not come after the last.")

    def add_count(self, label: str, name: str, value: int, limits: tuple[int, int]) -> NumberBox:
        return self.add_number(label, name, value, Spec("", "", kind="integer", limits=limits))

    def add_number(self, label: str, name: str, value: float, spec: Spec) -> NumberBox:
        control = NumberBox(name, replace(spec, label=label.replace("&", "")), value)
        control.changed.connect(self.refresh)
        return self._add(label, name, control)

    def add_choice(self, label: str, name: str, choices: dict[str, object]) -> QComboBox:
        control = QComboBox()
        for text, value in choices.items():
            control.addItem(text, value)
        control.currentTextChanged.connect(self.refresh)
        return self._add(label, name, control)

    def summary(self) -> str:
        """What the present choices will give. A ValueError says why they will not do."""
        raise NotImplementedError

    def work(self, path: Path) -> Callable[[BackgroundJob], Outcome]:
        raise NotImplementedError

    def stem(self) -> str:
        """Of the file name that is offered."""
        return "flock"

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        sync_tab_order(self)  # The last choice leads to Export, and not to Cancel.

    def refresh(self) -> None:
        try:
            text, possible = self.summary(), True
        except ValueError as error:
            text, possible = str(error), False
        self.note.setText(text[:1].upper() + text[1:])
        self._go.setEnabled(possible)

    def show_progress(self) -> None:
        if self.job:
            self._bar.setValue(1000 * self.job.done // max(self.job.total, 1))

    def reject(self) -> None:
        if self.job:
            self.job.cancel()
        super().reject()

    def _add(self, label: str, name: str, control: Control) -> Control:
        control.setObjectName(name)
        control.setAccessibleName(label.replace("&", ""))
        self.form.addRow(label, control)
        return control

    def _ask(self) -> None:
        suffix = self.format.currentData()
        filters = self.format.currentText().replace("(", "(*")
        path = dialogs.ask_save_path(self, self.windowTitle(), f"{self.stem()}{suffix}", filters)
        if path is None:
            return
        try:
            self.job = BackgroundJob(self.work(path))
        except (ValueError, OSError) as error:
            self.note.setText(message_for(error))
            return
        self.job.ended.connect(self.accept)
        self.setFocus()  # Else Cancel would get it, and a second Enter would throw the work away.
        self._choices.setEnabled(False)
        self._go.setEnabled(False)
        self._bar.show()
        self._timer.start()
        self.started.emit(self.job)
