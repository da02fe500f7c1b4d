"""Following one bird: which one it is, the camera on it, its rule on the canvas, and its card."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject

from vicsek_gui.drawing.camera import middle_bird
from vicsek_gui.model.explanation import Explanation
from vicsek_gui.scenarios.lesson import Page
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.flock_view.canvas import FlockCanvas
from vicsek_gui.window.one_bird.rule_card import RuleCard
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Flocks, Frame


class BirdFollower(QObject):
    def __init__(
        self, actions: Actions, engine: Engine, canvases: tuple[FlockCanvas, ...], card: RuleCard
    ) -> None:
        super().__init__(card)
        self._action = actions["follow_bird"]
        self._engine, self._canvases, self._card = engine, canvases, card
        self.following = False
        self._side, self._zoom_due, self._lesson_needs_one = 0, False, False
        self._flocks_shown = 0
        self._action.triggered.connect(self.set_following)
        engine.frameReady.connect(self._show_frame)

    def set_page(self, page: Page | None) -> None:
        self._lesson_needs_one = bool(page and page.follow_bird)

    def pick(self, side: int, bird: int | None) -> None:
        """A click on a bird follows it, and a click on the empty sky lets it go."""
        self._side = side
        if bird is not None:
            self._follow(partial(_set_bird, bird))
        elif not self._lesson_needs_one:
            self._follow(None)

    def set_following(self, following: bool) -> None:
        self._side = 0
        self._follow(_choose_middle_bird if following else None)

    def _show_frame(self, frame: Frame) -> None:
        if not self.following or not self._engine.up_to_date:
            self._show(frame.explanations if self.following and not self._zoom_due else ())
        elif frame.explanations:
            if self._zoom_due or len(frame.explanations) > self._flocks_shown:
                self._zoom_due = False
                for canvas, explanation in zip(self._canvases, frame.explanations, strict=False):
                    canvas.zoom_to_bird(explanation)
            self._flocks_shown = len(frame.explanations)
            self._show(frame.explanations)
        else:
            self.set_following(False)  # N has fallen, and the bird is gone.

    def _follow(self, choose: Callable[[Flocks], None] | None) -> None:
        was_following = self.following
        self.following = choose is not None
        self._zoom_due = self.following and (not was_following or choose is _choose_middle_bird)
        self._action.setChecked(self.following)
        if choose or was_following:
            self._engine.request(choose or partial(_set_bird, None))
        if was_following and not self.following:
            self._show(())
            for canvas in self._canvases:
                canvas.fit()

    def _show(self, explanations: tuple[Explanation, ...]) -> None:
        for side, canvas in enumerate(self._canvases):
            canvas.explain(explanations[side] if side < len(explanations) else None)
        if explanations:
            side = min(self._side, len(explanations) - 1)
            self._card.show_explanation(explanations[side], ("left", "right")[side] * (len(explanations) > 1))
        self._card.setVisible(bool(explanations))


def _set_bird(bird: int | None, flocks: Flocks) -> None:
    flocks.bird = bird


def _choose_middle_bird(flocks: Flocks) -> None:
    if flocks.runs:
        flocks.bird = middle_bird(flocks.runs[0].simulation.snapshot())
