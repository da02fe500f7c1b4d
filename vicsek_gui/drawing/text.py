"""Plain text on the canvas and in exports."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QFontMetricsF, QPainter

from vicsek_gui.runtime.priority import yield_to_gui

LEFT, CENTRE, RIGHT = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignHCenter, Qt.AlignmentFlag.AlignRight
_FILM_FAMILIES = ["Segoe UI", "Helvetica Neue", "Noto Sans", "Open Sans"]


def font(size: float, bold: bool = False) -> QFont:
    """Sized in pixels and unhinted, so that a layout is the same on any screen and at any scale."""
    result = QFont(_font_family())
    result.setPixelSize(max(round(size), 1))
    result.setBold(bold)
    result.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    result.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return result


def film_font(size: float, bold: bool = False) -> QFont:
    """`font` in the first of a few typefaces that look well when large."""
    result = font(size)
    result.setFamilies([*_film_families(), result.family()])
    result.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return result


def maths_font(size: float, bold: bool = False) -> QFont:
    result = QFont(maths_family())
    result.setPixelSize(round(size))
    result.setBold(bold)
    result.setItalic(not bold)
    return result


@cache
def maths_family() -> str:
    """STIX, the typeface of mathematics that Matplotlib ships."""
    _load_matplotlib_fonts("STIXGeneral", "STIXGeneralItalic", "STIXGeneralBol")
    return "STIXGeneral"


def text_width(text: str, face: QFont) -> float:
    return QFontMetricsF(face).horizontalAdvance(text)


def write(
    painter: QPainter, area: QRectF, text: str, face: QFont, colour: str, align: Qt.AlignmentFlag = LEFT
) -> None:
    """Draw one line of text, centred vertically and elided to fit."""
    yield_to_gui()
    line = QFontMetricsF(face).elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, area.width())
    painter.setFont(face)
    painter.setPen(QColor(colour))
    painter.drawText(area, align | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, line)


def forget_fonts() -> None:
    """Call when the Qt application ends: the fonts that were loaded end with it."""
    for cached in (_font_family, _film_families, maths_family):
        cached.cache_clear()


@cache
def _font_family() -> str:
    """The system's font family; or Matplotlib's, on a machine that has no fonts."""
    if QFontDatabase.families(QFontDatabase.WritingSystem.Greek):
        return QFont().family()
    _load_matplotlib_fonts("DejaVuSans", "DejaVuSans-Bold")
    return "DejaVu Sans"


@cache
def _film_families() -> list[str]:
    return [name for name in _FILM_FAMILIES if QFontDatabase.hasFamily(name)][:1]


def _load_matplotlib_fonts(*names: str) -> None:
    """Load some of the fonts that Matplotlib ships, without the wait for importing it."""
    matplotlib = find_spec("matplotlib")
    if matplotlib and matplotlib.origin:
        for name in names:
            file = Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf"
            QFontDatabase.addApplicationFont(str(file))
