"""How a rule declares its switch, the parameters that turn it on, and its reach, how far it looks."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

from vicsek_gui.compiler.control import cond, tree_map
from vicsek_gui.compiler.vectors import Values, maximum, where
from vicsek_gui.model.parameters import DEFAULTS, Parameters

Reach = Callable[[Parameters], Values]


@dataclass(frozen=True)
class Switch:
    names: tuple[str, ...]
    reach: Reach | None
    in_plain_build: bool

    def __call__(self, p: Parameters) -> Any:
        """Whether the rule is on: whether any of its parameters differs from its default."""
        return reduce(operator.or_, (getattr(p, name) != DEFAULTS[name] for name in self.names))


SWITCHES: list[Switch] = []


def switch(*names: str, reach: Reach | None = None, in_plain_build: bool = False) -> Switch:
    """Declare a rule that these parameters turn on. The plain build leaves it out, unless told otherwise."""
    SWITCHES.append(Switch(names, reach, in_plain_build))
    return SWITCHES[-1]


@dataclass(frozen=True)
class SwitchedRule:
    """A function (value so far, birds, parameters) → new value, which is applied only where it is on."""

    function: Callable[..., Any]
    is_on: Switch

    def __call__(self, old: Any, birds: Any, p: Parameters) -> Any:
        def changed() -> Any:
            return tree_map(lambda new, like: new.astype(like.dtype), self.function(old, birds, p), old)

        return cond(self.is_on(p), changed, lambda: old)


def only_if(*names: str, **details: Any) -> Callable[[Callable[..., Any]], SwitchedRule]:
    """`switch` as a decorator. The rule's result is rounded to the type of the old value."""
    return lambda function: SwitchedRule(function, switch(*names, **details))


def widest_reach(p: Parameters) -> Values:
    """The furthest that any rule looks. It sizes the cells of the search."""
    return reduce(maximum, (where(on(p), on.reach(p), 0.0) for on in SWITCHES if on.reach), p.radius)
