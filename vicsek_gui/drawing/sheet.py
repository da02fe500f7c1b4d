"""The page of a picture, and parameters' values as captions state them."""

import math
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QColor, QImage, QPainter

from vicsek_gui.drawing.scene import Scene
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot

_GAP = 20


@dataclass(frozen=True)
class Sheet:
    scenes: tuple[Scene, ...]
    """One, or two side by side."""
    title: str = ""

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
        width = (page.width() - _GAP * (len(self.scenes) - 1)) / len(self.scenes)
        for side, scene in enumerate(self.scenes):
            area = QRectF(page.left() + side * (width + _GAP), page.top(), width, page.height())
            margin = 3 if scene.snapshot and scene.snapshot.parameters.boundary == "walls" else 0
            scene.paint(painter, area, margin=margin, keys=False, vector=vector)


CAPTIONS = {"nearest": ("All within the radius", "The {} nearest")}
"""Where "name = value" would mislead: the words for 0, and for any other value."""


def format_value(parameters: Parameters, name: str) -> str:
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
    if name in CAPTIONS:
        return CAPTIONS[name][bool(getattr(parameters, name))].format(format_value(parameters, name))
    return f"{parameters.specs[name].title} = {format_value(parameters, name)}"
