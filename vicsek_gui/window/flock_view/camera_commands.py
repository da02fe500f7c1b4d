"""The commands that move the camera. In space it is part of the look, so it is shared, saved and filmed."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from vicsek_gui.scenarios.look import Look
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.flock_view.canvas import FlockCanvas
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame


class CameraCommands(QObject):
    chosen = Signal(Look)

    def __init__(self, actions: Actions, engine: Engine, canvases: tuple[FlockCanvas, ...]) -> None:
        super().__init__(canvases[0])
        self._circle, self._canvases = actions["circle"], canvases
        self._look, self._step, self._in_space = Look(), 0, False
        self._circle.setEnabled(False)
        self._circle.triggered.connect(self._set_circling)
        actions.bind(zoom_in=partial(self._zoom, 1.25), zoom_out=partial(self._zoom, 0.8), fit=self._fit)
        engine.frameReady.connect(self._show_frame)
        for canvas in canvases:
            canvas.lookChosen.connect(self.chosen)

    def set_look(self, look: Look) -> None:
        self._look = look
        self._circle.setChecked(look.circling and self._in_space)

    def release_bird(self, _side: int, picked: int | None) -> None:
        """A click on the empty sky also lets go of the bird that a page or a scenario came with."""
        if picked is None and self._look.bird is not None:
            self._fit()

    def _show_frame(self, frame: Frame) -> None:
        self._step = frame.step
        if frame.in_space != self._in_space:
            self._in_space = frame.in_space
            self._circle.setEnabled(frame.in_space)
            self.set_look(self._look)

    def _set_circling(self, circling: bool) -> None:
        self.chosen.emit(self._look.with_circling(circling, self._step))

    def _zoom(self, factor: float) -> None:
        if self._in_space:
            self.chosen.emit(self._look.zoomed(factor))
        else:
            for canvas in self._canvases:
                canvas.zoom_by(factor)

    def _fit(self) -> None:
        for canvas in self._canvases:
            canvas.fit()
        if (whole := replace(self._look, zoom=1, centre=(), bird=None)) != self._look:
            self.chosen.emit(whole)
