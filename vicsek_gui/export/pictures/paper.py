"""Formats, widths and resolutions for print. It loads no Qt."""

import re
from pathlib import Path

from vicsek_gui.model.validation.spec import Spec

COLUMN, PAGE = 86.0, 178.0
"""In millimetres: one column of a two-column journal, and both."""
WIDTH_LIMITS = (40, 1000)
DEFAULT_DPI = 600
DPI = Spec("Resolution", "", kind="integer", limits=(50, 2400))
MM_AN_INCH = 25.4
POINT = 4
"""A page's units in a point, which makes a unit about as large as a pixel is to a flock on screen."""
MM = POINT * 72 / MM_AN_INCH
_MILLIMETRES = {"": 1, "mm": 1, "cm": 10, "in": MM_AN_INCH, "pt": MM_AN_INCH / 72}


def checked_suffix(path: Path) -> str:
    if (suffix := path.suffix.lower()) not in (".png", ".svg", ".pdf"):
        raise ValueError(f"A picture's name must end in .png, .svg or .pdf, not {path.name!r}.")
    return suffix


def width_from(written: str | float) -> float:
    """A width in millimetres, which is also the unit of a bare number.

    >>> width_from("86mm"), width_from("17,8 cm"), width_from("2in")
    (86.0, 178.0, 50.8)
    """
    match = re.fullmatch(r"(\d+(?:[.,]\d+)?)\s*(mm|cm|in|pt|)", str(written).strip().lower())
    width = float(match[1].replace(",", ".")) * _MILLIMETRES[match[2]] if match else 0
    low, high = WIDTH_LIMITS
    if not low <= width <= high:
        raise ValueError(
            f"width must be from {low} to {high:,} mm, such as 86mm, 8.6cm or 3.4in, not {written!r:.80}."
        )
    return width
