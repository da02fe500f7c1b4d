"""Shortcuts by the position of a key, on layouts that lack its Latin letter or need Shift for its digit."""

import sys

from PySide6.QtCore import QKeyCombination, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QMainWindow, QPlainTextEdit

# The rows of a US keyboard, by the scan code of their first key. X11 and Wayland add 8 to these codes.
_ROWS = {2: "1234", 16: "QWERTYUIOP", 30: "ASDFGHJKL", 44: "ZXCVBNM"}
_BY_SCAN_CODE = {first + index: key for first, keys in _ROWS.items() for index, key in enumerate(keys)}
_BY_MAC_KEY_CODE = dict(enumerate("ASDFHGZXCV BQWERYT1234")) | {31: "O", 35: "P", 45: "N"}
_LAST_LATIN = 0x24F


def us_key(event: QKeyEvent) -> Qt.Key | None:
    """The key at this position on a US keyboard; None if the user's own layout should decide."""
    if sys.platform == "darwin":
        key = _BY_MAC_KEY_CODE.get(event.nativeVirtualKey(), "")
    else:
        key = _BY_SCAN_CODE.get(event.nativeScanCode() - (0 if sys.platform == "win32" else 8), "")
    if key.isdigit() or (key.isalpha() and _LAST_LATIN < event.key() < Qt.Key.Key_Escape):
        return Qt.Key(ord(key))
    return None


def trigger_by_position(window: QMainWindow, event: QKeyEvent) -> None:
    """Handle a key press that no shortcut and no control has taken, as a US keyboard would."""
    if (key := us_key(event)) is None:
        return
    if isinstance(field := window.focusWidget(), QLineEdit | QPlainTextEdit):  # Ctrl+C copies its text.
        translated = QKeyEvent(event.type(), key, event.modifiers())
        if QApplication.sendEvent(field, translated) and translated.isAccepted():
            return
    keys, menus = QKeySequence(QKeyCombination(event.modifiers(), key)), window.menuBar()
    for action in window.actions():
        if keys in action.shortcuts() and (action.autoRepeat() or not event.isAutoRepeat()):
            action.trigger()
    for action in menus.actions():
        if keys == QKeySequence.mnemonic(action.text()) and menus.isVisible():
            menus.setActiveAction(action)
