"""The model's speed and memory."""

import os
import subprocess
import sys
import time
import tracemalloc
from functools import partial
from math import pi

from tests.benchmarks.baselines import c_program, scipy_recipe
from tests.benchmarks.timing import Row, alone, best_seconds, flock, settled, spelt
from vicsek_gui import Simulation, sweep

SIZES = (500, 10**4, 10**5, 10**6)
N = 10**5
VIEW = {"view_angle": pi}
RULES = {
    "Gaussian noise": ({"noise_type": "gaussian"}, 2),
    "vectorial noise": ({"noise_type": "vectorial"}, 2),
    "hybrid noise": ({"noise_type": "hybrid"}, 2),
    "`attraction` 0.2": ({"attraction": 0.2}, 2),
    "`max_turn` 0.5": ({"max_turn": 0.5}, 1.5),
    "`hesitation` 0.5": ({"hesitation": 0.5}, 1.5),
    "`wind` 0.1": ({"wind": 0.1}, 1.5),
    "`speed_spread` 0.5": ({"speed_spread": 0.5}, 1.5),
    "`roost` 0.01": ({"roost": 0.01}, 1.5),
    "one predator": ({"predators": 1}, 1.5),
    "walls": ({"boundary": "walls"}, 1.5),
    "open space": ({"boundary": "open"}, 1.5),
    "`gusts` 0.1": ({"gusts": 0.1}, 2.5),
    "`repulsion` 1": ({"repulsion": 1}, 2.5),
    "ten predators": ({"predators": 10}, 2.5),
    "four obstacles": ({"obstacles": tuple((x, y, 10) for x in (56, 168) for y in (56, 168))}, 2.5),
    "`view_angle` π": (VIEW, 3),
    "`weighting`": ({"weighting": "inverse_distance"}, 3),
    "`radius_spread` 0.5": ({"radius_spread": 0.5}, 3),
    "`arithmetic`": ({"averaging": "arithmetic"}, 3),
    "`nearest` 7": ({"nearest": 7}, 8),
    "`delay` 10": ({"delay": 10}, 2),
    "`inertia` 0.9": ({"inertia": 0.9}, 2),
}


def costs(*runs, rounds=15):
    """Nanoseconds a bird and step, for each (function of steps, n, bird-steps to time at once)."""
    steps = [max(1, work // n) for _, n, work in runs]
    times = best_seconds(
        *(partial(run, k) for (run, _, _), k in zip(runs, steps, strict=True)), rounds=rounds
    )
    return [1e9 * time / (k * n) for time, k, (_, n, _) in zip(times, steps, runs, strict=True)]


def timed(simulation, work=1_000_000):
    """Each round starts from the same flock, since a flock that goes on to form bands gets dearer."""
    start = simulation.save()

    def run(steps):
        simulation.restore(start)
        simulation.run(steps)

    return run, simulation.parameters.n, work


def touched(**changes):
    """The first steps after a change to the settled plain flock, again and again."""
    simulation = settled(N)
    simulation.change(**changes)
    simulation.run(1)  # Some changes put the birds back in the order of their ids.
    return timed(simulation, 500_000)


def against_other_programs():
    for n in SIZES:
        ours, theirs = costs(
            timed(settled(n)), (scipy_recipe(settled(n)), n, 100_000), rounds=3 if n > N else 10
        )
        what = f"step, one core, N = {spelt(n)}"
        yield Row(what, f"{ours:.1f} ns", f"{theirs:,.0f} ns, SciPy recipe", theirs / ours, at_least=80)
    for side in (16, 71, 224, 707) if (library := os.environ.get("VICSEK_C_LIBRARY")) else ():
        n = 2 * side * side
        ours, theirs = costs(timed(settled(n)), (c_program(library, settled(n)), n, 1_000_000))
        what = f"step, one core, N = {n:,}"
        yield Row(what, f"{ours:.1f} ns", f"{theirs:.0f} ns, C program", theirs / ours, at_least=6)


def on_two_cores():
    for n in SIZES[2:]:
        two, one = costs(timed(settled(n, threads=2), 10_000_000), timed(settled(n), 10_000_000))
        what = f"step, two cores, N = {spelt(n)}"
        yield Row(what, f"{two:.1f} ns", f"{one:.1f} ns, one core", one / two, 1.5)
    sweeps = (partial(sweep, flock(100), {"noise": "0:1:20"}, steps=20_000, workers=k) for k in (2, 1))
    two, one = best_seconds(*sweeps, rounds=3)
    yield Row("sweep, two cores, N = 100", f"{two:.2f} s", f"{one:.2f} s, one core", one / two, 1.8)


def beside_busy_programs(rounds=10, steps=100):
    """All the time counts here, not the best: a lost core is just what is measured."""
    flocks, totals = [settled(N, threads=2), settled(N)], [0, 0]
    busy = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(2)]
    try:
        for turn in range(2 * rounds):
            start = time.perf_counter()
            flocks[turn % 2].run(steps)
            totals[turn % 2] += 1e9 * (time.perf_counter() - start) / (rounds * steps * N)
    finally:
        for program in busy:
            program.kill()
            program.wait()
    two, one = totals
    what = "two threads beside two busy programs"
    yield Row(what, f"{two:.1f} ns", f"{one:.1f} ns, one thread", two / one, at_most=1.15)


def row(what, ours, at_most, baseline=None, name="plain"):
    ours, theirs = costs(ours, baseline or touched())
    return Row(what, f"{ours:,.1f} ns", f"{theirs:.1f} ns, {name}", ours / theirs, at_most=at_most)


def each_rule():
    for what, (changes, at_most) in RULES.items():
        yield row(what, touched(**changes), at_most)
        own = settled(N, **changes)
        neighbours = own.snapshot().neighbours.mean()
        yield row(f"… in its own flock, n = {neighbours:,.0f}", timed(own, 500_000), None)


def further_cases():
    yield row("both rules on wakes", touched(seek_upwash=0.2, clear_view=0.2), 3, touched(**VIEW), "view")
    yield row("space, L = 40.5", timed(settled(N, dimensions=3, box=40.5), 500_000), 3)
    wide = (2000 / 2 / pi) ** 0.5
    yield row("2,000 neighbours each", timed(settled(N, 30, radius=wide), 1), None)
    yield row("… with `attraction` 0.2", timed(settled(N, 1, radius=wide, attraction=0.2), 1), None)


def peak_bytes(parameters, steps):
    Simulation(parameters.replace(n=min(parameters.n, 50_000))).run(1)  # Loads the compiled code.
    tracemalloc.start()
    Simulation(parameters).run(steps)
    peak = tracemalloc.get_traced_memory()[1] / parameters.n
    tracemalloc.stop()
    return peak


def memory():
    plain = peak_bytes(flock(10**6), 5)
    yield alone("peak memory, N = 10⁶", f"{plain:.0f} bytes a bird", plain, at_most=150)
    every = {"view_angle": pi, "repulsion": 1, "predators": 3, "boundary": "open", "attraction": 1}
    for what, values in {
        "many rules, all within R": every | {"box": 0.5},
        "`nearest` 7": {"nearest": 7},
    }.items():
        peak = peak_bytes(flock(20_000 if "box" in values else 10**6, **values), 3)
        yield Row(f"… {what}", f"{peak:.0f} bytes a bird", f"{plain:.0f} bytes, plain", peak / plain)


def rows():
    for part in (
        against_other_programs,
        on_two_cores,
        beside_busy_programs,
        each_rule,
        further_cases,
        memory,
    ):
        yield from part()
