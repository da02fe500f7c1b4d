"""Records for Undo what the user does to the flock: a moved control, and a run that another replaces."""

import time
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication, QWidget

from vicsek_gui.scenarios.look import LOOK_SPECS, Look
from vicsek_gui.window.appearance.appearance import Appearance
from vicsek_gui.window.controls.slider import Slider
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import POINTER_RELEASED, Values
from vicsek_gui.window.undo.history import Edit, History
from vicsek_gui.window.workspace.run_controller import RunController

_KEY_PAUSE_SECONDS = 1.0
"""Arrow keys on a slider count as one move, until they pause for this long."""


class FlockEdits(QObject):
    """Each `record_…` is to be called just before the change is made."""

    def __init__(
        self, window: QWidget, history: History, engine: Engine, runs: RunController, appearance: Appearance
    ) -> None:
        super().__init__(window)
        self._window, self._history, self._engine = window, history, engine
        self._runs, self._appearance = runs, appearance
        self._gesture, self._last_move = 0, 0.0
        self._last_key: Hashable = None
        self.tuned = False
        """Whether the flock was changed since it was opened or kept, so that it exists nowhere else."""

    def end_gesture(self) -> None:
        self._gesture += 1

    def record_values(self, values: Values) -> None:
        self._record_parameters(values, self._runs.shared(values))

    def record_right_values(self, values: Values) -> None:
        self._record_parameters({}, values)

    def record_pace(self, pace: float) -> None:
        if pace != self._engine.pace:
            self._record("change Pace", self._engine.set_pace, self._engine.pace, pace)

    def record_look(self, look: Look) -> None:
        old = self._appearance.look
        for name, spec in LOOK_SPECS.items():
            if (before := getattr(old, name)) != (after := getattr(look, name)):
                self._record(f"change {spec.label}", self._set_look, {name: before}, {name: after})

    def record_run(self, text: str) -> None:
        """Undo and Redo both exchange the run on screen for the one that it replaced."""
        self.tuned = False
        if self._engine.frame is None:
            return
        other = self._runs.suspended()

        def exchange(_: None) -> None:
            nonlocal other
            present = self._runs.suspended()
            self._runs.resume(other)
            other, self.tuned = present, True

        self._history.push(Edit(text, exchange, None, None))

    def _record_parameters(self, left: Values, right: Values) -> None:
        frame, names = self._engine.frame, [*left, *right]
        if frame is None or POINTER_RELEASED.keys() >= set(names):
            return
        flocks = [snapshot.parameters for snapshot in frame.snapshots]
        try:
            changed = [p.replace(**values) for p, values in zip(flocks, (left, right), strict=False)]
        except ValueError:
            return  # The flock will refuse it, and say why.
        if changed == flocks and self._engine.up_to_date:
            return
        before = [
            {name: getattr(p, name) for name in values if hasattr(p, name)}
            for p, values in ((flocks[0], left), (flocks[-1], right))
        ]
        labels = [spec.label for name, spec in flocks[0].specs.items() if name in names]
        text = f"change {' and '.join(labels) if 0 < len(labels) <= 2 else 'the parameters'}"
        self._record(text, lambda sides: self._engine.change(*sides), before, (left, right))

    def _record(self, text: str, apply: Callable[[Any], object], before: Any, after: Any) -> None:
        now, held = time.monotonic(), QApplication.mouseButtons() != Qt.MouseButton.NoButton
        on_slider = isinstance(self._window.focusWidget(), Slider)
        if not held and not (on_slider and now - self._last_move < _KEY_PAUSE_SECONDS):
            self.end_gesture()
        if (key := (text, self._gesture)) != self._last_key:
            for slider in self._window.findChildren(Slider):  # Some come and go with rules and comparisons.
                if not slider.property("ends_gestures"):
                    slider.setProperty("ends_gestures", True)
                    slider.sliderReleased.connect(self.end_gesture)
        self._last_move, self._last_key, self.tuned = now, key, True
        self._history.push(Edit(text, apply, before, after, key))

    def _set_look(self, values: Values) -> None:
        self._appearance.choose(replace(self._appearance.look, **values))
