"""The storyboard's files: a lesson to copy, the lesson that it is saved as, and a figure."""

from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.scenarios.files.lesson_writing import save_lesson
from vicsek_gui.scenarios.files.newest_rules import page_under
from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.documents.open_and_save import Documents
from vicsek_gui.window.documents.progress_dialog import ProgressDialog
from vicsek_gui.window.jobs import BackgroundJob, Outcome
from vicsek_gui.window.storyboard.draft import Draft

_LESSONS = "Lesson (*.toml)"


class StoryboardFiles(QObject):
    opened = Signal(Draft)

    def __init__(
        self, window: QWidget, documents: Documents, export: Callable[[BackgroundJob], None]
    ) -> None:
        super().__init__(window)
        self._window, self._documents, self._export = window, documents, export

    def ask_to_open(self) -> None:
        if path := dialogs.ask_open_path(self._window, "Open in the storyboard", _LESSONS):
            self.open(path)

    def open(self, path: Path, glides: Container[int] = ()) -> None:
        """`glides` numbers the pages that are to glide, though the file has them as cuts."""
        self._documents.read(path, partial(self._emit_opened, glides))

    def ask_to_save(self, lesson: Lesson, newest: Sequence[Rule]) -> None:
        name = dialogs.stem_for(lesson.title, "lesson")
        if path := dialogs.ask_save_path(self._window, "Save the storyboard", f"{name}.toml", _LESSONS):
            self._documents.run(BackgroundJob(partial(_save, lesson, newest, path)))

    def export_figure(self, lesson: Lesson) -> None:
        from vicsek_gui.window.storyboard.figure_dialog import FigureDialog

        dialog = FigureDialog(self._window, lesson)
        dialog.jobReady.connect(self._start_figure)
        dialog.show()

    def _start_figure(self, job: BackgroundJob) -> None:
        ProgressDialog(self._window, job, "Drawing the figure…").setWindowTitle("Export figure")
        self._export(job)

    def _emit_opened(self, glides: Container[int], document: Scenario | Lesson, *_: object) -> None:
        if isinstance(document, Scenario):
            document = Lesson(document.title, (Page("", "", "", document),))
        self.opened.emit(Draft.of(document).with_glides(glides))


def _save(lesson: Lesson, newest: Sequence[Rule], path: Path, _job: BackgroundJob) -> Outcome:
    pages = tuple(page_under(newest, page) for page in lesson.pages)
    save_lesson(replace(lesson, pages=pages), path, overwrite=True)
    saved = f"Saved the storyboard as a lesson in {path}"
    if pages != lesson.pages:
        saved += "\nPages that used earlier versions of your rules now have the newest."
    return Outcome(saved, path)
