"""The first rows of a table of birds, with a choice over each column of what it holds."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QGridLayout, QLineEdit, QScrollArea, QWidget

from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.scenarios.birds.columns import ROLES, Column, GivenColumns, columns_of, roles_of
from vicsek_gui.storage.spreadsheets.layout import TableLayout
from vicsek_gui.window.widgets.basic import Choice, column, dialog_buttons, label, named, row

_SHOWN_ROWS, _LONGEST_CELL = 8, 24
_ROLE_TEXTS = {
    "heading_deg": "heading (°)",
    "heading_rad": "heading (rad)",
    "lon": "longitude",
    "lat": "latitude",
}
_FRAME = Spec("Frame", "", limits=(-1e15, 1e15))


class ColumnsDialog(QDialog):
    """Not modal, so the flock keeps running."""

    chosen = Signal(object, object)
    """The columns by role, and the frame or None."""

    def __init__(
        self, parent: QWidget, table: TableLayout, given: GivenColumns, frame: float | None, reason: str
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Columns of {table.path.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._columns = columns_of(table)
        self.choices = [self._choice(each) for each in self._columns]
        for role, columns in roles_of(self._columns, given).columns.items():
            for each in columns:
                with_unit = f"{role}_{each.unit}"
                self.choices[each.index].show_data(with_unit if with_unit in ROLES else role)
        self.frame = named(QLineEdit("" if frame is None else f"{frame:.15g}"), "frame", "Frame")
        self.frame.setPlaceholderText("the last")
        self.frame.setMaximumWidth(12 * self.fontMetrics().horizontalAdvance("0") + 20)
        self.frame.textChanged.connect(self._check)
        frame_label = label("&Frame")
        frame_label.setBuddy(self.frame)
        reason = f"R{reason[1:]}" if reason.startswith("row") else reason
        self.reason, self.error_label = label(reason, wrap=True), label(wrap=True)
        self.reason.setVisible(bool(reason))
        buttons, self.start = dialog_buttons(self, "&Start", self._start)
        advice = label("Say what each column holds. Headings can also come from frame and id.", wrap=True)
        bottom = row(frame_label, self.frame, None, buttons)
        self.setLayout(
            column(self.reason, advice, self._preview(), self.error_label, bottom, spacing=10, margin=14)
        )
        self.start.setDefault(True)
        self._check()
        self.error_label.setVisible(self.error_label.text() not in ("", reason))

    def given(self) -> dict[str, list[int]]:
        """The column numbers of every role, even of an unused one, so that none is guessed."""
        roles = [choice.currentData() for choice in self.choices]
        return {role: [k for k, chosen in enumerate(roles, 1) if chosen == role] for role in ROLES}

    def _choice(self, of: Column) -> Choice:
        choice = named(Choice(), f"column_{of.index + 1}", f"What {of.title} holds")
        choice.addItem("not used", "")
        for role in ROLES:
            choice.addItem(_ROLE_TEXTS.get(role, role), role)
        choice.currentIndexChanged.connect(self._check)
        return choice

    def _preview(self) -> QScrollArea:
        cells = QWidget()
        grid = QGridLayout(cells)
        for each, choice in zip(self._columns, self.choices, strict=True):
            grid.addWidget(choice, 0, each.index)
            for line, text in enumerate((each.title, *each.sample[:_SHOWN_ROWS]), 1):
                cell = label(text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 1]}…")
                cell.setIndent(8)
                if line == 1:
                    cell.setStyleSheet("font-weight: bold")
                grid.addWidget(cell, line, each.index)
        grid.setRowStretch(grid.rowCount(), 1)
        area = QScrollArea()
        area.setWidget(cells)
        area.setWidgetResizable(True)
        wanted, bar = cells.sizeHint(), area.horizontalScrollBar().sizeHint().height()
        widest = self.screen().availableSize().width() * 3 // 4
        area.setMinimumSize(min(max(wanted.width() + 4, 460), widest), wanted.height() + bar + 4)
        return area

    def _chosen_frame(self) -> float | None:
        return _FRAME.read("The frame", self.frame.text()) if self.frame.text().strip() else None

    def _check(self) -> None:
        try:
            self._chosen_frame()
            problem = roles_of(self._columns, self.given()).error
        except ValueError as error:
            problem = str(error)
        self.error_label.setText(problem)
        self.error_label.setVisible(bool(problem))
        self.start.setEnabled(not problem)

    def _start(self) -> None:
        self.chosen.emit(self.given(), self._chosen_frame())
        self.accept()
