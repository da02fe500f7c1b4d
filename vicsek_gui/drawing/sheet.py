"""The page that a picture or a video frame shows: the flocks alone, or with the chart and a caption."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QColor, QImage, QPainter

from vicsek_gui.drawing.overlays.chart import key_height, paint_chart
from vicsek_gui.drawing.overlays.measure_lines import Samples
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.drawing.text import RIGHT, font, text_width, write
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.scenarios.playback.orders import OrderHistory

_ALWAYS_NAMED = ("noise", "radius", "speed", "n", "box")
_GAP = 20


@dataclass(frozen=True)
class Sheet:
    scenes: tuple[Scene, ...]
    """One, or two side by side."""
    orders: tuple[OrderHistory, ...] = ()
    """One for each scene; none for the flock alone."""
    steps: tuple[int, int] = (0, 1)
    """The range of the chart's time axis."""
    title: str = ""
    marks: tuple[int, ...] = ()
    """The steps at which a parameter was changed."""
    samples: Mapping[str, Samples] = field(default_factory=dict)
    """The further measures on the chart."""

    @property
    def snapshots(self) -> list[Snapshot]:
        return [scene.snapshot for scene in self.scenes if scene.snapshot]

    def image(self, width: int, height: int) -> QImage:
        image = QImage(width, height, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            self.paint(painter, QSizeF(width, height))
        return image

    def paint(self, painter: QPainter, size: QSizeF, vector: bool = False) -> None:
        """The layout is that of a page of about 1280 × 720, so 4K is the same picture, only sharper."""
        scale = min(size.width(), size.height()) / 720
        scale = max(scale, min(1.4 * scale, 1))  # Small frames need larger type.
        theme = self.scenes[0].theme
        painter.fillRect(QRectF(0, 0, size.width(), size.height()), QColor(theme.window))
        painter.scale(scale, scale)
        page = QRectF(0, 0, size.width() / scale, size.height() / scale)
        if self.orders:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            page = self._paint_caption_and_chart(painter, page.adjusted(_GAP, _GAP, -_GAP, -_GAP))
        width = (page.width() - _GAP * (len(self.scenes) - 1)) / len(self.scenes)
        for side, scene in enumerate(self.scenes):
            area = QRectF(page.left() + side * (width + _GAP), page.top(), width, page.height())
            margin = 3 if scene.snapshot and scene.snapshot.parameters.boundary == "walls" else 0
            scene.paint(painter, area, margin=margin, keys=bool(self.orders), vector=vector)

    def _paint_caption_and_chart(self, painter: QPainter, page: QRectF) -> QRectF:
        """Put the caption and chart beside a flock that leaves room, or else below; return what is left."""
        theme, snapshots = self.scenes[0].theme, self.snapshots
        p, step = snapshots[0].parameters, f"step {snapshots[0].step:,}"
        rows = _parameter_rows([snapshot.parameters for snapshot in snapshots])
        if len(snapshots) == 1 and p.box < 1.5 * p.height and page.width() > 1.5 * page.height():
            flock = QRectF(page.left(), page.top(), page.height(), page.height())
            notes = page.adjusted(flock.width() + 1.6 * _GAP, 0, -0.4 * _GAP, 0)
            chart = notes.adjusted(0, 0.6 * notes.height(), 0, 0)
            line = QRectF(notes.left(), notes.top(), notes.width(), 36)
            write(painter, line, self.title or "The Vicsek model", font(26, bold=True), theme.text)
            write(painter, line.translated(0, 32), step, font(17), theme.muted)
            pitch = min(34, (chart.top() - notes.top() - 96) / len(rows))
            line = QRectF(notes.left(), notes.top() + 82, notes.width(), pitch)
            for label, symbol, value in rows:
                face = font(min(19, 0.75 * pitch))
                write(painter, line, f"{label} {symbol}", face, theme.muted)
                write(painter, line, value, face, theme.text, RIGHT)
                line.translate(0, pitch)
        else:
            height = 140 + key_height(len(self.samples), len(snapshots), page.width())
            chart = page.adjusted(0, page.height() - height, 0, 0)
            flock = page.adjusted(0, 0, 0, -height - 44)
            line = QRectF(page.left(), flock.bottom() + 10, page.width(), 28)
            text = "; ".join(f"{symbol or label} = {value}" for label, symbol, value in rows)
            size = min(17, max(10, int(17 * line.width() / (text_width(text, font(17)) + 1))))
            write(painter, line, text, font(size), theme.text)
            chart_title = QRectF(chart.left(), chart.top(), chart.width() - 8, 24)
            write(painter, chart_title, step, font(17), theme.muted, RIGHT)
        paint_chart(painter, chart, snapshots, self.orders, self.steps, theme, self.marks, self.samples)
        return flock


def _parameter_rows(flocks: list[Parameters]) -> list[tuple[str, str, str]]:
    """The label, symbol and value of the main parameters and of every other that is in use."""
    changed = {name for p in flocks for name in p.differences()}
    rows = []
    for name, spec in {name: spec for p in flocks for name, spec in p.specs.items()}.items():
        used = name in _ALWAYS_NAMED or (name in changed and spec.kind != "point")
        if used and any(spec.applies(p) for p in flocks):
            values = dict.fromkeys(_format_value(p, name) for p in flocks)
            rows.append((spec.label, spec.symbol, " | ".join(values)))
    names = dict.fromkeys(rule.name for p in flocks for rule in p.rules if rule.sets != "group")
    return rows + [("Rule", "", name.replace("_", " ")) for name in names]


def _format_value(parameters: Parameters, name: str) -> str:
    if name not in parameters.specs:
        return "none"
    value: Any = getattr(parameters, name)
    if value is None:  # A side of the box that is as long as the first.
        value = parameters.box
    if name == "nearest" and not value:
        return "off"
    match parameters.specs[name].kind:
        case "choice":
            return str(value).replace("_", " ")
        case "integer":
            return f"{value:,}"
        case "angle":
            return f"{math.degrees(value):.3g}°"
        case "discs":
            return str(len(value))
    return f"{value:,.0f}" if 1000 <= value < 1e9 else f"{value:.3g}"


def differences(flocks: list[Parameters]) -> list[str]:
    """For each flock, a caption that tells it from the other; empty for a flock alone."""
    shared = flocks[0].specs.keys() & flocks[-1].specs.keys()
    names = [name for name in flocks[0].differences(flocks[-1]) if name in shared]
    names = [name for name in names if flocks[0].specs[name].kind != "point"]
    return [", ".join(_format_setting(p, name) for name in names) for p in flocks]


def _format_setting(parameters: Parameters, name: str) -> str:
    if name == "nearest":
        return f"The {parameters.nearest} nearest" if parameters.nearest else "All within the radius"
    return f"{parameters.specs[name].title} = {_format_value(parameters, name)}"
