"""Export figure: one panel for each page, at a width for print."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QWidget

from vicsek_gui.export.pictures import figure_file, paper
from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.jobs import BackgroundJob, Outcome
from vicsek_gui.window.widgets.basic import column, dialog_buttons, label, named


class FigureDialog(QDialog):
    jobReady = Signal(BackgroundJob)
    """The job that writes the file. It is not started yet."""

    def __init__(self, parent: QWidget, lesson: Lesson) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export figure")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(380)
        self._lesson = lesson
        self._width = named(QComboBox(editable=True), "figure_width", "Width")
        self._width.addItems([f"{paper.COLUMN:g} mm", f"{paper.PAGE:g} mm"])
        self._note = label(role="muted", wrap=True)
        form = QFormLayout()
        form.addRow("&Width", self._width)
        buttons, self._export = dialog_buttons(self, "&Export…", self._ask_for_path)
        self._export.setObjectName("export")
        self.setLayout(column(form, self._note, buttons, spacing=12, margin=11))
        self._export.setDefault(True)
        self._width.editTextChanged.connect(self._check)
        self._check()

    def _check(self) -> None:
        try:
            width = paper.width_from(self._width.currentText())
        except ValueError as error:
            self._note.setText(str(error))
            self._export.setEnabled(False)
            return
        usual = {paper.COLUMN: ": one column of a journal", paper.PAGE: ": two columns"}.get(width, "")
        self._note.setText(f"One lettered panel for each page, on white, {width:g} mm wide{usual}.")
        self._export.setEnabled(True)

    def _ask_for_path(self) -> None:
        lesson, width = self._lesson, paper.width_from(self._width.currentText())
        if not (path := dialogs.ask_save_path(self, "Export figure", "figure.pdf", figure_file.FILTERS)):
            return

        def write(job: BackgroundJob) -> Outcome:
            figure_file.save_lesson_figure(lesson, path, width, True, job.progress, job.stop)
            return Outcome(f"Saved the figure in {path}", path)

        self.jobReady.emit(BackgroundJob(write))
        self.accept()
