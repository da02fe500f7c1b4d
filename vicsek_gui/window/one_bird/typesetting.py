"""Equations in STIX, the typeface of mathematics that Matplotlib ships."""

import re
from functools import cache

from PySide6.QtGui import QFont

from vicsek_gui.drawing.text import borrow_fonts


@cache
def maths_family() -> str:
    borrow_fonts("STIXGeneral", "STIXGeneralItalic", "STIXGeneralBol")
    return "STIXGeneral"


def maths_font(size: float, bold: bool = False) -> QFont:
    font = QFont(maths_family())
    font.setPixelSize(round(size))
    font.setBold(bold)
    font.setItalic(not bold)
    return font


def typeset(equation: str, size: int) -> str:
    """Rich text. *Stars* mark a vector, _ a subscript, and every other lone letter is a variable."""

    def dressed(match: re.Match[str]) -> str:
        vector, subscript, letter = match.groups()
        if vector:
            return f"<b>{vector}</b>"
        return f"<sub><i>{subscript}</i></sub>" if subscript else f"<i>{letter}</i>"

    escaped = equation.replace("<", "≺")
    text = re.sub(r"\*(\w)\*|_(\w)|(?<![a-z])([a-zG]|[α-οσ])(?![a-z])", dressed, escaped).replace("≺", "&lt;")
    return f"<span style='font-family: {maths_family()}; font-size: {size}px'>{text}</span>"
