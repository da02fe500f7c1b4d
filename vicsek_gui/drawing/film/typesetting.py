"""Paragraphs in any script, wrapped and rendered once, as images that frames can share."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QImage,
    QPainter,
    QPalette,
    QTextDocument,
    QTextOption,
)

from vicsek_gui.drawing.text import film_font

_PADDING = 8
"""Room for accents and italics that reach beyond their line."""


@dataclass(frozen=True)
class Paragraph:
    """Lengths are in units of the page."""

    html: str
    """From `rich_text` or `html.escape`: it must name nothing to load."""
    size: float
    colour: str
    width: float
    max_height: float
    min_size: float
    """Text that is too high shrinks down to this size, and is then split into parts."""
    centred: bool = True
    bold: bool = False


class Layout(NamedTuple):
    size: float
    width: float
    parts: tuple[tuple[float, float], ...]
    """The top and the bottom of each part."""
    right_to_left: bool

    @property
    def height(self) -> float:
        return max(bottom - top for top, bottom in self.parts)


@lru_cache(maxsize=32)
def layout_of(paragraph: Paragraph) -> Layout:
    size = paragraph.size
    document = _document(paragraph, size, paragraph.width)
    while document.size().height() > paragraph.max_height and size > paragraph.min_size:
        size = max(0.9 * size, paragraph.min_size)
        document = _document(paragraph, size, paragraph.width)
    width = _balanced_width(document) if paragraph.centred else paragraph.width
    document.setTextWidth(width)
    right_to_left = document.firstBlock().textDirection() == Qt.LayoutDirection.RightToLeft
    return Layout(size, width, _parts(document, paragraph.max_height), right_to_left)


def paint_paragraph(painter: QPainter, x: float, y: float, paragraph: Paragraph, part: int = 0) -> None:
    """Paint one part with its top left corner at (x, y), on whole pixels so that it stays sharp."""
    to_device = painter.transform()
    image = _image(paragraph, part, to_device.m11())
    corner = to_device.mapRect(QRectF(x - _PADDING, y, 0, 0)).topLeft().toPoint()
    painter.resetTransform()
    painter.drawImage(corner, image)
    painter.setTransform(to_device)


@lru_cache(maxsize=12)
def _image(paragraph: Paragraph, part: int, scale: float) -> QImage:
    layout = layout_of(paragraph)
    top, bottom = layout.parts[part]
    area = QRectF(-_PADDING, top, layout.width + 2 * _PADDING, bottom - top)
    width, height = (max(math.ceil(side * scale), 1) for side in (area.width(), area.height()))
    image = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    context, palette = QAbstractTextDocumentLayout.PaintContext(), QPalette()
    palette.setColor(QPalette.ColorRole.Text, QColor(paragraph.colour))
    context.palette, context.clip = palette, area
    document = _document(paragraph, layout.size, layout.width)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        painter.translate(-area.topLeft())
        document.documentLayout().draw(painter, context)
    return image


def _document(paragraph: Paragraph, size: float, width: float) -> QTextDocument:
    option = QTextOption(
        Qt.AlignmentFlag.AlignHCenter if paragraph.centred else Qt.AlignmentFlag.AlignLeading
    )
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    option.setUseDesignMetrics(True)
    option.setTextDirection(Qt.LayoutDirection.LayoutDirectionAuto)
    document = QTextDocument()
    document.setDefaultTextOption(option)
    document.setDefaultFont(film_font(size, paragraph.bold))
    document.setDefaultStyleSheet(f"p, ul, ol {{ margin-top: 0; margin-bottom: {size / 3:.0f}px }}")
    document.setDocumentMargin(0)
    document.setHtml(paragraph.html)
    document.setTextWidth(width)
    return document


def _balanced_width(document: QTextDocument) -> float:
    """The least width that needs no more lines, so that no word is left alone on the last."""
    height, enough = document.size().height(), document.textWidth()
    if len(_line_bottoms(document)) == document.blockCount():
        return enough
    too_little = enough / 2
    for _ in range(6):
        document.setTextWidth(width := (enough + too_little) / 2)
        enough, too_little = (width, too_little) if document.size().height() <= height else (enough, width)
    return enough


def _parts(document: QTextDocument, max_height: float) -> tuple[tuple[float, float], ...]:
    """Whole lines, shared about evenly among as few parts as will do."""
    bottoms = _line_bottoms(document) or [0]
    lines_a_part = max(int(max_height * len(bottoms) / max(bottoms[-1], 1)), 1)
    count = math.ceil(len(bottoms) / lines_a_part)
    ends = [bottoms[math.ceil(len(bottoms) * (part + 1) / count) - 1] for part in range(count)]
    return tuple(zip([0.0, *ends], ends, strict=False))


def _line_bottoms(document: QTextDocument) -> list[float]:
    bottoms, block = [], document.firstBlock()
    while block.isValid():
        top, layout = document.documentLayout().blockBoundingRect(block).top(), block.layout()
        bottoms += [top + layout.lineAt(line).rect().bottom() for line in range(layout.lineCount())]
        block = block.next()
    return bottoms
