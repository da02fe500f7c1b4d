"""The functions that are traced: a loop round the step, any other program once, and the listing of pairs."""

from typing import Any, NamedTuple

from vicsek_gui.compiler.buffers import Buffer, either, get_item, set_item
from vicsek_gui.compiler.control import Variable, for_loop, while_loop
from vicsek_gui.compiler.stages import Schedule, Stages
from vicsek_gui.compiler.vectors import Vector, as_vectors, i64, where
from vicsek_gui.model.backends.builds import Build
from vicsek_gui.model.backends.interface import Program
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import World
from vicsek_gui.model.rules.senses import neighbours_of
from vicsek_gui.model.rules.switches import widest_reach
from vicsek_gui.model.search.bvh import BVH
from vicsek_gui.model.search.cell_list import CellList
from vicsek_gui.model.search.traced import TracedSearch
from vicsek_gui.model.state import order_of
from vicsek_gui.model.step import StepOutput, step


class Inputs(NamedTuple):
    """What every kernel gets. Arrays may have room for more birds than there are."""

    numbers: Any
    """The parameters, from `builds.encode`."""
    seed: int
    step: int
    state: Any
    """The `Flock` and the `Predators`."""
    sorted: Any
    """The same, to hold the copy that a step works on. For one step, its flock may be that of the output."""
    memory: Any
    """A `Ring` for each memory."""
    index: Any
    """`CellArrays` or `BVHArrays`."""
    halt: Any
    ids: tuple[int, int]
    """The start and stop of the ids whose results are wanted."""


def advance(
    build: Build, schedule: Schedule, scratch: Any, inputs: Inputs, out: StepOutput, orders: Buffer
) -> Any:
    """Step until `orders` is full, and return the steps made. Only a single step may pause."""
    flock, world, p, search = _unpack(build, schedule, scratch, inputs)
    out, copied = as_vectors((out, inputs.sorted[1]), p.dimensions)
    stages, done = search.stages, Variable(0)
    for _ in while_loop(lambda: stages.running.value & (done.value < orders.shape[0])):
        birds, predators = either(done.value == 0, (flock, world.predators), (out.flock, out.predators))
        for k in search.each(p.predators):
            set_item(copied, k, get_item(predators, k))
        rings = tuple(ring._replace(known=where(done.value == 0, ring.known, p.n)) for ring in world.memory)
        step(birds, World(world.seed, world.step + done.value, copied, rings), p, search, out)
        with stages.serial():
            total = Variable(Vector([0] * p.dimensions))
            for column in for_loop(0, p.n):
                total.value += get_item(out.flock.headings, column)
            orders[done.value] = order_of(total.value, p.n)
            done.value += 1
    return stages.result(done.value)


def run(program: Program, build: Build, schedule: Schedule, scratch: Any, inputs: Inputs, out: Any) -> Any:
    """Returns whether the program ran to its end."""
    flock, world, p, search = _unpack(build, schedule, scratch, inputs)
    program(flock, world, p, search, as_vectors(out, p.dimensions))
    return search.stages.result(i64(search.stages.running.value))


def list_pairs(build: Build, schedule: Schedule, scratch: Any, inputs: Inputs, out: Buffer) -> Any:
    _, world, p, search = _unpack(build, schedule, scratch, inputs)
    return search.list_pairs(lambda birds, query: neighbours_of(birds, world, p, query), out)


def _unpack(
    build: Build, schedule: Schedule, scratch: Any, inputs: Inputs
) -> tuple[Flock, World, Parameters, TracedSearch]:
    p = build.parameters(inputs.numbers)
    index = BVH(inputs.index, p) if build.bvh else CellList(inputs.index, p, widest_reach(p))
    (flock, predators), ordered = as_vectors((inputs.state, inputs.sorted[0]), p.dimensions)
    search = TracedSearch(
        p, Stages(schedule), index, ordered, scratch, inputs.halt, inputs.ids, build.plain, build.lanes
    )
    return flock, World(inputs.seed, inputs.step, predators, inputs.memory), p, search
