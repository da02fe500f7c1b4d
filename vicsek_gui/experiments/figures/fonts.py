"""Fonts for users' text in a figure. Matplotlib's own lacks Chinese, among others, and it seeks no other."""

from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DEFAULT_FAMILY = "DejaVu Sans"


def apply_fallback_fonts(figure: "Figure") -> None:
    """Give each text the fonts that it needs. A character that no font has is written as its code."""
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        families = {
            each: _family_with(each) for each in text.get_text() if not " " <= each <= "~" and each != "\n"
        }
        if set(families.values()) - {_DEFAULT_FAMILY}:
            text.set_fontfamily(list(dict.fromkeys([_DEFAULT_FAMILY, *filter(None, families.values())])))
            codes = {ord(each): f"[U+{ord(each):04X}]" for each, family in families.items() if not family}
            text.set_text(text.get_text().translate(codes))


@cache
def _family_with(character: str) -> str | None:
    if _has(_DEFAULT_FAMILY, character):
        return _DEFAULT_FAMILY
    return next((family for family in _installed_families() if _has(family, character)), None)


def _has(family: str, character: str) -> bool:
    from matplotlib.font_manager import FontProperties, findfont, get_font

    with suppress(OSError, RuntimeError, ValueError):
        file = findfont(FontProperties(family=[family]), fallback_to_default=False, rebuild_if_missing=False)
        return bool(get_font(file).get_char_index(ord(character)))
    return False


@cache
def _installed_families() -> list[str]:
    """Those with an upright font of normal weight, and those without serifs first."""
    from matplotlib.font_manager import findSystemFonts, fontManager

    # Matplotlib's own list dates from its first start.
    for file in set(findSystemFonts()) - {font.fname for font in fontManager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            fontManager.addfont(file)
    plain = {f.name for f in fontManager.ttflist if f.style == "normal" and f.weight in (400, "normal")}
    # A "last resort" font has a box for every character.
    names = (name for name in plain if "lastresort" not in name.lower().replace(" ", ""))
    return sorted(names, key=lambda name: ("Sans" not in name, "Mono" in name, name))
