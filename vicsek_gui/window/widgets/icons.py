"""The Material Design Icons, from the font that qtawesome ships."""

from functools import cache
from pathlib import Path

from PySide6.QtGui import QIcon

# isort: split
import qtawesome


def icon(name: str, colour: str, disabled_colour: str) -> QIcon:
    """An icon by name; an empty one where the system forbids the font, so a button shows its text."""
    font = _font()
    return font.icon(f"mdi6.{name}", color=colour, color_disabled=disabled_colour) if font else QIcon()


@cache
def _font() -> qtawesome.IconicFont | None:
    # `qtawesome.icon` would load twelve fonts, and on Windows first install them for the user.
    folder = Path(qtawesome.__file__).with_name("fonts")
    try:
        face, names = (next(folder.glob(f"materialdesignicons6-*.{end}")).name for end in ("ttf", "json"))
        return qtawesome.IconicFont(("mdi6", face, names, str(folder)))
    except (qtawesome.FontError, OSError, StopIteration):
        return None
