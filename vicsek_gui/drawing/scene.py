"""The one path from a snapshot to a QPainter, for the window, pictures and video."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QPainter, QTransform

from vicsek_gui.drawing.camera import Anchor, Camera, View, in_formation, positions_of
from vicsek_gui.drawing.colours import colouring
from vicsek_gui.drawing.flock.birds import MAX_POLYGONS, BirdPainter, arrow_length
from vicsek_gui.drawing.flock.depth_sort import far_to_near
from vicsek_gui.drawing.flock.layer import Layer
from vicsek_gui.drawing.flock.trails import TrailFrame, Trails, extended
from vicsek_gui.drawing.overlays import legend
from vicsek_gui.drawing.overlays.highlight import paint_highlight
from vicsek_gui.drawing.overlays.one_bird import RulePainter, sight_radius
from vicsek_gui.drawing.perspective import Perspective
from vicsek_gui.drawing.scenery import plane, space, wakes
from vicsek_gui.drawing.scenery.sky import paint_sky
from vicsek_gui.drawing.theme import THEMES, Theme
from vicsek_gui.model.explanation import Explanation
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.scenarios.look import CAMERA_SPECS, Look

_PRINT_DENSITY = 3.0
"""Pixels per unit of the page, for a flock that has too many birds to print as polygons."""
_PICK_RADIUS = 30
_WIDEST_BIRD = 1e4
_DEAD_ZONE = 0.08
"""How far a followed bird strays from the middle, in heights of the picture, so that it is seen to move."""
_MIN_PAGE_WITH_LEGEND = 15
"""The shorter side of the page, in font sizes."""
_PLANE_SKY = 0.0, -0.3


@dataclass(frozen=True)
class Scene:
    """One flock and how it is seen. Immutable, so the window can hand it to a thread that exports it."""

    snapshot: Snapshot | None = None
    look: Look = field(default_factory=Look)
    camera: Camera = field(default_factory=Camera)
    presenting: bool = False
    caption: str = ""
    anchor: Anchor = field(default_factory=Anchor)
    trails: tuple[TrailFrame, ...] = ()
    explanation: Explanation | None = None
    """The bird whose rule is drawn."""
    tiled: bool = False
    """Whether a periodic box in the plane repeats to fill the picture."""
    highlighted: int | None = None
    """The id of a bird that is marked with a ring."""
    highlight_opacity: float = 1.0

    @property
    def theme(self) -> Theme:
        theme = THEMES[self.look.theme or "dark"]
        return theme.high_contrast() if self.presenting else theme

    @property
    def in_space(self) -> bool:
        return self.snapshot is not None and self.snapshot.z is not None

    def with_snapshot(self, snapshot: Snapshot) -> "Scene":
        """The next frame: trails grow, and a following camera moves."""
        old, p = self.snapshot, snapshot.parameters
        continues = old is not None and old.step <= snapshot.step and _world(old) == _world(snapshot)
        anchor = self.anchor.next(
            self.look, snapshot, snapshot.step - old.step if old and continues else None
        )
        trails = extended(self.trails if continues else (), snapshot, self.look)
        scene = replace(self, snapshot=snapshot, anchor=anchor, trails=trails)
        if old and len(old.parameters.sides) != len(p.sides):
            return replace(scene, camera=Camera(), explanation=None)
        return scene

    def framed_look(self) -> Look:
        """The look that shows the same with no pan or zoom by hand: what a file keeps of the camera."""
        look, camera, anchor = self.look, self.camera, self.anchor
        low, high = CAMERA_SPECS["zoom"].limits
        look = replace(look, zoom=min(max(look.zoom * camera.zoom, low), high))
        if self.explanation:
            return replace(look, bird=self.explanation.bird, centre=())
        if self.snapshot is None or not (camera.right or camera.up or camera.high):
            return look
        p = self.snapshot.parameters
        middle = np.add((anchor.x, anchor.y, anchor.z), (camera.right, camera.up, camera.high))
        middle = middle[: p.dimensions] % 1 if p.boundary == "periodic" else middle[: p.dimensions]
        return replace(look, centre=tuple((middle * p.sides).round(6).tolist()), bird=None)

    def zoomed_to(self, explanation: Explanation) -> "Scene":
        """The scene centred on a bird, and zoomed until its field of view takes half the picture."""
        zoom = self.camera.zoom * self._span(explanation.parameters) / (4 * sight_radius(explanation))
        return replace(self, camera=self._camera_on(explanation, 0, min(max(zoom, 1), 2000)))

    def with_explanation(self, explanation: Explanation | None) -> "Scene":
        """The scene with one bird's rule drawn, and the camera keeping that bird in view."""
        if explanation is None:
            return replace(self, explanation=None)
        dead_zone = _DEAD_ZONE * self._span(explanation.parameters)
        camera = self._camera_on(explanation, dead_zone, self.camera.zoom)
        return replace(self, explanation=explanation, camera=camera)

    def stage(self, page: QRectF, margin: float) -> QRectF:
        """The part of a page that the flock takes, which leaves room for the legend."""
        area = page.adjusted(margin, margin, -margin, -margin)
        if self.snapshot is None or self.in_space or self.presenting or not self._has_legend(page):
            return area
        p = self.snapshot.parameters
        shape = QSizeF(p.box / p.height, 1)
        return area if p.boundary == "open" else legend.area_leaving_margin(page, area, shape)

    def view(self, area: QRectF) -> View | Perspective:
        snapshot, look = self.snapshot, self.look
        if snapshot is None or snapshot.z is None:
            return self.plane_view(area)
        azimuth = look.azimuth_at(snapshot.step)
        return Perspective(
            snapshot.parameters, self._whole_camera, self.anchor, area, azimuth, look.elevation
        )

    def plane_view(self, area: QRectF) -> View:
        p = self.snapshot.parameters if self.snapshot else Parameters()
        return View(p, self._whole_camera, self.anchor, area, self.tiled)

    def bird_at(self, point: QPointF, area: QRectF) -> int | None:
        """The id of the bird at or near a point of the page. Of several under it, the one in front."""
        if self.snapshot is None:
            return None
        view, positions = self.view(area), positions_of(self.snapshot)
        x, y, magnification = view.project(view.offsets(positions))
        distances = np.where(magnification > 0, np.hypot(x - point.x(), y - point.y()), np.inf)
        touched = distances < 0.4 * self._bird_length(self.snapshot, view) * magnification
        row = (magnification * touched).argmax() if self.in_space and touched.any() else distances.argmin()
        return int(self.snapshot.ids[row]) if touched[row] or distances[row] < _PICK_RADIUS else None

    def paint(
        self,
        painter: QPainter,
        area: QRectF,
        *,
        margin: float = 0,
        stage: QRectF | None = None,
        keys: bool = True,
        vector: bool = False,
    ) -> None:
        """Draw the flock on `stage`, or else in `area` less a margin. The page is in `theme.window`."""
        if self.snapshot is None:
            return
        view = self.view(area.adjusted(margin, margin, -margin, -margin) if stage is None else stage)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        if not view.drawn.isEmpty():
            self._paint_world(painter, view, self.snapshot, vector)
        if isinstance(view, View) and not view.tiled:
            plane.paint_edge(painter, view, self.snapshot.parameters.boundary, self.theme)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        size = self._font_size
        if keys and self._has_legend(area):
            self._paint_legend(legend.Legend(painter, area, view, self.theme, size), self.snapshot)
        if self.caption:
            legend.paint_caption(painter, view.drawn, self.caption, self.theme, 1.2 * size)
        painter.restore()

    @property
    def _whole_camera(self) -> Camera:
        return replace(self.camera, zoom=self.camera.zoom * self.look.zoom)

    @property
    def _font_size(self) -> int:
        return 18 if self.presenting else 12

    def _has_legend(self, page: QRectF) -> bool:
        large = min(page.width(), page.height()) > _MIN_PAGE_WITH_LEGEND * self._font_size
        return large and self.look.colour != "dusk"

    def _paint_world(
        self, painter: QPainter, view: View | Perspective, snapshot: Snapshot, vector: bool
    ) -> None:
        p, dusk = snapshot.parameters, self.look.colour == "dusk"
        # The evening sky is light in either theme.
        theme = THEMES["light"].high_contrast() if dusk else self.theme
        if not dusk:
            painter.fillRect(view.drawn, QColor(theme.canvas))
        painter.save()
        # Whole pixels: any other clip would put Qt's painting on a much slower path.
        painter.setClipRect(view.drawn.toRect())
        if dusk:
            angles = (view.azimuth, view.elevation) if isinstance(view, Perspective) else _PLANE_SKY
            paint_sky(painter, view.drawn, *angles)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        length = self._bird_length(snapshot, view)
        self._paint_background(painter, view, snapshot, theme)
        self._paint_flock(painter, view, snapshot, theme, length, vector)
        if isinstance(view, View):
            plane.paint_stir(painter, view, snapshot, theme)
        plane.paint_predators(painter, view, snapshot, theme, length, dusk)
        if isinstance(view, Perspective) and p.boundary != "open":
            space.paint_box(painter, view, p.boundary, theme, front=True)
        if self.highlighted is not None and not in_formation(p):
            painter.setOpacity(self.highlight_opacity)
            paint_highlight(painter, view, snapshot, self.highlighted, length, theme)
            painter.setOpacity(1)
        if self.explanation:
            size = max(view.area.height() / 36, 13) if self.presenting else 13
            RulePainter(painter, view, self.explanation, theme, size).paint(length)
            if self.explanation.air:
                low = bool(self.caption)
                wakes.paint_upwash_plot(painter, view.drawn, self.explanation, theme, size, low)
        painter.restore()

    def _paint_background(
        self, painter: QPainter, view: View | Perspective, snapshot: Snapshot, theme: Theme
    ) -> None:
        boundary = snapshot.parameters.boundary
        if isinstance(view, View):
            if self.look.follow or boundary == "open":
                plane.paint_ground(painter, view, theme)
            if in_formation(snapshot.parameters):
                wakes.paint_wakes(painter, view, snapshot, theme)
            plane.paint_wind(painter, view, snapshot, theme)
            plane.paint_obstacles(painter, view, snapshot, theme)
            return
        if boundary != "open":
            space.paint_box(painter, view, boundary, theme, front=False)
        elif self.look.colour == "dusk":
            return
        else:
            space.paint_ground(painter, view, theme)
        space.paint_wind(painter, view, snapshot, theme)

    def _paint_flock(
        self,
        painter: QPainter,
        view: View | Perspective,
        snapshot: Snapshot,
        theme: Theme,
        length: float,
        vector: bool,
    ) -> None:
        for_print = QTransform.fromScale(_PRINT_DENSITY, _PRINT_DENSITY)
        layer = Layer(view, for_print if vector else painter.deviceTransform())
        trails = Trails(self.trails, snapshot, layer, length, self.look)
        birds = BirdPainter(snapshot, layer, length, colouring(self.look, snapshot), theme, polygons=vector)
        if birds.polygons and trails.count <= MAX_POLYGONS:
            trails.paint_lines(painter)
        else:
            trails.blend()
        if birds.hidden and isinstance(view, Perspective):
            birds.paint(painter, birds.hidden)
            space.paint_pillars(painter, view, snapshot, theme)
        birds.paint(painter, birds.arrows)

    def _paint_legend(self, keys: legend.Legend, snapshot: Snapshot) -> None:
        # At a projector's size it would hide much of the flock. Under a caption the upwash plot is there.
        upwash_plot_is_low = self.caption and self.explanation and self.explanation.air
        if (self.presenting or upwash_plot_is_low) and not keys.in_margin:
            return
        if in_formation(snapshot.parameters):
            colours = wakes.key_colours(self.theme)
            keys.paint_scale("air", colours, ["sinks", *[""] * (len(colours) - 2), "rises"], arrows=False)
        else:
            keys.paint_colours(snapshot, colouring(self.look, snapshot))
        if not snapshot.parameters.nearest:
            keys.paint_radius(snapshot.parameters.radius)

    def _bird_length(self, snapshot: Snapshot, view: View | Perspective) -> float:
        if in_formation(snapshot.parameters):
            return min(snapshot.parameters.wingspan * view.scale, _WIDEST_BIRD)
        boost = 1.45 if self.presenting else 1
        return arrow_length(snapshot.parameters, view) * self.look.arrow_size * boost

    def _span(self, p: Parameters) -> float:
        """About how many of the model's units the picture's height covers."""
        whole = math.hypot(*p.sides) if self.in_space else max(p.height, p.box / 1.8)
        return whole * self.anchor.spread / self._whole_camera.zoom

    def _camera_on(self, explanation: Explanation, within: float, zoom: float) -> Camera:
        """The camera after the smallest pan that brings a bird within a distance of the middle."""
        sides, camera, anchor = np.array(explanation.parameters.sides), self.camera, self.anchor
        pan = np.array([camera.right, camera.up, camera.high])[: len(sides)]
        away = explanation.position / sides - pan - (anchor.x, anchor.y, anchor.z)[: len(sides)]
        if explanation.parameters.boundary == "periodic":
            away -= np.rint(away)
        right, up, *high = (pan + away * max(1 - within / (math.hypot(*away * sides) or 1), 0)).tolist()
        return Camera(right, up, zoom, *high)


def prepare_drawing() -> None:
    """Compile or load the kernels, which takes a second the first time ever. Any thread may call it."""
    p, one, look = Parameters(n=1), np.ones(1, np.float32), Look(trails=1)
    ids, neighbours = np.zeros(1, np.uint32), np.ones(1, np.int32)
    first = Snapshot(p, 1, 0, 1.0, 0.0, ids, one, one, one, 0 * one, neighbours, None, np.empty((0, 4)))
    scene = Scene(look=look).with_snapshot(first).with_snapshot(replace(first, step=1))
    layer = Layer(scene.view(QRectF(0, 0, 16, 16)), QTransform())
    Trails(scene.trails, first, layer, 5, look).blend()
    birds = BirdPainter(first, layer, 5, look.colour, scene.theme)
    birds.blend(birds.arrows)
    far_to_near(
        [one] * 3, Perspective(p.replace(dimensions=3), Camera(), Anchor(), layer.view.area, 0, 0), 1, 1
    )


def _world(snapshot: Snapshot) -> tuple:
    """What must stay the same for trails and the anchor to carry over to the next frame."""
    p = snapshot.parameters
    return snapshot.seed, p.sides, p.boundary
