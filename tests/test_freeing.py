"""Flocks are freed at once. In a reference cycle they would wait for a full collection, which is rare."""

import gc
import time
import weakref
from contextlib import suppress

import pytest

from vicsek_gui import Parameters, RuleError, Simulation, rule
from vicsek_gui.model.backends.interpreted import InterpretedBackend
from vicsek_gui.runtime.stop import Cancelled, Stop
from vicsek_gui.window.jobs import BackgroundJob, Outcome


@pytest.fixture(autouse=True)
def no_collector():
    gc.disable()
    yield
    gc.enable()


def is_freed_after_a_run(function, stop, search="kdtree"):
    sim = Simulation(Parameters(n=50, box=4, rules=[rule(function)]), search=search)
    first = weakref.ref(sim.save())
    with suppress(RuleError):
        sim.run(2, stop)
    del sim
    deadline = time.monotonic() + 10  # The rule's thread lets go a moment after it has answered.
    while first() and time.monotonic() < deadline:
        time.sleep(0.001)
    return first() is None


def follow(birds):
    return birds.wish + birds.total(birds.neighbours.offsets)


def fail(birds):
    raise ValueError


@pytest.mark.parametrize("search", ["kdtree", "grid"])
@pytest.mark.parametrize("stop", [None, Stop()])
@pytest.mark.parametrize("function", [follow, fail])
def test_a_users_rule_keeps_no_flock(function, stop, search):
    assert is_freed_after_a_run(function, stop, search)


def test_a_search_that_is_stopped_within_a_rule_keeps_no_flock(monkeypatch):
    def stopped(*_):
        raise Cancelled

    monkeypatch.setattr(InterpretedBackend, "pairs", stopped)
    assert is_freed_after_a_run(follow, Stop())


def test_an_abandoned_rule_keeps_no_flock():
    stop = Stop()

    def endless(birds):
        stop.set()
        while True:
            time.sleep(0.001)

    assert is_freed_after_a_run(endless, stop)


def test_an_ended_job_keeps_nothing_of_its_work():
    def work(job):
        return Outcome("Done")

    job, kept = BackgroundJob(work), weakref.ref(work)
    del work
    job.start()
    assert job.finish().message == "Done" and kept() is None
