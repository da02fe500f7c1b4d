"""Branches and loops on run-time values, where Python's own would be decided while tracing.

`tree_map`, `cond`, `fori_loop`, `fold` and `iterate` also work on plain values. The rest is for tracers only.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir

from vicsek_gui.compiler.tracing import Tracer, broadcast, current, llvm_type, result_type


def tree_map(function: Callable[..., Any], *trees: Any) -> Any:
    """Apply a function to the matching leaves of nested tuples, named tuples and vectors. None stays None."""
    if trees[0] is None:
        return None
    if not isinstance(trees[0], tuple):
        return function(*trees)
    make = getattr(trees[0], "_make", type(trees[0]))
    return make([tree_map(function, *parts) for parts in zip(*trees, strict=True)])


def cond(condition: Any, then: Callable[[], Any], otherwise: Callable[[], Any] = lambda: None) -> Any:
    """`then() if condition else otherwise()`, for a scalar condition."""
    if not isinstance(condition, Tracer):
        return then() if condition else otherwise()
    builder = current.builder
    with builder.if_else(_branch_on(condition)) as (first, second):
        with first:
            yes, after_yes = then(), builder.block
        with second:
            no, after_no = otherwise(), builder.block

    def merged(a: Any, b: Any) -> Any:
        if a is b:
            return a
        dtype, width = result_type(a, b)
        choice = builder.phi(llvm_type(dtype, width))
        for value, block in ((a, after_yes), (b, after_no)):
            with builder.goto_block(block):
                choice.add_incoming(broadcast(value, dtype, width).ir, block)
            builder.position_at_end(choice.parent)
        return Tracer(choice, dtype)

    return tree_map(merged, yes, no)


def fori_loop(count: Any, function: Callable[[Any, Any], Any], start: Any) -> Any:
    """`value = function(value, k)` for k in `range(count)`, from `start`. Returns the last value."""
    if not isinstance(count, Tracer):
        return reduce(function, range(count), start)
    result = Variable(start)
    for k in for_loop(0, count):
        result.value = function(result.value, k)
    return result.value


def fold(function: Callable[[Any, Any], Any], rows: Any, start: Any) -> Any:
    """`functools.reduce` over a sequence, or over the rows of a buffer."""
    count = rows.shape[0] if hasattr(rows, "shape") else len(rows)
    return fori_loop(count, lambda value, k: function(value, rows[k]), start)


def iterate(function: Callable[[Any, Any], Any], start: Any, unfinished: Callable[[Any], Any]) -> Any:
    """`value = function(value, k)` for k = 0, 1 and so on, from `start`, while `unfinished(value)`."""
    if not isinstance(unfinished(start), Tracer):
        value, k = start, 0
        while unfinished(value):
            value, k = function(value, k), k + 1
        return value
    state = Variable((start, 0))
    for _ in while_loop(lambda: unfinished(state.value[0])):
        state.value = function(*state.value), state.value[1] + 1
    return state.value[0]


def if_then(condition: Any) -> AbstractContextManager[Any]:
    """`if condition:`, written `with if_then(condition):`."""
    return current.builder.if_then(_branch_on(condition))


def _branch_on(condition: Any) -> Any:
    if getattr(condition, "width", 0):
        raise TypeError("A branch is taken by all lanes or by none. Use `where` to choose lane by lane.")
    return broadcast(condition, bool, 0).ir


def while_loop(test: Callable[[], Tracer], unroll: int = 1) -> Iterator[None]:
    """`while test():`, written `for _ in while_loop(test):`. Python runs the body once, to trace it."""
    builder = current.builder
    head, body, end = (builder.append_basic_block(name) for name in ("test", "body", "end"))
    builder.branch(head)
    builder.position_at_end(head)
    builder.cbranch(test().ir, body, end)
    builder.position_at_end(body)
    yield
    # Most loops are short, so LLVM's own unrolling would cost time both to compile and to run.
    count = builder.module.add_metadata(["llvm.loop.unroll.count", ir.IntType(32)(unroll)])
    hints = builder.module.add_metadata([head.name + builder.function.name, count])
    hints.operands = (hints, count)
    builder.branch(head).set_metadata("llvm.loop", hints)
    builder.position_at_end(end)


def for_loop(start: Any, stop: Any, step: Any = 1, unroll: int = 1) -> Iterator[Tracer]:
    """`range`, for a positive step. The index is an int64."""
    counter = Variable(broadcast(start, np.int64, 0))
    for _ in while_loop(lambda: counter.value < stop, unroll):
        yield (index := counter.value)
        counter.value = index + step


def allocate(kind: Any, count: int = 1) -> Any:
    """A pointer to stack memory for so many items of an LLVM type, valid in the whole function."""
    with current.builder.goto_entry_block():
        return current.builder.alloca(kind, count)


class Variable:
    """A tree of values that a loop or a branch assigns to. They keep the types with which they start."""

    def __init__(self, start: Any) -> None:
        self._kinds = tree_map(lambda value: broadcast(value, *result_type(value)), start)
        self._slots = tree_map(lambda kind: allocate(kind.ir.type), self._kinds)
        self.value = start

    @property
    def value(self) -> Any:
        return tree_map(
            lambda slot, kind: Tracer(current.builder.load(slot), kind.dtype), self._slots, self._kinds
        )

    @value.setter
    def value(self, new: Any) -> None:
        def store(slot: Any, kind: Tracer, value: Any) -> None:
            current.builder.store(broadcast(value, kind.dtype, kind.width).ir, slot)

        tree_map(store, self._slots, self._kinds, new)
