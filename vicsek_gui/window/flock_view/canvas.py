"""The widget that shows one flock, and turns the mouse and keys into a camera and places in the model."""

import math
import sys
from dataclasses import replace

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QNativeGestureEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QApplication, QGestureEvent, QPinchGesture

# isort: split
import pyqtgraph as pg

from vicsek_gui.drawing.camera import Camera, View
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.model.explanation import Explanation
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.scenarios.look import Look
from vicsek_gui.window.widgets.basic import named

_MARGIN = 8
_MAX_ZOOM = 2000.0
_PAN_KEYS = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class FlockCanvas(pg.GraphicsView):
    """Its signals carry places in the model's units, wrapped into a periodic box."""

    pressed = Signal(float, float)
    """With `dragged` and `released`: the left button, while `tool_active`."""
    dragged = Signal(float, float)
    released = Signal(float, float)
    clicked = Signal(object)
    """With the id of the bird that was clicked, or None."""
    rightClicked = Signal(float, float)
    lookChosen = Signal(Look)
    """In space, where the camera is part of the look."""

    def __init__(self) -> None:
        super().__init__(background=None)
        self.flock = Scene()
        """All that is drawn. It is immutable, so an export may keep it."""
        self.tool_active = False
        self._press: QPointF | None = None
        self._last = QPointF()
        self._moved = self._using_tool = False
        named(self, "flock", "The flock")
        self.setAccessibleDescription("Plus and minus zoom. Shift with an arrow key pans, or in space turns.")
        self.setMinimumSize(160, 160)
        self.setAcceptDrops(False)  # A dropped file goes on to the window.
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        if sys.platform != "darwin":  # There Qt would report a touchpad's pinch a second time.
            self.viewport().grabGesture(Qt.GestureType.PinchGesture)

    def show_snapshot(self, snapshot: Snapshot) -> None:
        self._show(self.flock.with_snapshot(snapshot))

    def set_look(self, look: Look) -> None:
        old = self.flock.look
        if look != old:
            scene = replace(
                self.flock, look=look, trails=self.flock.trails if look.colour == old.colour else ()
            )
            if look.follow and not old.follow:
                scene = replace(scene, camera=Camera(zoom=scene.camera.zoom))
            self._show(scene.with_snapshot(scene.snapshot) if scene.snapshot else scene)

    def zoom_to_bird(self, explanation: Explanation) -> None:
        self._show(self.flock.zoomed_to(explanation))

    def explain(self, explanation: Explanation | None) -> None:
        if explanation is not self.flock.explanation:
            self._show(self.flock.with_explanation(explanation))

    def set_presenting(self, presenting: bool) -> None:
        self._show(replace(self.flock, presenting=presenting))

    def set_caption(self, text: str) -> None:
        self._show(replace(self.flock, caption=text))

    def caption_bottom(self) -> int:
        """How far down the caption can reach, on as many lines as it may take; 0 with none."""
        scene = self.flock
        if not scene.caption:
            return 0
        lines, size = len(scene.caption.split(", ", 2)), 22 if scene.presenting else 15
        return math.ceil(scene.view(self._area()).drawn.top() + 1.3 * (1 + lines) * size)

    @property
    def camera(self) -> Camera:
        return self.flock.camera

    @camera.setter
    def camera(self, camera: Camera) -> None:
        self._show(replace(self.flock, camera=camera))

    @property
    def pixels_per_unit(self) -> float:
        return self._view().scale

    def framed_look(self) -> Look:
        """The look with the pan and zoom in it. A camera that moves with the flock goes on doing so."""
        scene, look = self.flock, self.flock.framed_look()
        moves = scene.look.follow or (scene.snapshot and scene.snapshot.parameters.boundary == "open")
        return replace(look, centre=()) if moves and not scene.look.centre else look

    def fit(self) -> None:
        self.camera = Camera()

    def centre_on(self, x: float, y: float) -> None:
        view, anchor = self._view(), self.flock.anchor
        self.camera = Camera(
            float(x) / view.width - anchor.x, float(y) / view.height - anchor.y, self.camera.zoom
        )

    def zoom_by(self, factor: float, about: QPointF | None = None) -> None:
        """Zoom, keeping the birds at one point of the canvas where they are; in space, the middle."""
        if self.flock.in_space:
            self.lookChosen.emit(self.flock.look.zoomed(factor))
            return
        view, zoom = self._view(), self._clamped_zoom(self.camera.zoom * factor)
        on_a_bird = self.flock.explanation or self.flock.look.bird is not None
        offset = QPointF() if about is None or on_a_bird else about - view.area.center()
        shift = offset * (1 - self.camera.zoom / zoom) / view.scale
        self.camera = replace(self.camera, zoom=zoom)
        if not on_a_bird:
            self.centre_on(view.x + shift.x(), view.y - shift.y())

    def pan_by(self, pixels: QPointF) -> None:
        """It takes the camera off the look's bird."""
        view = self._view()
        if self.flock.look.bird is not None:
            self.lookChosen.emit(replace(self.flock.look, bird=None, centre=(view.x, view.y)))
        self.centre_on(view.x - pixels.x() / view.scale, view.y + pixels.y() / view.scale)

    def _drag_by(self, pixels: QPointF) -> None:
        if self.flock.in_space:
            angles = pixels * (math.pi / self.height())
            self.lookChosen.emit(self.flock.look.turned(angles.x(), angles.y()))
        else:
            self.pan_by(pixels)

    def drawBackground(self, painter: QPainter, _exposed: QRectF) -> None:
        area = QRectF(self.viewport().rect())
        painter.save()
        painter.resetTransform()
        painter.fillRect(area, QColor(self.flock.theme.window))
        ringed = None if self.flock.explanation else self.flock.look.bird
        replace(self.flock, highlighted=ringed).paint(painter, area, stage=self._area())
        painter.restore()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom_by(1.0015 ** event.angleDelta().y(), event.position())

    def viewportEvent(self, event: QEvent) -> bool:
        """A touchpad's pinch comes as a native gesture, and a touch screen's as a QPinchGesture."""
        if isinstance(event, QNativeGestureEvent):
            if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
                self.zoom_by(max(1 + event.value(), 0.1), event.position())
            return True
        if isinstance(event, QGestureEvent):
            if isinstance(pinch := event.gesture(Qt.GestureType.PinchGesture), QPinchGesture):
                self._pinch(pinch)
            return True
        return bool(super().viewportEvent(event))

    def _pinch(self, pinch: QPinchGesture) -> None:
        if self._press is not None and self._using_tool:  # The first finger also acts as the mouse.
            self.released.emit(*self._view().to_model(self._last))
        self._press = None
        if pinch.state() == Qt.GestureState.GestureUpdated:
            if not self.flock.in_space:
                self.pan_by(pinch.centerPoint() - pinch.lastCenterPoint())
            self.zoom_by(pinch.scaleFactor(), self.viewport().mapFromGlobal(pinch.centerPoint()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _PAN_KEYS and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._drag_by(QPointF(*_PAN_KEYS[key]) * 40)
        else:
            event.ignore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            if not self.flock.in_space:
                self.rightClicked.emit(*self._model_point(event))
        elif self._press is None:
            self._press = self._last = event.position()
            self._moved = False
            self._using_tool = self.tool_active and event.button() == Qt.MouseButton.LeftButton
            if self._using_tool:
                self.pressed.emit(*self._model_point(event))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._press is None:
            return
        # A hand shakes a little in every click.
        self._moved |= (
            event.position() - self._press
        ).manhattanLength() >= QApplication.startDragDistance() / 2
        if self._moved and self._using_tool:
            self.dragged.emit(*self._model_point(event))
        elif self._moved:
            self._drag_by(event.position() - self._last)
            self._last = event.position()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._press is None or event.button() == Qt.MouseButton.RightButton:
            return
        self._press = None
        if self._using_tool:
            self.released.emit(*self._model_point(event))
        if not self._moved and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(self.flock.bird_at(event.position(), self._area()))

    def _show(self, scene: Scene) -> None:
        self.flock = scene
        self.viewport().update()

    def _area(self) -> QRectF:
        return self.flock.stage(QRectF(self.viewport().rect()), _MARGIN)

    def _view(self) -> View:
        return self.flock.plane_view(self._area())

    def _model_point(self, event: QMouseEvent) -> tuple[float, float]:
        return self._view().to_model(event.position())

    def _clamped_zoom(self, zoom: float) -> float:
        snapshot = self.flock.snapshot
        widest = 0.1 if snapshot and snapshot.parameters.boundary == "open" else 1.0
        return min(max(zoom, min(widest / self.flock.look.zoom, 1)), _MAX_ZOOM)
