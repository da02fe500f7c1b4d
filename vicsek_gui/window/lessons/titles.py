"""A page's caption or title card over the flocks, set as in a film."""

from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, QRectF, Qt, QTimer, QVariantAnimation
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from vicsek_gui.drawing.film.titles import Text, paint_texts
from vicsek_gui.scenarios.lesson import Page
from vicsek_gui.scenarios.storyboard import reading_seconds
from vicsek_gui.window.flock_view.canvas import FlockCanvas

_FADE_MS = 400
_PAGE_HEIGHT, _NARROWEST_PAGE = 720, 900
"""In the units that a film's type is sized in."""


class Titles(QWidget):
    """It covers the canvases, and lets the mouse through. A text stays for as long as its page."""

    def __init__(self, canvases: tuple[FlockCanvas, ...]) -> None:
        super().__init__(canvases[0].parentWidget())
        self._canvases = canvases
        self.text: Text | None = None
        self._leaving: Text | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setProperty("role", "clear")
        self._fade = QVariantAnimation(self, startValue=0.0, endValue=1.0, duration=_FADE_MS)
        self._fade.valueChanged.connect(self._refresh)
        self._progress = 0.0
        self._reading = QTimer(self)
        self._reading.timeout.connect(self._read_on)
        for canvas in canvases:
            canvas.installEventFilter(self)
        self.hide()

    def set_page(self, page: Page | None) -> None:
        text = None
        if page and (page.card or page.caption):
            text = Text("card", page.caption, page.title) if page.card else Text("caption", page.caption)
        if text == self.text:
            return
        self._leaving, self.text, self._progress = self.text, text, 0.0
        self.setAccessibleName(f"{text.heading} {text.body}".strip() if text else "")
        self._reading.stop()
        if text and text.body:
            self._reading.start(round(10 * reading_seconds(text.body)))  # In hundredths of that time.
        self._fade.stop()
        self._fade.start()
        self._refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Move, QEvent.Type.Show, QEvent.Type.Hide):
            first, second = self._canvases
            self.setGeometry(first.geometry() if second.isHidden() else first.geometry() | second.geometry())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        scale = min(self.height() / _PAGE_HEIGHT, self.width() / _NARROWEST_PAGE)
        page, share = QRectF(0, 0, self.width() / scale, self.height() / scale), self._fade.currentValue()
        with QPainter(self) as painter:
            painter.scale(scale, scale)
            for text, opacity in ((self._leaving, 1 - share), (self.text, share)):
                if text and opacity:
                    shown = replace(text, opacity=opacity, progress=self._progress)
                    paint_texts(painter, page, [shown], self._canvases[0].flock.theme, scrim=0.88)

    def _refresh(self) -> None:
        self.setVisible(bool(self.text or (self._leaving and self._fade.currentValue() < 1)))
        self.raise_()
        self.update()

    def _read_on(self) -> None:
        """A text that is too long to show at once comes in parts, round and round."""
        self._progress = (self._progress + 0.01) % 1
        self.update()
