"""A lesson's page above the flock: its question, and then the explanation in the question's place."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea

from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.rich_text import rich_text
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.widgets.basic import column, cross_button, label, named, push_button, row, with_role
from vicsek_gui.window.widgets.style import Style


def has_answer(page: Page) -> bool:
    """Whether the page has a second stage, which Explain leads to."""
    return bool(page.explain or page.then)


class LessonBar(QFrame):
    def __init__(self, actions: Actions) -> None:
        super().__init__()
        with_role(self, "card")
        self._title, self._place = label(role="title", wrap=True), label(role="muted")
        self._title.setMinimumWidth(1)
        self.text = with_role(QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText), "prose")
        self.text.setObjectName("lesson_text")
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._scroll = with_role(named(QScrollArea(widgetResizable=True), "", "The lesson's text"), "clear")
        with_role(self._scroll.viewport(), "clear")
        self._scroll.setWidget(self.text)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._back, self._next = push_button("back_button", "Back"), push_button("next_button", "Next")
        for button, name in ((self._back, "page_back"), (self._next, "page_next")):
            button.clicked.connect(actions[name].trigger)
            button.setToolTip(actions[name].toolTip())
        with_role(self._next, "primary")
        leave = cross_button("leave_button", "Leave the lesson")
        leave.clicked.connect(actions["leave_lesson"].trigger)
        self._heading = heading = row(self._title, self._place, self._back, self._next, leave, spacing=8)
        heading.setStretch(0, 1)
        lines = column(heading, self._scroll, spacing=4)
        lines.setStretch(1, 1)
        self._scroll.setMinimumHeight(1)
        lines.setContentsMargins(14, 8, 8, 8)
        self.setLayout(lines)

    def set_style(self, style: Style) -> None:
        self._next.setMinimumWidth(style.em(6))

    def show_page(self, lesson: Lesson, number: int, explained: bool) -> None:
        page, last = lesson.pages[number], number == len(lesson.pages) - 1
        title = lesson.title if page.title == f"Page {number + 1}" else page.title  # The number is beside it.
        self._title.setText(" ".join(title.split()))
        self._place.setText(f"{'Answer' if explained else 'Page'} {number + 1} of {len(lesson.pages)}")
        self.text.setText(rich_text(page.explain if explained and page.explain else page.ask))
        self._scroll.setVisible(bool(self.text.text()))
        self._next.setText("Explain" if has_answer(page) and not explained else "Finish" if last else "Next")
        self._next.setAccessibleName(self._next.text())
        self._back.setEnabled(explained or number > 0)

    def height_for(self, width: int) -> int:
        """As tall as the text on show. One that would take over two fifths of the window scrolls."""
        text = self.text.heightForWidth(width - 24) + 6 if self.text.text() else 0
        return self._heading.heightForWidth(width - 24) + min(text, 2 * self.window().height() // 5) + 18
