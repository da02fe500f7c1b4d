"""Equations in STIX, the typeface of mathematics that Matplotlib ships."""

from vicsek_gui.drawing.equations import as_html
from vicsek_gui.drawing.text import maths_family


def typeset(equation: str, size: int) -> str:
    """Rich text, from the notation of `as_html`."""
    return f"<span style='font-family: {maths_family()}; font-size: {size}px'>{as_html(equation)}</span>"
