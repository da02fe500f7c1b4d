"""Call one rule for a block of birds, and accept its answer or say what is wrong with it."""

import ast
import inspect
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.user_rules.defining.errors import (
    RuleError,
    SourceLine,
    first_user_line,
    is_user_error,
    line_of,
    quote_line,
)
from vicsek_gui.model.user_rules.defining.rule import LARGEST_MEMORY, Rule
from vicsek_gui.model.user_rules.defining.source import definitions_of
from vicsek_gui.model.user_rules.running.advice import describe_with_advice
from vicsek_gui.model.user_rules.running.birds import BirdBlock

_LIMITS = {
    "wish": (-1e18, 1e18),  # Its square must fit a float32.
    "speed": (-1e6, 1e6),
    "noise": (0, 1e6),
    "move": (-1e18, 1e18),
    "group": (0, 255),
}


def call_rule(rule: Rule, birds: BirdBlock) -> NDArray[Any]:
    rule_file = rule.code.co_filename if rule.function else ""
    float_errors: list[SourceLine | None] = []

    def on_float_error(*_: object) -> None:
        float_errors.append(first_user_line(traceback.walk_stack(inspect.currentframe()), rule_file))

    def call() -> Any:
        birds._rule, birds._draws = rule.name, 0
        # NumPy's warnings would be noise, unless the answer shows that one of them mattered.
        with np.errstate(all="call", under="ignore", call=on_float_error):
            return rule(birds, **{name: getattr(birds.parameters, name) for name, *_ in rule.parameters})

    failed = f"The rule {rule.name} failed at step {birds.step:,}"
    try:
        answer = call()
    except BaseException as error:
        if not is_user_error(error, rule_file):
            raise
        words = describe_with_advice(error, rule.sets, birds.parameters.dimensions)
        raise RuleError(f"{failed}. {words}{quote_line(line_of(error, rule_file), rule.texts)}") from error
    try:
        return _checked(answer, rule, birds)
    except ValueError as error:
        lines = dict.fromkeys([*float_errors[:1], _returning_line(rule, call)])
        places = "".join(quote_line(line, rule.texts) for line in lines)
        raise RuleError(f"{failed}: it returned {error}{places}") from None


def _checked(answer: Any, rule: Rule, birds: BirdBlock) -> NDArray[Any]:
    if answer is None:
        raise ValueError("nothing. Is `return` missing?")
    values, sets = np.empty(0, object), rule.sets
    with suppress(Exception):
        values = np.asarray(answer)
    if values.dtype.kind not in "biuf":
        kind = answer.dtype if isinstance(answer, np.ndarray) else type(answer).__name__
        raise ValueError(
            f"{kind}, not {'a real number' if sets == 'measure' else 'an array of real numbers'}."
        )
    shape, meaning = _expected_shape(rule, birds, values)
    if len(shape) == 1 and not values.ndim:
        values = np.full(shape, values)
    if values.shape != shape:
        raise ValueError(f"shape {values.shape}, not {shape}: {meaning}")
    low, high = _LIMITS.get(sets, (-LARGEST_MEMORY, LARGEST_MEMORY))
    fractional = sets == "group" and values.dtype.kind == "f" and (values != np.rint(values)).any()
    if fractional or not low <= float(values.min()) <= float(values.max()) <= high:
        wide = values.astype(float)
        good = (wide >= low) & (wide <= high) & ((wide == np.rint(wide)) | (sets != "group"))
        place = tuple(np.argwhere(~good)[0])
        value = f"{wide[place]:g}".replace("nan", "NaN") + (
            f" for bird {birds.ids[place[0]]}" if place else ""
        )
        noun = "whole number" if sets == "group" else "number"
        wanted = f"{noun} from {low:g} to {high:g}" if sets in _LIMITS else "finite number"
        raise ValueError(f"{value}, not a {wanted}.")
    return values


def _expected_shape(rule: Rule, birds: BirdBlock, answer: NDArray[Any]) -> tuple[tuple[int, ...], str]:
    """The shape that the answer must have, and what that means in words."""
    match rule.sets:
        case "wish" | "move":
            return (len(birds), birds.parameters.dimensions), "a vector for each of these birds."
        case "measure":
            return (), "one number for the whole flock, such as a mean."
        case "memory":
            advice = "a memory keeps the shape of its start, such as start=[0, 0] for a row of two."
            return (len(birds), *birds.flock.memory[rule.name].shape[1:]), advice
        case "start":
            row = answer.shape[1:2] if answer.size else ()
            return (len(birds), *row), "a number, or a row of them, for each of these birds."
    return (len(birds),), "one number for each of these birds."


def _returning_line(rule: Rule, call: Callable[[], Any]) -> SourceLine:
    """The line of the rule's `return`. If it has several, it is called again under a profiler."""
    code = rule.code
    nodes = [node for definition in definitions_of(code, rule.texts) for node in ast.walk(definition)]
    numbers = [node.lineno for node in nodes if isinstance(node, ast.Return)]

    def watch(frame: Any, event: str, _: object) -> None:
        if event == "return" and frame.f_code is code:
            numbers.append(frame.f_lineno)

    if len(numbers) != 1 and sys.getprofile() is None:
        sys.setprofile(watch)
        try:
            with suppress(Exception):
                call()
        finally:
            sys.setprofile(None)
    return code.co_filename, numbers[-1] if numbers else code.co_firstlineno
