"""What each measure and curve costs at 100,000 birds, and what the window's frame rate is with it on."""

from dataclasses import replace
from functools import partial

import numpy as np

from tests.benchmarks.timing import Row, best_seconds, flock, settled
from tests.benchmarks.window import idle, watched
from tests.window.driving import wait_until
from vicsek_gui import Simulation
from vicsek_gui.model.measures.table import CURVES, MEASURES

N, COLOURED = 10**5, "colour by cluster"
STRUCTURE = ("clusters", "nematic_order", "rotation", "correlation", "number_fluctuations", "density_profile")
"""The others of their kind are read off these."""


def taking(simulation, name):
    return partial(simulation.measure if name in MEASURES else simulation.curve, name)


def against_steps(what, simulation, plain, names):
    step, *times = best_seconds(partial(plain.run, 1), *(taking(simulation, name) for name in names))
    seconds, name = max(zip(times, names, strict=True))
    ours = f"{seconds * 1e3:.0f} ms" + f", `{name}`" * (len(names) > 1)
    return Row(f"{what}, N = 10⁵", ours, f"{step * 1e3:.1f} ms, a plain step", seconds / step, at_most=20)


def awkward(n):
    even = np.random.default_rng(1).random((n, 2)) * flock(n).box
    strays = even * np.where(np.arange(n) < 100, 1e6, 1)[:, None]
    return {
        "all within R": Simulation(flock(n), positions=even / flock(n).box / 2),
        "on one spot": Simulation(flock(n), positions=even * 0),
        "two heaps just out of reach": Simulation(
            flock(n), positions=even / flock(n).box / 9 + np.arange(n)[:, None] % 2 * 0.82
        ),
        "far strays": Simulation(flock(n, boundary="open"), positions=strays),
    }


def frame_rate(window, paints, name):
    window.workspace.chart.choices.choose([name])
    window.appearance.choose(replace(window.look, colour="cluster" if name == COLOURED else "heading"))
    idle(1)
    paints.clear()
    idle(3)
    return (len({step for _, step, _ in paints}) - 1) / (paints[-1][0] - paints[0][0])


def cost_rows():
    plain, space = settled(N), {"dimensions": 3, "box": (N / 2) ** (1 / 3)}
    for name in ("neighbour_distance", "pair_distance", "upwash", *STRUCTURE):
        yield against_steps(f"`{name}`", settled(N), plain, [name])
    names = [name for name in (*MEASURES, *CURVES) if name != "upwash"]
    yield against_steps("dearest in space", settled(N, 100, **space), settled(N, 100, **space), names)
    small, large = awkward(N), awkward(10 * N)
    for what in small:
        yield against_steps(f"dearest of structure, {what}", small[what], plain, STRUCTURE)
        few, many = best_seconds(*(taking(each[what], "clusters") for each in (small, large)), rounds=2)
        yield Row(
            f"`clusters`, {what}, N = 10⁶", f"{many * 1e3:.0f} ms", f"{few * 1e3:.0f} ms, N = 10⁵", many / few
        )


def window_rows():
    names = "clusters", "neighbour_distance", "correlation", "density_profile"
    for name in names:  # So that they are compiled.
        taking(settled(N), name)()
    with watched(flock(N)) as (window, paints):
        wait_until(lambda: not window.engine.compiling)
        for name in (*names, COLOURED):
            bare, rate = (frame_rate(window, paints, each) for each in (None, name))
            ours, baseline = f"{rate:.1f} frames/s", f"{bare:.1f} frames/s without"
            yield Row(f"window, N = 10⁵, {name}", ours, baseline, rate / bare, at_least=round(55 / bare, 2))


def rows():
    yield from cost_rows()
    yield from window_rows()
