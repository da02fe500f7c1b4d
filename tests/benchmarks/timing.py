"""What the benchmarks share."""

import time
from functools import cache
from typing import NamedTuple

from vicsek_gui import Parameters, Simulation


class Row(NamedTuple):
    what: str
    ours: str
    baseline: str
    ratio: float
    at_least: float | None = None
    at_most: float | None = None


def alone(what, ours, value, **bounds):
    """A figure with nothing to stand beside, such as a frame rate. The bounds hold for the figure itself."""
    return Row(what, ours, "", value, **bounds)


def spelt(n):
    return {10**4: "10⁴", 10**5: "10⁵", 10**6: "10⁶", 10**7: "10⁷"}.get(n, str(n))


def flock(n, **changes):
    return Parameters(**{"n": n, "box": (n / 2) ** 0.5, "speed": 0.5, "noise": 0.4} | changes)


@cache
def _settled(parameters, steps):
    simulation = Simulation(parameters)
    simulation.run(steps)
    return simulation.save()


def settled(n, steps=300, threads=1, **changes):
    simulation = Simulation(Parameters(n=1), threads=threads)
    simulation.restore(_settled(flock(n, **changes), steps))
    return simulation


def best_seconds(*actions, rounds=5):
    """The fastest time of each. They take turns, so that a slow spell of the machine hits them alike."""
    times = [[] for _ in actions]
    for _ in range(rounds):
        for action, taken in zip(actions, times, strict=True):
            start = time.perf_counter()
            action()
            taken.append(time.perf_counter() - start)
    return [min(taken) for taken in times]
