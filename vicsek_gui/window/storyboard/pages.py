"""Between the screen and the pages: keeping the flock as a page, and opening a page's flock."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from vicsek_gui.scenarios.lesson import Page
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.storyboard import shots_of
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.storyboard.capture import flew_on, flock_keys, with_flocks
from vicsek_gui.window.storyboard.draft import DraftModel
from vicsek_gui.window.storyboard.thumbnails import Thumbnails, flocks_of
from vicsek_gui.window.undo.flock_edits import FlockEdits
from vicsek_gui.window.workspace.run_controller import RunController


class PageCommands(QObject):
    message = Signal(str, object)
    error = Signal(str)

    def __init__(
        self,
        model: DraftModel,
        thumbnails: Thumbnails,
        engine: Engine,
        runs: RunController,
        edits: FlockEdits,
        look: Callable[[], Look],
    ) -> None:
        super().__init__(model)
        self._model, self._thumbnails, self._engine = model, thumbnails, engine
        self._runs, self._edits, self._look = runs, edits, look
        self._waiting: list[Callable[[dict[str, Any]], None]] = []
        self._page_on_screen = False
        runs.started.connect(self._forget_page)
        engine.frameReady.connect(self._capture_if_settled)

    def capture(self, then: Callable[[dict[str, Any]], None]) -> None:
        """Call `then` with the screen's flocks, as soon as they have had every change that was made."""
        self._waiting.append(then)
        if self._engine.frame:
            self._capture_if_settled(self._engine.frame)

    def keep(self, flocks: dict[str, Any]) -> None:
        """A flock that flew on is offered as a glide; after a glide it is one."""
        draft = self._model.draft
        controls = draft.page.controls if draft.page else ("noise",)
        page = with_flocks(Page("", "", "", Scenario(), controls), flocks)
        may_glide = flew_on(draft, page)
        page = replace(page, glide=may_glide and draft.glides(draft.selected))
        if not self._model.insert(page):
            return
        self._page_on_screen, self._edits.tuned = True, False
        number = self._model.draft.selected + 1
        toggle = partial(self._toggle_glide_of, page)
        if page.glide:
            self.message.emit(f"Page {number} glides on from page {number - 1}.", ("Cut instead (G)", toggle))
        elif may_glide:
            self.message.emit(
                f"Kept page {number}. It flew on from page {number - 1}.", ("Glide (G)", toggle)
            )
        else:
            self.message.emit(f"Kept page {number}.", None)

    def update(self, flocks: dict[str, Any]) -> None:
        if (page := self._model.draft.page) and self._model.replace_page("update", with_flocks(page, flocks)):
            self._page_on_screen, self._edits.tuned = True, False
            self.message.emit(f"Page {self._model.draft.selected + 1} now has what is on screen.", None)

    def toggle_glide(self) -> None:
        draft = self._model.draft
        if draft.page and draft.selected:
            self._model.edit(glide=not draft.page.glide)
            how = (
                "cuts to a flock of its own" if draft.page.glide else f"glides on from page {draft.selected}"
            )
            self.message.emit(f"Page {draft.selected + 1} {how}.", None)

    def open_selected(self) -> None:
        """Undo brings back the flock that was on screen, unless a page holds it."""
        draft = self._model.draft
        if not draft.page:
            return
        cut = max(index for index in range(draft.selected + 1) if not draft.glides(index))
        try:
            chain = replace(draft, pages=draft.pages[cut : draft.selected + 1])
            flocks = self._thumbnails.with_checkpoints(flocks_of(shots_of(chain.lesson)[-1]))
        except ValueError:  # The thumbnails report the clash. The page's own flock lets the user mend it.
            flocks = (draft.page.scenario,)
        if self._edits.tuned or not self._page_on_screen:
            self._edits.record_run(f"open page {draft.selected + 1}")
        self._runs.open_flocks(flocks, draft.page.compare if len(flocks) > 1 else {})
        self._page_on_screen = True

    def _toggle_glide_of(self, kept: Page) -> None:
        for index, page in enumerate(self._model.draft.pages):
            if page.scenario is kept.scenario:
                self._model.select(index)
                self.toggle_glide()
                return

    def _forget_page(self) -> None:
        self._page_on_screen = False

    def _capture_if_settled(self, frame: Frame) -> None:
        if self._waiting and self._engine.up_to_date and frame.goal is None:
            waiting, self._waiting = self._waiting, []
            for then in waiting:
                then(flock_keys(frame, self._look(), self._engine.pace))
