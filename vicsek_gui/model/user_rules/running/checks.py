"""Warn of a rule whose answer depends on more than its birds: on earlier calls, or on the block.

Now and then a copy of the rule is asked what the rule has just answered. The rule itself is never called
an extra time, since that would change the run of one that keeps something.
"""

import warnings
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from time import monotonic
from typing import Any
from weakref import WeakKeyDictionary

from numpy.typing import NDArray

from vicsek_gui.model.user_rules.defining.copying import (
    NotCopied,
    isolated_copy,
    pickled_variables,
    preserve_random_state,
)
from vicsek_gui.model.user_rules.defining.errors import RuleError
from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.model.user_rules.running.answers import call_rule
from vicsek_gui.model.user_rules.running.birds import BirdBlock, sub_block

_HOW_TO_REMEMBER = 'To remember, return the value from a rule with sets="memory", and read birds.memory.'
_UNREPEATABLE = (
    "The rule {name} keeps something between calls, or draws random numbers of its own, so comparing, "
    f"rewinding and sweeps will change the flock. {_HOW_TO_REMEMBER} For chance, use birds.random()."
)
_BY_BLOCK = (
    "The rule {name} gives a bird another answer when it is called for fewer birds at once, as it is in a "
    "large or dense flock: birds is only one block of them. Take what concerns the whole flock from "
    "birds.flock, such as birds.flock.directions.mean(0), and number the birds by birds.ids."
)
_EARLY_CHECKS = (1, 2, 4, 16, 64, 256)
_CHECK_EVERY = 1024
_SHARE_OF_TIME = 0.005  # The most that the later checks take, since a rule's data may be large.
_ROUNDING = 1e-6  # NumPy may add up an array of another length in another order.


class RuleWarning(UserWarning):
    """A user's rule runs, but its results cannot be relied on."""


@dataclass
class _CheckHistory:
    calls: int = 0
    warning: str = ""
    step: int = -1
    """The step of the last call."""
    next_check_time: float = 0
    earlier_copy: Rule | None = None
    """From the last check, if the run has only gone forward since. It has missed the calls in between."""


_histories: WeakKeyDictionary[Any, _CheckHistory] = WeakKeyDictionary()


def warnings_about(rules: Iterable[Rule]) -> list[str]:
    """The warnings that have been given about these rules so far."""
    histories = (_histories.get(rule.function) for rule in rules if rule.function)
    return [history.warning for history in histories if history and history.warning]


def check_rule(rule: Rule, birds: BirdBlock) -> None:
    """Call this once the rule has answered for the first block of a pass. Mostly it just counts."""
    history = _histories.setdefault(rule.function, _CheckHistory())
    if not history.step <= birds.step <= history.step + 1:
        history.earlier_copy = None
    history.step = birds.step
    history.calls += 1
    periodic = history.calls % _CHECK_EVERY == 0 and monotonic() > history.next_check_time
    if history.warning or not (history.calls in _EARLY_CHECKS or periodic):
        return
    started = monotonic()
    with suppress(NotCopied, RuleError), preserve_random_state():  # An error may be the copy's own.
        history.warning = _warning_for(rule, birds, history).format(name=rule.name)
    history.next_check_time = started + (monotonic() - started) / _SHARE_OF_TIME
    if history.warning:
        warnings.warn_explicit(history.warning, RuleWarning, rule.code.co_filename, rule.code.co_firstlineno)


def _warning_for(rule: Rule, birds: BirdBlock, history: _CheckHistory) -> str:
    """The warning's template, or "". Only copies are compared, so a flawed copy raises no alarm."""
    copy, earlier, all_rows = isolated_copy(rule), history.earlier_copy, slice(0, len(birds))
    history.earlier_copy = copy
    answer = _ask(copy, birds, all_rows)
    if any(_differ(_ask(each, birds, all_rows), answer) for each in (copy, earlier) if each):
        return _UNREPEATABLE
    middle = len(birds) // 2 | 1  # Odd, or a rule for every other row would pass.
    halves = (slice(0, middle), slice(middle, len(birds))) if len(birds) > 1 else ()
    try:
        return _BY_BLOCK if any(_differ(_ask(copy, birds, rows), answer[rows]) for rows in halves) else ""
    except RuleError:
        # It may have tripped over an array that it kept from a call for more birds.
        before = pickled_variables(copy := isolated_copy(rule))
        _ask(copy, birds, all_rows)
        if pickled_variables(copy) != before:
            return _UNREPEATABLE
        return _BY_BLOCK if history.calls > 1 else ""  # What it overwrites shows only at the second check.


def _ask(rule: Rule, birds: BirdBlock, rows: slice) -> NDArray[Any]:
    """A copy of the rule's answer for some rows, since the rule may use its array again."""
    return call_rule(rule, sub_block(birds, rows)).astype(float)


def _differ(one: NDArray[Any], other: NDArray[Any]) -> bool:
    return bool(abs(one - other).max() > _ROUNDING * abs(other).max())
