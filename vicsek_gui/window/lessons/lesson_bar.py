"""A lesson's page above the flock: its question, and then the explanation in the question's place."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea

from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.rich_text import rich_text
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.widgets.basic import column, cross_button, label, named, push_button, row, with_role
from vicsek_gui.window.widgets.style import Style


class LessonBar(QFrame):
    def __init__(self, actions: Actions) -> None:
        super().__init__()
        with_role(self, "card")
        self._texts: list[str] = []
        self._measured: tuple[object, int] = None, 0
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
        self._title.setText(" ".join(page.title.split()))
        self._place.setText(f"{'Answer' if explained else 'Page'} {number + 1} of {len(lesson.pages)}")
        self._texts = [rich_text(text) for each in lesson.pages for text in (each.ask, each.explain)]
        self.text.setText(rich_text(page.explain if explained else page.ask))
        self._next.setText("Explain" if page.explain and not explained else "Finish" if last else "Next")
        self._next.setAccessibleName(self._next.text())
        self._back.setEnabled(explained or number > 0)

    def height_for(self, width: int) -> int:
        """Room for the lesson's longest text, so that the flock stays where it is from page to page."""
        if self._measured[0] != (key := (width, self.text.font().pixelSize(), self._texts)):
            shown, height = self.text.text(), 0
            for text in self._texts:
                self.text.setText(text)
                height = max(height, self.text.heightForWidth(width - 36))
            self.text.setText(shown)
            self._measured = key, height
        heading = self._heading.heightForWidth(width - 24)
        return heading + min(self._measured[1], self.window().height() // 4) + 24
