"""A step with a user's own rule, beside a plain one."""

import tracemalloc
from functools import partial

from tests.benchmarks.timing import Row, best_seconds, settled
from vicsek_gui import Parameters, Simulation, rule
from vicsek_gui.scenarios.user_rules import rules_from

N, STEPS = 100_000, 5


@rule(bias=(0, 2))
def leaders(birds, bias=0.5):
    informed = birds.ids % 20 == 0
    return birds.wish + bias * (informed * birds.count)[:, None] * [1, 0]


@rule
def soft_pull(birds):
    pairs = birds.neighbours
    return birds.wish + birds.total(0.1 * pairs.offsets / (0.1 + pairs.distances)[:, None])


@rule(sets="memory", start=lambda birds: birds.ids % 2)
def eastward(birds):
    return 0.9 * birds.memory["eastward"] + 0.1 * birds.directions[:, 0]


def from_the_same_state(simulation, state):
    simulation.restore(state)
    simulation.run(STEPS)


def peak_in_a_crowd(n):
    simulation = Simulation(Parameters(n=n, box=1, rules=[soft_pull]), threads=1)
    simulation.run(1)
    tracemalloc.start()
    simulation.run(1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def rows():
    kinds = [
        ("birds", [leaders], 4),
        ("birds, with a memory", [eastward], 4),
        ("offsets of pairs", [soft_pull], 30),
    ]
    for kind, rules, most in [*kinds, ("headings of pairs", rules_from("nematic"), 30)]:
        plain, own = settled(N), settled(N)
        own.change(rules=rules)
        actions = (partial(from_the_same_state, each, each.save()) for each in (own, plain))
        ours, theirs = (seconds / STEPS * 1e3 for seconds in best_seconds(*actions))
        what = f"step with a user's rule on {kind}, N = 10⁵"
        yield Row(what, f"{ours:.1f} ms", f"{theirs:.1f} ms, plain", ours / theirs, at_most=most)
    large, small = peak_in_a_crowd(8000), peak_in_a_crowd(4000)
    what = "memory of that on 64 million pairs"
    yield Row(what, f"{large:.0f} MB", f"{small:.0f} MB, a quarter of them", large / small, at_most=1.2)
