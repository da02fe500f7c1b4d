"""Fit users' memories to a flock whose birds or rules have changed."""

from dataclasses import replace

import numpy as np

from vicsek_gui.model.backends.interpreted import InterpretedBackend
from vicsek_gui.model.state import State
from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.model.user_rules.running.applying import RulePass
from vicsek_gui.model.user_rules.running.birds import Floats
from vicsek_gui.runtime.stop import NEVER


def with_memory(state: State) -> State:
    """Birds keep what they remember, if it has the shape of its rule's start. The others get that start."""
    p = state.parameters
    if not (state.memory or "memory" in p.rules.sets):
        return state
    memory: dict[str, Floats] = {}
    for rule in p.rules:
        old = state.memory.get(rule.name)
        if rule.sets == "memory":
            new = memory[rule.name] = _start(rule, replace(state, memory=memory))
            if old is not None and old.shape[1:] == new.shape[1:]:
                new[: len(old)] = old[: p.n]
        elif old is not None and rule.may_set("memory"):
            memory[rule.name] = old
    return replace(state, memory=memory)


def _start(rule: Rule, state: State) -> Floats:
    """For all birds. A function sees them at once, with the memories of the rules before this one."""
    if not callable(rule.start):
        return np.full((state.parameters.n, *np.shape(rule.start)), rule.start)
    start = Rule(f"{rule.name}'s start", rule.start, "start", texts=rule.texts)
    answer = RulePass(state, InterpretedBackend(NEVER), None, None).answer_for_all(start)
    return np.array(answer, float, order="C")
