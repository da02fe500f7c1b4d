"""Warn of a rule whose answer depends on more than its birds: on earlier calls, or on the block.

Now and then a copy of the rule is asked what the rule has just answered. The rule itself is never called
an extra time, since that would change the run of one that keeps something.
"""

import warnings
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

from numpy.typing import NDArray

from vicsek_gui.model.own_code.blame import RuleError
from vicsek_gui.model.own_code.copying import NotCopied, data_of, global_generators_kept, isolated_copy
from vicsek_gui.model.own_code.rule import Rule
from vicsek_gui.model.own_rules.answers import answer_of
from vicsek_gui.model.own_rules.birds import Birds, part_of

_HOW_TO_REMEMBER = "Keep nothing, and work it out from birds.step and the birds as they are."
_UNREPEATABLE = (
    "The rule {name} keeps something between calls, or draws random numbers of its own, so comparing, "
    f"rewinding and sweeps will change the flock. {_HOW_TO_REMEMBER} For chance, use birds.random()."
)
_BY_BLOCK = (
    "The rule {name} gives a bird another answer when it is called for fewer birds at once, as it is in a "
    "large or dense flock: birds is only one block of them. Take what concerns the whole flock from "
    "birds.flock, such as birds.flock.directions.mean(0), and number the birds by birds.ids."
)
_EARLY_CHECKS = (1, 4, 16, 64, 256)
_CHECK_EVERY = 1024
_ROUNDING = 1e-6  # NumPy may add up an array of another length in another order.


class RuleWarning(UserWarning):
    """A user's rule runs, but its results cannot be relied on."""


@dataclass
class _Record:
    calls: int = 0
    warning: str = ""
    step: int = -1
    """That of the last call."""
    earlier_copy: list[Rule] = field(default_factory=list)
    """From the last check, if the run has only gone forward since. It has missed the calls in between."""


_records: WeakKeyDictionary[Any, _Record] = WeakKeyDictionary()


def warnings_about(rules: Iterable[Rule]) -> list[str]:
    """Those that have been given so far."""
    records = (_records.get(rule.function) for rule in rules if rule.function)
    return [record.warning for record in records if record and record.warning]


def check_answer(rule: Rule, birds: Birds, answer: NDArray[Any]) -> None:
    """Call this with the first block of each pass. It warns once for a rule, and mostly just counts."""
    record = _records.get(rule.function) or _records.setdefault(rule.function, _Record())
    if not record.step <= birds.step <= record.step + 1:
        record.earlier_copy = []
    record.step = birds.step
    record.calls += 1
    if record.warning or (record.calls % _CHECK_EVERY and record.calls not in _EARLY_CHECKS):
        return
    with suppress(NotCopied), global_generators_kept():
        record.warning = _fault_of(rule, birds, answer, record).format(name=rule.name)
    if record.warning:
        warnings.warn_explicit(record.warning, RuleWarning, rule.code.co_filename, rule.code.co_firstlineno)


def _fault_of(rule: Rule, birds: Birds, answer: NDArray[Any], record: _Record) -> str:
    copy = isolated_copy(rule)
    earlier, record.earlier_copy = record.earlier_copy, [copy]
    for each in (copy, *earlier):
        try:
            again = answer_of(each, part_of(birds, slice(0, len(birds))))
        except RuleError:
            return ""  # The fault may be the copy's.
        if _differ(again, answer):
            return _UNREPEATABLE
    middle = len(birds) // 2 | 1  # Odd, or a rule for every other row would pass.
    for rows in (slice(0, middle), slice(middle, len(birds))) if len(birds) > 1 else ():
        copy = isolated_copy(rule)
        try:
            if _differ(answer_of(copy, part_of(birds, rows)), answer[rows]):
                return _BY_BLOCK
        except RuleError:
            # It may have tripped over an array that it kept from a call for more birds.
            return _UNREPEATABLE if _keeps_something(rule, birds) else _BY_BLOCK
    return ""


def _keeps_something(rule: Rule, birds: Birds) -> bool:
    before = data_of(copy := isolated_copy(rule))
    with suppress(RuleError):
        answer_of(copy, part_of(birds, slice(0, len(birds))))
    return data_of(copy) != before


def _differ(one: NDArray[Any], other: NDArray[Any]) -> bool:
    one, other = one.astype(float), other.astype(float)
    return bool(abs(one - other).max() > _ROUNDING * abs(other).max())
