"""The pointer as a tool. What it does is a change of parameters, so it replays like any other."""

import math
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from vicsek_gui.model.parameters import Disc, Parameters
from vicsek_gui.window.actions import COMMANDS, TOOLS, Actions
from vicsek_gui.window.flock_view.canvas import FlockCanvas
from vicsek_gui.window.simulation_thread.flocks import Frame

_HELD_POINTS = {"predator_tool": "pointer_predator", "stir_tool": "stir"}
_NEW_RADIUS_PIXELS = 30


class PointerTools(QObject):
    edited = Signal(object)
    """A dict of new values."""
    picked = Signal(int, object)
    """A click with the plain pointer: which flock, and the id of the bird or None."""
    message = Signal(str, object)

    def __init__(self, actions: Actions, canvases: tuple[FlockCanvas, ...]) -> None:
        super().__init__(canvases[0])
        self._actions, self._canvases, self._tool = actions, canvases, "look_tool"
        self._others: list[Disc] = []
        self._disc: Disc | None = None
        self._drag_offset: complex | None = None
        """From the pointer to the centre of a disc that it moves; None while it sizes a new one."""
        actions.bind(**{tool: partial(self._choose, tool) for tool in TOOLS})
        for side, canvas in enumerate(canvases):
            canvas.pressed.connect(partial(self._press, canvas))
            canvas.dragged.connect(partial(self._drag, canvas))
            canvas.released.connect(self._release)
            canvas.clicked.connect(partial(self._click, side))
            canvas.rightClicked.connect(partial(self._remove, canvas))

    def show_frame(self, frame: Frame) -> None:
        """A point of the screen is no place in space, so there the pointer only turns and picks."""
        for tool in TOOLS[1:]:
            self._actions[tool].setEnabled(not frame.in_space)
        if frame.in_space and self._tool != "look_tool":
            self._release()
            self.reset_tool()

    def reset_tool(self) -> None:
        """Go back to pan and pick. It changes no parameter, so a run that was just opened stays as saved."""
        self._set_tool("look_tool")

    def _choose(self, tool: str) -> None:
        self.message.emit(f"{COMMANDS[tool].tip}.", None)
        self._release()
        self._set_tool(tool)

    def _set_tool(self, tool: str) -> None:
        self._tool, self._disc = tool, None
        self._actions[tool].setChecked(True)
        for canvas in self._canvases:
            canvas.tool_active = active = tool != "look_tool"
            canvas.viewport().setCursor(Qt.CursorShape.CrossCursor if active else Qt.CursorShape.ArrowCursor)

    def _click(self, side: int, bird: int | None) -> None:
        if self._tool == "look_tool":
            self.picked.emit(side, bird)

    def _press(self, canvas: FlockCanvas, x: float, y: float) -> None:
        if self._tool != "obstacle_tool":
            self._drag(canvas, x, y)
        elif p := _parameters(canvas):
            self._others, self._disc = _without_disc_at(p, x, y)
            self._drag_offset = _offset(p, x, y, self._disc) if self._disc else None
            if self._disc is None and _clamped(p, x, y) == (x, y):
                radius = min(_NEW_RADIUS_PIXELS / canvas.pixels_per_unit, min(p.box, p.height) / 8)
                self._put((x, y, radius))

    def _drag(self, canvas: FlockCanvas, x: float, y: float) -> None:
        p = _parameters(canvas)
        if p and self._tool in _HELD_POINTS:
            self.edited.emit({_HELD_POINTS[self._tool]: _clamped(p, x, y)})
        elif p and self._disc and self._drag_offset is not None:
            self._put((*_clamped(p, x + self._drag_offset.real, y + self._drag_offset.imag), self._disc[2]))
        elif p and self._disc:
            radius = max(abs(_offset(p, x, y, self._disc)), 4 / canvas.pixels_per_unit)
            self._put((self._disc[0], self._disc[1], min(radius, min(p.box, p.height) / 3)))

    def _release(self, *_: Any) -> None:
        self._disc = None
        if self._tool in _HELD_POINTS:
            self.edited.emit({_HELD_POINTS[self._tool]: ()})

    def _remove(self, canvas: FlockCanvas, x: float, y: float) -> None:
        if p := _parameters(canvas):
            others, disc = _without_disc_at(p, x, y)
            if disc:
                self.edited.emit({"obstacles": others})

    def _put(self, disc: Disc) -> None:
        self._disc = disc
        self.edited.emit({"obstacles": [*self._others, disc]})


def _parameters(canvas: FlockCanvas) -> Parameters | None:
    return canvas.flock.snapshot.parameters if canvas.flock.snapshot else None


def _clamped(p: Parameters, x: float, y: float) -> tuple[float, float]:
    if p.boundary == "periodic":
        return x % p.box, y % p.height
    return (min(max(x, 0), p.box), min(max(y, 0), p.height)) if p.boundary == "walls" else (x, y)


def _offset(p: Parameters, x: float, y: float, disc: Disc) -> complex:
    dx, dy = disc[0] - x, disc[1] - y
    if p.boundary == "periodic":
        dx, dy = math.remainder(dx, p.box), math.remainder(dy, p.height)
    return complex(dx, dy)


def _without_disc_at(p: Parameters, x: float, y: float) -> tuple[list[Disc], Disc | None]:
    """The other obstacles, and the topmost one under a point."""
    others = list(p.obstacles)
    under = [index for index, disc in enumerate(others) if abs(_offset(p, x, y, disc)) <= disc[2]]
    return others, others.pop(under[-1]) if under else None
