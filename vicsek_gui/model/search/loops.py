"""The compiled loops over all birds, which `grid` calls. Each is written once, and knows no physics."""

from collections.abc import Callable, Iterator
from typing import Any

from vicsek_gui.model.compute.buffers import Buffer, lane_of, load, store
from vicsek_gui.model.compute.control import Variable, as_long_as, leafwise, loop, provided, when
from vicsek_gui.model.compute.lanes import Lanes, lane_numbers
from vicsek_gui.model.compute.team import pieces
from vicsek_gui.model.compute.vectors import anyone, i32, i64, minimum
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.boxes import Boxes
from vicsek_gui.model.search.builds import Build
from vicsek_gui.model.search.candidates import WIDTH, Block
from vicsek_gui.model.search.cells import Cells, is_crowded, tag_of

Function = Callable[..., Any]
_WIDE = 4 * WIDTH  # Two registers at a time keep the CPU busy through a long chain of arithmetic.


def count(dimensions: int, flock: Flock, cells: Cells) -> Lanes:
    return cells.take_census(_by_axis(flock, dimensions))


def gather(build: Build, numbers: Buffer, tickets: Buffer, flock: Flock, cells: Cells, target: Flock) -> None:
    p, (flock, target) = build.parameters(numbers), _by_axis((flock, target), build.dimensions)
    for start, stop in pieces(tickets, flock.ids.shape[0]):
        _gather(p, flock, cells, target, start, stop)


def fit(build: Build, numbers: Buffer, flock: Flock, boxes: Boxes) -> None:
    boxes.fit(build.parameters(numbers), _by_axis(flock, build.dimensions))


def each(function: Function, build: Build, numbers: Buffer, tickets: Buffer, *arrays: Any) -> None:
    p, (flock, results, extra, inputs) = build.parameters(numbers), arrays
    flock, results, inputs = _by_axis((flock, results, inputs), p.dimensions)
    for start, stop in pieces(tickets, flock.ids.shape[0]):
        _each(function, p, flock, results, extra, inputs, start, stop)


def look(
    function: Function, _: type, build: Build, numbers: Buffer, tickets: Buffer, *arguments: Any
) -> None:
    p, (flock, layout, marks, results, extra, ids, halt, scratch) = build.parameters(numbers), arguments
    flock, results = _by_axis((flock, results), p.dimensions)
    for start, stop in pieces(tickets, flock.ids.shape[0]):
        for block, around in _blocks(p, flock, layout, marks, scratch, start, stop, (ids, halt)):
            store(results, block.start, stop, WIDTH, function(block.own, p, extra, around))


def list_pairs(
    function: Function, _: type, build: Build, numbers: Buffer, __: Buffer, *arguments: Any
) -> None:
    p, (flock, layout, marks, (found, count), extra, ids, halt, scratch) = (
        build.parameters(numbers),
        arguments,
    )
    flock, listed, most = _by_axis(flock, p.dimensions), Variable(0), found.shape[0] - 1
    for block, around in _blocks(p, flock, layout, marks, scratch, 0, flock.ids.shape[0], (ids, halt)):
        own = i32(block.own.ids)
        wanted = (own >= ids[0]) & (own < ids[1]) & (lane_numbers(WIDTH) < block.end - block.start)
        for pair in function(block.own, p, extra, around).sifted().pairs(sifted=True):
            bits, other = pair.bits & (wanted & (pair.id != block.own.ids)).bits(), flock.ids[pair.column]
            for lane in range(WIDTH):
                found[minimum(listed.value, most)] = i64(lane_of(own, lane)) << 32 | other
                listed.value += (bits >> lane) & 1
    count[0] = minimum(listed.value, most)


def repeat(look: Function, each: Function, build: Build, numbers: Buffer, *arguments: Any) -> Lanes:
    p, (flock, spare, cells, scratch, between, extra, sums, halt) = build.parameters(numbers), arguments
    (flock, spare, between), n = _by_axis((flock, spare, between), p.dimensions), flock.ids.shape[0]
    done, going = Variable(0), Variable(True)
    for _ in as_long_as(lambda: going.value & (done.value < sums.shape[1]) & (halt.peek() == 0)):
        going.value = ~is_crowded(cells.take_census(flock), n)
        with provided(going.value):
            now = extra._replace(step=extra.step + done.value)
            _gather(p, flock, cells, spare, 0, n)
            for block, around in _blocks(p, spare, cells, cells.tags, scratch, 0, n):
                store(between, block.start, n, WIDTH, look(block.own, p, now, around))
            _each(each, p, spare, flock, now, (between,), 0, n)
            for axis, headings in enumerate(flock.headings):
                total = Variable(0)
                for column in loop(0, n):
                    total.value += headings[column]
                sums[axis][done.value] = total.value
            done.value += 1
    return done.value


def _by_axis(buffers: Any, dimensions: int) -> Any:
    return leafwise(lambda buffer: buffer.vector(dimensions) if len(buffer.shape) == 2 else buffer, buffers)


def _gather(p: Parameters, flock: Flock, cells: Cells, target: Flock, start: Any, stop: Any) -> None:
    """Put the birds in `cells.order`."""
    for first in loop(start, stop, WIDTH):
        columns = [cells.order[first + lane] for lane in range(WIDTH)]
        birds = leafwise(lambda buffer: buffer.picked(columns), flock)
        store(target, first, stop, WIDTH, birds)
        when(p.boundary != "periodic", lambda: store(cells.tags, first, stop, WIDTH, tag_of(birds)))


def _each(
    function: Function,
    p: Parameters,
    flock: Flock,
    results: Any,
    extra: Any,
    inputs: Any,
    start: Any,
    stop: Any,
) -> None:
    for first in loop(start, stop, _WIDE):
        own, *given = load((flock, *inputs), first, stop, _WIDE)
        store(results, first, stop, _WIDE, function(own, p, extra, *given))


def _blocks(
    p: Parameters,
    flock: Flock,
    layout: Any,
    marks: Buffer,
    scratch: Any,
    start: Any,
    stop: Any,
    only: Any = None,
) -> Iterator[tuple[Block, Any]]:
    """Each block with its `Around`. `only` has the ids that are wanted, and a flag that gives up."""
    for first, end, look_round in layout.blocks(p, flock, scratch, start, stop):
        block = Block(p, flock, marks, first, end, load(flock, first, flock.ids.shape[0], WIDTH))
        if only is None:
            yield block, look_round(block)
            continue
        (lowest, beyond), halt = only
        with provided(
            anyone((i32(block.own.ids) >= lowest) & (i32(block.own.ids) < beyond)) & (halt.peek() == 0)
        ):
            yield block, look_round(block)
