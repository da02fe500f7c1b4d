"""`@rule`: a user's function, with the parameters that it brings."""

import inspect
import math
import pickle
import uuid
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from pathlib import Path
from types import FunctionType
from typing import Any, NamedTuple, overload

import numpy as np

from vicsek_gui.model.user_rules.defining.digest import FULL_DIGITS, CodeDigest
from vicsek_gui.model.user_rules.defining.source import Texts, text_of, user_modules
from vicsek_gui.model.validation.spec import Spec

GROUP = "Own rules"
_SETS = Spec("", "", kind="choice", choices=("wish", "speed", "noise", "move", "memory", "group", "measure"))
LARGEST_MEMORY = 1e300


class RuleParameter(NamedTuple):
    """A parameter of a rule. It takes whole numbers if its default is an int."""

    name: str
    low: float
    high: float
    default: float


@dataclass(frozen=True, eq=False, repr=False)
class Rule:
    """What `@rule` makes of a function. It can still be called as that function."""

    name: str
    function: Callable[..., Any] | None
    """None if only a file's record of the rule is at hand."""
    sets: str = "wish"
    parameters: tuple[RuleParameter, ...] = ()
    help: str = ""
    texts: Texts = field(default_factory=dict)
    file: Path | None = None
    """The file of rules that it was loaded with, which may be loaded again. A script is no such file."""
    serial: str = field(default_factory=lambda: uuid.uuid4().hex)
    """New each time that a rule is defined."""
    start: Any = 0.0
    """What a memory begins with: a float, a tuple of them, or a function of `birds`."""

    def __call__(self, *arguments: Any, **values: Any) -> Any:
        if self.function is None:
            raise ValueError("Only its name is known. Pass the rule itself.")
        return self.function(*arguments, **values)

    def __repr__(self) -> str:
        return self.name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rule) and (self is other or self._identity == other._identity)

    def __hash__(self) -> int:
        return hash(self._identity)

    def __deepcopy__(self, _: object) -> "Rule":
        return self

    def __getstate__(self) -> tuple[str, bytes]:
        from vicsek_gui.model.user_rules.defining.pickling import pickled

        state = vars(self) | {"digest": self.digest}
        try:
            return pickled(state, user_modules() if self.function else ())
        except (TypeError, pickle.PicklingError) as error:
            raise ValueError(f"The rule {self.name} uses what cannot be sent to a worker: {error}.") from None

    def __setstate__(self, state: tuple[str, bytes]) -> None:
        from vicsek_gui.model.user_rules.defining.pickling import unpickled

        vars(self).update(unpickled(*state))

    @classmethod
    def recorded(cls, label: str, values: Mapping[str, float]) -> "Rule":
        """A rule without code, from a file's label and values: enough to read a table, not to run."""
        name, _, digest = label.partition("@")
        parameters = tuple(RuleParameter(each, -1e18, 1e18, values[each]) for each in values)
        absent = cls(name, None, parameters=parameters)
        vars(absent).update(digest=digest)
        return absent

    @cached_property
    def digest(self) -> str:
        """The hash of its code. It is lazy, so that helpers below it in its file are defined by then."""
        hashed = (self.function, self.start) if self.sets == "memory" else self.function
        return CodeDigest(hashed, self.code.co_filename, self.sets, self.texts).digest

    @property
    def label(self) -> str:
        """`name@digest`, as files record it."""
        return f"{self.name}@{self.digest}"

    @property
    def version(self) -> str:
        """Equal only for the same code. Where the hash cannot tell, every definition counts as new."""
        complete = len(self.digest) == FULL_DIGITS or not self.function
        return self.label if complete else self.label + self.serial

    def differs_from(self, label: str) -> bool:
        """Whether a file's label is known to be of other code. Hashes of two lengths say nothing."""
        digest = label.partition("@")[2]
        return len(digest) == len(self.digest) and digest != self.digest

    def may_set(self, sets: str) -> bool:
        """Whether it sets that, or is only a file's record, which does not say."""
        return self.sets == sets or self.function is None

    @property
    def code(self) -> Any:
        return inspect.unwrap(self.function).__code__ if self.function else None

    @property
    def specs(self) -> dict[str, Spec]:
        return {
            name: Spec(
                label_of(name),
                f"Of the rule {self.name}. {self.help}".strip(),
                kind="integer" if isinstance(default, int) else "number",
                limits=_limits(low, high),
                slider=(low, high),
                group=GROUP,
            )
            for name, low, high, default in self.parameters
        }

    def rehashed(self) -> "Rule":
        """This rule; or a new one if a helper or constant has changed since it was hashed (notebooks)."""
        if "digest" not in vars(self):
            _ = self.digest
        elif self.function and not self.file and (anew := replace(self)).digest != self.digest:
            return anew
        return self

    @property
    def _identity(self) -> object:
        # With the text, so that a file that is loaded again reports errors at its new lines.
        text = self.texts.get(self.code.co_filename) if self.function else None
        return self.version, self.sets, self.parameters, text


