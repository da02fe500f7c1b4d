"""Equations in STIX, the typeface of mathematics that Matplotlib ships."""

import re

from vicsek_gui.drawing.text import maths_family


def typeset(equation: str, size: int) -> str:
    """Rich text. *Stars* mark a vector, _ a subscript, and every other lone letter is a variable."""

    def markup(match: re.Match[str]) -> str:
        vector, subscript, letter = match.groups()
        if vector:
            return f"<b>{vector}</b>"
        return f"<sub><i>{subscript}</i></sub>" if subscript else f"<i>{letter}</i>"

    escaped = equation.replace("<", "≺")
    text = re.sub(r"\*(\w)\*|_(\w)|(?<![a-z])([a-zG]|[α-οσ])(?![a-z])", markup, escaped).replace("≺", "&lt;")
    return f"<span style='font-family: {maths_family()}; font-size: {size}px'>{text}</span>"
