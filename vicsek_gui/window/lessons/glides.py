"""Eases the live flock's parameters, pace and camera to a page's, by the clock."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from vicsek_gui.drawing.camera import Camera
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.scenarios import easing
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.storyboard import TOP_PACE
from vicsek_gui.window.flock_view.canvas import FlockCanvas
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame, Values

_TICK_MS = 16


@dataclass
class _Glide:
    targets: list[dict[str, Any]]
    """The parameter values to arrive at, for each flock."""
    seconds: float
    waits_while_paused: bool
    view: Scenario | None = None
    """It holds the look and the pace to arrive at."""
    elapsed: float = 0.0
    starts: list[Parameters] = field(default_factory=list)
    """Empty until the flock is on screen."""
    sent: list[dict[str, Any]] = field(default_factory=lambda: [{}, {}])

    @property
    def share(self) -> float:
        return min(self.elapsed / self.seconds, 1)


class _Pan:
    """Moves one canvas's camera from what it showed to the aim of a new look, across periodic edges too."""

    def __init__(self, canvas: FlockCanvas) -> None:
        self._canvas, self._old = canvas, canvas.flock
        self._anchor, self._step = self._old.anchor, self._old.snapshot.step if self._old.snapshot else 0
        self._offset: np.ndarray | None = None
        self._first_offset: np.ndarray | None = None

    def show(self, pan: float, share: float) -> None:
        scene, by_hand = self._canvas.flock, self._old.camera
        if not (snapshot := scene.snapshot) or scene.explanation:  # The diagram of a bird leads the camera.
            return
        self._anchor = old = self._anchor.next(self._old.look, snapshot, max(snapshot.step - self._step, 0))
        self._step, new = snapshot.step, scene.anchor
        offset = np.add(
            (old.x - new.x, old.y - new.y, old.z - new.z), (by_hand.right, by_hand.up, by_hand.high)
        )
        if snapshot.parameters.boundary == "periodic":  # The short way at first, and then no jumps.
            offset -= np.rint(offset if self._offset is None else offset - self._offset)
        self._offset = offset
        if self._first_offset is None:
            self._first_offset = offset
        drift = (offset - self._first_offset) * easing.eased_chase(scene.look, share)
        right, up, high = ((offset - drift) * (1 - pan)).tolist()
        self._canvas.camera = Camera(right, up, by_hand.zoom ** (1 - easing.ease(share)), high)


class Glides(QObject):
    viewChanged = Signal(Scenario)
    """With the look to show now."""

    def __init__(self, engine: Engine, canvases: Sequence[FlockCanvas], look: Callable[[], Look]) -> None:
        super().__init__(engine)
        self._engine, self._canvases, self._look = engine, canvases, look
        self._glides: list[_Glide] = []
        self._pans: list[_Pan] = []
        self._start_view, self._last_tick = Scenario(), 0.0
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)
        engine.frameReady.connect(self._show_camera)  # Each frame moves the birds that it aims at.

    @property
    def running(self) -> bool:
        return bool(self._glides)

    def start(
        self, values: Sequence[Values], seconds: float, waits_while_paused: bool, view: Scenario | None = None
    ) -> None:
        """Glide to each flock's `values`, and to `view`'s look and pace. Other glides go on without them."""
        self.release(name for side in values for name in side)
        if view:
            self._pans = []
            for glide in self._glides:
                glide.view, glide.waits_while_paused = None, waits_while_paused
        self._glides.append(_Glide([dict(side) for side in values], seconds, waits_while_paused, view))
        self._last_tick = time.monotonic()
        self._timer.start()

    def unfinished(self) -> list[dict[str, Any]]:
        """For the first and the last flock, the values that are still on their way."""
        return [
            {name: value for glide in self._glides for name, value in glide.targets[side].items()}
            for side in (0, -1)
        ]

    def release(self, names: Iterable[str]) -> None:
        """Let go of some parameters."""
        for name in names:
            for target in (target for glide in self._glides for target in glide.targets):
                target.pop(name, None)

    def stop(self) -> None:
        self._glides, self._pans = [], []
        self._timer.stop()

    def _tick(self) -> None:
        engine, frame, now = self._engine, self._engine.frame, time.monotonic()
        passed, self._last_tick = now - self._last_tick, now
        # Values are sent only as fast as the flock takes them, and a replay is waited for.
        ready = frame is not None and engine.up_to_date and frame.goal is None
        for glide in self._glides:
            if glide.starts:
                glide.elapsed += passed * (engine.playing or not glide.waits_while_paused)
            elif frame and ready:
                self._begin(glide, frame)
            if glide.view and glide.starts:
                self._show_view(glide, glide.view, ready)
        if ready:
            for glide in self._glides:
                self._send(glide)
            self._glides = [glide for glide in self._glides if glide.share < 1]
        if not self._glides:
            self.stop()

    def _begin(self, glide: _Glide, frame: Frame) -> None:
        glide.starts = [frame.snapshots[side].parameters for side in (0, -1)]
        if glide.view:
            look, target = self._look(), glide.view.look
            self._start_view = Scenario(look=look, pace=self._engine.pace)
            aims_anew = (look.centre, look.bird, look.follow) != (target.centre, target.bird, target.follow)
            self._pans = [_Pan(each) for each in self._canvases if aims_anew or each.camera != Camera()]

    def _send(self, glide: _Glide) -> None:
        changes: list[Values] = [{}, {}]
        for side, (start, target) in enumerate(zip(glide.starts, glide.targets, strict=False)):
            values, sent = easing.eased_values(start, target, glide.share), glide.sent[side]
            changes[side] = {
                name: new for name, new in values.items() if name not in sent or sent[name] != new
            }
            sent.update(values)
        if any(changes):
            self._engine.change(*changes)

    def _show_view(self, glide: _Glide, view: Scenario, ready: bool) -> None:
        start, frame = self._start_view, self._engine.frame
        look = easing.eased_look(start.look, view.look, glide.share, frame.step if frame else 0)
        if look != self._look():
            self.viewChanged.emit(replace(view, look=look))
        self._show_camera()
        first, last = (min(pace, TOP_PACE) for pace in (start.pace, view.pace))
        pace = float(f"{first + (last - first) * easing.ease(glide.share):.2g}")
        pace = view.pace if glide.share == 1 else pace
        if ready and start.pace != view.pace and pace != self._engine.pace:
            self._engine.set_pace(pace)

    def _show_camera(self) -> None:
        for glide in self._glides:
            for pan in self._pans if glide.view else ():
                assert glide.view
                pan.show(easing.eased_pan(self._start_view.look, glide.view.look, glide.share), glide.share)
