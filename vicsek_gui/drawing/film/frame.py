"""One frame of a video, laid out for any shape."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from vicsek_gui.drawing.colours import colouring, faded
from vicsek_gui.drawing.film.titles import Text, is_upright, paint_texts
from vicsek_gui.drawing.overlays.chart import Chart, paint_marker
from vicsek_gui.drawing.overlays.legend import colour_scale
from vicsek_gui.drawing.overlays.print_keys import ColourKey
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.drawing.shapes import set_fill
from vicsek_gui.drawing.sheet import format_value
from vicsek_gui.drawing.text import RIGHT, film_font, text_width, write
from vicsek_gui.drawing.theme import THEMES, Theme
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.scenarios.look import memory_shown

_SHORT_SIDE = 720
"""In units of the page. So 4K is the same picture as 720p, only sharper."""
_MARGIN, _GUTTER, _ROW = 24, 4, 36
_UPRIGHT_HEAD = 0.07
"""The share of an upright frame's height that a phone covers with its status bar."""
_UPRIGHT_ZOOM = 1.3
_MAX_READOUTS = 6
_KEY_FONT_SIZE = 16
_DUSK = replace(
    THEMES["dark"], canvas="#241448", text="#ffffff", window="#2b2048", muted="#e2dcea", accent="#ffc46b"
)


