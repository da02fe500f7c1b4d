"""Values in figures, above a plot."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy

from vicsek_gui.window.widgets.basic import named


def figures_label(name: str, spoken: str) -> QLabel:
    """Its text does not size it, or each new figure would lay the window out again."""
    label = named(QLabel(textFormat=Qt.TextFormat.RichText), name, spoken)
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    return label


def tinted(markup: str, colour: str) -> str:
    return f"<span style='color: {colour}'>{markup}</span>"
