"""Turning the pages of a lesson."""

from collections import defaultdict
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction

from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.shipped import lessons

if TYPE_CHECKING:
    from vicsek_gui.window.main_window import MainWindow


class PageTurner(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self.lesson: Lesson | None = None
        self.number, self.explained = 0, False
        self._points: dict[int, list[tuple[float, float]]] = defaultdict(list)
        menu = window.commands.menus["Lessons"]
        separator = menu.actions()[0]
        for number, (name, lesson) in enumerate(lessons().items(), 1):
            action = QAction(f"&{number}  {lesson.title}", self)
            action.setObjectName(name)
            action.triggered.connect(partial(self.begin, lesson))
            menu.insertAction(separator, action)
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
            self._window.fly(page.scenario, page.compare, playing=not (page.follow_bird or page.paused))
            self._window.bird_watch.set_following(page.follow_bird)
            if page.collect:
                self._window.workspace.collector.begin(page.collect, self._points[number])
        self._refresh()

    def forward(self) -> None:
        if not (self.lesson and self.page):
            return
        if self.page.explain and not self.explained:
            self.explained = True
            self._refresh()
            if self.page.paused:  # A clicker has no Play.
                self._window.engine.set_playing(True)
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
        """The flock flies on, with all of its controls."""
        self.lesson = None
        self._refresh()

    def _finish(self, lesson: Lesson) -> None:
        if not self._window.workspace.presenting:  # There, one click too many must not lose the page.
            self.leave()
        shipped = list(lessons().values())
        later = shipped[shipped.index(lesson) + 1 :] if lesson in shipped else []
        offer = (f"Next: {later[0].title}", partial(self.begin, later[0])) if later else None
        self._window.notify("That is the end of the lesson.", offer)

    def _refresh(self) -> None:
        window, page = self._window, self.page
        for name in ("page_next", "page_back", "leave_lesson"):
            window.commands[name].setEnabled(page is not None)
        if self.lesson:
            window.workspace.lesson_bar.show_page(self.lesson, self.number, self.explained)
        window.workspace.set_page(page)
