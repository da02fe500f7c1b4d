"""The `Search` of compiled code. Each of its methods emits the stages that loop over the birds."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from vicsek_gui.compiler.buffers import Buffer, get_item, load, map_lanes, store
from vicsek_gui.compiler.control import Variable, for_loop, if_then, tree_map
from vicsek_gui.compiler.stages import Stages
from vicsek_gui.compiler.vectors import Values, any_lane, i32, i64, minimum
from vicsek_gui.model.flock import Flock
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.search.bvh import BVH, BVHQuery
from vicsek_gui.model.search.candidates import WIDTH
from vicsek_gui.model.search.cell_list import CellList, CellQuery
from vicsek_gui.model.search.interface import NeighbourQuery


@dataclass
class TracedSearch:
    p: Parameters
    stages: Stages
    index: CellList | BVH
    flock: Flock
    """Where the sorted birds go."""
    scratch: Any
    """This thread's own, for lists of candidates."""
    halt: Buffer
    """The flag of a `Stop`."""
    ids: tuple[Any, Any]
    """`map_neighbours` may skip the birds outside this range of ids."""
    plain: bool
    lanes: int
    """`plain` and `lanes` are those of the `Build`."""

    @property
    def angles(self) -> Buffer:
        return self.index.arrays.order  # The order has served its purpose once the birds are sorted.

    def sort(self, flock: Flock) -> None:
        index, order = self.index, self.index.arrays.order
        index.find_order(flock, self.flock, self.stages)
        for start, stop in self.stages.parallel(self.p.n):
            for first in for_loop(start, stop, WIDTH):
                columns = [order[first + lane] for lane in range(WIDTH)]
                birds = tree_map(lambda buffer: buffer.gather(columns), flock)
                store(self.flock, first, stop, WIDTH, birds)
                index.add(birds, first, stop)
        index.finish(self.flock, self.stages)

    def map(self, function: Callable[..., Any], out: Any, *inputs: Any) -> None:
        width = self.lanes * (2 if self.plain else 1)
        for start, stop in self.stages.parallel(self.p.n, cost=2):
            map_lanes(function, (self.flock, *inputs), out, start, stop, width)

    def map_neighbours(self, function: Callable[[Flock, NeighbourQuery], Any], out: Any) -> None:
        for start, stop in self.stages.parallel(self.p.n, self.index.cost(self.p.dimensions, self.plain)):
            for block in self._blocks(start, stop):
                store(out, block.start, stop, WIDTH, function(block.own, block))
        with self.stages.serial():
            self.stages.running.value = (self.halt.atomic_load() == 0) & self.index.succeeded()

    def apply_user_rules(self) -> None:
        self.stages.callback()

    def each(self, count: Any) -> Iterator[Any]:
        with self.stages.serial():
            yield from for_loop(0, count)

    def minimum_by(self, key: Callable[[Flock], Values]) -> Flock:
        n, ids, least, column = self.p.n, self.flock.ids, Variable(np.inf), Variable(0)
        for first in for_loop(0, n, WIDTH):
            keys = key(load(self.flock, first, n, WIDTH))
            with if_then(any_lane(keys <= least.value)):
                for other in for_loop(first, minimum(first + WIDTH, n)):
                    value = keys[other - first]
                    wins_tie = (value == least.value) & (ids[other] < ids[column.value])
                    with if_then((value < least.value) | wins_tie):
                        least.value, column.value = value, other
        return get_item(self.flock, column.value)

    def list_pairs(self, function: Callable[[Flock, NeighbourQuery], Any], out: Buffer) -> Any:
        """Fill `out` with id << 32 | the other's id, for the birds sorted before. Returns their number."""
        count, last = Variable(0), out.shape[0] - 1
        for block in self._blocks(0, self.p.n):
            own = block.own.ids
            wanted = self._is_wanted(own) & block.in_block
            for pair in function(block.own, block).filtered().pairs():
                bits, other = pair.bits & (wanted & (pair.id != own)).bits(), self.flock.ids[pair.column]
                for lane in range(WIDTH):
                    out[minimum(count.value, last)] = i64(own[lane]) << 32 | other
                    count.value += (bits >> lane) & 1
        return minimum(count.value, last)

    def _blocks(self, start: Any, stop: Any) -> Iterator[CellQuery | BVHQuery]:
        for block in self.index.blocks(self.flock, self.scratch, start, stop):
            with if_then(any_lane(self._is_wanted(block.own.ids)) & (self.halt.atomic_load() == 0)):
                yield block

    def _is_wanted(self, ids: Values) -> Values:
        return (i32(ids) >= self.ids[0]) & (i32(ids) < self.ids[1])
