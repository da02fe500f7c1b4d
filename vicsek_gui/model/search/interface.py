"""What every search offers the step and its rules. Sums are of integers, so their order changes no bit."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Protocol, Self

from vicsek_gui.compiler.vectors import Values, Vector
from vicsek_gui.model.flock import Flock


class Pair(Protocol):
    """For each bird of a block, one that is near it. That may be the bird itself."""

    @property
    def count(self) -> Values:
        """1."""

    @property
    def ticks(self) -> Vector:
        """From the bird to the other, as int64."""

    @property
    def offset(self) -> Vector:
        """The same in the model's units, as float64."""

    @property
    def apart(self) -> Vector:
        """The same as float32."""

    @property
    def squared(self) -> Values:
        """The square of its length."""

    @property
    def heading(self) -> Vector:
        """The other's, in fixed point."""

    @property
    def angle(self) -> Values:
        """The other's item of `Search.angles`."""

    def own(self, values: Any) -> Any:
        """The birds' own values or vectors, lined up with the pairs."""


Terms = Callable[[Pair], Any]
"""Gives a value, a vector or a tuple of them for each pair."""


@dataclass(frozen=True)
class NeighbourList:
    """For each bird of a block, a set of others."""

    filters: tuple[tuple[Any, Terms], ...]

    def only(self, test: Terms, is_on: Any = True) -> Self:
        """The pairs that pass a test."""
        return replace(self, filters=(*self.filters, (is_on, test)))

    def total(self, terms: Terms) -> Any:
        """Exact sums: float64 for int32 terms, which must lie within ±2²³, and int64 for int64 terms."""
        raise NotImplementedError

    def linear_total(self, terms: Terms) -> Any:
        """`total` of a pair's bare count, heading or ticks, which a search can add up for a crowd at once."""
        return self.total(terms)

    def least(self, terms: Terms) -> Any:
        """The minimum of float32 terms; infinite where there is no pair."""
        raise NotImplementedError


class NeighbourQuery(Protocol):
    """Finds the others near a block of birds. Use each list before asking for the next, but the first."""

    @property
    def angle(self) -> Values:
        """These birds' items of `Search.angles`."""

    @property
    def in_block(self) -> Values:
        """False for lanes that only fill up the block. Their results are wrong, and are dropped."""

    def within(self, limit: Values, offsets: Any = True, nearest: Any = 0) -> NeighbourList:
        """All whose `squared` is below the limit. Without `offsets`, `linear_total` cannot add up ticks.

        For the first list only: with `nearest` above 0, the bird and so many nearest others instead. Of
        others equally far, those with the lower ids come first.
        """


class Search(Protocol):
    """Applies functions to the whole flock, a block of birds at a time.

    `out` and `inputs` are trees of arrays with an item for each bird, in the order that `sort` chose.
    """

    @property
    def angles(self) -> Any:
        """An int32 for each bird, which the step may fill for its neighbours to read."""

    def sort(self, flock: Flock) -> None:
        """Take a copy of the birds, in the search's own order. It comes before all else."""

    def map(self, function: Callable[..., Any], out: Any, *inputs: Any) -> None:
        """`out = function(birds, *inputs)`."""

    def map_neighbours(self, function: Callable[[Flock, NeighbourQuery], Any], out: Any) -> None:
        """`out = function(birds, query)`."""

    def apply_user_rules(self) -> None:
        """Let Python change the intent, if there are users' rules."""

    def each(self, count: Any) -> Iterable[Any]:
        """`range(count)`, for work on a few things that are not the birds."""

    def minimum_by(self, key: Callable[[Flock], Values]) -> Flock:
        """Within `each`: the bird with the least float64 key, and of equal ones that with the lowest id."""
