"""A message that floats over the flock for a while, and blocks nothing."""

from collections.abc import Callable
from typing import cast

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleEvent
from PySide6.QtWidgets import QFrame, QWidget

from vicsek_gui.window.widgets.basic import cross_button, label, push_button, row, with_role

Offer = tuple[str, Callable[[], object]]
"""A button's text, and what it does."""
_MOST_CHARACTERS = 600
_TOOLS_WIDTH = 52


def float_over(flocks: QWidget, card: QWidget, wanted_width: int, lower_by: int = 0) -> None:
    """At the top of the flocks, clear of the tools; or, if that is too narrow, over the controls too."""
    room = cast(QWidget, flocks.parentWidget()).width() - 16
    width = min(wanted_width, max(flocks.width() - 2 * _TOOLS_WIDTH, 32 * card.fontMetrics().height()), room)
    height = card.heightForWidth(width) if card.hasHeightForWidth() else card.sizeHint().height()
    card.setGeometry(max((flocks.width() - width) // 2, 8), flocks.y() + 18 + lower_by, width, height)


class Notice(QFrame):
    def __init__(self, over: QWidget) -> None:
        super().__init__(over.parentWidget())
        self._over = over
        self.is_complaint = self._held = self._waiting = self._captions = False
        self._offer: Offer | None = None
        self._text = label(wrap=True)
        self._text.setObjectName("notice")
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._button = push_button("notice_offer", "Offer")
        close = cross_button("notice_close", "Dismiss")
        line = row(self._text, self._button, close, spacing=10)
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

    def tell(self, text: str, offer: Offer | None = None, complaint: bool = False) -> None:
        self._offer, self.is_complaint = offer, complaint
        self._text.setText(text if len(text) <= _MOST_CHARACTERS else text[:_MOST_CHARACTERS] + "…")
        self._button.setText(offer[0] if offer else "")
        self._button.setAccessibleName(offer[0] if offer else "Offer")
        self._button.setVisible(offer is not None)
        with_role(self, "warning" if complaint else "card")
        self.style().polish(self)
        self._waiting = self._held and not complaint
        if not self._waiting:
            self._appear()

    def keep_below_captions(self, captions: bool) -> None:
        self._captions = captions
        self._place()

    def hold(self) -> None:
        """Keep all but complaints back until `release`."""
        self._held = True
        if not (self.isHidden() or self.is_complaint):
            self._waiting = True
            self.hide()

    def release(self) -> None:
        self._held = False
        if self._waiting:
            self._waiting = False
            self._appear()

    def dismiss(self) -> None:
        self._waiting = False
        self.hide()

    def add(self, text: str) -> None:
        """Say this after what is being said."""
        self.tell(
            f"{self.text} {text}".strip(),
            None if self.isHidden() else self._offer,
            self.is_complaint and not self.isHidden(),
        )

    def complain(self, text: str, offer: Offer | None = None) -> None:
        self.tell(text, offer, complaint=True)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Move):
            self._place()
        return False

    def _appear(self) -> None:
        text = self._text.text()
        self.show()
        self._place()
        self.raise_()
        self.setAccessibleName(text)
        QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.Alert))
        self._timer.start(15_000 if self._offer or self.is_complaint else 2500 + 50 * len(text))

    def _accept(self) -> None:
        self.hide()
        if self._offer:
            self._offer[1]()

    def _place(self) -> None:
        metrics = self._text.fontMetrics()
        extra = 40 + 2 * metrics.height() + (self._button.sizeHint().width() + 10 if self._offer else 0)
        wanted = min(metrics.horizontalAdvance(self._text.text()), 38 * metrics.height()) + extra
        float_over(self._over, self, wanted, 2 * metrics.height() if self._captions else 0)
