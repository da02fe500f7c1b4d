"""Following one bird: which one it is, the camera on it, its overlay and its card."""

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF

from vicsek_gui.model.explanation import Explanation
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.window.flock_view.canvas import FlockCanvas
from vicsek_gui.window.one_bird.rule_overlay import RuleOverlay
from vicsek_gui.window.simulation_thread.flocks import Flocks, Frame

if TYPE_CHECKING:
    from vicsek_gui.window.main_window import MainWindow

_REACH_PIXELS = 30


def nearest_bird(snapshot: Snapshot, x: float, y: float) -> tuple[int, float]:
    """Its id and its distance."""
    squares = np.square(snapshot.x - np.float32(x)) + np.square(snapshot.y - np.float32(y))
    row = squares.argmin()
    return int(snapshot.ids[row]), math.sqrt(squares[row])


class BirdWatch(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self.following = False
        self._side, self._zoom_due = 0, False

    def pick(self, side: int, x: float, y: float) -> None:
        """A click on a bird follows it, and a click on the empty sky lets it go."""
        canvas = self._window.workspace.canvases[side]
        if snapshot := canvas.flock.snapshot:
            bird, distance = nearest_bird(snapshot, x, y)
            self._side, page = side, self._window.lessons.page
            if distance * canvas.pixels_per_unit < _REACH_PIXELS:
                self._follow(partial(_set_bird, bird))
            elif not (page and page.follow_bird):
                self._follow(None)

    def set_following(self, following: bool) -> None:
        self._side = 0
        self._follow(_choose_middle_bird if following else None)

    def show_frame(self, frame: Frame, up_to_date: bool) -> None:
        window = self._window
        if not self.following or not up_to_date:
            self._show(frame.explanations if self.following and not self._zoom_due else ())
        elif frame.explanations:
            if self._zoom_due:
                self._zoom_due = False
                for canvas, told in zip(window.canvases, frame.explanations, strict=False):
                    _zoom_in(canvas, told)
            self._show(frame.explanations)
        else:
            self.set_following(False)  # N has fallen, and the bird is gone.

    def _follow(self, choose: Callable[[Flocks], None] | None) -> None:
        window, was_following = self._window, self.following
        self.following = choose is not None
        self._zoom_due = self.following and (not was_following or choose is _choose_middle_bird)
        window.commands["follow_bird"].setChecked(self.following)
        if choose or was_following:
            window.engine.request(choose or partial(_set_bird, None))
        if was_following and not self.following:
            self._show(())
            window.workspace.fit()

    def _show(self, explanations: tuple[Explanation, ...]) -> None:
        workspace = self._window.workspace
        for side, canvas in enumerate(workspace.canvases):
            canvas.overlay = None
            if side < len(explanations):
                canvas.overlay = RuleOverlay(explanations[side], workspace.style_now, canvas)
                _keep_in_view(canvas, explanations[side].position)
        if explanations:
            workspace.rule_card.show_explanation(explanations[min(self._side, len(explanations) - 1)])
        workspace.rule_card.setVisible(bool(explanations))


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
