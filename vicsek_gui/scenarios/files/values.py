"""Names and values as people write them, in files and after `--set`."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

from vicsek_gui.model.parameters import SPECS, canonical_name
from vicsek_gui.model.validation.notation import QUOTES
from vicsek_gui.model.validation.spec import Spec, check_seed
from vicsek_gui.model.validation.suggestions import suggestion
from vicsek_gui.scenarios.files.syntax import Decimal, parse_toml

AS_BOX = "as box"
"""Stands for a `box_height` that follows `box`, since TOML has no empty value."""
LAST_STEP = 10**15

_STEP = Spec("Step", "", kind="integer", limits=(0, LAST_STEP))
_SPELLINGS = {"color": "colour", "neighbors": "neighbours", "pages": "page", "center": "centre"}
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def parameter_values(table: Any, specs: Mapping[str, Spec] = SPECS) -> dict[str, Any]:
    """A table of parameters under their proper names, tidied for `Parameters` to check."""
    renamed = _renamed(table, lambda written: canonical_name(written, specs))
    return {name: tidied(name, value, specs[name]) for name, value in renamed.items()}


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
        return spec.tidied(name, value.text) if spec.kind == "integer" else float(value)
    if isinstance(value, list):
        return [tidied(name, item, spec) for item in value]
    if not isinstance(value, str):
        return value
    text = " ".join(value.split()).strip(QUOTES)
    if spec.optional and text.lower() in (AS_BOX, "none"):
        return None
    if spec.kind == "choice":
        return _word(text) if _word(text) in spec.choices else text
    if text.startswith("[") and spec.kind in ("discs", "point"):
        try:
            items = parse_toml(f"list = {text}")["list"]
        except ValueError:
            return text
        return tidied(name, items, spec)
    return spec.tidied(name, text)


def value_from(name: str, value: Any, spec: Spec) -> Any:
    return spec.check(name, tidied(name, value, spec))


def seed_from(value: Any) -> int:
    return check_seed(value.text if isinstance(value, Decimal) else value)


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
