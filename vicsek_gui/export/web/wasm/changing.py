"""Starting a flock and changing its parameters: the traced counterparts of `model/population.py`."""

import math
import operator
from collections.abc import Iterator
from functools import reduce
from typing import Any

from vicsek_gui.compiler.buffers import get_item, load, set_item, store
from vicsek_gui.compiler.control import Variable, cond, for_loop, if_then
from vicsek_gui.compiler.tracing import lane_indices
from vicsek_gui.compiler.vectors import Vector, as_vectors, f64, minimum, sqrt, u32, where, xy
from vicsek_gui.export.web.wasm.arrays import MOST_BIRDS, FlockArrays
from vicsek_gui.export.web.wasm.stepping import rings_of
from vicsek_gui.model.backends.builds import Build, read
from vicsek_gui.model.flock import ONE, Flock, Predators, encode_heading
from vicsek_gui.model.memory import ENTRY
from vicsek_gui.model.parameters import DEFAULTS, SPECS, Parameters
from vicsek_gui.model.placement import BIRDS, PREDATORS, Streams, carried_over, first_birds, newcomers
from vicsek_gui.model.rules.remembering import MEMORIES
from vicsek_gui.model.space import in_box

_WIDTH = 2
_PLANE_ONLY = [name for name, spec in SPECS.items() if spec.plane_only]
CONFLICTS = (
    *(f"{SPECS[name].label} has no meaning in space." for name in _PLANE_ONLY),
    "Radius spread has no meaning with Nearest, which takes neighbours at any distance.",
    "An obstacle lies outside the box.",
    "Obstacles may cover at most 80% of the box, or the birds have no room.",
)
"""What `check` can find wrong with a set of values, each of which is valid by itself."""


def check(m: FlockArrays) -> Any:
    """As `Parameters.replace`. Returns 0, or the number from 1 of a conflict among the `wanted` values.

    Obstacles scale with the box, unless `argument` says that they are given anew.
    """
    old, p = general(2).parameters(m.numbers), general(2).parameters(m.wanted)
    before, after, discs = Vector(old.sides), Vector(p.sides), read("obstacles", m.wanted)
    resized = (before[0] != after[0]) | (before[1] != after[1])
    outside, covered = Variable(False), Variable(0.0)
    for k in for_loop(0, discs.shape[0]):
        disc = discs[k]
        with if_then(resized & (m.argument[0] == 0)):
            disc[0], disc[1] = xy(disc) / before * after
            disc[2] *= sqrt(math.prod(after) / math.prod(before))
        outside.value |= reduce(operator.or_, (xy(disc) < 0) | (xy(disc) > after))
        covered.value += math.pi * disc[2] * disc[2]
    found = [
        *((read("dimensions", m.wanted) == 3) & (getattr(p, name) != DEFAULTS[name]) for name in _PLANE_ONLY),
        (p.nearest > 0) & (p.radius_spread > 0),
        outside.value & (p.boundary != "open"),
        covered.value > 0.8 * math.prod(after),
    ]
    return reduce(lambda other, k: where(found[k], k + 1, other), reversed(range(len(found))), 0)


def applies(m: FlockArrays) -> None:
    """In `results`, for each parameter, whether it has any effect."""
    p = general(2).parameters(m.numbers)
    p.dimensions = read("dimensions", m.numbers)  # type: ignore[misc]
    for index, spec in enumerate(SPECS.values()):
        m.results[index] = spec.applies(p)


def change(dimensions: int, m: FlockArrays) -> None:
    """Take on the `wanted` values. If `argument` is 1, start again from step 0 and random birds."""
    old, p, again = (
        general(2).parameters(m.numbers),
        general(dimensions).parameters(m.wanted),
        m.argument[0] == 1,
    )
    m.step[0] = where(again, 0, m.step[0])
    kept, hunting = (
        where(again, 0, count) for count in (minimum(old.n, p.n), minimum(old.predators, p.predators))
    )
    was = read("dimensions", m.numbers) == 3, read("boundary", m.numbers) == read("boundary", m.wanted)
    flock, by_id, predators = as_vectors((m.flock, m.trial[0], m.predators), 3)
    for column in for_loop(0, where(again, 0, old.n)):
        set_item((by_id, m.trial[1]), flock.ids[column], get_item((flock, m.neighbours), column))

    def placed(ids: Any, stays: Any, before: Any, streams: Streams) -> Any:
        ticks, heading = before
        before = ticks, Vector([*xy(heading), where(was[0], heading[2], 0.0)])
        return cond(
            stays,
            lambda: carried_over(ids, before, was, p, m.seed[0], m.step[0], streams),
            lambda: newcomers(ids, p, m.seed[0], m.step[0], streams),
        )

    for first, stop, ids, stays in _blocks(kept, p.n):
        birds, counts = load((by_id, m.trial[1]), first, stop, _WIDTH)
        before = birds.ticks(), f64(birds.headings) / ONE
        ticks, heading = cond(
            again, lambda: first_birds(ids, p, m.seed[0]), lambda: placed(ids, stays, before, BIRDS)
        )
        birds = Flock(ids, None, None, None).moved_to(ticks, encode_heading(heading))
        store(
            as_vectors((m.flock, m.neighbours), dimensions),
            first,
            stop,
            _WIDTH,
            (birds, where(stays, counts, 1)),
        )
    for first, stop, ids, stays in _blocks(hunting, p.predators):
        ticks, heading = placed(ids, stays, load(predators, first, stop, _WIDTH), PREDATORS)
        store(as_vectors(m.predators, dimensions), first, stop, _WIDTH, Predators(in_box(ticks, p), heading))
    _resize_memories(m, old, p, kept)
    for index in for_loop(0, m.numbers.shape[0]):
        m.numbers[index] = m.wanted[index]


def _blocks(kept: Any, count: Any) -> Iterator[tuple[Any, Any, Any, Any]]:
    """The first, the stop and the ids of each block, and whether it is of those that stay."""
    for part in for_loop(0, 2):
        stop = where(part == 0, kept, count)
        for first in for_loop(where(part == 0, 0, kept), stop, _WIDTH):
            yield first, stop, u32(lane_indices(_WIDTH) + first), part == 0


def _resize_memories(m: FlockArrays, old: Parameters, p: Parameters, kept: Any) -> None:
    """As `memory.resized`."""
    for index, (memory, ring) in enumerate(zip(MEMORIES, rings_of(m), strict=True)):
        before, after = memory.steps(old), memory.steps(p)
        m.known[index] = known = where(before > 0, minimum(ring.known, kept), 0)
        oldest = slot_start(ring, m.step[0], before)
        for age in for_loop(before + 1, after + 1):
            start = slot_start(ring, m.step[0], age)
            for item in for_loop(0, known * ENTRY, ENTRY):
                ring.entries[start + item] = ring.entries.load(oldest + item, ENTRY)


def slot_start(ring: Any, step: Any, age: Any) -> Any:
    """The index of the first entry that was written so many steps ago."""
    return (step + ring.slots - age) % ring.slots * (MOST_BIRDS * ENTRY)


def general(dimensions: int) -> Build:
    return Build(dimensions, plain=False, bvh=True, lanes=4)  # WebAssembly's registers hold four float32.
