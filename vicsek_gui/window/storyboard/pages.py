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
from vicsek_gui.window.chart.measure_selection import MeasureSelection
from vicsek_gui.window.jobs import BackgroundJob, JobList, Outcome
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.storyboard.capture import flew_on, flock_keys, replays, with_flocks
from vicsek_gui.window.storyboard.draft import Draft, DraftModel
from vicsek_gui.window.storyboard.thumbnails import Scenarios, Thumbnails, flocks_of
from vicsek_gui.window.undo.flock_edits import FlockEdits
from vicsek_gui.window.workspace.run_controller import RunController

_OTHER_FLOCKS = " Its two flocks have the compared values from their start, so they differ from these."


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
        measures: MeasureSelection,
    ) -> None:
        super().__init__(model)
        self._model, self._thumbnails, self._engine = model, thumbnails, engine
        self._runs, self._edits, self._look, self._measures = runs, edits, look, measures
        self._waiting: list[Callable[[dict[str, Any]], None]] = []
        self._page_on_screen, self._jobs = False, JobList()
        self._caveat = ""
        """Of the flocks that were captured last."""
        runs.started.connect(self._forget_page)
        runs.aboutToReplace.connect(self._forget_page)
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
            text = f"Kept page {number}. A glide would ease there from page {number - 1}."
            self.message.emit(text, ("Glide (G)", toggle))
        else:
            self.message.emit(f"Kept page {number}.{self._caveat}", None)

    def update(self, flocks: dict[str, Any]) -> None:
        if (page := self._model.draft.page) and self._model.replace_page("update", with_flocks(page, flocks)):
            self._page_on_screen, self._edits.tuned = True, False
            self.message.emit(
                f"Page {self._model.draft.selected + 1} now has what is on screen.{self._caveat}", None
            )

    def toggle_glide(self) -> None:
        draft = self._model.draft
        if draft.page and draft.selected:
            self._model.edit(glide=not draft.page.glide)
            how = (
                "cuts to a flock of its own" if draft.page.glide else f"glides on from page {draft.selected}"
            )
            self.message.emit(f"Page {draft.selected + 1} {how}.", None)

    def open_selected(self) -> None:
        """Put the selected page's flock on screen. Timing a long chain of glides takes a moment."""
        draft = self._model.draft
        if draft.page and draft.glides(draft.selected):
            job = BackgroundJob(lambda _job: Outcome("", value=_selected_flocks(draft)))
            self._jobs.start(job, lambda job: self._open(draft, job.outcome.value))
        elif draft.page:
            self._open(draft, _selected_flocks(draft))

    def shutdown(self) -> None:
        self._jobs.finish_all()

    def _open(self, draft: Draft, flocks: Scenarios | None) -> None:
        """Undo brings back the flock that was on screen, unless a page holds it."""
        if not (flocks and draft.page and draft.selected == self._model.draft.selected):
            return
        if self._edits.tuned or not self._page_on_screen:
            self._edits.record_run(f"open page {draft.selected + 1}")
        compared = draft.page.compare if len(flocks) > 1 else {}
        self._runs.open_flocks(self._thumbnails.with_checkpoints(flocks), compared)
        self._measures.choose(draft.page.chart)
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
                keys = flock_keys(frame, self._look(), self._engine.pace, self._measures.chosen)
                self._caveat = "" if replays(keys, frame) else _OTHER_FLOCKS
                then(keys)


def _selected_flocks(draft: Draft) -> Scenarios:
    chain = replace(draft, pages=draft.pages[draft.last_cut : draft.selected + 1])
    try:
        return flocks_of(shots_of(chain.lesson)[-1])
    except ValueError:  # The thumbnails report the clash. The page's own flock lets the user mend it.
        return (chain.pages[-1].scenario,)
