"""One line on the first screen, for somebody who has never heard of the model."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from vicsek_gui.window.appearance.settings import Settings
from vicsek_gui.window.widgets.basic import cross_button, label, push_button, row, with_role

_TEXT = "Each bird steers the way its neighbours fly, give or take some noise. Nobody leads."


class Welcome(QWidget):
    lessonChosen = Signal()

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings = settings
        text = label(_TEXT, wrap=True)
        text.setObjectName("welcome")
        text.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._text = text
        start = with_role(push_button("welcome_lesson", "Start the first lesson"), "primary")
        dismiss = cross_button("welcome_close", "Do not show this again")
        line = row(text, start, None, dismiss, spacing=12)
        line.setStretch(0, 1000)
        line.setContentsMargins(12, 2, 8, 2)
        self.setLayout(line)
        start.clicked.connect(self.lessonChosen)
        for button in (start, dismiss):
            button.clicked.connect(self._dismiss)
        self.hide()

    def offer(self) -> None:
        """Show it, unless it was ever dismissed."""
        self._text.ensurePolished()
        self._text.setMaximumWidth(self._text.fontMetrics().horizontalAdvance(_TEXT) + 4)
        self.setHidden(self._settings.welcome_dismissed)

    def _dismiss(self) -> None:
        self.hide()
        self._settings.welcome_dismissed = True
        self._settings.save()
