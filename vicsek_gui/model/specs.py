"""How one parameter is described and checked."""

import difflib
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from pydantic_core import SchemaValidator, core_schema

if TYPE_CHECKING:
    from vicsek_gui.model.parameters import Parameters

_ANGLE = re.compile(r"\s*(.*?)\s*(rad|radians?|deg|degrees?|°)\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Spec:
    """One row of the table of parameters."""

    label: str
    help: str
    symbol: str = ""
    kind: Literal["number", "integer", "angle", "choice", "discs", "point"] = "number"
    limits: tuple[float, float] = (0, math.inf)
    slider: tuple[float, float] = (0, 1)
    scale: Literal["linear", "log", "fine"] = "linear"
    """How the slider spreads its range; `fine` gives more room to values near zero."""
    choices: tuple[str, ...] = ()
    optional: bool = False
    group: str = ""
    """The folded group that holds the control; empty for the main controls."""
    applies: "Callable[[Parameters], bool]" = lambda _: True
    """Whether the parameter has any effect, given the others."""

    @property
    def title(self) -> str:
        return f"{self.label} {self.symbol}".strip()

    @property
    def allowed(self) -> str:
        """The valid values, in words."""
        if self.kind == "choice":
            return "one of " + ", ".join(self.choices)
        if self.kind == "discs":
            return f"a list of at most {self.limits[1]:.0f} discs [x, y, radius], each with a radius above 0"
        if self.kind == "point":
            return "a point [x, y], or [] for none"
        low, high = (_spell(limit) for limit in self.limits)
        noun = {"number": "a number", "integer": "a whole number", "angle": "an angle in radians"}[self.kind]
        return f"{noun}, {low} or more" if math.isinf(self.limits[1]) else f"{noun} from {low} to {high}"

    def check(self, name: str, value: Any) -> Any:
        """Return the value in its stored form, or raise a ValueError that names the parameter and range."""
        given = value.tolist() if hasattr(value, "tolist") else value
        if given is None and self.optional:
            return None
        try:
            if isinstance(given, bool):
                raise ValueError
            if self.kind == "angle" and (angle := radians_in(given)) is not None:
                given = angle
            checked = self._validator.validate_python(given)
        except (ValueError, OverflowError):
            hint = suggestion(given, self.choices) if isinstance(given, str) else ""
            if self.kind == "angle" and isinstance(value, int | float) and 7 < value <= 360:
                hint = f' For degrees, write "{value:g} deg".'
            raise ValueError(f"{name} must be {self.allowed}, not {given!r:.80}.{hint}") from None
        return checked + 0 if isinstance(checked, float) else checked  # Adding 0 turns -0.0 into 0.0.

    @cached_property
    def _validator(self) -> SchemaValidator:
        low, high = self.limits
        coordinate = core_schema.float_schema(ge=-1e9, le=1e9)
        schema: core_schema.CoreSchema
        if self.kind == "choice":
            schema = core_schema.literal_schema(list(self.choices))
        elif self.kind == "integer":
            schema = core_schema.int_schema(ge=int(low), le=int(high))
        elif self.kind == "discs":
            disc = core_schema.tuple_schema([coordinate, coordinate, core_schema.float_schema(gt=0, le=1e9)])
            schema = core_schema.tuple_schema([disc], variadic_item_index=0, max_length=int(high))
        elif self.kind == "point":
            schema = core_schema.union_schema([core_schema.tuple_schema([coordinate] * n) for n in (2, 0)])
        else:
            schema = core_schema.float_schema(ge=low, le=high, allow_inf_nan=False)
        return SchemaValidator(schema)


def radians_in(value: Any) -> float | None:
    """The angle that a text such as "2 rad" or "30 deg" stands for; None if it has no such unit."""
    match = _ANGLE.fullmatch(value) if isinstance(value, str) else None
    if match is None:
        return None
    number = float(match[1])
    return number if match[2].lower().startswith("rad") else number / 180 * math.pi


def suggestion(word: str, valid: Iterable[str]) -> str:
    """A sentence, with a leading space, that names the valid word nearest to a misspelt one; or nothing."""
    nearest = difflib.get_close_matches(word.lower(), list(valid), n=1, cutoff=0.5)
    return f" Did you mean {nearest[0]}?" if nearest else ""


def _spell(limit: float) -> str:
    named = {math.pi: "π", 2 * math.pi: "2π", -2 * math.pi: "-2π"}
    return named.get(limit) or f"{limit:,.10g}"
