"""Fonts for users' text in a figure. Matplotlib's own lacks Chinese, among others, and it seeks no other."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from matplotlib.font_manager import FontEntry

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
    return next((family for family in _families() if _has(family, character)), None)


def _has(family: str, character: str) -> bool:
    from matplotlib.font_manager import FontProperties, findfont, get_font

    with suppress(OSError, RuntimeError, ValueError):
        file = findfont(FontProperties(family=[family]), fallback_to_default=False, rebuild_if_missing=False)
        return bool(get_font(file).get_char_index(ord(character)))
    return False


def _families() -> Iterator[str]:
    """Font families in order of preference: the default, then those without serifs."""
    yield _DEFAULT_FAMILY
    # A "last resort" font has a box for every character.
    names = {font.name for font in _installed() if "lastresort" not in font.name.lower().replace(" ", "")}
    yield from sorted(names, key=lambda name: ("Sans" not in name, "Mono" in name, name))


@cache
def _installed() -> list["FontEntry"]:
    """The upright fonts of normal weight. Matplotlib's own list dates from its first start."""
    from matplotlib.font_manager import findSystemFonts, fontManager

    for file in set(findSystemFonts()) - {font.fname for font in fontManager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            fontManager.addfont(file)
    return [font for font in fontManager.ttflist if font.style == "normal" and font.weight in (400, "normal")]
