"""Which finished runs to do again, to see whether they still come out the same."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from vicsek_gui.experiments.plan import Plan

_FEW, _MANY = 3, 9


def runs_to_check(plan: Plan, finished: Collection[int], thorough: bool = False) -> set[int]:
    """Runs at the lowest, middle and highest value of each axis, or at up to nine values if `thorough`.

    Chaos shows any changed bit, but only in a run that reaches the changed code. A zero often turns a rule
    off, so runs with few zeros are preferred.
    """
    points = {run: plan.first_point(run) for run in sorted(finished)}
    chosen: set[int] = set()
    covered: set[tuple[str, Any]] = set()

    def drawbacks(run: int) -> tuple[int, bool, int]:
        point = points[run]
        return list(point.values()).count(0), run not in chosen, len(covered.intersection(point.items()))

    for axis in plan.vary:
        runs_at = defaultdict(list)
        for run, point in points.items():
            runs_at[point[axis]].append(run)
        are_words = isinstance(plan.vary[axis][0], str)
        for value in _spread(sorted(runs_at), _MANY if thorough or are_words else _FEW):
            chosen.add(run := min(runs_at[value], key=drawbacks))
            covered.update(points[run].items())
    return chosen.union(_spread([run for run in points if run not in chosen], _FEW - len(chosen)))


def _spread(items: Sequence[Any], count: int) -> list[Any]:
    """Up to `count` of them, evenly spaced from the first to the last."""
    count = min(count, len(items))
    return [items[round(k * (len(items) - 1) / max(1, count - 1))] for k in range(count)]
