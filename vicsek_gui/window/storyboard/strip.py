"""The row of thumbnails. A page can be selected and dragged, and the mark before it is its cut or glide."""

from typing import Any

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QDropEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QWheelEvent
from PySide6.QtWidgets import QListWidget, QStyledItemDelegate, QStyleOptionViewItem

from vicsek_gui.window.storyboard.draft import Draft, DraftModel
from vicsek_gui.window.storyboard.thumbnails import Thumbnails
from vicsek_gui.window.widgets.basic import named
from vicsek_gui.window.widgets.style import Style
from vicsek_gui.window.widgets.tooltips import plain_tip

_PICTURE = QSize(112, 63)
_MARK_WIDTH, _TOP, _LABEL_HEIGHT, _SCROLL_BAR = 24, 4, 20, 8
_OWN_KEYS = (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Home, Qt.Key.Key_End)
_HINT = "Set up a flock and press K to keep it as a page.\nThe pages become a lesson, a film or a figure."


def _heading(draft: Draft, index: int) -> str:
    page = draft.pages[index]
    return " ".join((page.title or draft.title * page.card or page.caption or page.ask)[:80].split())


def _description(draft: Draft, index: int) -> str:
    kind = "glide" if draft.glides(index) else "cut"
    return f"Page {index + 1}, {kind}, {draft.seconds(index):g} seconds. {_heading(draft, index)}".strip()


class Strip(QListWidget):
    chosen = Signal()
    """The user asks to see the selected page."""
    markClicked = Signal()
    """The cut or glide mark of the selected page."""
    editRequested = Signal()

    def __init__(self, model: DraftModel, thumbnails: Thumbnails) -> None:
        super().__init__()
        self._model, self._thumbnails, self._style = model, thumbnails, Style()
        self._playhead: tuple[int, float] | None = None
        named(self, "pages", "Pages").setAccessibleDescription(
            "The arrow keys choose a page, and with Ctrl move it. Enter edits its texts."
        )
        self.setFlow(self.Flow.LeftToRight)
        self.setDragDropMode(self.DragDropMode.InternalMove)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setFixedHeight(_TOP + _PICTURE.height() + _LABEL_HEIGHT + _SCROLL_BAR)
        self.setItemDelegate(_PageDelegate(self))
        self.currentRowChanged.connect(model.select)
        self.itemDoubleClicked.connect(self.editRequested)
        model.selectionChanged.connect(self._show_draft)
        thumbnails.changed.connect(self.viewport().update)
        self._show_draft()

    def set_style(self, style: Style) -> None:
        self._style = style
        self._marks = (
            style.icon("content-cut", style.theme.muted),
            style.icon("arrow-right-bold", style.theme.accent),
        )
        self.viewport().update()

    def show_playhead(self, playhead: tuple[int, float] | None) -> None:
        """The index of the page that a preview is at, and the share of it that has been played."""
        self._playhead = playhead
        self.viewport().update()

    def paint_page(self, painter: QPainter, cell: QRect, index: int) -> None:
        draft, theme = self._model.draft, self._style.theme
        if index >= len(draft.pages):
            return
        picture, selected = (
            QRect(cell.topLeft() + QPoint(_MARK_WIDTH, _TOP), _PICTURE),
            index == draft.selected,
        )
        painter.setRenderHints(QPainter.RenderHint.SmoothPixmapTransform | QPainter.RenderHint.Antialiasing)
        painter.fillRect(picture, QColor(theme.canvas))
        if image := self._thumbnails.images[index]:
            painter.drawImage(picture, image)
        if index:
            self._marks[draft.glides(index)].paint(
                painter, QRect(cell.left() + 4, picture.center().y() - 8, 16, 16)
            )
        if self._playhead and self._playhead[0] == index:
            x = picture.left() + round(self._playhead[1] * (picture.width() - 2))
            painter.fillRect(x, picture.top(), 2, picture.height(), QColor(theme.warning))
        outline = (theme.text if self.hasFocus() else theme.accent) if selected else theme.line
        painter.setPen(QPen(QColor(outline), 2.5 if selected else 1))
        painter.drawRoundedRect(picture, 2, 2)

        line, length = (
            QRect(picture.left(), picture.bottom() + 4, picture.width(), 16),
            f"{draft.seconds(index):g} s",
        )
        room = line.width() - self.fontMetrics().horizontalAdvance(length) - 6
        name = f"{index + 1}  {_heading(draft, index)}"
        painter.setPen(QColor(theme.text))
        painter.drawText(
            line,
            Qt.AlignmentFlag.AlignLeft,
            self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, room),
        )
        painter.setPen(QColor(theme.muted))
        painter.drawText(line, Qt.AlignmentFlag.AlignRight, length)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.count():
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(self._style.theme.muted))
                flags = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(_MARK_WIDTH, 0, 0, 0), flags, _HINT)

    def event(self, event: QEvent) -> bool:
        overrides = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride
        if overrides and self._is_own(event):  # type: ignore[arg-type]
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.editRequested.emit()
        elif self._is_own(event):
            super().keyPressEvent(event)
            self.chosen.emit()
        else:
            event.ignore()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        place = event.position().toPoint()
        item = self.itemAt(place)
        if item and item is self.currentItem() and event.button() == Qt.MouseButton.LeftButton:
            on_mark = self.currentRow() and place.x() < self.visualItemRect(item).left() + _MARK_WIDTH
            (self.markClicked if on_mark else self.chosen).emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        bar, turn = self.horizontalScrollBar(), event.angleDelta()
        bar.setValue(bar.value() - (turn.x() or turn.y()))

    def dropEvent(self, event: QDropEvent) -> None:
        """The model moves the page, and Qt none of its items."""
        if event.source() is self:
            x, selected = event.position().x(), self._model.draft.selected
            others = (index for index in range(self.count()) if index != selected)
            self._model.move(sum(self.visualItemRect(self.item(index)).center().x() < x for index in others))
        event.setDropAction(Qt.DropAction.IgnoreAction)
        event.accept()
        self.stopAutoScroll()
        self.setState(self.State.NoState)
        self.viewport().update()

    def _is_own(self, event: QKeyEvent) -> bool:
        plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        return plain and event.key() in _OWN_KEYS and self.count() > 0

    def _show_draft(self) -> None:
        draft = self._model.draft
        self.currentRowChanged.disconnect(self._model.select)
        while self.count() > len(draft.pages):
            self.takeItem(self.count() - 1)
        self.addItems([""] * (len(draft.pages) - self.count()))
        for index in range(self.count()):
            self.item(index).setText(text := _description(draft, index))
            self.item(index).setToolTip(plain_tip(text))
        self.setCurrentRow(draft.selected)
        self.currentRowChanged.connect(self._model.select)
        self.viewport().update()


class _PageDelegate(QStyledItemDelegate):
    def __init__(self, strip: Strip) -> None:
        super().__init__(strip)
        self._strip = strip

    def sizeHint(self, *_: Any) -> QSize:
        return _PICTURE + QSize(_MARK_WIDTH + 2, _TOP + _LABEL_HEIGHT)

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        painter.save()
        self._strip.paint_page(painter, option.rect, index.row())
        painter.restore()
