"""How one parameter is described and checked."""

import contextlib
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from pydantic_core import SchemaValidator, core_schema

from vicsek_gui.model.validation.notation import QUOTES, Ambiguous, quantity_in, radians_in, whole_if_near
from vicsek_gui.model.validation.suggestions import suggestion

MAX_SEED = 2**63 - 1
ROUNDED_ANGLE = 5e-4
"""An angle this little beyond its limit is the limit, rounded: 3.142 is π."""


@dataclass(frozen=True)
class Spec:
    """One row of the table of parameters."""

    label: str
    help: str
    symbol: str = ""
    kind: Literal["number", "integer", "angle", "choice", "discs", "point"] = "number"
    limits: tuple[float, float] = (0, math.inf)
    slider: tuple[float, float] = (0, 1)
    scale: Literal["linear", "log", "fine", "near_one"] = "linear"
    """The spread of the slider; `fine` gives more room to values near zero, `near_one` near 1."""
    choices: tuple[str, ...] = ()
    optional: bool = False
    group: str = ""
    """The folded group that holds the control; empty for the main controls."""
    applies: Callable[[Any], bool] = lambda _: True
    """Whether the parameter has any effect, given the `Parameters`."""
    plane_only: bool = False
    """It has no meaning in space, and must be at its default there."""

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
        low, high = (_format_limit(limit) for limit in self.limits)
        noun = {"number": "a number", "integer": "a whole number", "angle": "an angle in radians"}[self.kind]
        return f"{noun}, {low} or more" if math.isinf(self.limits[1]) else f"{noun} from {low} to {high}"

    def read(self, name: str, value: Any, degrees: bool = False) -> Any:
        """`check` for what a person has typed, who may mean a thousand by 1.000.

        With `degrees`, an angle that has neither a unit nor π in it is in degrees.
        """
        return self.check(name, self.tidied(name, value, degrees))

    def tidied(self, name: str, value: Any, degrees: bool = False) -> Any:
        """Undo quotes, capitals and ways to write a number. What is left wrong is for `check` to refuse."""
        if isinstance(value, list | tuple):
            return [self.tidied(name, item) for item in value]
        if not isinstance(value, str):
            return value
        text = " ".join(value.split()).strip(QUOTES)
        if self.kind == "choice":
            word = re.sub(r"[\s-]+", "_", text.lower())
            return word if word in self.choices else text
        try:
            quantity = quantity_in(text, whole=self.kind == "integer")
        except Ambiguous as error:
            raise Ambiguous(f"{name} = {text} {error}") from None
        if quantity is None:
            return text
        unit = quantity.unit or ("deg" if degrees and not quantity.has_pi else "")
        return f"{quantity.number} {unit}" if unit else quantity.number

    def check(self, name: str, value: Any) -> Any:
        """Return the value in its stored form, or raise a ValueError that names the parameter and range."""
        given = value.tolist() if hasattr(value, "tolist") else value
        if given is None and self.optional:
            return None
        try:
            checked = self._validated(given)
        except (ValueError, OverflowError):
            try:
                checked = self._validated(self._without_rounding(self.tidied(name, given)))
            except Ambiguous:
                raise
            except (ValueError, OverflowError, RecursionError):
                hint = suggestion(given, self.choices) if isinstance(given, str) else ""
                if self.kind == "angle" and isinstance(given, int | float) and 7 < given <= 360:
                    hint = f' For degrees, write "{given:g} deg".'
                raise ValueError(f"{name} must be {self.allowed}, not {given!r:.80}.{hint}") from None
        return checked + 0 if isinstance(checked, float) else checked  # Adding 0 turns -0.0 into 0.0.

    def _validated(self, value: Any) -> Any:
        if isinstance(value, bool):
            raise ValueError
        return self._validator.validate_python(value)

    def _without_rounding(self, value: Any) -> Any:
        """A value that only rounding keeps from being whole, or within the limits, without that rounding."""
        if self.kind == "angle" and (angle := radians_in(value)) is not None:
            value = angle
        if not isinstance(value, float):
            return value
        if self.kind == "integer":
            return whole_if_near(value)
        slack = ROUNDED_ANGLE if self.kind == "angle" else 1e-15
        within = min(max(value, self.limits[0]), self.limits[1])
        return within if math.isclose(value, within, rel_tol=1e-12, abs_tol=slack) else value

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


_SEED = Spec("Seed", "", kind="integer", limits=(0, MAX_SEED))


def check_seed(seed: Any) -> int:
    """The seed as an integer, or a ValueError."""
    given = seed.tolist() if hasattr(seed, "tolist") else seed
    if isinstance(given, float) and 2**53 <= given <= MAX_SEED:
        raise ValueError(f"seed = {given!r} is a float, which has lost its last digits. Give an integer.")
    given = _SEED.tidied("seed", given)
    with contextlib.suppress(ValueError):
        return int(_SEED.check("seed", given))
    raise ValueError(f"seed must be a whole number from 0 to {MAX_SEED}, not {seed!r:.80}.")


def _format_limit(limit: float) -> str:
    named = {math.pi: "π", 2 * math.pi: "2π", -2 * math.pi: "-2π"}
    return named.get(limit) or f"{limit:,.10g}"
