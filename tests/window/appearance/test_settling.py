from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QApplication

from tests.window.driving import settle, wait_until


class Paints(QObject):
    count = 0

    def eventFilter(self, _watched, event):
        self.count += event.type() == QEvent.Type.Paint
        return False


def test_a_new_theme_is_painted_only_once_the_window_has_settled(window):
    window.engine.pause()
    settle(window)
    wait_until(window.updatesEnabled)
    QApplication.processEvents()
    paints = Paints(window)
    window.canvases[0].viewport().installEventFilter(paints)
    window.commands["light"].trigger()
    QApplication.sendPostedEvents()
    assert paints.count == 0
    wait_until(lambda: paints.count)
    assert window.updatesEnabled()
