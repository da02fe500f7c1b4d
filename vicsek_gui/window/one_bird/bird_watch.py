"""Following one bird: which one it is, the camera on it, its overlay and its card."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF

from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.model.explanation import Explanation
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.scenarios.lesson import Page
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.flock_view.canvas import FlockCanvas
from vicsek_gui.window.one_bird.rule_card import RuleCard
from vicsek_gui.window.one_bird.rule_overlay import RuleOverlay
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Flocks, Frame
from vicsek_gui.window.widgets.style import Style

_REACH_PIXELS = 30


def nearest_bird(snapshot: Snapshot, x: float, y: float) -> tuple[int, float]:
    """Its id and its distance."""
    squares = np.square(snapshot.x - np.float32(x)) + np.square(snapshot.y - np.float32(y))
    row = squares.argmin()
    return int(snapshot.ids[row]), math.sqrt(squares[row])


class BirdWatch(QObject):
    def __init__(
        self, actions: Actions, engine: Engine, canvases: tuple[FlockCanvas, ...], card: RuleCard
    ) -> None:
        super().__init__(card)
        self._action, self._engine, self._canvases, self._card = (
            actions["follow_bird"],
            engine,
            canvases,
            card,
        )
        self._style = Style(THEMES["dark"])
        self.following = False
        self._side, self._zoom_due, self._lesson_needs_one = 0, False, False
        self._action.triggered.connect(self.set_following)
        engine.frameReady.connect(self._show_frame)

    def set_style(self, style: Style) -> None:
        self._style = style
        if self._engine.frame:
            self._show_frame(self._engine.frame)

    def set_page(self, page: Page | None) -> None:
        self._lesson_needs_one = bool(page and page.follow_bird)

    def pick(self, side: int, x: float, y: float) -> None:
        """A click on a bird follows it, and a click on the empty sky lets it go."""
        canvas = self._canvases[side]
        if snapshot := canvas.flock.snapshot:
            bird, distance = nearest_bird(snapshot, x, y)
            self._side = side
            if distance * canvas.pixels_per_unit < _REACH_PIXELS:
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
            if self._zoom_due:
                self._zoom_due = False
                for canvas, told in zip(self._canvases, frame.explanations, strict=False):
                    _zoom_in(canvas, told)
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
            canvas.overlay = None
            if side < len(explanations):
                canvas.overlay = RuleOverlay(explanations[side], self._style, canvas)
                _keep_in_view(canvas, explanations[side].position)
        if explanations:
            self._card.show_explanation(explanations[min(self._side, len(explanations) - 1)])
        self._card.setVisible(bool(explanations))


def _set_bird(bird: int | None, flocks: Flocks) -> None:
    flocks.bird = bird


def _choose_middle_bird(flocks: Flocks) -> None:
    if flocks.runs:
        snapshot = flocks.runs[0].simulation.snapshot()
        flocks.bird = nearest_bird(snapshot, float(snapshot.x.mean()), float(snapshot.y.mean()))[0]


def _zoom_in(canvas: FlockCanvas, told: Explanation) -> None:
    p = told.parameters
    radius = max(abs(told.offsets), default=0) if p.nearest else told.radius
    canvas.centre_on(told.position.real, told.position.imag, 4 * radius or 4 / math.sqrt(p.density))


def _keep_in_view(canvas: FlockCanvas, place: complex) -> None:
    """The camera lets the bird roam near the middle, so that a single step is seen as a move."""
    area = QRectF(canvas.viewport().rect())
    offset, room = (
        canvas.to_pixels(place.real, place.imag)[0] - area.center(),
        min(area.width(), area.height()),
    )
    distance = math.hypot(offset.x(), offset.y())
    if distance > 0.08 * room:
        canvas.pan_by(QPointF(offset) * (0.08 * room / distance - 1))
