"""Numbers as people write them: 0,5 and 12 000, 1e3 and 10^3, 2pi and 1/3, with rad or deg after them.

This is the one reader of numbers. Files, options, the window's boxes and Python all come here.
"""

import contextlib
import math
import re
from typing import Any, NamedTuple

QUOTES = "\"'“”„‘’«» "
_LONGEST = 200
_WHOLE = 1e-13
"""How far, relative to its size, arithmetic may have moved a whole number."""

_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_SIGNS = _FULL_WIDTH | str.maketrans("−–’×·⋅∗÷⁄∕º˚𝜋", "--'****///°°π")
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_UNIT = re.compile(r"(.*?) ?(?:(?P<rad>rad(?:ians?)?)|(?P<deg>deg(?:rees?)?|°))?")
_TOKEN = re.compile(r" ?(10 ?(?:\^|\*\*) ?[-+]?\d+|[\d.,][\d.,_' ]*(?:e[-+]?\d+)?|π|[-+*/()])")
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d+)?")


class Quantity(NamedTuple):
    number: int | float
    unit: str = ""
    """"rad", "deg" or nothing."""
    has_pi: bool = False

    @property
    def radians(self) -> float:
        return self.number / 180 * math.pi if self.unit == "deg" else float(self.number)


class Ambiguous(ValueError):
    """Text that is one number to some people and another to others."""


def quantity_in(text: str, whole: bool = False) -> Quantity | None:
    """The number that a text stands for, or None if it is no number. Raises `Ambiguous` rather than guess.

    `whole` says that a count is wanted, so that 12.000 may mean twelve thousand.

    >>> quantity_in("2π/8 rad").number, quantity_in("0,25").number, quantity_in("1 500").number
    (0.7853981633974483, 0.25, 1500)
    """
    plain = " ".join(text.translate(_SIGNS).lower().split()).strip(QUOTES).replace("pi", "π")
    plain = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: "^" + power[0].translate(_SUPERSCRIPTS), plain)
    match = _UNIT.fullmatch(plain) if len(plain) <= _LONGEST else None
    if match is None or _TOKEN.sub("", match[1]):
        return None
    tokens = [token.strip() for token in reversed(_TOKEN.findall(match[1]))]
    try:
        number = _product(tokens, whole)
    except Ambiguous:
        raise
    except (ValueError, IndexError, ArithmeticError):
        return None
    return None if tokens else Quantity(number, match.lastgroup or "", "π" in plain)


def radians_in(value: Any) -> float | None:
    """The angle that a text such as "pi/2 rad" or "30 deg" stands for; None if it has no such unit."""
    with contextlib.suppress(OverflowError):
        if isinstance(value, str) and (quantity := quantity_in(value)) and quantity.unit:
            return quantity.radians
    return None


def whole_if_near(number: float) -> int | float:
    """110 for 1.1 * 100, which is 110.00000000000001. Any other number comes back as it is."""
    if math.isfinite(number) and abs(number - round(number)) <= min(_WHOLE * max(1, abs(number)), 1e-3):
        return round(number)
    return number


def _product(tokens: list[str], whole: bool) -> int | float:
    """Take factors joined by * and / from the end of `tokens`."""
    value = _factor(tokens, whole)
    while tokens and tokens[-1] in ("*", "/", "π"):
        if tokens[-1] == "π" or tokens.pop() == "*":
            value *= _factor(tokens, whole)
        else:
            value /= _factor(tokens, whole)
            if tokens[-1:] == ["π"]:
                raise Ambiguous("could have π above the line or below it. Write it like pi/2 or 1/(2pi).")
    return value


def _factor(tokens: list[str], whole: bool) -> int | float:
    sign = -1 if tokens[-1] == "-" else 1
    if tokens[-1] in ("-", "+"):
        tokens.pop()
    token = tokens.pop()
    if token == "(":
        value = _product(tokens, whole)
        if tokens.pop() != ")":
            raise ValueError
        return sign * value
    if power := re.fullmatch(r"10 ?[\^*]+ ?(.+)", token):
        return sign * float(f"1e{power[1]}")
    return sign * (math.pi if token == "π" else _number(token, whole, sign))


def _number(token: str, whole: bool, sign: int) -> int | float:
    digits, e, exponent = token.partition("e")
    digits = digits.strip()
    # No count or length is negative, and no angle is in the thousands.
    if sign > 0 and not e and re.fullmatch(r"[1-9]\d{0,2}" + ("[.,]" if whole else ",") + r"\d{3}", digits):
        thousands, fraction = re.sub("[.,]", "", digits), float(digits.replace(",", "."))
        raise Ambiguous(f"could mean {thousands} or {fraction:g}. Write one of those.")
    grouped = _GROUPED.fullmatch(digits)
    if grouped and not re.fullmatch(r"\d+[.,]\d+", digits):  # A lone mark is the decimal mark.
        digits = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    digits = digits.replace(",", ".") + e + exponent
    return int(digits) if digits.replace("_", "").isdigit() else float(digits)
