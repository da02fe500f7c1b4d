"""A lenient TOML parser, which accepts curly quotes, bare words and odd spaces."""

import re
import tomllib
from typing import Any

_KEY = r"[^\W\d][\w-]*+(?:[ ][\w-]++){0,3}"
_AFTER_A_STRING = rf"""[^\S\n]*+ (?:$ | [\#=\]}}] | ,\s*+(?:{_KEY}\s*+= | [-\d“„«"‘'\]]))"""
# Proper strings and comments are matched only so that nothing inside them is touched.
# Odd spaces, and the fences of a block copied from Markdown, become plain spaces.
# A lookahead is repeated in an atomic group: Debian 12's Python 3.11.2 mismatches it in a possessive one.
_PIECE = re.compile(
    rf"""
      (?P<proper> \"\"\"(?:\\.|[^\\])*?\"{{3,5}} | '''.*?'{{3,5}} | "(?:\\.|[^"\\\n])*+"
                | '[^'\n]*+' | \#[^\n]*+ )
    | [“”„]{{3}} (?P<long>.*?) (?:[“”"]{{3}}(?![“”"])|\Z)
    | [“”„«"‘’‚'] (?P<curly>[^\n]*?) (?:[“”»"‘’'](?={_AFTER_A_STRING}) | (?P<unclosed>$))
    | (?<![\w-]) (?P<key>{_KEY}) (?=[^\S\n]*+=)
    | =[^\S\n]*+ (?P<bare>[^\s"'“”„«‘’‚\[{{\#] (?>(?:(?!,\s*+[“"]?{_KEY}[”"]?\s*+=)[^\n\#}}])*))
    | (?<=[\[,]) [ ]*+ (?P<item>[-\d.(]*+ [ ]? (?:pi|[π*/×÷]) (?:pi|[-\d.()π*/×÷ ])*+) (?=[,\]])
    | (?P<space>[^\S\n\t ] | [\u200b\ufeff] | ^```\w*+$)
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)


class Decimal(float):
    """A number that remembers its spelling: 1.000 birds may be one or a thousand."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text


def parse_toml(text: str) -> dict[str, Any]:
    """Valid TOML is read as it stands. Other text is repaired first; ValueError names the bad line."""
    try:
        try:
            return tomllib.loads(text, parse_float=Decimal)
        except tomllib.TOMLDecodeError:
            return tomllib.loads(_PIECE.sub(_repaired, text), parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise ValueError(_with_line(str(error), text)) from None
    except RecursionError:
        raise ValueError("Its brackets are nested too deeply.") from None


def _repaired(piece: re.Match[str]) -> str:
    """Put plain quotes round a key or value, keeping the lines as they are numbered."""
    if piece["proper"] or piece["unclosed"] is not None:
        return piece[0]
    if piece["space"]:
        return " "
    if piece["long"] is not None:
        return f'"""{piece["long"]}"""' if piece[0][-1] in '“”"' else piece[0]
    if piece["bare"]:
        return "= " + _quoted(piece["bare"].strip())
    return _quoted(piece["key"] or piece["item"] or piece["curly"])


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _with_line(message: str, text: str) -> str:
    reason, _, place = message.rpartition(" (at ")
    lines = text.rstrip().split("\n")
    found = re.match(r"line (\d+)", place)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    if reason.startswith(("Cannot overwrite", "Cannot declare", "Duplicate")):
        reason = "it gives a name for the second time"
    elif reason.startswith(("Illegal character '\\n'", "Unterminated string", "Expected \"'")):
        reason = "a closing quote is missing"
    shown = lines[number - 1].strip()
    return f"line {number}, {shown[:60]!r}, cannot be read: {reason[:1].lower()}{reason[1:200]}."
