"""Apply users' rules to the flock, a block of birds at a time.

Blocks are ranges of ids. Their bounds depend on nothing but the counts of neighbours, and pairs come
sorted, so neither the search nor the threads can change what a rule sees.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.vectors import as_vectors
from vicsek_gui.model.backends.interface import Backend, intent_of
from vicsek_gui.model.flock import TICKS, columns_by_id
from vicsek_gui.model.parameters import Parameters, built_in
from vicsek_gui.model.rules.birds import ABSENT, Intent, World
from vicsek_gui.model.space import tick_size
from vicsek_gui.model.state import State
from vicsek_gui.model.step import propose
from vicsek_gui.model.user_rules.defining.errors import ControlFlow
from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.model.user_rules.running.answers import call_rule
from vicsek_gui.model.user_rules.running.birds import (
    BirdBlock,
    Floats,
    Integers,
    WholeFlock,
    read_only,
    take_columns,
)
from vicsek_gui.model.user_rules.running.checks import check_rule
from vicsek_gui.model.user_rules.running.interruptible import InterruptibleCall
from vicsek_gui.runtime.stop import Stop

Result = TypeVar("Result")
Answers = dict[Any, NDArray[Any]]
"""By what the rules set, with a column for each id; under ("memory", name), with a row for each."""

_TYPES = {"wish": np.float32, "speed": np.float32, "noise": float, "move": float, "group": np.uint8}
_VECTORS, _FACTORS = {"wish", "move"}, {"speed", "noise"}
_LONGEST_MOVE = 1e6 * TICKS
_BIRDS_AT_ONCE = 16384  # Their arrays fit the CPU's cache.
_PAIRS_AT_ONCE = 1 << 16
_PAIRS_LISTED = 1 << 22  # Each listing passes over the whole flock, so it serves many blocks.
_MOST_PAIRS = 30_000_000  # For all birds at once. Their offsets alone then take about a gigabyte.


class _BackendFailed(ControlFlow):
    """Wraps a backend's exception, so that it is not reported as an error in the user's code."""

    def take(self) -> Exception:
        """The exception. Raised again, it refers to this one, so a cycle would keep the flock."""
        (error,), self.args = self.args, ()
        return error


class _TooManyPairs(ControlFlow):
    """A rule has asked for the pairs of a block that is too large for that."""


def apply_user_rules(
    state: State, backend: Backend, intent: Intent, stop: Stop | None, bird: int | None = None
) -> dict[str, Floats]:
    """Change `intent`, and return the new memories: for all birds, or for the block that holds one."""
    answers = RulePass(state, backend, intent, stop).answers(state.parameters.rules.in_step, bird)
    if answers.keys() & {"wish", "speed", "noise", "move"}:
        _write_to_intent(answers, backend.ids.astype(np.intp), intent, state.parameters)
    return {name: answers["memory", name] for name in state.memory}


def _write_to_intent(answers: Answers, ids: NDArray[np.intp], intent: Intent, p: Parameters) -> None:
    if "wish" in answers:
        for part, target in zip(answers["wish"], intent.wish, strict=True):
            part.take(ids, out=target, mode="wrap")
    if "speed" in answers:
        intent.pace[:] *= answers["speed"].take(ids)
    if "noise" in answers:
        answers["noise"].take(ids, out=intent.noise, mode="wrap")
    if "move" in answers:
        ticks = take_columns(answers["move"], ids) / np.array(tick_size(p))[:, None]
        ticks.clip(-_LONGEST_MOVE, _LONGEST_MOVE, out=intent.move)


def user_groups(state: State, backend: Backend, stop: Stop | None) -> NDArray[np.uint8]:
    """Each bird's group, by id."""
    rules = [rule for rule in state.parameters.rules if rule.sets == "group"]
    return RulePass(state, backend, None, stop).answers(rules)["group"]


def user_measure(rule: Rule, state: State, backend: Backend, stop: Stop | None = None) -> float:
    return float(RulePass(state, backend, None, stop).answer_for_all(rule))


