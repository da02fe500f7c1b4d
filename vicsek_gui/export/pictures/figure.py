"""The layout of a figure for print: lettered panels in rows, then the colour key and the scale bar."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QAbstractTextDocumentLayout, QColor, QPainter, QPalette, QPen, QTextDocument

from vicsek_gui.drawing.overlays.print_keys import ColourKey, ScaleBar, colour_key, scale_bar
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.drawing.text import font
from vicsek_gui.drawing.theme import THEMES, Theme
from vicsek_gui.export.pictures.panels import Panel, labels, letter
from vicsek_gui.export.pictures.paper import MM, PAGE, POINT

_FONT_SIZE = 8 * POINT
_RULE = 0.5 * POINT
_GAP = 2 * MM
_NARROWEST_PANEL = 25 * MM
_MOST_COLUMNS = 6
_RULE_DIAGRAM_SCALE = 2
"""It makes the labels on one bird's rule 6.5 points high."""


class _PrintedScene(Scene):
    """On pure white or black, with lines that survive printing."""

    @property
    def theme(self) -> Theme:
        return THEMES[self.look.theme or "light"].high_contrast()


class Figure:
    """It needs a Qt application, to measure its text."""

    def __init__(self, panels: Sequence[Panel], width: float, theme: str = "light") -> None:
        """`width` is in millimetres. Beyond a journal's page, as for a poster, the type grows with it."""
        self.width = width
        self._magnification = max(width / (1.25 * PAGE), 1)
        self._theme = THEMES[theme].high_contrast()
        self._parts: list[Callable[[QPainter], None]] = []
        self._inner = width * MM / self._magnification - 2 * _RULE
        self._in_radii = all(panel.snapshot.parameters.radius == 1 for panel in panels)
        bottom = self._lay_out(panels)
        self.points_high = math.ceil((bottom + 2 * _RULE) * self._magnification / POINT)

    @property
    def height(self) -> float:
        """In millimetres."""
        return self.size.height() / MM

    @property
    def size(self) -> QSizeF:
        """In the page's units."""
        return QSizeF(self.width * MM, self.points_high * POINT)

    def paint(self, painter: QPainter) -> None:
        painter.fillRect(QRectF(QPointF(), self.size), QColor(self._theme.canvas))
        painter.scale(self._magnification, self._magnification)
        painter.translate(_RULE, _RULE)
        for part in self._parts:
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            part(painter)
            painter.restore()

    def _lay_out(self, panels: Sequence[Panel]) -> float:
        """Place all parts, and return the height."""
        scenes = [self._printed(panel.scene) for panel in panels]
        aspects = [_aspect(panel) for panel in panels]
        columns = _columns(len(panels), self._inner, max(aspects))
        cell = (self._inner - _GAP * (columns - 1)) / columns
        sizes = [QSizeF(aspect, 1) * min(cell / aspect, 1.5 * cell) for aspect in aspects]
        views = [scene.view(QRectF(QPointF(), size)) for scene, size in zip(scenes, sizes, strict=True)]
        bars = [scale_bar(view.scale, 0.35 * cell, self._in_radii) for view in views]
        shared_bar = bars[0] if len(set(bars)) == 1 else None
        texts = [_text(label, cell) for label in labels(panels)]

        top = 0.0
        for first in range(0, len(panels), columns):
            row = range(first, min(first + columns, len(panels)))
            if len(panels) > 1:
                top += max(texts[index].size().height() for index in row) + 0.4 * MM
            for index in row:
                frame = QRectF(QPointF((index - first) * (cell + _GAP), top), sizes[index])
                self._parts.append(partial(_paint_panel, scenes[index], texts[index], frame))
                if not shared_bar:
                    bar = bars[index].size(_FONT_SIZE)
                    self._place(bars[index], max(frame.right() - bar.width(), frame.left()), frame.bottom())
            top += max(sizes[index].height() for index in row) + (_GAP if shared_bar else 1.9 * _FONT_SIZE)
        return self._lay_out_footer(_distinct(list(map(colour_key, scenes, views))), shared_bar, top)

    def _lay_out_footer(self, keys: list[ColourKey], bar: ScaleBar | None, top: float) -> float:
        """The keys from the left, in as many lines as they take, and the bar at the right of the last."""
        left = height = 0.0
        items: list[ColourKey | ScaleBar] = [*keys, bar] if bar else [*keys]
        for item in items:
            size = item.size(_FONT_SIZE)
            if left and left + size.width() > self._inner:
                left, top, height = 0, top + height + _GAP, 0
            self._place(item, self._inner - size.width() if item is bar else left, top)
            left, height = left + size.width() + 2 * _GAP, max(height, size.height())
        return top + height

    def _place(self, item: ColourKey | ScaleBar, left: float, top: float) -> None:
        area, ink = QRectF(QPointF(left, top), item.size(_FONT_SIZE)), self._theme.text
        self._parts.append(lambda painter: item.paint(painter, area, _FONT_SIZE, ink))

    def _printed(self, scene: Scene) -> Scene:
        look = replace(scene.look, theme=self._theme.name)
        return replace(_PrintedScene(**vars(scene)), look=look, presenting=False, caption="")


def _paint_panel(scene: Scene, label: QTextDocument, frame: QRectF, painter: QPainter) -> None:
    painter.save()
    painter.setClipRect(frame)
    larger = _RULE_DIAGRAM_SCALE if scene.explanation else 1
    painter.translate(frame.topLeft())
    painter.scale(larger, larger)
    scene.paint(painter, QRectF(QPointF(), frame.size() / larger), keys=False, vector=True)
    painter.restore()
    walls = scene.snapshot and scene.snapshot.parameters.boundary == "walls" and not scene.in_space
    painter.setPen(QPen(QColor(scene.theme.text), _RULE * (2 if walls else 1), j=Qt.PenJoinStyle.MiterJoin))
    painter.drawRect(frame)
    painter.translate(frame.left(), frame.top() - 0.4 * MM - label.size().height())
    context = QAbstractTextDocumentLayout.PaintContext()
    context.palette.setColor(QPalette.ColorRole.Text, QColor(scene.theme.text))
    label.documentLayout().draw(painter, context)


def _aspect(panel: Panel) -> float:
    p = panel.snapshot.parameters
    if p.dimensions == 3:
        return 1.5 if p.boundary == "open" else 1
    return min(max(p.box / p.height, 1 / 8), 8)


def _columns(count: int, width: float, aspect: float) -> int:
    """As few rows as leave the panels large enough, filled evenly."""
    fitting = int((width + _GAP) / (_NARROWEST_PANEL * math.sqrt(max(aspect, 1)) + _GAP))
    rows = math.ceil(count / min(max(fitting, 1), _MOST_COLUMNS))
    return math.ceil(count / rows)


def _text(html: str, width: float) -> QTextDocument:
    document = QTextDocument()
    document.setDocumentMargin(0)
    document.setUseDesignMetrics(True)
    document.setDefaultFont(font(_FONT_SIZE))
    document.setHtml(html)
    document.setTextWidth(width)
    return document


def _distinct(keys: list[ColourKey | None]) -> list[ColourKey]:
    """Each key once. One that is not for all panels names those that it is for."""
    distinct = []
    for key in filter(None, dict.fromkeys(keys)):
        letters = ", ".join(letter(index)[1:-1] for index, each in enumerate(keys) if each == key)
        rivals = any(other and other != key for other in keys)
        distinct.append(key._replace(title=f"{key.title} ({letters})") if rivals else key)
    return distinct
