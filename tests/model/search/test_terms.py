"""What a new rule may ask of a search: the same sums from each, or an error that says what to write."""

import numpy as np
import pytest

from vicsek_gui import Parameters, Simulation
from vicsek_gui.compiler.vectors import where
from vicsek_gui.model.backends.compiled import CompiledBackend
from vicsek_gui.model.backends.interpreted import InterpretedBackend
from vicsek_gui.runtime.stop import NEVER

STATE = Simulation(Parameters(n=300, box=3), search="kdtree").save()


def totals(backend, ask):
    """`ask(query)` for each bird, by id."""

    def program(flock, world, p, search, out):
        search.sort(flock)
        search.map_neighbours(lambda birds, query: ask(query), out)

    backend.run(program, STATE, out := np.zeros(300, np.int64))
    return out[np.argsort(backend.ids)]


@pytest.fixture(autouse=True)
def no_cache(monkeypatch):
    """Its key does not cover this file."""
    monkeypatch.setattr("vicsek_gui.compiler.jit.cached", lambda function, key, compile: compile())


def test_a_sum_of_changed_offsets_does_not_overflow():
    def to_the_right(query):
        return query.within(1.0).total(lambda pair: where(pair.ticks[0] > 0, pair.ticks[0], 0))

    expected = totals(InterpretedBackend(NEVER), to_the_right)
    assert expected.min() > 2**32 and (totals(CompiledBackend(1), to_the_right) == expected).all()


@pytest.mark.parametrize("backend", [CompiledBackend(1), InterpretedBackend(NEVER)])
def test_a_float_term_is_refused(backend):
    with pytest.raises(TypeError, match=r"not float32.*i32\(rint"):
        totals(backend, lambda query: query.within(1.0).total(lambda pair: pair.squared))


def test_a_term_that_would_overflow_when_compiled_is_refused():
    with pytest.raises(OverflowError, match="Scale it down"):
        totals(
            InterpretedBackend(NEVER), lambda query: query.within(1.0).total(lambda pair: pair.count << 24)
        )


def test_a_list_that_was_overwritten_is_refused():
    def late(query):
        _, second, _ = (query.within(limit) for limit in (1.0, 0.5, 0.2))
        return second.total(lambda pair: pair.count)

    with pytest.raises(RuntimeError, match="one list at a time"):
        totals(CompiledBackend(1), late)
