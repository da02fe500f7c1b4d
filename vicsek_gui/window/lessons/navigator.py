"""Moves through a lesson's pages: cuts, glides and explanations."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from itertools import count

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from vicsek_gui.scenarios.files.documents import LESSONS
from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.shipped.catalogue import groups, lessons
from vicsek_gui.scenarios.storyboard import THEN_SECONDS, Shot, shots_of
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.lessons.collector import Collector
from vicsek_gui.window.lessons.glides import Glides
from vicsek_gui.window.lessons.lesson_bar import LessonBar, has_answer
from vicsek_gui.window.simulation_thread.engine import Engine


class LessonNavigator(QObject):
    turned = Signal(Page, object)
    """The page to cut to, and the one or two scenarios to open for it."""
    glided = Signal(Page)
    """The page for which the flock on screen flies on."""
    pageChanged = Signal(object)
    """The page on show, or None."""
    left = Signal()
    message = Signal(str, object)

    def __init__(
        self, actions: Actions, engine: Engine, glides: Glides, bar: LessonBar, collector: Collector
    ) -> None:
        super().__init__(bar)
        self._actions, self._engine, self._bar, self._collector = actions, engine, bar, collector
        self.glides = glides
        self._shots: list[Shot] = []
        self._moved: set[str] = set()
        """The parameters that the user has set on this page."""
        self._then_applied = False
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
        self.begin_timed(lesson, shots_of(lesson))

    def begin_timed(self, lesson: Lesson, shots: list[Shot]) -> None:
        self._shots, self.lesson = shots, lesson
        self._points.clear()
        self.turn_to(0)

    def turn_to(self, number: int, explained: bool = False) -> None:
        """Cut to the start of a page. A glide starts from where the pages before it end in a film."""
        if not self.lesson:
            return
        self.glides.stop()
        shot, self.number = self._shots[number], number
        scenarios = shot.opening
        if shot.before:
            flown = self._shots[number - 1].scenarios
            scenarios = tuple(
                replace(each, step=shot.first_step, fingerprint=None)
                for each in (flown[0], flown[-1])[: len(scenarios)]
            )
        self.turned.emit(shot.page, scenarios)
        self._enter(shot)
        if explained:
            self._explain()

    def forward(self) -> None:
        if not (self.lesson and self.page):
            return
        if has_answer(self.page) and not self.explained:
            self._explain()
        elif self.number + 1 == len(self.lesson.pages):
            self._finish(self.lesson)
        elif self.lesson.pages[self.number + 1].glide:
            self.number += 1
            self.glided.emit(self.page)
            self._enter(self._shots[self.number])
        else:
            self.turn_to(self.number + 1)

    def back(self) -> None:
        if self.explained and self._then_applied:  # The question is about the flock as it was.
            self.turn_to(self.number)
        elif self.explained:
            self.explained = False
            self._refresh()
        elif self.lesson and self.number:
            self.turn_to(self.number - 1, has_answer(self.lesson.pages[self.number - 1]))

    def leave_to_user(self, names: Collection[str]) -> None:
        """The user has set these parameters, so no glide of this page moves them."""
        self._moved.update(names)
        self.glides.release(names)

    def leave(self) -> None:
        """End the lesson. The flock keeps running, with all of its controls."""
        if self.lesson:
            self.lesson = None
            self.glides.stop()
            self._refresh()
            self.left.emit()

    def _enter(self, shot: Shot) -> None:
        page = shot.page
        self.explained, self._then_applied, self._moved = False, False, set()
        if page.glide:
            # What the page before had no time to reach arrives with this one.
            values = [
                old | new for old, new in zip(self.glides.unfinished(), shot.live_glide_values, strict=False)
            ]
            seconds = shot.explain_at if page.then else shot.seconds
            self.glides.start(values, seconds, not (page.paused or page.follow_bird), page.scenario)
        if page.collect:
            self._collector.begin(page.collect, self._points[self.number])
        self._refresh()

    def _explain(self) -> None:
        shot, frame = self._shots[self.number], self._engine.frame
        asked_at = replace(shot.page, then={}).final_parameters
        # A slider that was moved and put back counts as not moved.
        kept = {
            name
            for name in self._moved
            if not (frame and self._engine.up_to_date)
            or getattr(frame.parameters, name, None) != getattr(asked_at, name, None)
        }
        values = [{name: side[name] for name in side if name not in kept} for side in shot.then_values]
        self.explained, self._then_applied = True, any(values)
        if self._then_applied:
            self.glides.start(values, THEN_SECONDS, waits_while_paused=False)
        if shot.page.paused or (self._then_applied and not shot.page.follow_bird):  # A clicker has no Play.
            self._engine.set_playing(True)
        self._refresh()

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
