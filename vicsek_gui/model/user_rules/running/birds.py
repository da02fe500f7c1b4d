"""What a user's rule is shown. Each array is made when it is first asked for, and is read-only."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vicsek_gui.model.flock import ONE, columns_by_id
from vicsek_gui.model.randomness import random_words
from vicsek_gui.model.space import tick_size
from vicsek_gui.model.state import State
from vicsek_gui.model.validation.suggestions import suggestion

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


class _AttributeHints:
    """A base class whose AttributeError suggests or lists the attributes that exist."""

    def __getattr__(self, name: str) -> Any:
        names = sorted(each for each in {*vars(type(self)), *vars(self)} if not each.startswith("_"))
        hint = suggestion(name, names) or f" There are {', '.join(names)}."
        raise AttributeError(f"There is no {name!r} here.{hint}")


class UnknownMemory(KeyError):
    def __str__(self) -> str:
        return str(self.args[0])  # A KeyError would put it in quotes.


class Memory(Mapping[str, Floats]):
    """Memories by name, with the rows that `select` picks from those of all birds."""

    def __init__(self, by_id: Mapping[str, Floats], select: Callable[[Floats], Floats]) -> None:
        self._by_id, self._select = by_id, select

    def __getitem__(self, name: str) -> Floats:
        if name not in self._by_id:
            known = f" There are {', '.join(self)}." if self else ' A rule with sets="memory" makes one.'
            hint = suggestion(str(name), self._by_id) or known
            raise UnknownMemory(f"There is no memory {name!r:.80}.{hint}")
        return self._select(self._by_id[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_id)

    def __len__(self) -> int:
        return len(self._by_id)

    def __repr__(self) -> str:
        return repr(dict(self))


class WholeFlock(_AttributeHints):
    """All birds. Row k is the bird whose id is k."""

    def __init__(self, state: State) -> None:
        self._flock, self._p, self._memory = state.flock, state.parameters, state.memory
        self._tick = np.array(tick_size(self._p))[:, None]

    @property
    def memory(self) -> Memory:
        return Memory(self._memory, lambda values: read_only(values.view()))

    @cached_property
    def positions(self) -> Floats:
        return read_only((self._ticks * self._tick).T)

    @cached_property
    def directions(self) -> Floats:
        return read_only((take_columns(self._flock.headings, self._columns) * (1 / ONE)).T)

    @cached_property
    def _columns(self) -> NDArray[np.intp]:
        return columns_by_id(self._flock.ids)

    @cached_property
    def _ticks(self) -> NDArray[Any]:
        ticks = self._flock.wrapped if self._p.boundary == "periodic" else self._flock.ticks()
        return take_columns(ticks, self._columns)


class Neighbours(_AttributeHints):
    """A row for each pair of a bird and another that it sees, in order of the bird and then the other."""

    def __init__(self, keys: Integers, first: int, flock: WholeFlock) -> None:
        self._keys, self._first, self._flock = keys, first, flock

    @cached_property
    def bird(self) -> Integers:
        """The bird's row in the arrays of `birds`."""
        return read_only((self._keys >> 32) - self._first)

    @cached_property
    def ids(self) -> Integers:
        """The other's id."""
        return read_only(self._keys & 0xFFFFFFFF)

    @cached_property
    def offsets(self) -> Floats:
        """From the bird to the other, the short way round a periodic box."""
        places = self._flock._ticks
        ticks = take_columns(places, self.ids) - take_columns(places, self._keys >> 32)
        signed = ticks.view(np.int32) if ticks.dtype == np.uint32 else ticks
        return read_only((signed * self._flock._tick).T)

    @cached_property
    def distances(self) -> Floats:
        return read_only(np.sqrt(sum(part * part for part in self.offsets.T)))

    @cached_property
    def directions(self) -> Floats:
        """The other's unit heading."""
        return read_only(take_columns(self._flock.directions.T, self.ids).T)

    @property
    def memory(self) -> Memory:
        """The other's."""
        return Memory(self._flock._memory, lambda values: read_only(values.take(self.ids, axis=0)))


