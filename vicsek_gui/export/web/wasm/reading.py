"""What a web page reads off its flock: the birds to draw, the wind, and the bytes of the fingerprint."""

from typing import Any

import numpy as np

from vicsek_gui.compiler.buffers import Buffer, get_item, load
from vicsek_gui.compiler.control import Variable, for_loop, if_then
from vicsek_gui.compiler.vectors import Vector, as_vectors, i64, minimum, where
from vicsek_gui.export.web.wasm.arrays import MOST_BIRDS, MOST_POINTS, FlockArrays
from vicsek_gui.export.web.wasm.changing import general, slot_start
from vicsek_gui.export.web.wasm.stepping import rings_of
from vicsek_gui.model.flock import decode_heading
from vicsek_gui.model.memory import ENTRY
from vicsek_gui.model.rules.remembering import MEMORIES
from vicsek_gui.model.rules.senses import radius_factors
from vicsek_gui.model.rules.whirl import stir_radius
from vicsek_gui.model.rules.wind import wind_at
from vicsek_gui.model.space import position_of
from vicsek_gui.model.state import order_of

_WIDTH = 4


def snapshot(dimensions: int, m: FlockArrays) -> None:
    """Fill `picture`. In `results`: the order, the stir's radius, the three sides, and six numbers for each
    predator, which are its position and heading."""
    p, (flock, predators) = (
        general(dimensions).parameters(m.numbers),
        as_vectors((m.flock, m.predators), dimensions),
    )
    total, flat = Variable(Vector([0] * dimensions)), [0.0] * (3 - dimensions)
    for first in for_loop(0, p.n, _WIDTH):
        birds, counts = load((flock, m.neighbours), first, p.n, _WIDTH)
        position, heading = position_of(birds.ticks(), p), decode_heading(birds.headings)
        rows = [*position, *flat, *heading, *flat, radius_factors(birds.ids, p, m.seed[0]), counts]
        for row, values in enumerate(rows):
            m.picture.put(birds.ids + row * MOST_BIRDS, values)
    for column in for_loop(0, p.n):
        total.value += get_item(flock.headings, column)
    for index, value in enumerate([order_of(total.value, p.n), stir_radius(p), *p.sides, *flat]):
        m.results[index] = value
    for k in for_loop(0, p.predators):
        ticks, heading = get_item(predators, k)
        for index, value in enumerate([*position_of(ticks, p), *flat, *heading, *flat]):
            m.results[5 + 6 * k + index] = value


def wind(m: FlockArrays) -> None:
    """`results` holds the x and y of `argument` points in turn, and then of the wind there."""
    p = general(2).parameters(m.numbers)
    for k in for_loop(0, 2 * minimum(m.argument[0], MOST_POINTS), 2):
        point = Vector([m.results[k], m.results[k + 1]])
        m.results[k], m.results[k + 1] = wind_at(point, p, m.seed[0], m.step[0])


def hashed_part(dimensions: int, m: FlockArrays) -> Any:
    """Fill `output` with part `argument` of what `State.fingerprint` hashes. Returns its size, or −1."""
    p, part, size = general(dimensions).parameters(m.numbers), Variable(m.argument[0]), Variable(-1)
    flock, predators = as_vectors((m.flock, m.predators), dimensions)
    with if_then(part.value == 0):
        for column in for_loop(0, p.n):
            for index, row in enumerate([*flock.wrapped, *flock.headings, *flock.images]):
                m.output[index * p.n + flock.ids[column]] = row[column]
        size.value = p.n * dimensions * where(p.boundary == "open", 3, 2)
        for row in [*predators.ticks, *predators.headings]:
            _append(m.output, size, row, 0, 2 * p.predators)
    part.value -= 1
    for memory, ring in zip(MEMORIES, rings_of(m), strict=True):
        with if_then((part.value >= 0) & (part.value < memory.steps(p))):
            size.value = 0
            start = slot_start(ring, m.step[0], memory.steps(p) - part.value)
            _append(m.output, size, ring.entries, start, ring.known * ENTRY)
        part.value -= i64(memory.steps(p))
    return size.value


def _append(output: Buffer, size: Variable, source: Buffer, start: Any, words: Any) -> None:
    raw = source.view(np.uint32)
    for index in for_loop(0, words):
        output[size.value + index] = raw[start + index]
    size.value += words
