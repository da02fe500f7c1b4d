"""A label for numbers that change many times a second, which shrinks to fit."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAbstractTextDocumentLayout, QPainter, QPaintEvent, QResizeEvent, QTextDocument
from PySide6.QtWidgets import QLabel, QSizePolicy

from vicsek_gui.window.widgets.basic import named


class FittedLabel(QLabel):
    """Rich text that is drawn smaller where it would be cut off.

    The text does not set its width, or each new figure would lay the window out again.
    """

    def __init__(self, name: str, accessible_name: str) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText)
        named(self, name, accessible_name).setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._widest = 0  # Of all texts at this size, so that changing figures do not make it pulse.

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._widest = 0

    def paintEvent(self, event: QPaintEvent) -> None:
        room = self.contentsRect()
        self._widest = max(self._widest, self.sizeHint().width() - (self.width() - room.width()))
        if self._widest <= room.width() or room.isEmpty():
            super().paintEvent(event)
            return
        document = QTextDocument(documentMargin=0, defaultFont=self.font())
        scale = room.width() / self._widest
        document.setHtml(self.text())
        document.setTextWidth(self._widest)
        context = QAbstractTextDocumentLayout.PaintContext()
        context.palette.setColor(context.palette.ColorRole.Text, self.palette().color(self.foregroundRole()))
        with QPainter(self) as painter:
            painter.translate(
                room.left(), room.top() + (room.height() - scale * document.size().height()) / 2
            )
            painter.scale(scale, scale)
            document.documentLayout().draw(painter, context)


def tinted(markup: str, colour: str) -> str:
    return f"<span style='color: {colour}'>{markup}</span>"
