from PySide6.QtWidgets import QApplication, QDialog, QLabel, QPushButton

from vicsek_gui import __version__


def test_about_copies_the_versions_and_the_keys_are_listed(paused):
    paused.commands["about"].trigger()
    paused.findChild(QPushButton, "copy").click()
    assert f"vicsek {__version__}" in QApplication.clipboard().text()
    assert "numba 0." in QApplication.clipboard().text()
    paused.commands["keys"].trigger()
    listed = {each.text() for each in paused.findChildren(QDialog)[-1].findChildren(QLabel)}
    assert {"Space", "→", "R", "F", "F11", "Ctrl+Q", "?"} <= listed
