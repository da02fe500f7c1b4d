"""Apply users' rules to the flock, a block of birds at a time.

Blocks are ranges of ids. Their bounds depend on nothing but the counts of neighbours, and pairs come
sorted, so neither the search nor the threads can change what a rule sees.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.flock import columns_by_id
from vicsek_gui.model.own_code.blame import Unwinding
from vicsek_gui.model.own_code.rule import Rule
from vicsek_gui.model.own_rules.answers import answer_of
from vicsek_gui.model.own_rules.birds import Birds, Integers, WholeFlock, read_only, taken
from vicsek_gui.model.own_rules.checks import check_rule
from vicsek_gui.model.own_rules.leash import Leash
from vicsek_gui.model.rules.senses import neighbours_of
from vicsek_gui.model.search.neighbours import Search
from vicsek_gui.model.state import State
from vicsek_gui.model.stop import Stop

_BIRDS_AT_ONCE = 16384  # Their arrays fit the CPU's cache.
_PAIRS_AT_ONCE = 1 << 16
_PAIRS_LISTED = 1 << 22  # Each listing passes over the whole flock, so it serves many blocks.


class _SearchEnded(Unwinding):
    """Carries what the search raised out through the user's code, which is not to blame for it."""


class _TooManyPairs(Unwinding):
    """A rule that showed no sign of wanting pairs has asked for them, in a block too large for that."""


def follow_own_rules(
    state: State, search: Search, intent: Any, stop: Stop | None, bird: int | None = None
) -> None:
    """Change the wish and pace in `intent`: for all birds, or for the block that holds one."""
    if not state.parameters.rules:
        return
    # Groups only colour. They are worked out here too, so that a fault in them stops the run like any other.
    rules = sorted(state.parameters.rules, key=lambda rule: rule.sets != "group")
    answers = _Round(state, search, intent, stop).answers(rules, bird)
    ids = search.flock.ids.astype(np.intp)
    if "wish" in answers:
        for part, target in zip(answers["wish"], intent.wish, strict=True):
            part.take(ids, out=target, mode="wrap")
    if "speed" in answers:
        intent.pace[:] *= answers["speed"].take(ids)


def own_groups(
    state: State, search: Search, look: Callable[[State, Search], Any], stop: Stop | None
) -> NDArray[np.uint8]:
    """Each bird's group, by id. `look` gives the birds' intent, and is spared if the rules do without."""
    rules = [rule for rule in state.parameters.rules if rule.sets == "group"]
    if not any(rule.words & {"wish", "count", "neighbours", "total"} for rule in rules):
        with suppress(_NotLooked):
            return _Round(state, search, None, stop).answers(rules)["group"]
    return _Round(state, search, look(state, search), stop).answers(rules)["group"]


class _NotLooked(Unwinding):
    """As `_TooManyPairs`, for a rule that asks what the birds have sensed."""


class _Round:
    """One pass of some rules over one state."""

    def __init__(self, state: State, search: Search, intent: Any, stop: Stop | None) -> None:
        self._state, self._search, self._intent, self._leash = state, search, intent, Leash(stop)
        self._flock = WholeFlock(state.flock, state.parameters)
        self._listed, self._keys = range(0), np.empty(0, np.int64)

    def answers(self, rules: Sequence[Rule], bird: int | None = None) -> dict[str, NDArray[Any]]:
        """By what the rules set, with a column for each id."""

        def work() -> dict[str, NDArray[Any]]:
            if not any(rule.words & {"neighbours", "total"} for rule in rules):
                with suppress(_TooManyPairs):
                    return self._answers(rules, bird, by_pairs=False)
            return self._answers(rules, bird, by_pairs=True)

        try:
            return self._leash.run(work)
        except _SearchEnded as ended:
            raise ended.args[0] from None

    def _answers(self, rules: Sequence[Rule], bird: int | None, by_pairs: bool) -> dict[str, NDArray[Any]]:
        state, p = self._state, self._state.parameters
        blank: dict[str, Callable[[], NDArray[Any]]] = {
            "wish": lambda: np.zeros((p.dimensions, p.n), np.float32),
            "speed": lambda: np.ones(p.n, np.float32),
            "group": lambda: np.zeros(p.n, np.uint8),
        }
        answers: dict[str, NDArray[Any]] = {rule.sets: blank[rule.sets]() for rule in rules}
        for ids in self._blocks(by_pairs):
            if bird is not None and not ids.start <= bird < ids.stop:
                continue
            birds = Birds(ids, self._flock, state.seed, state.step, self._sensed, self._pairs)
            for rule in rules:
                answer = answer_of(rule, birds)
                if ids.start == 0:
                    check_rule(rule, birds)
                if rule.sets == "speed":
                    answers["speed"][ids] *= answer
                else:
                    answers[rule.sets][..., ids] = answer.T
                if rule.sets == "wish" and rule is not rules[-1]:
                    birds.wish = read_only(answer.astype(float))
        return answers

    def _blocks(self, by_pairs: bool) -> Iterator[slice]:
        start, n = 0, self._state.parameters.n
        while start < n:
            end = min(start + _BIRDS_AT_ONCE, self._end(start, _PAIRS_AT_ONCE) if by_pairs else n)
            yield slice(start, end)
            start = end

    def _sensed(self, name: str, ids: slice) -> NDArray[Any]:
        if self._intent is None:
            raise _NotLooked
        return taken(getattr(self._intent, name), self._columns[ids])

    @cached_property
    def _columns(self) -> NDArray[np.intp]:
        return columns_by_id(self._search.flock.ids)

    @cached_property
    def _before(self) -> Integers:
        """For each id, and one more, the number of pairs of all birds before it."""
        others = self._sensed("n", slice(None)) - 1
        return np.concatenate([[0], others.cumsum(dtype=np.int64)])

    def _end(self, start: int, pairs: int) -> int:
        """Where the birds from `start` on have at most so many pairs; but one bird is never split."""
        return max(start + 1, int(self._before.searchsorted(self._before[start] + pairs, "right")) - 1)

    def _pairs(self, ids: slice) -> Integers:
        before = self._before
        if ids.stop > self._end(ids.start, _PAIRS_AT_ONCE):
            raise _TooManyPairs
        if ids.start not in self._listed or ids.stop - 1 not in self._listed:
            listed = range(ids.start, self._end(ids.start, _PAIRS_LISTED))
            most = int(before[listed.stop] - before[listed.start])
            self._keys = np.empty(0, np.int64)
            try:
                with self._leash.held():
                    self._keys = self._search.pairs(neighbours_of, self._state.world(), listed, most)
            except Exception as error:
                raise _SearchEnded(error) from None
            self._listed = listed
        first = before[self._listed.start]
        return self._keys[before[ids.start] - first : before[ids.stop] - first]
