"""A figure as a PDF, an SVG or a PNG that measures exactly its width in millimetres."""

import math
import re
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QImage, QPainter

from vicsek_gui.export.pictures.figure import Figure
from vicsek_gui.export.pictures.panels import lesson_panels
from vicsek_gui.export.pictures.paper import (
    COLUMN,
    DEFAULT_DPI,
    MM_AN_INCH,
    POINT,
    checked_suffix,
    width_from,
)
from vicsek_gui.export.pictures.single import pdf_bytes, png_bytes, svg_bytes
from vicsek_gui.runtime.progress import Progress, no_progress
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.storage.files import atomic_path

FILTERS = "PDF document (*.pdf);;SVG drawing (*.svg);;PNG picture (*.png)"
_MOST_PIXELS = 150e6


def save_lesson_figure(
    lesson: Lesson,
    path: Path,
    width: float = COLUMN,
    overwrite: bool = False,
    progress: Progress = no_progress,
    stop: Stop | None = None,
) -> None:
    """Replay the pages, and save a panel of each. Raises ExportCancelled if stopped."""
    checked_suffix(path)
    panels = list(lesson_panels(lesson, None, progress, stop))
    save_figure(Figure(panels, width_from(width)), path, overwrite, lesson.title)


def save_figure(
    figure: Figure, path: Path, overwrite: bool = False, title: str = "", dpi: int = DEFAULT_DPI
) -> None:
    suffix = checked_suffix(path)
    with atomic_path(path, overwrite) as temporary:
        if suffix == ".png":
            temporary.write_bytes(png_bytes(figure_image(figure, dpi), title, ""))
        else:
            temporary.write_bytes(_pdf(figure, title) if suffix == ".pdf" else _svg(figure, title))


def figure_image(figure: Figure, dpi: int) -> QImage:
    width = round(figure.width / MM_AN_INCH * dpi)
    scale = width / figure.size.width()
    height = int(figure.size.height() * scale)
    if width * height > _MOST_PIXELS:
        raise ValueError(
            f"At {dpi} dpi the figure would have {width:,} × {height:,} pixels. Use less, or save a PDF."
        )
    image = QImage(width, height, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        figure.paint(painter)
    dots_a_metre = round(1000 * dpi / MM_AN_INCH)
    image.setDotsPerMeterX(dots_a_metre)
    image.setDotsPerMeterY(dots_a_metre)
    return image


def _pdf(figure: Figure, title: str) -> bytes:
    """Qt's pages measure whole points, so the page's boxes are narrowed afterwards."""
    exact = figure.size.width() / POINT
    data = pdf_bytes(figure.paint, QSize(math.ceil(exact), figure.points_high), title)

    def narrowed(box: re.Match[bytes]) -> bytes:
        # In as many bytes, or the table of offsets at the end of the file would be wrong.
        return box[1] + f"{exact:.12f}".encode()[: len(box[2])]

    return re.sub(rb"(/(?:Media|Crop|Bleed|Trim|Art)Box \[[0.]+ [0.]+ )([\d.]+)", narrowed, data)


def _svg(figure: Figure, title: str) -> bytes:
    """Qt would round the size to whole units."""
    size = f'<svg width="{figure.width:.6g}mm" height="{figure.height:.6g}mm"'
    data = svg_bytes(figure.paint, figure.size, title, "")
    return re.sub(rb'<svg width="[^"]*" height="[^"]*"', size.encode(), data, count=1)
