"""One sheet as a PNG, or as a vector SVG or PDF for print."""

from collections.abc import Callable
from pathlib import Path

import shiboken6
from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QImage, QImageWriter, QPageSize, QPainter, QPdfWriter

from vicsek_gui.drawing.sheet import Sheet
from vicsek_gui.export.pictures.paper import POINT, checked_suffix
from vicsek_gui.storage.files import atomic_path

_LONG_SIDE = 2160


def picture_size(sheet: Sheet) -> QSize:
    """The shape of the boxes, whatever the window's or the screen's. Space is seen at 3 : 2."""
    p = sheet.snapshots[0].parameters
    aspect = (1.5 if p.dimensions == 3 else min(max(p.box / p.height, 1 / 8), 8)) * len(sheet.scenes)
    return QSize(round(_LONG_SIDE * min(aspect, 1)), round(_LONG_SIDE / max(aspect, 1)))


def save_picture(sheet: Sheet, path: Path, overwrite: bool = False, scenario: str = "") -> None:
    """`scenario` is the text of a scenario file, which a PNG or SVG carries along."""
    suffix, size = checked_suffix(path), picture_size(sheet)

    def paint(painter: QPainter) -> None:
        sheet.paint(painter, QSizeF(size), vector=True)

    # Qt's writers do not all report a full disk, so they write to memory.
    with atomic_path(path, overwrite) as temporary:
        if suffix == ".png":
            data = png_bytes(sheet.image(size.width(), size.height()), sheet.title, scenario)
        elif suffix == ".svg":
            data = svg_bytes(paint, QSizeF(size), sheet.title, scenario)
        else:
            size = size / POINT * POINT
            data = pdf_bytes(paint, size / POINT, sheet.title)
        temporary.write_bytes(data)


def png_bytes(image: QImage, title: str, scenario: str) -> bytes:
    buffer = QBuffer()
    image.setText("Title", title)
    image.setText("Comment", scenario)
    writer = QImageWriter(buffer, b"png")
    writer.setCompression(30)
    writer.write(image)
    return bytes(buffer.data().data())


def svg_bytes(paint: Callable[[QPainter], None], size: QSizeF, title: str, scenario: str) -> bytes:
    from PySide6.QtSvg import QSvgGenerator

    buffer, svg = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # The first with clipping.
    svg.setOutputDevice(buffer)
    svg.setResolution(300)
    svg.setSize(size.toSize())
    svg.setViewBox(QRectF(0, 0, size.width(), size.height()))
    svg.setTitle(_printable(title) or "The Vicsek model")
    svg.setDescription(_printable(scenario))
    with QPainter(svg) as painter:
        paint(painter)
    return bytes(buffer.data().data())


def pdf_bytes(paint: Callable[[QPainter], None], points: QSize, title: str) -> bytes:
    """`paint` has `POINT` units to a point."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    pdf = QPdfWriter(buffer)
    pdf.setTitle(title)
    pdf.setCreator("vicsek")
    pdf.setResolution(72 * POINT)
    pdf.setPageSize(QPageSize(points, "", QPageSize.SizeMatchPolicy.ExactMatch))
    pdf.setPageMargins(QMarginsF())
    painter = QPainter(pdf)
    try:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        paint(painter)
    finally:
        # Ending compresses the page, for seconds. `end` would hold the GIL, and so freeze the window.
        shiboken6.delete(painter)
    return bytes(buffer.data().data())


def _printable(text: str) -> str:
    """XML has no way to write most control characters."""
    return "".join(letter for letter in text if letter.isprintable() or letter == "\n")
