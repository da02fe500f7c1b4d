"""The undo stack, with its two commands in the Edit menu."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, cast

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from vicsek_gui.window.actions import COMMANDS, Actions, menu_text

_LIMIT = 100


class Edit(QUndoCommand):
    """A change that has already been made. `apply` is given `before` to undo it, and `after` to redo it.

    Consecutive edits with equal `merge_key` become one.
    """

    def __init__(
        self, text: str, apply: Callable[[Any], object], before: Any, after: Any, merge_key: Hashable = None
    ) -> None:
        super().__init__(text)
        self._apply, self._before, self._after, self._merge_key = apply, before, after, merge_key
        self._undone = False

    def undo(self) -> None:
        self._undone = True
        self._apply(self._before)

    def redo(self) -> None:
        if self._undone:  # Qt also calls it when the command is pushed.
            self._apply(self._after)

    def id(self) -> int:
        return -1 if self._merge_key is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        later = cast(Edit, other)
        if later._merge_key != self._merge_key:
            return False
        self._after = later._after
        return True


class History(QObject):
    message = Signal(str, object)

    def __init__(self, parent: QObject, actions: Actions) -> None:
        super().__init__(parent)
        self._actions, self._stack = actions, QUndoStack(self, undoLimit=_LIMIT)
        self._replaying = False
        actions.bind(undo=self.undo, redo=self.redo)
        self._refresh()

    def push(self, edit: Edit) -> None:
        """What an undo or a redo itself causes is not recorded."""
        if not self._replaying:
            self._stack.push(edit)
            self._refresh()

    @contextmanager
    def together(self, text: str) -> Iterator[None]:
        """The edits that are pushed within it are undone as one."""
        self._stack.beginMacro(text)
        try:
            yield
        finally:
            self._stack.endMacro()
            self._refresh()

    def undo(self) -> None:
        self._replay(self._stack.undo, "Undone", self._stack.undoText())

    def redo(self) -> None:
        self._replay(self._stack.redo, "Redone", self._stack.redoText())

    def _replay(self, move: Callable[[], None], verb: str, text: str) -> None:
        if not text:
            return
        self._replaying = True
        try:
            move()
        finally:
            self._replaying = False
        self._refresh()
        self.message.emit(f"{verb}: {text}.", None)

    def _refresh(self) -> None:
        for name, text in (("undo", self._stack.undoText()), ("redo", self._stack.redoText())):
            self._actions[name].setEnabled(bool(text))
            self._actions[name].setText(f"{COMMANDS[name].text} {menu_text(text)}".strip())