class BirdBlock(_AttributeHints):
    """A block of birds, in the order of their ids. Vectors are rows of two numbers, or of three in space."""

    def __init__(
        self,
        ids: slice,
        flock: WholeFlock,
        seed: int,
        step: int,
        sensed: Callable[[str, slice], NDArray[Any]],
        pairs: Callable[[slice], Integers],
    ) -> None:
        self.flock, self.step, self.parameters = flock, step, flock._p
        self._ids, self._seed, self._sensed, self._pairs = ids, seed, sensed, pairs
        self._rule, self._draws = "", 0

    def __len__(self) -> int:
        return int(self._ids.stop - self._ids.start)

    @cached_property
    def ids(self) -> Integers:
        return read_only(np.arange(self._ids.start, self._ids.stop, dtype=np.int64))

    @property
    def positions(self) -> Floats:
        return self.flock.positions[self._ids]

    @property
    def directions(self) -> Floats:
        """Unit headings."""
        return self.flock.directions[self._ids]

    @cached_property
    def wish(self) -> Floats:
        """D, after the built-in steering and the rules before this one."""
        return read_only(self._sensed("wish", self._ids).astype(float).T)

    @cached_property
    def move(self) -> Floats:
        """The displacement of this step, after noise, wind and the rules before this one."""
        return read_only(self._sensed("move", self._ids).T)

    @property
    def memory(self) -> Memory:
        """As it was before this step."""
        return Memory(self.flock._memory, lambda values: read_only(values[self._ids]))

    @cached_property
    def count(self) -> Integers:
        """The number of neighbours, the bird itself included."""
        return read_only(self._sensed("n", self._ids).astype(np.int64))

    @cached_property
    def neighbours(self) -> Neighbours:
        return Neighbours(self._pairs(self._ids), self._ids.start, self.flock)

    @cached_property
    def box(self) -> Floats:
        """The length of each side."""
        return read_only(np.array(self.parameters.sides))

    def total(self, values: ArrayLike) -> NDArray[Any]:
        """A number or a vector for each pair, added up for each bird."""
        bird, values = self.neighbours.bird, np.asarray(values)
        values = values if values.ndim else np.full(len(bird), values)
        if len(values) != len(bird):
            raise ValueError(f"total needs a row for each of the {len(bird)} pairs, not shape {values.shape}")
        totals = np.zeros((*values.shape[:0:-1], len(self)), np.result_type(values, np.int64))
        for part in np.ndindex(totals.shape[:-1]):
            # It adds one by one, so that every CPU rounds alike.
            np.add.at(totals[part], bird, values.T[part].astype(totals.dtype, copy=False))
        return totals.T

    def random(self) -> Floats:
        """A number from 0 up to 1 for each bird: a function of the seed, step, rule's name, call and id."""
        key = hashlib.sha256(f"{self._seed} {self._rule} {self._draws}".encode()).digest()[:8]
        self._draws += 1
        high, low = random_words(int.from_bytes(key), 0, self.step, self.ids.astype(np.uint32))
        return np.asarray((high * 2.0**21 + (low >> 11)) * 2.0**-53)


def sub_block(birds: BirdBlock, rows: slice) -> BirdBlock:
    """Some rows as a block of their own. It has only what these birds have sensed, and starts no search."""
    first, sensed = birds._ids.start, vars(birds)

    def pairs(ids: slice) -> Integers:
        keys = sensed["neighbours"]._keys
        return keys[slice(*keys.searchsorted([ids.start << 32, ids.stop << 32]))]

    def sensed_again(name: str, _: slice) -> NDArray[Any]:
        return sensed["count" if name == "n" else name][rows].T

    ids = slice(first + rows.start, first + rows.stop)
    return BirdBlock(ids, birds.flock, birds._seed, birds.step, sensed_again, pairs)


def take_columns(table: NDArray[Any], columns: NDArray[Any]) -> NDArray[Any]:
    """`table[..., columns]`, row by row and without bounds checks, which is several times quicker."""
    result = np.empty((*table.shape[:-1], len(columns)), table.dtype)
    for row, target in zip(np.atleast_2d(table), np.atleast_2d(result), strict=True):
        row.take(columns, out=target, mode="wrap")
    return result
