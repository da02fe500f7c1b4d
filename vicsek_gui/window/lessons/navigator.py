"""Moves through a lesson's pages."""

from collections import defaultdict
from functools import partial
from itertools import count

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from vicsek_gui.scenarios.files.documents import LESSONS
from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.shipped.catalogue import groups, lessons
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.lessons.collector import Collector
from vicsek_gui.window.lessons.lesson_bar import LessonBar


class LessonNavigator(QObject):
    turned = Signal(Page)
    """The page whose scenario is to start."""
    pageChanged = Signal(object)
    """The page on show, or None."""
    playRequested = Signal()
    left = Signal()
    message = Signal(str, object)

    def __init__(self, actions: Actions, bar: LessonBar, collector: Collector) -> None:
        super().__init__(bar)
        self._actions, self._bar, self._collector = actions, bar, collector
        self.lesson: Lesson | None = None
        self.number, self.explained = 0, False
        self._points: dict[int, list[tuple[float, float]]] = defaultdict(list)
        actions.bind(page_next=self.forward, page_back=self.back, leave_lesson=self.leave)
        self._list_lessons(actions.menus["Lessons"])
        self._refresh()

    @property
    def page(self) -> Page | None:
        return self.lesson.pages[self.number] if self.lesson else None

    def begin(self, lesson: Lesson, *_: object) -> None:
        self.lesson = lesson
        self._points.clear()
        self.turn_to(0)

    def turn_to(self, number: int, explained: bool = False) -> None:
        self.number, self.explained = number, explained
        if page := self.page:
            self.turned.emit(page)
            if page.collect:
                self._collector.begin(page.collect, self._points[number])
        self._refresh()

    def forward(self) -> None:
        if not (self.lesson and self.page):
            return
        if self.page.explain and not self.explained:
            self.explained = True
            self._refresh()
            if self.page.paused:  # A clicker has no Play.
                self.playRequested.emit()
        elif self.number + 1 < len(self.lesson.pages):
            self.turn_to(self.number + 1)
        else:
            self._finish(self.lesson)

    def back(self) -> None:
        if self.explained:
            self.explained = False
            self._refresh()
        elif self.lesson and self.number:
            self.turn_to(self.number - 1, bool(self.lesson.pages[self.number - 1].explain))

    def leave(self) -> None:
        """End the lesson. The flock keeps running, with all of its controls."""
        if self.lesson:
            self.lesson = None
            self._refresh()
            self.left.emit()

    def _list_lessons(self, menu: QMenu) -> None:
        end, numbers = menu.actions()[0], count(1)
        for heading, names in groups(LESSONS).items():
            menu.insertSeparator(end)
            menu.insertAction(end, caption := QAction(heading, self))
            caption.setEnabled(False)  # A style sheet hides the text of Qt's own sections.
            for name in names:
                action = QAction(f"&{next(numbers)}  {lessons()[name].title}", self)
                action.setObjectName(name)
                action.triggered.connect(partial(self.begin, lessons()[name]))
                menu.insertAction(end, action)

    def _finish(self, lesson: Lesson) -> None:
        if not self._actions["present"].isChecked():  # There, one click too many must not lose the page.
            self.leave()
        shipped = list(lessons().values())
        later = shipped[shipped.index(lesson) + 1 :] if lesson in shipped else []
        offer = (f"Next: {later[0].title}", partial(self.begin, later[0])) if later else None
        self.message.emit("That is the end of the lesson.", offer)

    def _refresh(self) -> None:
        for name in ("page_next", "page_back", "leave_lesson"):
            self._actions[name].setEnabled(self.page is not None)
        if self.lesson:
            self._bar.show_page(self.lesson, self.number, self.explained)
        self.pageChanged.emit(self.page)
