"""Branches and loops that are decided when the compiled code runs, where Python's own cannot be used.

`when` and `folded` also work on plain values, so rules may use them. The rest is for compiled code only.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import reduce
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from vicsek_gui.model.compute.lanes import Lanes, common, llvm_type, spread, writing


def leafwise(function: Callable[..., Any], *trees: Any) -> Any:
    """Apply a function to the matching values in tuples, named tuples and vectors, however nested."""
    if trees[0] is None:
        return None
    if not isinstance(trees[0], tuple):
        return function(*trees)
    make = getattr(trees[0], "_make", type(trees[0]))
    return make([leafwise(function, *parts) for parts in zip(*trees, strict=True)])


def when(condition: Any, then: Callable[[], Any], otherwise: Callable[[], Any] = lambda: None) -> Any:
    """`then() if condition else otherwise()`, for a condition that is the same for all birds at hand."""
    if not isinstance(condition, Lanes):
        return then() if condition else otherwise()
    builder = writing.builder
    with builder.if_else(condition.ir) as (first, second):
        with first:
            yes, after_yes = then(), builder.block
        with second:
            no, after_no = otherwise(), builder.block

    def merged(a: Any, b: Any) -> Any:
        if a is b:
            return a
        dtype, width = common(a, b)
        choice = builder.phi(llvm_type(dtype, width))
        for value, block in ((a, after_yes), (b, after_no)):
            with builder.goto_block(block):
                choice.add_incoming(spread(value, dtype, width).ir, block)
            builder.position_at_end(choice.parent)
        return Lanes(choice, dtype)

    return leafwise(merged, yes, no)


def folded(function: Callable[[Any, Any], Any], table: Any, start: Any) -> Any:
    """`functools.reduce` over the rows of a small table."""
    if not isinstance(table.shape[0], Lanes):
        return reduce(function, table.tolist(), start)
    result = Variable(start)
    for row in loop(0, table.shape[0]):
        result.value = function(result.value, table[row])
    return result.value


def provided(condition: Any) -> AbstractContextManager[Any]:
    """`if condition:`, as `with provided(condition):`."""
    return writing.builder.if_then(condition.ir)


class Variable:
    """Values that a loop or a branch changes. They keep the types with which they start."""

    def __init__(self, start: Any) -> None:
        self._kinds = leafwise(lambda value: spread(value, *common(value)), start)
        self._slots = leafwise(lambda kind: cgutils.alloca_once(writing.builder, kind.ir.type), self._kinds)
        self.value = start

    @property
    def value(self) -> Any:
        return leafwise(
            lambda slot, kind: Lanes(writing.builder.load(slot), kind.dtype), self._slots, self._kinds
        )

    @value.setter
    def value(self, new: Any) -> None:
        def store(slot: Any, kind: Lanes, value: Any) -> None:
            writing.builder.store(spread(value, kind.dtype, kind.width).ir, slot)

        leafwise(store, self._slots, self._kinds, new)


def as_long_as(test: Callable[[], Lanes], unrolled: int = 1) -> Iterator[None]:
    """`while test():`, as `for _ in as_long_as(test):`."""
    builder = writing.builder
    head, body, end = (builder.append_basic_block(name) for name in ("test", "body", "end"))
    builder.branch(head)
    builder.position_at_end(head)
    builder.cbranch(test().ir, body, end)
    builder.position_at_end(body)
    yield
    # Most loops here are short, so LLVM's own unrolling would cost time both to compile and to run.
    count = builder.module.add_metadata(["llvm.loop.unroll.count", ir.IntType(32)(unrolled)])
    hints = builder.module.add_metadata([head.name + builder.function.name, count])
    hints.operands = (hints, count)
    builder.branch(head).set_metadata("llvm.loop", hints)
    builder.position_at_end(end)


def loop(start: Any, stop: Any, step: Any = 1, unrolled: int = 1) -> Iterator[Lanes]:
    """As `range`."""
    counter = Variable(start)
    for _ in as_long_as(lambda: counter.value < stop, unrolled):
        yield (index := counter.value)
        counter.value = index + step
