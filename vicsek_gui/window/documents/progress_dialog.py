"""Progress and Cancel for a file that takes long to read."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QProgressBar, QPushButton, QWidget

from vicsek_gui.window.jobs import BackgroundJob
from vicsek_gui.window.widgets.basic import column, label, named, row

_SHOW_DELAY_MS, _REDRAW_MS = 500, 100


class ProgressDialog(QDialog):
    """Appears if the job lasts a moment, and closes when it ends. Create it before the job starts."""

    def __init__(self, parent: QWidget, job: BackgroundJob, text: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Opening")
        self.setMinimumWidth(360)
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)  # Space would else cancel.
        self._job, self._bar = job, named(QProgressBar(), "progress", "Progress")
        self._bar.setTextVisible(False)
        cancel = named(QPushButton("Cancel"), "cancel", "Cancel")
        cancel.clicked.connect(self.reject)
        self.setLayout(column(label(text), self._bar, row(None, cancel), spacing=12, margin=14))
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._refresh)
        self._timer.start(_SHOW_DELAY_MS)
        job.ended.connect(self.deleteLater)

    def reject(self) -> None:
        self._job.cancel()
        super().reject()

    def _refresh(self) -> None:
        self._timer.setInterval(_REDRAW_MS)
        self._bar.setMaximum(1000 if self._job.total else 0)
        self._bar.setValue(1000 * self._job.done // max(self._job.total, 1))
        self.setVisible(not self._job.stop.is_set())
