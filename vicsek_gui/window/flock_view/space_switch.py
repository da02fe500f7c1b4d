"""The switch between plane and space."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from vicsek_gui.model.parameters import DEFAULTS, SPECS, Parameters
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame

_PLANE_ONLY = {name: DEFAULTS[name] for name, spec in SPECS.items() if spec.plane_only}
_FEW_NEIGHBOURS = 4


class SpaceSwitch(QObject):
    """Restores on leaving 3D the parameters that it had to change on entering."""

    edited = Signal(object)
    """A dict of new values."""
    message = Signal(str, object)

    def __init__(self, actions: Actions, engine: Engine) -> None:
        super().__init__(engine)
        self._action, self._engine = actions["space"], engine
        self.forget()
        self._action.triggered.connect(self._switch)
        engine.frameReady.connect(self._show_frame)

    def forget(self) -> None:
        self._rules: dict[str, Any] = {}
        self._old_sides: dict[str, float] = {}
        self._new_sides: dict[str, float] = {}

    def _show_frame(self, frame: Frame) -> None:
        if self._engine.up_to_date:
            self._action.setChecked(frame.parameters.dimensions == 3)

    def _switch(self, to_space: bool) -> None:
        if frame := self._engine.frame:
            (self._enter if to_space else self._leave)(frame.parameters)

    def _enter(self, p: Parameters) -> None:
        if p.dimensions == 2:  # Else the switch was pressed twice within a frame.
            on = p.differences().items()
            self._rules = {k: v for k, v in on if k in _PLANE_ONLY and SPECS[k].kind != "point"}
            self._new_sides = closer_sides(p)
            self._old_sides = {name: getattr(p, name) for name in self._new_sides}
        self.edited.emit({"dimensions": 3, **_PLANE_ONLY, **self._new_sides})
        sentences, offer = ["Drag to turn the box."], None
        if self._new_sides:
            sentences.append(
                f"It is now {self._new_sides['box']:g} wide, so that birds keep their neighbours."
            )
            offer = f"Keep it {p.box:g} wide", partial(self.edited.emit, self._old_sides)
        if self._rules:
            names = ", ".join(SPECS[name].label.lower() for name in self._rules)
            sentences.append(f"Set aside, with no meaning in space: {names}.")
        self.message.emit(" ".join(sentences), offer)

    def _leave(self, p: Parameters) -> None:
        untouched = p.dimensions == 2 or _has(p, self._new_sides)
        self.edited.emit({"dimensions": 2, **self._rules, **(self._old_sides if untouched else {})})
        self.message.emit("The flock is flattened into the plane.", None)


def closer_sides(p: Parameters) -> dict[str, float]:
    """For a flock of the plane that would scatter in space: a box in which birds have as many neighbours."""
    if p.nearest or p.boundary == "open" or not 0.001 < p.radius < min(p.sides) / 2:
        return {}
    deep = p.replace(dimensions=3, **_PLANE_ONLY)
    now, ball = p.density * math.pi * p.radius**2, 4 / 3 * math.pi * p.radius**3
    if deep.density * ball >= min(now, _FEW_NEIGHBOURS):
        return {}
    return {
        name: max(float(f"{side:.3g}"), 0.001) for name, side in deep.sides_holding(p.n, now / ball).items()
    }


def _has(p: Parameters, values: Mapping[str, Any]) -> bool:
    return all(getattr(p, name) == value for name, value in values.items())
