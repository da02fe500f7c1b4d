"""The window's style sheet and icons, from a theme and a type size."""

import re
from dataclasses import asdict, dataclass
from pathlib import Path
from string import Template

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QWidget

from vicsek_gui.drawing.colours import mixed
from vicsek_gui.drawing.theme import THEMES, Theme
from vicsek_gui.window.widgets.icons import icon

TYPE_SIZE = 13
_HERE = Path(__file__).parent


@dataclass(frozen=True)
class Style:
    theme: Theme = THEMES["dark"]
    size: int = TYPE_SIZE
    """Of the type, in pixels. Presenting makes it larger, and all else grows with it."""
    presenting: bool = False

    @property
    def icon_size(self) -> QSize:
        return QSize(self.em(1.35), self.em(1.35))

    def em(self, sizes: float) -> int:
        return round(sizes * self.size)

    def icon(self, name: str, colour: str | None = None) -> QIcon:
        return icon(name, colour or self.theme.text, self.theme.line)

    def apply_to(self, *parts: QWidget) -> None:
        """Apply the style sheet. It costs a third of a millisecond for each widget within them."""
        sheet = self.sheet()
        for part in parts:
            part.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
            part.setStyleSheet("")  # Qt goes through the widgets more often when it replaces a sheet.
            part.setStyleSheet(sheet)

    def sheet(self) -> str:
        theme, groove, overhang = self.theme, 2 * self.em(0.15), self.em(0.5)
        text = Template((_HERE / "style.qss").read_text("utf-8")).substitute(
            asdict(theme),
            tint=mixed(theme.panel, theme.accent, 0.2),
            hairline=mixed(theme.window, theme.line, 0.65),
            faint=mixed(theme.window, theme.muted, 0.6),
            images=(_HERE / "images").as_posix(),
            groove=groove,
            overhang=overhang,
            knob=groove + 2 * overhang - 4,
            knob_radius=groove // 2 + overhang,
        )
        return re.sub(r"(?<= )([\d.]+)em\b", lambda size: f"{self.em(float(size[1]))}px", text)
