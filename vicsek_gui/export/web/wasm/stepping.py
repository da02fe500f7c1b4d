"""Steps, and one bird's step taken apart. Each function returns 0 if its build does not suit the flock."""

import operator
from collections.abc import Callable
from functools import reduce
from itertools import chain
from typing import Any

import numpy as np

from vicsek_gui.compiler.buffers import Buffer, either, load
from vicsek_gui.compiler.control import cond, for_loop, if_then
from vicsek_gui.compiler.stages import Schedule
from vicsek_gui.compiler.tracing import broadcast
from vicsek_gui.compiler.vectors import as_vectors, maximum
from vicsek_gui.export.web.wasm.arrays import MOST_BIRDS, FlockArrays, ring_slots
from vicsek_gui.model.backends import kernels
from vicsek_gui.model.backends.builds import Build, read
from vicsek_gui.model.flock import Flock, decode_heading
from vicsek_gui.model.memory import Ring
from vicsek_gui.model.parameters import DEFAULTS, Parameters
from vicsek_gui.model.randomness import any_direction
from vicsek_gui.model.rules.birds import World
from vicsek_gui.model.rules.inertia import last_heading, same_turn_again
from vicsek_gui.model.rules.noise import Draws, add_noise
from vicsek_gui.model.rules.turning import limit_turn
from vicsek_gui.model.search.interface import Search
from vicsek_gui.model.step import StepOutput, birds_of


def advance(build: Build, m: FlockArrays) -> Any:
    """Take `argument` steps, leave their orders in `results`, and return how many were made.

    With an argument of 0 it takes one step aside, for `explain`.
    """

    def steps() -> Any:
        real = m.argument[0] > 0
        out = StepOutput(m.intent, *either(real, (m.flock, m.neighbours, m.predators), m.trial))
        orders = Buffer(m.results.data, np.float64, (maximum(m.argument[0], 1),))
        made = kernels.advance(build, *arguments_of(build, m), out, orders)
        with if_then(real & (made > 0)):
            m.step[0] += made
            for index in range(len(m.rings)):
                m.known[index] = read("n", m.numbers)
        return made

    return if_suited(build, m, steps)


def explain(build: Build, m: FlockArrays) -> Any:
    """After a step aside: bird `argument`'s n, in `results`, and then the vectors that flock.js names."""
    p = build.parameters(m.numbers)
    (ordered, predators), intents, flown = as_vectors((m.sorted, m.intent, m.trial[0]), p.dimensions)
    world = World(m.seed[0], m.step[0], predators, rings_of(m))
    for column in for_loop(0, p.n):
        with if_then(ordered.ids[column] == m.argument[0]):
            # The rules need types that only lanes have. Each lane holds this bird.
            flock, intent, new = load((ordered, intents, flown), column, column + 1, build.lanes)
            birds = birds_of(flock, world, intent)
            wish, draws = limit_turn(intent.wish, birds, p), Draws.of(birds)
            vectors = [
                birds.alignment,
                wish,
                add_noise(wish, p.noise, birds, p),
                any_direction(draws.first, draws.second, p.dimensions),
                last_heading(birds, p),
                same_turn_again(birds, p),
                decode_heading(new.headings),
            ]
            for index, lanes in enumerate(chain([birds.n], *vectors)):
                m.results[index] = lanes[0]
    return 1


def list_neighbours(build: Build, m: FlockArrays) -> Any:
    """The ids of bird `argument`'s neighbours, in `results`. Returns their number."""
    schedule, scratch, inputs = arguments_of(build, m)
    inputs = inputs._replace(ids=(m.argument[0], m.argument[0] + 1))
    kernels.run(_sort, build, schedule, scratch, inputs, ())
    count = kernels.list_pairs(build, schedule, scratch, inputs, m.pairs)
    for index in for_loop(0, count):
        m.results[index] = m.pairs[index] & 0xFFFFFFFF
    return count


def _sort(flock: Flock, world: World, p: Parameters, search: Search, out: Any) -> None:
    search.sort(flock)


def if_suited(build: Build, m: FlockArrays, work: Callable[[], Any]) -> Any:
    """The traced counterpart of `Build.choices`."""
    needs_off = build.left_out() | (set() if build.bvh else {"nearest"})
    tests = [read(name, m.numbers) == DEFAULTS[name] for name in sorted(needs_off)]
    return cond(
        reduce(operator.and_, tests, read("dimensions", m.numbers) == build.dimensions), work, lambda: 0
    )


def arguments_of(build: Build, m: FlockArrays) -> tuple[Schedule, Any, kernels.Inputs]:
    """The first arguments of the desktop's kernels, for one thread."""
    schedule = Schedule._make([*(broadcast(each, np.int64, 0) for each in Schedule.start()[:-1]), m.counters])
    index: Any = m.indexes[build.bvh]
    if not build.bvh:
        index = index._replace(short_positions=index.short_positions[: build.dimensions - 1])
    inputs = kernels.Inputs(
        m.numbers,
        m.seed[0],
        m.step[0],
        (m.flock, m.predators),
        m.sorted,
        rings_of(m),
        index,
        m.halt,
        (0, MOST_BIRDS),
    )
    return schedule, m.scratch[build.bvh], inputs


def rings_of(m: FlockArrays) -> tuple[Ring, ...]:
    slots = (broadcast(count, np.int64, 0) for count in ring_slots())
    return tuple(Ring(m.rings[k], count, MOST_BIRDS, m.known[k]) for k, count in enumerate(slots))
