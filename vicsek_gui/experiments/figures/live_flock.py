"""Whether the live flock belongs on a sweep's chart."""

import math
from collections.abc import Sequence
from typing import Any

from vicsek_gui.experiments.axes import AXES, parameters_at, value_of
from vicsek_gui.experiments.tables.points import Tables
from vicsek_gui.model.parameters import Parameters

_IGNORED = {"start", "pointer_predator", "stir"}
"""They tell how a flock began or where the pointer is, not which flock it is."""
_TYPED_DIGITS = 2e-3


def matches_row(live: Parameters, result: Tables, row: int, free: Sequence[str]) -> bool:
    """Whether the live flock is that of a row, but for the `free` axes and what follows from them."""
    point = {axis: value_of(live, axis) for axis in free}
    lacks_a_rule = not {*AXES, *live.specs, "direction"}.issuperset(result.axes)
    if lacks_a_rule or None in point.values():
        return False
    derived = any(name in result.table and name not in result.axes for name in ("n", "box"))
    held = "density" in result.axes or (result.plan.hold_density if result.plan else derived)
    try:
        flock = result.flock_at(row, live)
        if "n" in result.axes:
            point.setdefault("n", flock.n)
        expected = parameters_at(flock, point, held)
    except ValueError:
        return False
    differing = live.differences(expected).keys() - _IGNORED - {"rules"}
    same_rules = len(live.rules) == len(expected.rules) and all(
        ours.name == theirs.name and not ours.differs_from(theirs.label)
        for ours, theirs in zip(live.rules, expected.rules, strict=True)
    )
    return same_rules and all(_same(value_of(live, name), value_of(expected, name)) for name in differing)


def _same(ours: Any, theirs: Any) -> bool:
    if isinstance(ours, float) and isinstance(theirs, float):
        return math.isclose(ours, theirs, rel_tol=_TYPED_DIGITS)
    return bool(ours == theirs)
