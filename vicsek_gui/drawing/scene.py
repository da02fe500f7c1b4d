"""The one path from a snapshot to a QPainter, for the window, pictures and video."""

from dataclasses import dataclass, field, replace

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QTransform

from vicsek_gui.drawing import legend, scenery
from vicsek_gui.drawing.birds import MOST_POLYGONS, Birds, arrow_length
from vicsek_gui.drawing.camera import Anchor, Camera, View
from vicsek_gui.drawing.layer import Layer
from vicsek_gui.drawing.theme import THEMES, Theme
from vicsek_gui.drawing.trails import Footprints, Trails, extended
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.scenarios.look import Look

_PRINT_DENSITY = 3.0
"""Pixels per unit of the page, for a flock that has too many birds to print as polygons."""


@dataclass(frozen=True)
class Scene:
    """One flock and how it is seen. Immutable, so the window can hand it to a thread that exports it."""

    snapshot: Snapshot | None = None
    look: Look = field(default_factory=Look)
    camera: Camera = field(default_factory=Camera)
    presenting: bool = False
    caption: str = ""
    anchor: Anchor = field(default_factory=Anchor)
    trails: tuple[Footprints, ...] = ()

    @property
    def theme(self) -> Theme:
        theme = THEMES[self.look.theme or "dark"]
        return theme.high_contrast() if self.presenting else theme

    def showing(self, snapshot: Snapshot) -> "Scene":
        """The next frame: trails grow, and a following camera moves."""
        old, p = self.snapshot, snapshot.parameters
        continues = old is not None and old.step <= snapshot.step and _world(old) == _world(snapshot)
        anchor = Anchor()
        if self.look.follow or p.boundary == "open":
            anchor = self.anchor.following(snapshot, snapshot.step - old.step if old and continues else None)
        trails = extended(self.trails if continues else (), snapshot, self.look)
        return replace(self, snapshot=snapshot, anchor=anchor, trails=trails)

    def view(self, area: QRectF) -> View:
        parameters = self.snapshot.parameters if self.snapshot else Parameters()
        return View(parameters, self.camera, self.anchor, area)

    def paint(
        self, painter: QPainter, area: QRectF, *, margin: float = 0, keys: bool = True, vector: bool = False
    ) -> None:
        """Draw the flock in `area`, less a margin, on a page that is already in `theme.window`."""
        if self.snapshot is None:
            return
        view = self.view(area.adjusted(margin, margin, -margin, -margin))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.fillRect(view.drawn, QColor(self.theme.canvas))
        painter.save()
        # Whole pixels: any other clip would put Qt's painting on a much slower path.
        painter.setClipRect(view.drawn.toRect())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if not view.drawn.isEmpty():
            self._paint_world(painter, view, self.snapshot, vector)
        painter.restore()
        scenery.paint_edge(painter, view, self.snapshot.parameters.boundary, self.theme)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        size = 18 if self.presenting else 12
        if keys and min(area.width(), area.height()) > 15 * size:
            self._paint_keys(painter, view, self.snapshot, size)
        if self.caption:
            legend.paint_caption(painter, view.drawn, self.caption, self.theme, 1.2 * size)
        painter.restore()

    def _paint_world(self, painter: QPainter, view: View, snapshot: Snapshot, vector: bool) -> None:
        theme, look, p = self.theme, self.look, snapshot.parameters
        if look.follow or p.boundary == "open":
            scenery.paint_ground(painter, view, theme)
        scenery.paint_wind(painter, view, snapshot, theme)
        scenery.paint_obstacles(painter, view, snapshot, theme)

        length = arrow_length(p, view) * look.arrow_size * (1.45 if self.presenting else 1)
        to_print = QTransform.fromScale(_PRINT_DENSITY, _PRINT_DENSITY)
        layer = Layer(view, to_print if vector else painter.deviceTransform())
        trails = Trails(self.trails, snapshot, layer, length, look)
        birds = Birds(snapshot, layer, length, look.colour, theme)
        polygons = vector and birds.count <= MOST_POLYGONS
        if polygons and trails.count <= MOST_POLYGONS:
            trails.paint_lines(painter)
        else:
            trails.blend()
            if not polygons:
                birds.blend()
            layer.paint(painter)
        if polygons:
            birds.paint_polygons(painter)

        scenery.paint_stir(painter, view, snapshot, theme)
        scenery.paint_predators(painter, view, snapshot, theme, length)

    def _paint_keys(self, painter: QPainter, view: View, snapshot: Snapshot, size: float) -> None:
        # Beside the box where they fit, and otherwise wholly within it.
        beside = (
            view.area.width() - view.drawn.width() > 15 * size
            or view.area.height() - view.drawn.height() > 15 * size
        )
        if self.presenting and not beside:  # At this size they would hide much of the flock.
            return
        inset = (view.area if beside else view.drawn).adjusted(size / 2, 0, -size / 2, -size / 2)
        legend.paint_colour_key(painter, inset.bottomLeft(), snapshot, self.look.colour, self.theme, size)
        if not snapshot.parameters.nearest:
            legend.paint_radius(
                painter, inset.bottomRight(), view, snapshot.parameters.radius, self.theme, size
            )


def prepare_drawing() -> None:
    """Compile or load the kernels, which takes seconds the first time ever. Any thread may call it."""
    p, one, look = Parameters(n=1), np.ones(1, np.float32), Look(trails=1)
    ids, neighbours = np.zeros(1, np.uint32), np.ones(1, np.int32)
    first = Snapshot(p, 1, 0, 1.0, 0.0, ids, one, one, one, 0 * one, neighbours, None, np.empty((0, 4)))
    scene = Scene(look=look).showing(first).showing(replace(first, step=1))
    layer = Layer(scene.view(QRectF(0, 0, 16, 16)), QTransform())
    Trails(scene.trails, first, layer, 5, look).blend()
    for length in (5, 20):
        Birds(first, layer, length, look.colour, scene.theme).blend()


def _world(snapshot: Snapshot) -> tuple:
    p = snapshot.parameters
    return snapshot.seed, p.box, p.height, p.boundary
