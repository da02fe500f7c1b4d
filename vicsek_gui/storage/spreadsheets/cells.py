"""The number in a cell, with any decimal and thousands mark."""

import math
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress

MISSING = {"", "nan", "na", "n/a", "#n/a", "<na>", "null", "none", "-", "–", "—", "?"}
"""How people and programs write that a cell has no value, in lower case."""


def has_decimal_commas(cells: Iterable[str]) -> bool:
    """A comma that cannot be a thousands mark is a decimal one."""
    decimal = re.compile(r"[-−+]?(0,\d+|[\d.]*\d,(\d{1,2}|\d{4,})|\d+,\d+(?=[eE]))([eE].*)?")
    return any(map(decimal.fullmatch, cells))


def number_in(name: str, cell: str, decimal_comma: bool, whole: bool = False) -> float:
    """The number in a cell. Unlike typed text, it has the rest of its table to settle what 1,500 means."""
    decimal, thousands = (",", ".") if decimal_comma else (".", ",")
    plain = re.sub(r"[\s'’]", "", unicodedata.normalize("NFKC", cell)).replace("−", "-")
    if re.fullmatch(rf"-?[1-9]\d{{0,2}}(\{thousands}\d{{3}})+(\{decimal}\d*)?", plain):
        if decimal_comma and decimal not in plain and not whole:
            raise ValueError(f"{name} = {cell} is ambiguous among decimal commas. Write it with a comma.")
        plain = plain.replace(thousands, "")
    with suppress(ValueError):
        if math.isfinite(number := float(plain.replace(decimal, "."))):
            return number
    raise ValueError(f"{name} must be a number, not {cell!r:.40}.")
