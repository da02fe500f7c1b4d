"""The values of an axis as text: `first:last:count`, or a list."""

import json
import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from vicsek_gui.model.validation.notation import Ambiguous, quantity_in, radians_in
from vicsek_gui.model.validation.spec import Spec

MOST_POINTS = 100_000

_RANGE = re.compile(r"([^:]+):([^:]+):([^:]+?)\s*(rad\w*|deg\w*|°|)", re.IGNORECASE)
_COUNT = Spec("", "", kind="integer", limits=(2, 1e18))
_SPACED = re.compile(r"(?<=[\dπi°])\s+(?=[-−.\d])")


def values_in(name: str, text: str, spec: Spec) -> list[Any]:
    """The values, unchecked. In a range, and in a list with semicolons, a comma is the decimal mark."""
    hint = ""
    try:
        if spec.kind in ("discs", "point"):
            return list(json.loads(f"[{text}]"))
        plain = re.sub(r"^\[(.*)\]$", r"\1", text.strip())
        if ":" not in plain:
            return [spec.tidied(name, part) for part in _parts(name, plain) if part.strip()]
        first, last, count_text, unit = _RANGE.fullmatch(plain).groups()  # type: ignore[union-attr]
        ends = [spec.tidied(name, f"{end} {unit}") for end in (first, last)]
        angles = [radians_in(end) for end in ends]
        low, high = (float(end) if angle is None else angle for end, angle in zip(ends, angles, strict=True))
        if low == high or not math.isfinite(high - low):
            raise ValueError
        if angles.count(None) == 1 and (low, high)[angles.index(None)] != 0:
            raise ValueError
        hint = " The third number counts the values, and is 2 or more."
        count = _COUNT.read("count", count_text)
    except Ambiguous:
        raise
    except (ValueError, AttributeError, RecursionError, OverflowError):
        raise ValueError(
            f"Cannot read the values {text!r:.80} of {name}. "
            f"Write first:last:count, such as 0:1:21, or a list, such as 100,400.{hint}"
        ) from None
    check_count(name, count)
    values = [low, *map(tidy, np.linspace(low, high, count)[1:-1]), high]
    if angles != [None, None]:
        return [f"{value} rad" for value in values]
    return list(dict.fromkeys(map(round, values))) if spec.kind == "integer" else values


def text_of(values: Sequence[Any], spec: Spec) -> str:
    """The shortest text from which `values_in` gives exactly these values."""
    words = [str(value).removesuffix(".0") for value in values]
    if len(values) > 3 and not isinstance(values[0], str):
        span = f"{words[0]}:{words[-1]}:{len(values)}"
        if values_in("", span, spec) == list(values):
            return span
    return ", ".join(words)


def check_count(name: str, count: int) -> None:
    if count > MOST_POINTS:
        raise ValueError(f"{name} has {count:,} values, and a sweep has at most {MOST_POINTS:,} points.")


def tidy(value: float) -> float:
    """Round to 12 digits: 0.15, not 0.15000000000000002."""
    return float(f"{value:.12g}")


def _parts(name: str, text: str) -> list[str]:
    if ";" in text or "," in text:
        return text.split(";" if ";" in text else ",")
    parts = _SPACED.split(text)
    if len(parts) == 1 or quantity_in(text) is None:
        return parts
    if not any(part.startswith("0") for part in parts[1:]):
        raise Ambiguous(f"{name} = {text} could be one value or several. Write commas, or no spaces.")
    return [text]
