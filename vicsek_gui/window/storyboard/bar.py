"""The bar below the flock: Keep, the strip of pages, and what can be made of them."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QGridLayout, QLineEdit, QSizePolicy, QToolButton

from vicsek_gui.scenarios.scenario import TITLE_LIMIT
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.storyboard.draft import DraftModel
from vicsek_gui.window.storyboard.strip import Strip
from vicsek_gui.window.widgets.basic import action_button, cross_button, label, named, row, with_role
from vicsek_gui.window.widgets.style import Style

_OUTPUTS = {
    "preview": "Preview",
    "present_storyboard": "Present pages",
    "save_storyboard": "Save…",
    "export_film": "Film…",
    "export_figure": "Figure…",
}
"""The commands that make something of the pages, and the texts of their buttons."""
_BUTTONS_A_ROW = 3


class StoryboardBar(QFrame):
    titleEntered = Signal()

    def __init__(self, actions: Actions, model: DraftModel, strip: Strip) -> None:
        super().__init__()
        with_role(named(self, "storyboard_bar", "Storyboard"), "bar")
        self._model, self.strip = model, strip
        self._keep = with_role(_button(actions["keep_page"], "Keep (K)"), "primary")
        self._keep.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        self._keep.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Expanding)
        self._title = named(QLineEdit(maxLength=TITLE_LIMIT), "storyboard_title", "Title of the storyboard")
        self._title.setPlaceholderText("Storyboard title")
        self._title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._length = label(role="muted")
        close = cross_button("storyboard_close", "Hide the storyboard")
        self._buttons = [_button(actions[name], text) for name, text in _OUTPUTS.items()]
        outputs = QGridLayout()
        outputs.setSpacing(4)
        outputs.addLayout(heading := row(self._title, self._length, close), 0, 0, 1, _BUTTONS_A_ROW)
        heading.setStretch(0, 1)
        for index, button in enumerate(self._buttons):
            button.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
            outputs.addWidget(button, 1 + index // _BUTTONS_A_ROW, index % _BUTTONS_A_ROW)
        line = row(self._keep, strip, outputs)
        line.setContentsMargins(8, 6, 8, 5)
        line.setStretch(1, 1)
        self.setLayout(line)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        close.clicked.connect(actions["storyboard"].trigger)
        self._title.textEdited.connect(model.rename)
        self._title.returnPressed.connect(self.titleEntered)
        model.changed.connect(self._show_draft)
        self._show_draft()

    def set_style(self, style: Style) -> None:
        self._keep.defaultAction().setIcon(style.icon("plus", style.theme.window))
        self._keep.setIconSize(style.icon_size * 2.2)
        for button in self._buttons:
            button.setIconSize(style.icon_size * 0.9)
        self.strip.set_style(style)

    def _show_draft(self) -> None:
        draft = self._model.draft
        if draft.title != self._title.text():
            self._title.setText(draft.title)
        minutes, seconds = divmod(round(sum(map(draft.seconds, range(len(draft.pages))))), 60)
        self._length.setText(f"{minutes}:{seconds:02}")
        self._length.setAccessibleName(f"The film is {minutes} minutes and {seconds} seconds long")
        for button in self._buttons:
            button.setEnabled(bool(draft.pages))


def _button(action: QAction, text: str) -> QToolButton:
    """A screen reader gets the action's full name, and the eye a short one."""
    button = action_button(action)
    action.setIconText(text)
    return button
