"""How a rule declares its memory: a vector and a number that each bird keeps for some steps."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from vicsek_gui.compiler.buffers import prefetch_records, put_records, take_records
from vicsek_gui.compiler.control import cond, fori_loop
from vicsek_gui.compiler.vectors import Values, Vector, any_lane, f32, i32, minimum, where
from vicsek_gui.model.memory import ENTRY
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.birds import Birds, SensingBirds, World
from vicsek_gui.model.rules.switches import Switch, switch

Entry = tuple[Vector, Values]


@dataclass(frozen=True)
class Memory:
    name: str
    is_on: Switch
    length: Callable[[Parameters], Values]

    def steps(self, p: Parameters) -> Values:
        """For how many steps an entry is kept; 0 if the rule is off."""
        return where(self.is_on(p), self.length(p), 0)

    def recall(self, birds: Birds, now: Entry, p: Parameters) -> Entry:
        """The oldest entry of these birds, or `now` for those who have none."""
        ring, ids = birds.world.memory[MEMORIES.index(self)], i32(birds.ids)
        *vector, number = take_records(
            ring.entries, ids + self._oldest(birds.world, p) * ring.capacity, ENTRY
        )
        known = ids < ring.known
        return where(known, Vector(vector[: p.dimensions]), now[0]), where(known, number, f32(now[1]))

    def store(self, birds: Birds, entry: Entry) -> None:
        """A rule that is on must do this once a step. A bird's first entry stands in for all earlier ones."""
        ring, ids = birds.world.memory[MEMORIES.index(self)], i32(birds.ids)
        parts = [*entry[0], *[0.0] * (3 - len(entry[0])), entry[1]]
        real = birds.query.in_block if isinstance(birds, SensingBirds) else True
        is_new = real & (ids >= ring.known)

        def write(slot: Any, wanted: Values) -> None:
            spare = ring.slots * ring.capacity
            put_records(ring.entries, where(wanted, ids + slot * ring.capacity, spare), parts)

        write(birds.world.step % ring.slots, real)
        cond(any_lane(is_new), lambda: fori_loop(ring.slots, lambda _, slot: write(slot, is_new), None))

    def prefetch(self, world: World, ids: Values, p: Parameters) -> None:
        """Optional, some time before `recall`. Entries lie by id, so a large flock's are not in the cache."""
        ring = world.memory[MEMORIES.index(self)]

        def fetch() -> None:
            for slot in (self._oldest(world, p), world.step % ring.slots):
                prefetch_records(ring.entries, i32(ids) + slot * ring.capacity, ENTRY)

        cond(self.is_on(p), fetch)

    def _oldest(self, world: World, p: Parameters) -> Values:
        slots = world.memory[MEMORIES.index(self)].slots
        return (world.step + slots - minimum(self.length(p), slots - 1)) % slots


MEMORIES: list[Memory] = []
"""In the order of their names, as `World.memory` is."""


def memory(name: str, steps: Callable[[Parameters], Values]) -> Memory:
    """Declare a rule that this parameter turns on, and that remembers for so many steps."""
    MEMORIES.append(declared := Memory(name, switch(name), steps))
    MEMORIES.sort(key=lambda each: each.name)
    return declared
