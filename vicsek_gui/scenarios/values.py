"""Names and values as people write them, in files and after `--set`."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

from vicsek_gui.model.parameters import SPECS, canonical_name
from vicsek_gui.model.specs import Spec, suggestion
from vicsek_gui.scenarios.syntax import Decimal, parse_toml

AS_BOX = "as box"
"""Stands for a `box_height` that follows `box`, since TOML has no empty value."""
LAST_STEP = 10**15

_SEED = Spec("Seed", "", kind="integer", limits=(0, 2**63 - 1))
_STEP = Spec("Step", "", kind="integer", limits=(0, LAST_STEP))
_SPELLINGS = {"color": "colour", "neighbors": "neighbours", "pages": "page"}
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NUMBER = re.compile(r"([-+]?[\d.,][\d.,_' ]*)([eE][-+]?\d+)?\s*([^\W\d]*|°)")
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d+)?")
_QUOTES = "\"'“”„‘’«» "


def parameter_values(table: Any) -> dict[str, Any]:
    """A table of parameters under their proper names, tidied for `Parameters` to check."""
    return {name: tidied(name, value, SPECS[name]) for name, value in _renamed(table, canonical_name).items()}


def known_keys(table: Any, valid: Collection[str]) -> dict[str, Any]:
    """A table with its keys in their proper spelling. An unknown key is refused, never skipped."""

    def proper(written: str) -> str:
        if (key := _word(written)) in valid:
            return key
        try:
            hint = f" Put {canonical_name(written)} in a table of parameters."
        except ValueError:
            hint = suggestion(key, valid) or f" The keys are {', '.join(valid)}."
        raise ValueError(f"There is no key {written!r:.80} here.{hint}")

    return _renamed(table, proper)


def tidied(name: str, value: Any, spec: Spec) -> Any:
    """Undo quotes, capitals and local ways to write a number. What is left wrong is for `spec` to refuse."""
    if isinstance(value, Decimal):
        return _number(name, value.text, whole=True) if spec.kind == "integer" else float(value)
    if isinstance(value, list):
        return [tidied(name, item, spec) for item in value]
    if not isinstance(value, str):
        return value
    text = " ".join(value.split()).strip(_QUOTES)
    if spec.kind == "choice":
        return _word(text) if _word(text) in spec.choices else text
    if spec.optional and text.lower() in (AS_BOX, "none"):
        return None
    if text.startswith("[") and spec.kind in ("discs", "point"):
        try:
            items = parse_toml(f"list = {text}")["list"]
        except ValueError:
            return text
        return tidied(name, items, spec)
    return _number(name, text, whole=spec.kind == "integer")


def value_from(name: str, value: Any, spec: Spec) -> Any:
    return spec.check(name, tidied(name, value, spec))


def seed_from(value: Any) -> int:
    seed = tidied("seed", value, _SEED)
    try:
        return int(_SEED.check("seed", seed))
    except ValueError:
        raise ValueError(f"seed must be a whole number from 0 to {2**63 - 1}, not {seed!r:.80}.") from None


def step_from(name: str, value: Any) -> int:
    return int(value_from(name, value, _STEP))


def flag_from(name: str, value: Any) -> bool:
    if (word := str(value).strip().lower()) not in _FLAGS:
        raise ValueError(f"{name} must be true or false, not {value!r:.80}.")
    return _FLAGS[word]


def text_from(name: str, value: Any, limit: int) -> str:
    if isinstance(value, list | dict):
        raise ValueError(f"{name} must be text in quotes.")
    text = value.text if isinstance(value, Decimal) else str(value).strip()
    if len(text) > limit:
        raise ValueError(f"{name} is longer than the limit of {limit:,} characters.")
    return text


def _renamed(table: Any, proper: Callable[[str], str]) -> dict[str, Any]:
    if not isinstance(table, Mapping):
        raise ValueError(f"Expected a table of name = value, not {table!r:.80}.")
    written_as: dict[str, str] = {}
    for written in table:
        if (name := proper(written)) in written_as:
            raise ValueError(f"{name} is given twice, as {written_as[name]} and as {written}. Keep one.")
        written_as[name] = written
    return {name: table[written] for name, written in written_as.items()}


def _word(written: str) -> str:
    word = re.sub(r"[\s-]+", "_", written.strip().lower())
    return _SPELLINGS.get(word, word)


def _number(name: str, text: str, whole: bool) -> Any:
    """The number in a text, with its unit if it has one; the text itself if it is no number."""
    match = _NUMBER.fullmatch(text.replace("−", "-").replace("–", "-").replace("’", "'"))
    if match is None:
        return text
    digits, exponent, unit = match[1].strip(), match[2] or "", match[3]
    if not exponent and re.fullmatch(r"\+?[1-9]\d{0,2}" + ("[.,]" if whole else ",") + r"\d{3}", digits):
        thousands, fraction = re.sub("[.,]", "", digits), float(digits.replace(",", "."))
        raise ValueError(f"{name} = {text} could mean {thousands} or {fraction:g}. Write one of those.")
    grouped = _GROUPED.fullmatch(digits)
    if grouped and not re.fullmatch(r"[-+]?\d+[.,]\d+", digits):  # A lone mark is the decimal mark.
        digits = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    digits = digits.replace(",", ".") + exponent
    try:
        number = int(digits) if digits.lstrip("+-").isdigit() else float(digits)
    except ValueError:
        return text
    return f"{number} {unit}" if unit else number
