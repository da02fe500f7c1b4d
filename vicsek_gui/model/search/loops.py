"""The compiled loops over all birds, which `grid` calls. Each is written once, and knows no physics."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from vicsek_gui.model.compute.buffers import Buffer, lane_of, load, store
from vicsek_gui.model.compute.control import Variable, as_long_as, leafwise, loop, provided, when
from vicsek_gui.model.compute.lanes import Lanes, lane_numbers
from vicsek_gui.model.compute.team import Tickets
from vicsek_gui.model.compute.vectors import anyone, i32, i64, minimum
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.boxes import Boxes
from vicsek_gui.model.search.builds import Build
from vicsek_gui.model.search.candidates import WIDTH, Block
from vicsek_gui.model.search.cells import Cells, is_crowded, tag_of

Function = Callable[..., Any]


class Job(NamedTuple):
    """What every loop gets."""

    numbers: Any
    flock: Flock
    tickets: Tickets
    halt: Any
    """The flag of a `Stop`."""

    def opened(self, build: Build, arrays: Any = ()) -> tuple[Parameters, Flock, Lanes, Any]:
        """The parameters, the birds and their number, and some arrays with each table made a vector."""
        flock, arrays = leafwise(
            lambda buffer: buffer.vector(build.dimensions) if len(buffer.shape) == 2 else buffer,
            (self.flock, arrays),
        )
        return build.parameters(self.numbers), flock, flock.ids.shape[0], arrays


class View(NamedTuple):
    """What it takes to look round the birds with some ids."""

    layout: Any
    """`Cells` or `Boxes`."""
    marks: Any
    first_id: int
    end_id: int
    scratch: Any


def take_census(build: Build, job: Job, cells: Cells) -> Lanes:
    return cells.take_census(job.opened(build)[1])


def gather(build: Build, job: Job, cells: Cells, target: Flock) -> Lanes:
    p, flock, n, target = job.opened(build, target)
    for start, stop in job.tickets.pieces(n):
        _gather(p, flock, cells, target, start, stop)
    return job.tickets.all_done(n)


def fit(build: Build, job: Job, boxes: Boxes) -> None:
    boxes.fit(*job.opened(build)[:2])


def each(function: Function, build: Build, job: Job, results: Any, extra: Any, inputs: Any) -> Lanes:
    p, flock, n, (results, inputs) = job.opened(build, (results, inputs))
    for start, stop in job.tickets.pieces(n):
        _each(
            lambda own, *given: function(own, p, extra, *given), (flock, *inputs), results, start, stop, build
        )
    return job.tickets.all_done(n)


def apply(
    function: Function, build: Build, job: Job, results: Any, extra: Any, inputs: Any, n: Lanes
) -> None:
    p, _, _, (results, inputs) = job.opened(build, (results, inputs))
    for first in loop(0, n, 4):
        store(results, first, n, 4, function(p, extra, *load(inputs, first, n, 4)))


def look(function: Function, _: str, build: Build, job: Job, results: Any, extra: Any, view: View) -> Lanes:
    p, flock, n, results = job.opened(build, results)
    for start, stop in job.tickets.pieces(n):
        for block, around in _blocks(p, flock, view, start, stop, job.halt):
            store(results, block.start, stop, WIDTH, function(block.own, p, extra, around))
    return job.tickets.all_done(n)


def list_pairs(
    function: Function, _: str, build: Build, job: Job, found: Buffer, extra: Any, view: View
) -> Any:
    """Returns how many it found."""
    (p, flock, n, ()), listed, last = job.opened(build), Variable(0), found.shape[0] - 1
    for block, around in _blocks(p, flock, view, 0, n, job.halt):
        own = block.own.ids
        wanted = _in_view(own, view) & (lane_numbers(WIDTH) < block.end - block.start)
        for pair in function(block.own, p, extra, around).sifted().pairs():
            bits, other = pair.bits & (wanted & (pair.id != own)).bits(), flock.ids[pair.column]
            for lane in range(WIDTH):
                found[minimum(listed.value, last)] = i64(lane_of(own, lane)) << 32 | other
                listed.value += (bits >> lane) & 1
    return minimum(listed.value, last)


def repeat(
    look: Function, each: Function, build: Build, job: Job, arrays: Any, extra: Any, view: View, sums: Buffer
) -> Lanes:
    """Step the flock in place until `sums` is full of the sums of its headings. Returns the steps made."""
    p, flock, n, (spare, between) = job.opened(build, arrays)
    done, going = Variable(0), Variable(True)
    for _ in as_long_as(lambda: going.value & (done.value < sums.shape[1]) & (job.halt.peek() == 0)):
        going.value = ~is_crowded(view.layout.take_census(flock), n)
        with provided(going.value):
            now = extra._replace(step=extra.step + done.value)
            _gather(p, flock, view.layout, spare, 0, n)
            for block, around in _blocks(p, spare, view, 0, n):
                store(between, block.start, n, WIDTH, look(block.own, p, now, around))
            _each(lambda own, given: each(own, p, now, given), (spare, between), flock, 0, n, build)
            for axis, headings in enumerate(flock.headings):
                total = Variable(0)
                for column in loop(0, n):
                    total.value += headings[column]
                sums[axis][done.value] = total.value
            done.value += 1
    return done.value


def _gather(p: Parameters, flock: Flock, cells: Cells, target: Flock, start: Any, stop: Any) -> None:
    """Put the birds in `cells.order`."""
    for first in loop(start, stop, WIDTH):
        columns = [cells.order[first + lane] for lane in range(WIDTH)]
        birds = leafwise(lambda buffer: buffer.picked(columns), flock)
        store(target, first, stop, WIDTH, birds)
        store(cells.rough.places, first, stop, WIDTH, cells.rough.cut_down(birds.spots))
        when(p.boundary != "periodic", lambda: store(cells.tags, first, stop, WIDTH, tag_of(birds)))


def _each(function: Function, inputs: Any, results: Any, start: Any, stop: Any, build: Build) -> None:
    width = WIDTH * (4 if build.plain else 2)  # Several registers keep the CPU busy through a long chain.
    for first in loop(start, stop, width):
        store(results, first, stop, width, function(*load(inputs, first, stop, width)))


def _blocks(
    p: Parameters, flock: Flock, view: View, start: Any, stop: Any, halt: Buffer | None = None
) -> Iterator[tuple[Block, Any]]:
    """Each block with its `Around`. With `halt`, only those in view, and none once it is set."""
    for first, end, look_round in view.layout.blocks(p, flock, view.scratch, start, stop):
        block = Block(p, flock, view.marks, first, end, load(flock, first, flock.ids.shape[0], WIDTH))
        if halt is None:
            yield block, look_round(block)
            continue
        with provided(anyone(_in_view(block.own.ids, view)) & (halt.peek() == 0)):
            yield block, look_round(block)


def _in_view(ids: Lanes, view: View) -> Lanes:
    return (i32(ids) >= view.first_id) & (i32(ids) < view.end_id)
