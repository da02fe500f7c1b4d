import pytest
from PySide6.QtCore import QTimer

from tests.window.driving import settle
from vicsek_gui.window.main_window import MainWindow


@pytest.fixture
def open_window(qtbot):
    """Opens real windows on the real thread. Each must close with no timer left running."""
    windows = []

    def opened(document=None):
        window = MainWindow(document)
        windows.append(window)
        window.resize(1280, 720)
        with qtbot.waitActive(window, timeout=60_000):
            window.show()
            window.activateWindow()
        settle(window)
        return window

    yield opened
    for window in windows:
        window.close()
        assert not [timer for timer in window.findChildren(QTimer) if timer.isActive()]
        window.deleteLater()


@pytest.fixture
def window(open_window):
    return open_window()


@pytest.fixture
def paused(window):
    window.engine.pause()
    settle(window)
    return window
