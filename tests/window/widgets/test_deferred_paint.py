from PySide6.QtWidgets import QApplication

from tests.window.driving import wait_until
from vicsek_gui.drawing.scene import Scene


def test_a_new_theme_is_painted_only_once_the_window_has_settled(paused, monkeypatch):
    themes = []
    monkeypatch.setattr(Scene, "paint", lambda scene, *_, **__: themes.append(scene.look.theme))
    paused.commands["light"].trigger()
    for _ in range(3):
        QApplication.sendPostedEvents()
    assert "light" not in themes
    wait_until(lambda: "light" in themes, 20)
