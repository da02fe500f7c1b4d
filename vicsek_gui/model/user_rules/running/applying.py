"""Apply users' rules to the flock, a block of birds at a time.

Blocks are ranges of ids. Their bounds depend on nothing but the counts of neighbours, and pairs come
sorted, so neither the search nor the threads can change what a rule sees.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.backends.interface import Backend, intent_of
from vicsek_gui.model.flock import columns_by_id
from vicsek_gui.model.rules.birds import Intent
from vicsek_gui.model.state import State
from vicsek_gui.model.user_rules.defining.errors import ControlFlow
from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.model.user_rules.running.answers import call_rule
from vicsek_gui.model.user_rules.running.birds import BirdBlock, Integers, WholeFlock, read_only, take_columns
from vicsek_gui.model.user_rules.running.checks import check_rule
from vicsek_gui.model.user_rules.running.interruptible import InterruptibleCall
from vicsek_gui.runtime.stop import Stop

Result = TypeVar("Result")
Answers = dict[str, NDArray[Any]]
"""By what the rules set, with a column for each id."""

_TYPES = {"wish": np.float32, "speed": np.float32, "group": np.uint8}
_BIRDS_AT_ONCE = 16384  # Their arrays fit the CPU's cache.
_PAIRS_AT_ONCE = 1 << 16
_PAIRS_LISTED = 1 << 22  # Each listing passes over the whole flock, so it serves many blocks.


class _BackendFailed(ControlFlow):
    """Wraps a backend's exception, so that it is not reported as an error in the user's code."""


class _TooManyPairs(ControlFlow):
    """A rule has asked for the pairs of a block that is too large for that."""


def apply_user_rules(
    state: State, backend: Backend, intent: Intent, stop: Stop | None, bird: int | None = None
) -> None:
    """Change the wish and pace in `intent`: for all birds, or for the block that holds one."""
    # Groups only colour. They are worked out here too, so that an error in them stops the run like any other.
    rules = sorted(state.parameters.rules, key=lambda rule: rule.sets != "group")
    answers = _Pass(state, backend, intent, stop).answers(rules, bird)
    ids = backend.ids.astype(np.intp)
    if "wish" in answers:
        for part, target in zip(answers["wish"], intent.wish, strict=True):
            part.take(ids, out=target, mode="wrap")
    if "speed" in answers:
        intent.pace[:] *= answers["speed"].take(ids)


def user_groups(state: State, backend: Backend, stop: Stop | None) -> NDArray[np.uint8]:
    """Each bird's group, by id."""
    rules = [rule for rule in state.parameters.rules if rule.sets == "group"]
    return _Pass(state, backend, None, stop).answers(rules)["group"]


class _Pass:
    """One pass of some rules over one state. Without an `intent`, that is worked out if a rule needs it."""

    def __init__(self, state: State, backend: Backend, intent: Intent | None, stop: Stop | None) -> None:
        self._state, self._backend, self._intent, self._call = state, backend, intent, InterruptibleCall(stop)
        self._flock = WholeFlock(state.flock, state.parameters)
        self._listed, self._keys = range(0), np.empty(0, np.int64)

    def answers(self, rules: Sequence[Rule], bird: int | None = None) -> Answers:
        try:
            return self._call.run(lambda: self._answers(rules, bird))
        except _BackendFailed as failure:
            raise failure.args[0] from None

    def _answers(self, rules: Sequence[Rule], bird: int | None) -> Answers:
        """Call the rules block by block. Blocks shrink once a rule asks for too many pairs."""
        p, start, by_pairs = self._state.parameters, 0, False
        answers = {
            sets: np.zeros((p.dimensions, p.n) if sets == "wish" else p.n, _TYPES[sets])
            for sets in {rule.sets for rule in rules}
        }
        while start < p.n:
            end = min(start + _BIRDS_AT_ONCE, self._end(start, _PAIRS_AT_ONCE) if by_pairs else p.n)
            try:
                if bird is None or start <= bird < end:
                    self._answer_block(rules, slice(start, end), answers)
                start = end
            except _TooManyPairs:
                by_pairs = True
        return answers

    def _answer_block(self, rules: Sequence[Rule], ids: slice, answers: Answers) -> None:
        birds = BirdBlock(ids, self._flock, self._state.seed, self._state.step, self._sensed, self._pairs)
        if "speed" in answers:
            answers["speed"][ids] = 1
        for rule in rules:
            answer = call_rule(rule, birds)
            if ids.start == 0:
                check_rule(rule, birds)
            if rule.sets == "speed":
                answers["speed"][ids] *= answer
            else:
                answers[rule.sets][..., ids] = answer.T
            if rule.sets == "wish" and rule is not rules[-1]:
                birds.wish = read_only(answer.astype(float))

    def _from_backend(self, call: Callable[[], Result]) -> Result:
        try:
            with self._call.critical_section():
                return call()
        except Exception as error:
            raise _BackendFailed(error) from None

    def _sensed(self, name: str, ids: slice) -> NDArray[Any]:
        self._intent = self._intent or self._from_backend(lambda: intent_of(self._state, self._backend))
        return take_columns(getattr(self._intent, name), self._columns[ids])

    @cached_property
    def _columns(self) -> NDArray[np.intp]:
        return self._from_backend(lambda: columns_by_id(self._backend.ids))

    @cached_property
    def _pairs_before(self) -> Integers:
        """For each id, and one more, the number of pairs of all birds before it."""
        others = self._sensed("n", slice(None)) - 1
        return np.concatenate([[0], others.cumsum(dtype=np.int64)])

    def _end(self, start: int, pairs: int) -> int:
        """The end of the longest block from `start` with at most so many pairs; at least one bird."""
        before = self._pairs_before
        return max(start + 1, int(before.searchsorted(before[start] + pairs, "right")) - 1)

    def _pairs(self, ids: slice) -> Integers:
        before = self._pairs_before
        if ids.stop > self._end(ids.start, _PAIRS_AT_ONCE):
            raise _TooManyPairs
        if ids.start not in self._listed or ids.stop - 1 not in self._listed:
            listed = range(ids.start, self._end(ids.start, _PAIRS_LISTED))
            count, self._keys = int(before[listed.stop] - before[listed.start]), np.empty(0, np.int64)
            self._keys = self._from_backend(lambda: self._backend.pairs(self._state, listed, count))
            self._keys.sort()
            self._listed = listed
        first = before[self._listed.start]
        return self._keys[before[ids.start] - first : before[ids.stop] - first]