class RulePass:
    """One pass of some rules over one state. Without an `intent`, that is worked out if a rule needs it."""

    def __init__(self, state: State, backend: Backend, intent: Intent | None, stop: Stop | None) -> None:
        self._state, self._backend, self._intent, self._call = state, backend, intent, InterruptibleCall(stop)
        self._flock = WholeFlock(state)
        self._listed, self._keys = range(0), np.empty(0, np.int64)
        self._so_far: Answers = {}
        self._move_is_known = False

    def answers(self, rules: Sequence[Rule], bird: int | None = None) -> Answers:
        return self._run(lambda: self._answers(rules, bird))

    def answer_for_all(self, rule: Rule) -> NDArray[Any]:
        """The answer of a rule that sees all birds at once."""
        birds = self._block(slice(0, self._state.parameters.n), self._all_pairs)
        return self._run(lambda: call_rule(rule, birds))

    def _run(self, call: Callable[[], Result]) -> Result:
        try:
            return self._call.run(call)
        except _BackendFailed as failure:
            raise failure.take() from None

    def _block(self, ids: slice, pairs: Callable[[slice], Integers]) -> BirdBlock:
        return BirdBlock(ids, self._flock, self._state.seed, self._state.step, self._sensed, pairs)

    def _answers(self, rules: Sequence[Rule], bird: int | None) -> Answers:
        """Call the rules block by block. Blocks shrink once a rule asks for too many pairs."""
        p, start, by_pairs = self._state.parameters, 0, False
        answers = self._so_far = {}
        for rule in rules:
            if rule.sets == "memory":
                answers["memory", rule.name] = np.empty_like(self._state.memory[rule.name])
            else:
                shape = (p.dimensions, p.n) if rule.sets in _VECTORS else p.n
                answers[rule.sets] = np.zeros(shape, _TYPES[rule.sets])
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
        birds = self._block(ids, self._pairs)
        for sets in answers.keys() & _FACTORS:
            answers[sets][ids] = 1
        for rule in rules:
            self._move_is_known = rule.sets in ("move", "memory")
            answer = call_rule(rule, birds)
            if ids.start == 0:
                check_rule(rule, birds)
            if rule.sets == "memory":
                answers["memory", rule.name][ids] = answer
            elif rule.sets in _FACTORS:
                answers[rule.sets][ids] *= answer
            else:
                answers[rule.sets][..., ids] = answer.T
            if rule.sets in _VECTORS and rule is not rules[-1]:
                setattr(birds, rule.sets, read_only(answer.astype(float)))

    def _from_backend(self, call: Callable[[], Result]) -> Result:
        try:
            with self._call.critical_section():
                return call()
        except Exception as error:
            raise _BackendFailed(error) from None

    def _sensed(self, name: str, ids: slice) -> NDArray[Any]:
        if name == "move":
            return self._built_in_move(ids)
        self._intent = self._intent or self._from_backend(lambda: intent_of(self._state, self._backend))
        return take_columns(getattr(self._intent, name), self._columns[ids])

    def _built_in_move(self, ids: slice) -> Floats:
        """What the step will make of the answers so far, worked out by its own code in NumPy."""
        if not self._move_is_known:
            raise ValueError('birds.move is known only to a rule with sets="move" or sets="memory".')
        p, own = built_in(self._state.parameters), {sets: self._so_far.get(sets) for sets in _TYPES}
        n, alignment, wish, pace = (self._sensed(name, ids) for name in ("n", "alignment", "wish", "pace"))
        intent = Intent(
            n,
            alignment,
            wish if own["wish"] is None else own["wish"][:, ids],
            pace if own["speed"] is None else pace * own["speed"][ids],
            ABSENT if own["noise"] is None else own["noise"][ids],
        )
        flock = self._state.flock.taken(self._flock._columns[ids])
        flock, world, intent = as_vectors((flock, self._world, intent), p.dimensions)
        return np.array(propose(flock, world, p, intent)[2] * tick_size(p))

    @cached_property
    def _world(self) -> World:
        return self._state.world()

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

    def _all_pairs(self, ids: slice) -> Integers:
        if (count := int(self._pairs_before[-1])) > _MOST_PAIRS:
            raise ValueError(
                f"The flock has {count:,} pairs, and at most {_MOST_PAIRS:,} can be seen at once."
            )
        return np.sort(self._from_backend(lambda: self._backend.pairs(self._state, range(ids.stop), count)))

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
