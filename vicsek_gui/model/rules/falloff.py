"""For rules that act only near some point, such as a predator."""

from collections.abc import Callable
from typing import Any

from vicsek_gui.compiler.control import cond
from vicsek_gui.compiler.vectors import Values, Vector, any_lane, dot, maximum


def if_within(radius: Values, away: Vector, then: Callable[[], Any], otherwise: Any) -> Any:
    """`then()`, which must equal `otherwise` beyond the radius. It is skipped if no bird is within it."""
    return cond(any_lane(dot(away, away) <= radius * radius * 1.001), then, lambda: otherwise)


def falloff(distance: Values, radius: Values) -> Values:
    """1 at distance zero, falling linearly to 0 at the radius."""
    return maximum(1 - distance / maximum(radius, 1e-30), 0)
