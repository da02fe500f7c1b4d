"""How a rule says when it is on, and that it acts once for each of several things."""

import operator
from collections.abc import Callable
from functools import reduce, wraps
from typing import Any

from vicsek_gui.model.compute.control import folded, leafwise, when
from vicsek_gui.model.compute.vectors import Values, Vector, anyone, dot, f64, maximum
from vicsek_gui.model.parameters import DEFAULTS, Parameters
from vicsek_gui.model.rules.birds import Birds

Rule = Callable[..., Any]
"""(value so far, birds, parameters) → new value."""
SWITCHES: dict[Rule, tuple[str, ...]] = {}


def in_use(p: Parameters, *names: str) -> Any:
    """Whether any of these parameters is not at its default."""
    return reduce(operator.or_, (getattr(p, name) != DEFAULTS[name] for name in names))


def only_if(*names: str) -> Callable[[Rule], Rule]:
    """The rule is on where any of these parameters is in use. Its result is rounded to the old type."""

    def switched(rule: Rule) -> Rule:
        @wraps(rule)
        def apply(old: Any, birds: Birds, p: Parameters) -> Any:
            def changed() -> Any:
                return leafwise(lambda new, like: new.astype(like.dtype), rule(old, birds, p), old)

            return when(in_use(p, *names), changed, lambda: old)

        SWITCHES[apply] = names
        return apply

    return switched


def for_each(table: str) -> Callable[[Rule], Rule]:
    """The rule acts for each row of one of the world's tables, which is its fourth argument."""

    def repeated(rule: Rule) -> Rule:
        @wraps(rule)
        def apply(old: Any, birds: Birds, p: Parameters) -> Any:
            return folded(
                lambda value, row: rule(value, birds, p, row), getattr(birds.world, table), f64(old)
            )

        return apply

    return repeated


def if_within(reach: Values, away: Vector, then: Callable[[], Any], otherwise: Any) -> Any:
    """Spare the work of a rule that does nothing to birds beyond its reach, unless one of them is near."""
    return when(anyone(dot(away, away) <= reach * reach * 1.001), then, lambda: otherwise)


def closeness(distance: Values, reach: Values) -> Values:
    """1 at distance zero, falling evenly to 0 at the reach."""
    return maximum(1 - distance / maximum(reach, 1e-30), 0)
