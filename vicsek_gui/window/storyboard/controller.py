"""The storyboard's commands. Nothing is read or built until one of them is used."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.shipped.catalogue import lessons
from vicsek_gui.scenarios.user_rules import OptionalRules
from vicsek_gui.window.actions import Actions, key_name, menu_text
from vicsek_gui.window.storyboard.autosave import Autosave
from vicsek_gui.window.storyboard.draft import Draft, DraftModel
from vicsek_gui.window.storyboard.files import StoryboardFiles
from vicsek_gui.window.storyboard.pages import PageCommands
from vicsek_gui.window.storyboard.view import StoryboardView


class StoryboardController(QObject):
    presentRequested = Signal(Lesson)
    filmRequested = Signal(Lesson)
    message = Signal(str, object)
    error = Signal(str)

    def __init__(
        self,
        actions: Actions,
        model: DraftModel,
        view: StoryboardView,
        pages: PageCommands,
        files: StoryboardFiles,
        rules: Callable[[], OptionalRules],
    ) -> None:
        super().__init__(model)
        self.model, self.view, self._pages, self.files, self._rules = model, view, pages, files, rules
        self._actions, self._autosave = actions, Autosave(model)
        self._restored = False
        self._waiting: list[Callable[[], object]] = []
        actions["storyboard"].triggered.connect(self._toggle)
        actions.bind(
            keep_page=partial(pages.capture, self._keep),
            update_page=partial(pages.capture, pages.update),
            glide=pages.toggle_glide,
            duplicate_page=model.duplicate,
            delete_page=self._delete,
            page_earlier=lambda: model.move(model.draft.selected - 1),
            page_later=lambda: model.move(model.draft.selected + 1),
            new_storyboard=partial(self._when_shown, self._clear),
            open_storyboard=files.ask_to_open,
            save_storyboard=partial(self.with_lesson, files.ask_to_save),
            present_storyboard=partial(self.with_lesson, self.presentRequested.emit),
            export_film=partial(self.with_lesson, self.filmRequested.emit),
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
        self._autosave.shutdown()
        self._pages.shutdown()
        self.view.shutdown()

    def _toggle(self, shown: bool) -> None:
        if shown:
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
            self._autosave.restore(self._rules())
        self._waiting.append(command)

    def _run_waiting(self) -> None:
        self._restored = True
        while self._waiting:
            self._waiting.pop(0)()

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