@dataclass(frozen=True)
class VideoFrame:
    scenes: tuple[Scene, ...]
    """One flock; or two, side by side or in an upright frame one above the other."""
    texts: tuple[Text, ...] = ()
    chart: Chart | None = None
    readouts: tuple[str, ...] = ()
    """The parameters whose values are shown."""
    title: str = ""
    """Shown small, above the readouts."""
    readout_opacity: float = 1.0
    chart_opacity: float = 1.0

    @property
    def snapshots(self) -> list[Snapshot]:
        return [scene.snapshot for scene in self.scenes if scene.snapshot]

    def image(self, width: int, height: int) -> QImage:
        scale, dusk = min(width, height) / _SHORT_SIDE, self.scenes[0].look.colour == "dusk"
        theme = _DUSK if dusk else self.scenes[0].theme
        image = QImage(width, height, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            painter.scale(scale, scale)
            page = QRectF(0, 0, width / scale, height / scale)
            self._paint_flocks(painter, page, theme)
            paint_texts(
                painter, page, self.texts, theme, 0.5 if dusk else 0.88, low=dusk or len(self.scenes) > 1
            )
            larger = min(max(1 / scale, 1), 1.3)  # Small type would be lost in a small frame.
            painter.scale(larger, larger)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_panels(painter, QRectF(page.topLeft(), page.size() / larger), theme)
        return image

    def _areas(self, page: QRectF) -> list[QRectF]:
        if len(self.scenes) == 1:
            return [page]
        if page.height() > page.width():
            upper = page.height() * (0.41 if self.texts else 0.5)  # Text covers part of the lower flock.
            return [
                QRectF(0, 0, page.width(), upper - _GUTTER / 2),
                page.adjusted(0, upper + _GUTTER / 2, 0, 0),
            ]
        cut = (page.width() + _GUTTER) / 2
        return [page.adjusted(0, 0, -cut, 0), page.adjusted(cut, 0, 0, 0)]

    def _paint_flocks(self, painter: QPainter, page: QRectF, theme: Theme) -> None:
        if len(self.scenes) > 1:
            painter.fillRect(page, QColor(theme.muted))
        for scene, area in zip(self.scenes, self._areas(page), strict=True):
            boundary = scene.snapshot.parameters.boundary if scene.snapshot else None
            walled = boundary == "walls" and not scene.in_space
            if walled:
                painter.fillRect(area, QColor(theme.canvas))
            camera = scene.camera
            # A box that is fitted to the width leaves most of the frame empty. An open flock fills the width.
            if scene.in_space and is_upright(area) and boundary != "open":
                camera = replace(camera, zoom=_UPRIGHT_ZOOM * camera.zoom)
            replace(scene, camera=camera, tiled=True, caption="").paint(
                painter, area, margin=3 if walled else 0, keys=False
            )

    def _paint_panels(self, painter: QPainter, page: QRectF, theme: Theme) -> None:
        """Each flock's label, then the readouts, down from the top left; the chart and keys at the right."""
        head = _UPRIGHT_HEAD * page.height() if is_upright(page) else _MARGIN
        free = QRectF(_MARGIN, head, page.width() - 2 * _MARGIN, page.height())
        for side, (scene, area) in enumerate(zip(self.scenes, self._areas(page), strict=True)):
            if scene.caption:
                line = QRectF(area.left() + _MARGIN, max(area.top() + _MARGIN, head), area.width(), _ROW + 8)
                _paint_label(painter, line.adjusted(0, 0, -2 * _MARGIN, 0), scene.caption, side, theme)
                free.setTop(head + _ROW + 18)
        corner = free.topRight()
        if self.chart:
            panel = QRectF(QPointF(), self.chart.size)
            panel.moveTopRight(free.topRight())
            painter.setOpacity(self.chart_opacity)
            _paint_panel(painter, panel, theme)
            self.chart.paint(painter, panel, self.snapshots, theme)
            free.setRight(panel.left() - 12)
            corner.setY(panel.bottom() + 12)
        painter.setOpacity(1)
        for key in dict.fromkeys(filter(None, map(_memory_key, self.scenes))):
            panel = QRectF(QPointF(), key.size(_KEY_FONT_SIZE)).adjusted(0, 0, 28, 20)
            panel.moveTopRight(corner)
            _paint_panel(painter, panel, theme)
            key.paint(painter, panel.adjusted(14, 12, -14, -8), _KEY_FONT_SIZE, theme.text)
            free.setRight(min(free.right(), panel.left() - 12))
            corner.setY(panel.bottom() + 12)
        flocks = [snapshot.parameters for snapshot in self.snapshots]
        rows = [_readout(flocks, name) for name in self.readouts if name in (*flocks[0].specs, "rules")]
        if rows or self.title:
            painter.setOpacity(self.readout_opacity)
            _paint_readouts(painter, free, self.title, rows[:_MAX_READOUTS], theme)


def _memory_key(scene: Scene) -> ColourKey | None:
    """Only a memory's colours get a key in a film, since no viewer could guess what they mean."""
    if scene.snapshot is None or not memory_shown(colour := colouring(scene.look, scene.snapshot)):
        return None
    colours, labels = colour_scale(scene.snapshot, colour, scene.theme.name) or ([], [])
    return ColourKey(memory_shown(colour), (), tuple(colours), tuple(labels))


def _readout(flocks: list[Parameters], name: str) -> tuple[str, str]:
    if name == "rules":
        return "Rules", ", ".join(rule.name.replace("_", " ") for rule in flocks[0].rules) or "none"
    spec = flocks[0].specs[name]

    def text(p: Parameters) -> str:
        value = getattr(p, name, None)
        # With fixed decimals, a value that eases does not flicker in length.
        steady = spec.kind == "number" and value is not None and 0.01 <= value < 100
        return f"{value:.2f}" if steady else format_value(p, name)

    return spec.title, " | ".join(dict.fromkeys(map(text, flocks)))


def _paint_panel(painter: QPainter, panel: QRectF, theme: Theme) -> None:
    set_fill(painter, faded(theme.window, 0.92), QPen(faded(theme.muted, 0.25), 1))
    painter.drawRoundedRect(panel, 10, 10)


def _paint_label(painter: QPainter, line: QRectF, text: str, side: int, theme: Theme) -> None:
    """What tells one flock from the other, after the marker of its curve on the chart."""
    size = 22 * min(max((line.width() - 60) / text_width(text, film_font(22, bold=True)), 0.6), 1)
    face = film_font(int(size), bold=True)
    line.setWidth(min(line.width(), text_width(text, face) + 54))
    _paint_panel(painter, line, theme)
    paint_marker(painter, QPointF(line.left() + 21, line.center().y()), side, theme)
    write(painter, line.adjusted(37, 0, -8, 0), text, face, theme.text)


def _paint_readouts(
    painter: QPainter, free: QRectF, title: str, rows: list[tuple[str, str]], theme: Theme
) -> None:
    plain, bold = film_font(22), film_font(22, bold=True)
    label_width = max((text_width(label, plain) + 16 for label, _ in rows), default=0)
    value_width = max((text_width(value, bold) for _, value in rows), default=0)
    width = min(max(label_width + value_width, text_width(title, bold)) + 2, free.width() - 32, 560)
    line = QRectF(free.left() + 16, free.top() + 5, width, _ROW)
    _paint_panel(painter, line.adjusted(-16, -5, 16, _ROW * (len(rows) + bool(title) - 1) + 5), theme)
    if title:
        write(painter, line, title, bold, theme.text)
        line.translate(0, _ROW)
    for label, value in rows:
        write(painter, line.adjusted(0, 0, -text_width(value, bold) - 8, 0), label, plain, theme.muted)
        write(painter, line, value, bold, theme.text, RIGHT)
        line.translate(0, _ROW)
