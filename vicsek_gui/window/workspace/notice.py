"""A message that floats over the flock for a while, and blocks nothing."""

from collections.abc import Callable, Mapping
from typing import cast

from PySide6.QtCore import QEvent, QObject, QRect, Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QWidget

from vicsek_gui.window.flock_view.canvas import FlockCanvas
from vicsek_gui.window.widgets.basic import cross_button, label, push_button, row, with_role

Offer = tuple[str, Callable[[], object]]
"""A button's text, and what it does."""
_MOST_CHARACTERS = 600
_MARGIN = 8
_ONE_ROW_LINES = 22
"""In a narrower notice, measured in line heights, the button goes below the text."""


def float_over(flocks: QWidget, card: QWidget, wanted_width: int) -> None:
    """Put a card at the top of the canvases, below their captions, and clear of the tools and controls."""
    free = _free_area(flocks)
    width = min(wanted_width, free.width())
    height = card.heightForWidth(width) if card.hasHeightForWidth() else card.sizeHint().height()
    top = min(free.top(), cast(QWidget, flocks.parentWidget()).height() - height)
    card.setGeometry(free.center().x() - width // 2, max(top, 0), width, height)


def _free_area(flocks: QWidget) -> QRect:
    canvases = [canvas for canvas in flocks.findChildren(FlockCanvas) if not canvas.isHidden()]
    top = max(canvas.caption_bottom() for canvas in canvases)
    area = flocks.geometry().adjusted(min(canvas.x() for canvas in canvases), max(top, 10), 0, 0)
    return area.adjusted(_MARGIN, _MARGIN, -_MARGIN, 0)


class Notice(QFrame):
    def __init__(self, over: QWidget) -> None:
        super().__init__(over.parentWidget())
        self._over = over
        self.is_error = self._held = self._waiting = False
        self._offer: Offer | None = None
        self._text = label(wrap=True)
        self._text.setObjectName("notice")
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._button = push_button("notice_offer", "Offer")
        close = cross_button("notice_close", "Dismiss")
        self._body = row(self._text, self._button, spacing=10)
        self._body.setStretch(0, 1)
        self._line = line = row(self._body, close, spacing=10)
        line.setContentsMargins(14, 7, 6, 7)
        line.setStretch(0, 1)
        self.setLayout(line)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.hide)
        close.clicked.connect(self.hide)
        self._button.clicked.connect(self._accept)
        over.installEventFilter(self)
        self.hide()

    @property
    def text(self) -> str:
        return "" if self.isHidden() else self._text.text()

    def show_message(self, text: str, offer: Offer | None = None, error: bool = False) -> None:
        self._offer, self.is_error = offer, error
        self._text.setText(text if len(text) <= _MOST_CHARACTERS else text[:_MOST_CHARACTERS] + "…")
        self._button.setText(offer[0] if offer else "")
        self._button.setAccessibleName(offer[0] if offer else "Offer")
        self._button.setVisible(offer is not None)
        with_role(self, "warning" if error else "card")
        self.style().polish(self)
        self._waiting = self._held and not error
        if not self._waiting:
            self._show_now()

    def hold(self) -> None:
        """Delay all notices but errors until `release`."""
        self._held = True
        if not (self.isHidden() or self.is_error):
            self._waiting = True
            self.hide()

    def release(self) -> None:
        self._held = False
        if self._waiting:
            self._waiting = False
            self._show_now()

    def dismiss(self) -> None:
        self._waiting = False
        self.hide()

    def dismiss_error(self) -> None:
        """An error is about the last thing that the user tried, so it goes when they do the next."""
        if self.is_error:
            self.hide()

    def dismiss_error_if(self, edits: Mapping[str, object]) -> None:
        """Dismiss an error unless `edits` is empty, as it is when a control has just rejected a value."""
        if edits:
            self.dismiss_error()

    def append(self, text: str) -> None:
        """Add a sentence to the notice that is shown, or show it alone."""
        self.show_message(
            f"{self.text} {text}".strip(),
            None if self.isHidden() else self._offer,
            self.is_error and not self.isHidden(),
        )

    def show_error(self, text: str, offer: Offer | None = None) -> None:
        self.show_message(text, offer, error=True)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Move):
            self.place()
        return False

    def _show_now(self) -> None:
        text = self._text.text()
        self.show()
        self.place()
        self.raise_()
        self.setAccessibleName(text)
        QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.Alert))
        self._timer.start(15_000 if self._offer or self.is_error else 2500 + 50 * len(text))

    def _accept(self) -> None:
        self.hide()
        if self._offer:
            self._offer[1]()

    def place(self) -> None:
        if self.isHidden():
            return
        metrics, ways = self._text.fontMetrics(), QBoxLayout.Direction
        extra = 40 + 2 * metrics.height() + (self._button.sizeHint().width() + 10 if self._offer else 0)
        wanted = min(metrics.horizontalAdvance(self._text.text()), 38 * metrics.height()) + extra
        narrow = _free_area(self._over).width() < min(wanted, _ONE_ROW_LINES * metrics.height())
        if (direction := ways.TopToBottom if narrow else ways.LeftToRight) != self._body.direction():
            self._body.setDirection(direction)
        self._line.activate()  # Or its height would be that of the last text.
        float_over(self._over, self, wanted)
