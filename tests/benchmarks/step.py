"""The model's speed and memory."""

import os
import tracemalloc
from functools import partial
from math import pi

from tests.benchmarks.baselines import c_program, scipy_recipe
from tests.benchmarks.timing import Row, best_seconds, flock, settled, spelt
from vicsek_gui import Simulation, sweep

SIZES = (500, 10**4, 10**5, 10**6)
VARIANTS = {
    "Gaussian noise": {"noise_type": "gaussian"},
    "vectorial noise": {"noise_type": "vectorial"},
    "hybrid noise": {"noise_type": "hybrid"},
    "attraction G = 0.2": {"attraction": 0.2},
}
FURTHER = {
    "a predator": {"predators": 1},
    "a field of view": {"view_angle": pi},
    "the 7 nearest": {"nearest": 7},
}


def costs(*runs, rounds=5):
    """Nanoseconds a bird and step, for each (function of steps, n, bird-steps to time at once)."""
    steps = [max(1, work // n) for _, n, work in runs]
    times = best_seconds(
        *(partial(run, k) for (run, _, _), k in zip(runs, steps, strict=True)), rounds=rounds
    )
    return [1e9 * time / (k * n) for time, k, (_, n, _) in zip(times, steps, runs, strict=True)]


def timed(simulation, work=5_000_000):
    return simulation.run, simulation.parameters.n, work


def against_other_programs():
    for n in SIZES:
        ours, theirs = costs(timed(settled(n)), (scipy_recipe(settled(n)), n, 100_000), rounds=3)
        what = f"step, one core, N = {spelt(n)}"
        yield Row(what, f"{ours:.1f} ns", f"{theirs:,.0f} ns, SciPy recipe", theirs / ours, at_least=80)
    for side in (16, 71, 224, 707) if (library := os.environ.get("VICSEK_C_LIBRARY")) else ():
        n = 2 * side * side
        ours, theirs = costs(timed(settled(n)), (c_program(library, settled(n)), n, 1_000_000))
        what = f"step, one core, N = {n:,}"
        yield Row(what, f"{ours:.1f} ns", f"{theirs:.0f} ns, C program", theirs / ours, at_least=6)


def on_two_cores():
    for n in SIZES[2:]:
        two, one = costs(timed(settled(n, threads=2), 20_000_000), timed(settled(n), 20_000_000))
        yield Row(
            f"step, two cores, N = {spelt(n)}", f"{two:.1f} ns", f"{one:.1f} ns, one core", one / two, 1.5
        )
    sweeps = (partial(sweep, flock(100), {"noise": "0:1:20"}, steps=20_000, workers=k) for k in (2, 1))
    two, one = best_seconds(*sweeps, rounds=3)
    yield Row("sweep, two cores, N = 100", f"{two:.2f} s", f"{one:.2f} s, one core", one / two, 1.8)


def against_the_plain_step():
    def row(what, other, at_most, n=10**5):
        ours, plain = costs(other, timed(settled(n)))
        return Row(
            what, f"{ours:,.1f} ns", f"{plain:.1f} ns, plain, N = {spelt(n)}", ours / plain, None, at_most
        )

    yield row("step, N = 10⁶", timed(settled(10**6)), 1.5, n=10**4)
    for what, changes in VARIANTS.items():
        yield row(what, timed(settled(10**5, **changes)), 2)
    wide = (2000 / 2 / pi) ** 0.5
    yield row("2,000 neighbours each", timed(settled(10**5, 30, radius=wide), 300_000), 20)
    yield row("the same, G = 0.2", timed(settled(10**5, 1, radius=wide, attraction=0.2), 1), 20)
    for what, changes in FURTHER.items():
        yield row(what, timed(settled(10**5, 20, **changes), 1), None)


def memory(n=10**6):
    tracemalloc.start()
    Simulation(flock(n)).run(3)
    peak = tracemalloc.get_traced_memory()[1] / n
    tracemalloc.stop()
    yield Row("peak memory, N = 10⁶", f"{peak:.0f} bytes a bird", "150 bytes", peak / 150, at_most=1)


def rows():
    for part in (against_other_programs, on_two_cores, against_the_plain_step, memory):
        yield from part()