def label_of(name: str) -> str:
    words = name.replace("_", " ")
    return words[0].upper() + words[1:] if name.isascii() and len(name) > 1 else words


def _limits(low: float, high: float) -> tuple[float, float]:
    """The valid range: far beyond the slider's, but negative only if the slider's is."""
    most = max(1e9, -low, high)
    return -most if low < 0 else 0, most


@overload
def rule(
    function: Callable[..., Any], /, *, sets: str = "wish", start: Any = None, **ranges: tuple[float, float]
) -> Rule: ...
@overload
def rule(
    *, sets: str = "wish", start: Any = None, **ranges: tuple[float, float]
) -> Callable[[Callable[..., Any]], Rule]: ...
def rule(function: Any = None, /, *, sets: str = "wish", start: Any = None, **ranges: Any) -> Any:
    """Make a function of `birds` a rule, for `Parameters(rules=[…])` or `--rules FILE.py`.

    `sets` says what it returns for each bird: the new "wish"; a factor on its "speed" or its "noise"; its
    "move"; a "group" to colour it by; or its "memory", which begins as `start` (a number, a row or a
    function of `birds`). A "measure" is one number for the flock. Each further keyword names an argument of
    the function, and makes it a parameter whose slider has that range.

    >>> @rule(east=(0, 2))
    ... def compass(birds, east=0.5):
    ...     return birds.wish + [east, 0]
    """
    sets = _SETS.check("sets", sets)
    if function is None:
        return lambda function: rule(function, sets=sets, start=start, **ranges)
    function = function.function if isinstance(function, Rule) else function
    if not (callable(function) and isinstance(inspect.unwrap(function), FunctionType)):
        raise TypeError(f"@rule goes above a function, not {function!r:.80}. A range is name=(low, high).")
    name, signature = function.__name__, inspect.signature(function)
    try:
        parameters = tuple(_parameter(each, ends, signature.parameters) for each, ends in ranges.items())
        signature.bind("birds", **ranges)
        start = _checked_start(start, sets)
        if sets in ("memory", "measure") and not name.isidentifier():
            raise ValueError(f"a {sets} is known by its function's name, so write it with def.")
    except TypeError:
        raise ValueError(
            f"The rule {name} must take the birds first, and give each further argument a default: "
            f"def {name}(birds, strength=1)."
        ) from None
    except ValueError as error:
        raise ValueError(f"The rule {name}: {error}") from None
    summary = (inspect.getdoc(function) or "").partition("\n")[0]
    made = Rule(name, function, sets, parameters, summary, start=start)
    text_of(made.code.co_filename, made.texts)  # Now, before the file is edited.
    return made


def _checked_start(start: Any, sets: str) -> Any:
    if start is None:
        return 0.0
    if sets != "memory":
        raise ValueError('start is what a memory begins with. Add sets="memory", or rename the parameter.')
    start = start.function if isinstance(start, Rule) else start
    if callable(start) and isinstance(inspect.unwrap(start), FunctionType):
        return start
    with suppress(TypeError, ValueError):
        values = np.asarray(start)
        numbers = values.dtype.kind in "biuf" and values.ndim <= 1 and values.size
        if numbers and (abs(values := values.astype(float)) <= LARGEST_MEMORY).all():
            return tuple(values.tolist()) if values.ndim else float(values)
    raise ValueError(f"start must be a number, a row of numbers or a function of birds, not {start!r:.80}.")


def _parameter(name: str, ends: Any, arguments: Mapping[str, inspect.Parameter]) -> RuleParameter:
    match ends:
        case [Real() as first, Real() as last] if -math.inf < float(first) < float(last) < math.inf:
            low, high = float(first), float(last)
        case _:
            raise ValueError(f"the range of {name} must be (low, high), such as (0, 2), not {ends!r:.80}.")
    if name not in arguments or arguments[name].default is inspect.Parameter.empty:
        raise ValueError(f"{name} has a range, so it must be an argument with a default: {name}={low:g}.")
    # A default of 1 is no sign that 0.5 is unwanted, so it takes an annotation to make it whole.
    whole = arguments[name].annotation in (int, "int")
    if whole:
        low, high = math.ceil(low), math.floor(high)
    spec = Spec("", "", kind="integer" if whole else "number", limits=_limits(low, high))
    return RuleParameter(name, low, high, spec.check(f"the default of {name}", arguments[name].default))
