"""The names that people give parameters."""

from collections.abc import Mapping

from vicsek_gui.model.parameters.table import SPECS
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.model.validation.suggestions import advice_on, suggestion

_ALIASES = {spec.symbol.lower(): name for name, spec in SPECS.items() if spec.symbol}
_ALIASES |= {"eta": "noise", "beta": "hybrid_angle"}


def canonical_name(written: str, specs: Mapping[str, Spec] = SPECS) -> str:
    """The parameter that a user means by a name in any letter case, or by its symbol."""
    name = _simplified(written)
    if specs is not SPECS:
        name = next((each for each in specs if each.lower() == name), name)
    name = name if name in specs else _ALIASES.get(name, name)
    if name not in specs:
        raise ValueError(unknown_parameter(written, specs))
    return name


def _simplified(written: str) -> str:
    return written.strip().lower().replace("-", "_").replace(" ", "_")


def unknown_parameter(written: str, specs: Mapping[str, Spec]) -> str:
    name = _simplified(written)
    labelled = {_simplified(spec.label): each for each, spec in SPECS.items()} | _ALIASES
    hint = "" if name in labelled else advice_on(name, SPECS)
    if name in ("rule", "rules"):
        hint = " Give a file of rules with --rules, or a list of them as rules=[…]."
    hint = hint or suggestion(labelled.get(name, name), specs) or f" The parameters are {', '.join(specs)}."
    return f"There is no parameter {written!r:.80}.{hint}"
