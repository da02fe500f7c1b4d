"""The storyboard's commands. Nothing is read or built until one of them is used."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.shipped.catalogue import lessons
from vicsek_gui.scenarios.storyboard import Shot, shots_of
from vicsek_gui.window.actions import Actions, key_name, menu_text
from vicsek_gui.window.jobs import BackgroundJob, JobList, Outcome
from vicsek_gui.window.storyboard.autosave import Autosave
from vicsek_gui.window.storyboard.draft import Draft, DraftModel
from vicsek_gui.window.storyboard.files import StoryboardFiles
from vicsek_gui.window.storyboard.pages import PageCommands
from vicsek_gui.window.storyboard.view import StoryboardView
from vicsek_gui.window.user_rules.rule_files import RuleFiles


class StoryboardController(QObject):
    presentRequested = Signal(Lesson, object)
    """With its shots, as is `filmRequested`."""
    filmRequested = Signal(Lesson, object)
    message = Signal(str, object)
    error = Signal(str)

    def __init__(
        self,
        actions: Actions,
        model: DraftModel,
        view: StoryboardView,
        pages: PageCommands,
        files: StoryboardFiles,
        rules: RuleFiles,
    ) -> None:
        super().__init__(model)
        self.model, self.view, self._pages, self.files, self._rules = model, view, pages, files, rules
        self._actions, self._autosave = actions, Autosave(model, rules)
        self._restored, self._timing = False, JobList()
        self._waiting: list[Callable[[], object]] = []
        actions["storyboard"].triggered.connect(self._toggle)
        actions.bind(
            own_lesson=partial(self._toggle, True),
            keep_page=partial(pages.capture, self._keep),
            update_page=partial(pages.capture, pages.update),
            glide=pages.toggle_glide,
            duplicate_page=model.duplicate,
            delete_page=self._delete,
            page_earlier=lambda: model.move(model.draft.selected - 1),
            page_later=lambda: model.move(model.draft.selected + 1),
            new_storyboard=partial(self._when_shown, self._clear),
            open_storyboard=files.ask_to_open,
            save_storyboard=partial(self.with_lesson, lambda lesson: files.ask_to_save(lesson, rules.newest)),
            present_storyboard=partial(self._with_shots, self.presentRequested.emit),
            export_film=partial(self._with_shots, self.filmRequested.emit),
            export_figure=partial(self.with_lesson, files.export_figure),
        )
        for lesson in lessons().values():
            actions.menus["Start from a lesson"].addAction(
                menu_text(lesson.title), partial(self.open, Draft.of(lesson))
            )
        files.opened.connect(self.open)
        view.pageChosen.connect(pages.open_selected)
        self._autosave.restored.connect(self._run_waiting)
        self._autosave.setAside.connect(self._offer_earlier)
        self._autosave.rulesNeeded.connect(self._offer_rules)
        self._autosave.leftOver.connect(self._offer_left_over)
        self._autosave.recovered.connect(self._report_recovered)
        pages.message.connect(self.message)
        for part in (model, view, pages, self._autosave):
            part.error.connect(self.error)

    def open(self, draft: Draft) -> None:
        """Edit these pages in place of the present ones."""
        self._when_shown(partial(self._replace, draft))

    def with_lesson(self, use: Callable[[Lesson], object]) -> None:
        """Call `use` with the pages as a lesson, if there are any."""

        def check_and_use() -> None:
            if not self.model.draft.pages:
                self.message.emit("The storyboard has no pages yet. Press K to keep this flock as one.", None)
                return
            self.view.leave_preview()
            use(self.model.draft.lesson)

        self._when_shown(check_and_use)

    def shutdown(self) -> None:
        self._timing.finish_all()
        self._autosave.shutdown()
        self._pages.shutdown()
        self.view.shutdown()

    def _with_shots(self, use: Callable[[Lesson, list[Shot]], object]) -> None:
        """Timing a long chain of glides takes a moment, so it is done in the background."""

        def start(lesson: Lesson) -> None:
            if not self._timing.running:
                job = BackgroundJob(lambda _job: Outcome("", value=shots_of(lesson)))
                self._timing.start(job, partial(end, lesson))

        def end(lesson: Lesson, job: BackgroundJob) -> None:
            if job.outcome.failed:
                self.error.emit(f"The storyboard cannot be played: {job.outcome.message}")
            else:
                use(lesson, job.outcome.value)

        self.with_lesson(start)

    def _toggle(self, shown: bool) -> None:
        if shown:
            if self._restored:
                self._autosave.recover()
            self._when_shown(self.view.focus_strip)
        else:
            self.view.set_shown(False)

    def _when_shown(self, command: Callable[[], object]) -> None:
        """The first command has to wait until the last draft has been read."""
        self.view.set_shown(True)
        if self._restored:
            command()
            return
        if not self._waiting:
            self._autosave.restore()
        self._waiting.append(command)

    def _run_waiting(self) -> None:
        self._restored = True
        while self._waiting:
            self._waiting.pop(0)()
        self._autosave.recover()

    def _offer_rules(self, names: list[str]) -> None:
        text = f"Your earlier pages are kept, and wait for rules of your own: {', '.join(names)}."
        self.message.emit(text, ("Choose their file…", partial(self._rules.ask_for, self._autosave.recover)))

    def _offer_left_over(self, path: Path) -> None:
        offer = "Add them here", partial(self._autosave.adopt, path)
        self.message.emit("Another window has left pages of its own.", offer)

    def _report_recovered(self, remarks: str) -> None:
        self.view.set_shown(True)
        self.message.emit(f"Your earlier pages are back. {remarks}".rstrip(), None)

    def _keep(self, flocks: dict[str, Any]) -> None:
        self.view.leave_preview()
        self._when_shown(partial(self._pages.keep, flocks))

    def _delete(self) -> None:
        before = self.model.draft
        self.model.delete()
        self.message.emit(f"Deleted page {before.selected + 1}. {key_name('undo')} brings it back.", None)

    def _clear(self) -> None:
        before = self.model.draft
        self.model.replace_all("clear the storyboard", Draft())
        self._offer_pages_back("The storyboard is empty.", before)

    def _replace(self, draft: Draft) -> None:
        before = self.model.draft
        self.view.leave_preview()
        with self.model.history.together("open a lesson in the storyboard"):
            self.model.replace_all("", draft)
            self._pages.open_selected()
        self._offer_pages_back(f"This is a copy of “{draft.lesson.title}”.", before)

    def _offer_pages_back(self, news: str, before: Draft) -> None:
        undo = partial(self.model.replace_all, "bring the pages back", before)
        self.message.emit(news, ("Bring my pages back", undo) if before.pages else None)

    def _offer_earlier(self, reason: str, path: Path, glides: set[int]) -> None:
        text = f"The last storyboard could not be opened, and is kept as {path}. {reason}"
        self.message.emit(text, ("Try again", partial(self.files.open, path, glides)))
