"""The pages that are being edited, which one is selected, and the edits that Undo can take back."""

from collections.abc import Container, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from vicsek_gui.scenarios.files.documents import within
from vicsek_gui.scenarios.lesson import MOST_PAGES, Lesson, Page
from vicsek_gui.scenarios.storyboard import default_seconds
from vicsek_gui.window.undo.history import Edit, History


@dataclass(frozen=True)
class Draft:
    """Unlike a `Lesson`, it leaves titles empty, and a glide keeps its own flock to be a cut again."""

    title: str = ""
    pages: tuple[Page, ...] = ()
    selected: int = 0

    @classmethod
    def of(cls, lesson: Lesson) -> "Draft":
        """The lesson without the titles that it has only by default."""
        pages = tuple(
            replace(page, title="")
            if page.title == (lesson.title if page.card else f"Page {number}")
            else page
            for number, page in enumerate(lesson.pages, 1)
        )
        return cls("" if lesson.title == Lesson("", ()).title else lesson.title, pages)

    @property
    def lesson(self) -> Lesson:
        """With no title of its own, it takes that of its first page."""
        return Lesson(self.title.strip() or next((page.title for page in self.pages), ""), self.pages)

    @property
    def page(self) -> Page | None:
        return self.pages[self.selected] if self.pages else None

    @property
    def last_cut(self) -> int:
        """The index of the page at which the selected page's flock begins."""
        return max(index for index in range(self.selected + 1) if not self.glides(index))

    def glides(self, index: int) -> bool:
        return index > 0 and self.pages[index].glide

    def with_glides(self, numbers: Container[int]) -> "Draft":
        """The draft in which the pages with these numbers, from 1, glide too."""
        pages = (replace(page, glide=page.glide or n in numbers) for n, page in enumerate(self.pages, 1))
        return replace(self, pages=tuple(pages))

    def after(self, earlier: "Draft") -> "Draft":
        """The pages of `earlier`, and then these, which begin with a cut."""
        pages = (*earlier.pages, *(replace(page, glide=self.glides(i)) for i, page in enumerate(self.pages)))
        selected = len(earlier.pages) + self.selected if self.pages else earlier.selected
        return Draft(self.title or earlier.title, pages, selected)

    def seconds(self, index: int) -> float:
        return self.pages[index].seconds or default_seconds(self.pages[index])


class DraftModel(QObject):
    """An edit that is refused changes nothing."""

    changed = Signal()
    """The title or the pages. `selectionChanged` follows."""
    selectionChanged = Signal()
    error = Signal(str)

    def __init__(self, parent: QObject, history: History) -> None:
        super().__init__(parent)
        self.history, self.draft = history, Draft()

    def show(self, draft: Draft) -> None:
        """Replace the draft, with no entry in the history."""
        self.draft = draft
        self.changed.emit()
        self.selectionChanged.emit()

    def replace_all(self, text: str, draft: Draft, merge_key: Hashable = None) -> None:
        before = self.draft
        if (draft.title, draft.pages) != (before.title, before.pages):
            self.history.push(Edit(text, self.show, before, draft, merge_key))
            self.show(draft)

    def select(self, index: int) -> None:
        if 0 <= index < len(self.draft.pages) and index != self.draft.selected:
            self.draft = replace(self.draft, selected=index)
            self.selectionChanged.emit()

    def rename(self, title: str) -> None:
        self.replace_all("rename the storyboard", replace(self.draft, title=title), "title")

    def insert(self, page: Page, verb: str = "keep") -> bool:
        """Put a page after the selected one, and select it. Return whether there was room."""
        pages = list(self.draft.pages)
        if len(pages) == MOST_PAGES:
            self.error.emit(f"A storyboard has room for {MOST_PAGES} pages.")
            return False
        index = self.draft.selected + 1 if pages else 0
        pages.insert(index, page)
        self._commit(f"{verb} page {index + 1}", pages, index)
        return True

    def duplicate(self) -> None:
        if page := self.draft.page:
            self.insert(page, "add")

    def delete(self) -> None:
        pages, index = list(self.draft.pages), self.draft.selected
        if pages:
            del pages[index]
            self._commit(f"delete page {index + 1}", pages, max(min(index, len(pages) - 1), 0))

    def move(self, to: int) -> None:
        pages, index = list(self.draft.pages), self.draft.selected
        if 0 <= to < len(pages):
            pages.insert(to, pages.pop(index))
            self._commit(f"move page {index + 1}", pages, to)

    def edit(self, merge: bool = False, **keys: Any) -> None:
        """Change keys of the selected page. With `merge`, consecutive changes of them are one undo."""
        if page := self.draft.page:
            self.replace_page("edit", replace(page, **keys), (self.draft.selected, *keys) if merge else None)

    def replace_page(self, verb: str, page: Page, merge_key: Hashable = None) -> bool:
        """Put a page in place of the selected one. Return whether it was accepted."""
        pages, index = list(self.draft.pages), self.draft.selected
        try:
            with within(f"Page {index + 1}"), within("then"):
                if page.then:
                    after = page.final_parameters  # It checks the values, and reads "90 deg".
                    page = replace(page, then={name: getattr(after, name) for name in page.then})
        except ValueError as error:
            self.error.emit(str(error))
            self.selectionChanged.emit()  # The editor shows the old value again.
            return False
        pages[index] = page
        self._commit(f"{verb} page {index + 1}", pages, index, merge_key)
        return True

    def _commit(self, text: str, pages: Sequence[Page], selected: int, merge_key: Hashable = None) -> None:
        self.replace_all(text, Draft(self.draft.title, tuple(pages), selected), merge_key)
