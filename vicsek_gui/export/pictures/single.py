"""One sheet as a PNG, or as a vector SVG or PDF for print."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import QImage, QImageWriter, QPageSize, QPainter, QPdfWriter

from vicsek_gui.drawing.sheet import Sheet
from vicsek_gui.storage.files import atomic_path

_LONG_SIDE = 2160


def picture_size(sheet: Sheet) -> QSize:
    """The shape of the boxes, whatever the window's or the screen's. Space is seen at 3 : 2."""
    p = sheet.snapshots[0].parameters
    aspect = (1.5 if p.dimensions == 3 else min(max(p.box / p.height, 1 / 8), 8)) * len(sheet.scenes)
    return QSize(round(_LONG_SIDE * min(aspect, 1)), round(_LONG_SIDE / max(aspect, 1)))


def save_picture(sheet: Sheet, path: Path, overwrite: bool = False, scenario: str = "") -> None:
    """`scenario` is the text of a scenario file, which a PNG or SVG carries along."""
    encode = {".png": _png, ".svg": _svg, ".pdf": _pdf}.get(path.suffix.lower())
    if encode is None:
        raise ValueError(f"A picture's name must end in .png, .svg or .pdf, not {path.name!r}.")
    # Qt's writers do not all report a full disk, so they write to memory.
    with atomic_path(path, overwrite) as temporary:
        temporary.write_bytes(encode(sheet, picture_size(sheet), scenario))


def png_bytes(image: QImage, title: str, scenario: str) -> bytes:
    buffer = QBuffer()
    image.setText("Title", title)
    image.setText("Comment", scenario)
    writer = QImageWriter(buffer, b"png")
    writer.setCompression(30)
    writer.write(image)
    return bytes(buffer.data().data())


def _png(sheet: Sheet, size: QSize, scenario: str) -> bytes:
    return png_bytes(sheet.image(size.width(), size.height()), sheet.title, scenario)


def _svg(sheet: Sheet, size: QSize, scenario: str) -> bytes:
    from PySide6.QtSvg import QSvgGenerator

    buffer, svg = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # The first with clipping.
    svg.setOutputDevice(buffer)
    svg.setResolution(300)
    svg.setSize(size)
    svg.setViewBox(QRect(0, 0, size.width(), size.height()))
    svg.setTitle(_printable(sheet.title) or "The Vicsek model")
    svg.setDescription(_printable(scenario))
    with QPainter(svg) as painter:
        sheet.paint(painter, QSizeF(size), vector=True)
    return bytes(buffer.data().data())


def _pdf(sheet: Sheet, size: QSize, _scenario: str) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    pdf = QPdfWriter(buffer)
    pdf.setTitle(sheet.title)
    pdf.setCreator("vicsek")
    pdf.setResolution(288)
    pdf.setPageSize(QPageSize(size / 4, "", QPageSize.SizeMatchPolicy.ExactMatch))
    pdf.setPageMargins(QMarginsF())
    with QPainter(pdf) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        sheet.paint(painter, QSizeF(pdf.width(), pdf.height()), vector=True)
    return bytes(buffer.data().data())


def _printable(text: str) -> str:
    """XML has no way to write most control characters."""
    return "".join(letter for letter in text if letter.isprintable() or letter == "\n")
