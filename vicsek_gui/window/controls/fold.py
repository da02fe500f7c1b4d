"""A folded group of controls, which says what in it is switched on."""

from collections.abc import Sequence

from PySide6.QtCore import QCoreApplication, QEvent, QPoint, Qt
from PySide6.QtWidgets import QScrollArea, QSizePolicy, QToolButton, QWidget

from vicsek_gui.window.widgets.basic import column, divider, keyboard_focus_only, label, named, row, with_role
from vicsek_gui.window.widgets.style import Style


class Fold(QWidget):
    def __init__(self, title: str) -> None:
        super().__init__()
        self._style: Style | None = None
        self.button = with_role(named(QToolButton(), f"fold_{title.lower()}", title), "fold")
        keyboard_focus_only(self.button)
        self.button.setText(title)
        self.button.setCheckable(True)
        self.button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.summary = label(role="accent")
        self.summary.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.button.setLayout(row(None, self.summary, margin=4))
        self.rows = column(spacing=8)
        self._body = QWidget()
        self._body.setLayout(self.rows)
        self.rows.setContentsMargins(0, 2, 0, 8)
        self.setLayout(column(divider(), self.button, self._body, spacing=2))
        self.button.toggled.connect(self._refresh)
        self.button.clicked.connect(self._scroll_into_view)
        self._refresh()

    def set_style(self, style: Style) -> None:
        # While rows come and go, a layout may squeeze the button until its icon cannot be painted.
        self.button.setMinimumHeight(style.em(1.9))
        self._style = style
        self._refresh()

    def show_on(self, labels: Sequence[str]) -> None:
        text = labels[0].lower() if len(labels) == 1 else f"{len(labels)} on"
        self.summary.setText(f"● {text}" if labels else "")
        self.button.setToolTip("On: " + ", ".join(labels) if labels else "")
        self.button.setAccessibleDescription(self.button.toolTip())

    def _scroll_into_view(self, opened: bool) -> None:
        """Show as much of an opened group as fits, from its heading down."""
        area = self.parentWidget()
        while area and not isinstance(area, QScrollArea):
            # Each layout asks the next one up, and the scroll range is right only after the last.
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            area = area.parentWidget()
        if opened and isinstance(area, QScrollArea) and (content := area.widget()):
            top = self.mapTo(content, QPoint()).y()
            for y in (top + self.height(), top):
                area.ensureVisible(0, y, 0, 0)

    def _refresh(self) -> None:
        opened = self.button.isChecked()
        self._body.setVisible(opened)
        if self._style:
            self.button.setIcon(self._style.icon("chevron-down" if opened else "chevron-right"))
