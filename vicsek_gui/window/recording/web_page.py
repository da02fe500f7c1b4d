"""Export web page: the open lesson, the storyboard or the flock on screen."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.documents.progress_dialog import ProgressDialog
from vicsek_gui.window.jobs import BackgroundJob, Outcome
from vicsek_gui.window.lessons.navigator import LessonNavigator
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.storyboard.controller import StoryboardController

Document = Callable[[], Lesson | list[Scenario]]
"""It is called in the job, because it may wait for the simulation thread."""


class WebPageExport(QObject):
    def __init__(
        self,
        window: QWidget,
        actions: Actions,
        engine: Engine,
        lessons: LessonNavigator,
        storyboard: StoryboardController,
        look: Callable[[], Look],
        run: Callable[[BackgroundJob], None],
    ) -> None:
        super().__init__(window)
        self._window, self._actions, self._engine, self._look, self._run = window, actions, engine, look, run
        self._lessons, self._storyboard = lessons, storyboard
        actions.bind(export_web=self._export_what_is_shown, export_storyboard_web=self._export_storyboard)

    def _export_what_is_shown(self) -> None:
        if lesson := self._lessons.lesson:
            self._ask("the lesson", lesson.title, lambda: lesson)
        elif self._actions["storyboard"].isChecked() and self._storyboard.model.draft.pages:
            self._export_storyboard()
        else:
            # The run as it is now, not as it will be once a name has been chosen.
            runs, look, pace = self._engine.scenarios_to_save(), self._look(), self._engine.pace
            self._ask("the flock", "", lambda: [replace(run, look=look, pace=pace) for run in runs.result()])

    def _export_storyboard(self) -> None:
        self._storyboard.with_lesson(lambda lesson: self._ask("the storyboard", lesson.title, lambda: lesson))

    def _ask(self, what: str, title: str, document: Document) -> None:
        name = dialogs.stem_for(title, "flock")
        heading = f"Export {what} as a web page"
        if path := dialogs.ask_save_path(self._window, heading, f"{name}.html", "Web page (*.html)"):
            job = BackgroundJob(partial(_export, what, document, path))
            ProgressDialog(self._window, job, "Making the web page…").setWindowTitle(heading)
            self._run(job)


def _export(what: str, document: Document, path: Path, job: BackgroundJob) -> Outcome:
    from vicsek_gui.export.web.writing import export_web_page

    lines = [f"Saved {what} as a web page in {path}"]
    export_web_page(document(), path, True, lines.append, job.progress, job.stop)
    return Outcome("\n".join(lines), path)
