"""What every search offers the rules. Sums are of integers, so that their order changes no bit."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Protocol, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.compute.room import Room
from vicsek_gui.model.compute.vectors import Values, Vector
from vicsek_gui.model.flock import Flock

Arrays = TypeVar("Arrays")
"""An array with a column for each bird, or a tuple of them."""


class Pair(Protocol):
    """For each of some birds, one that is near it. That may be the bird itself."""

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
        """The other's, as stored."""

    @property
    def mark(self) -> Values:
        """What the other has in `Search.marks`."""

    def own(self, values: Any) -> Any:
        """The birds' own values or vectors, lined up with the pairs."""


Terms = Callable[[Pair], Any]


@dataclass(frozen=True)
class Near:
    """For each of some birds, a set of others. `terms` gives a value, a vector or a tuple of them."""

    filters: tuple[tuple[Any, Terms], ...]

    def only(self, test: Terms, provided: Any = True) -> Self:
        return replace(self, filters=(*self.filters, (provided, test)))

    def total(self, terms: Terms) -> Any:
        """Exact sums: float64 for int32 terms, which must lie within ±2²³, and int64 for int64 terms."""
        raise NotImplementedError

    def plain_total(self, terms: Terms) -> Any:
        """`total` of a pair's bare count, heading or ticks, which a crowd can add up at once."""
        raise NotImplementedError

    def least(self, terms: Terms) -> Any:
        """The minimum of float32 terms; infinite where there is no pair."""
        raise NotImplementedError


class Around(Protocol):
    """The surroundings of some birds."""

    @property
    def mark(self) -> Values:
        """What these birds have in `Search.marks`."""

    def within(self, limit: Values, offsets: Any) -> Near:
        """All whose `squared` is below the limit. `offsets` says whether `plain_total` may ask for ticks."""

    def nearest(self, k: int) -> Near:
        """The bird and its k nearest. Of others equally far, those with the lower ids come first."""


class Search(Protocol):
    """Runs a function for all birds, some at a time: `function(flock, parameters, extra, …)`."""

    flock: Flock
    """A copy of the birds, in the search's own order, which all other arrays share."""
    marks: NDArray[np.int32]
    """A number for each bird, for its neighbours to read."""
    room: Room

    def arrange(self, flock: Flock) -> None: ...

    def each(self, function: Callable[..., Any], results: Arrays, extra: Any, *inputs: Any) -> Arrays:
        """The function also gets the birds' part of each of the `inputs`."""

    def apply(self, function: Callable[..., Any], results: Arrays, extra: Any, *inputs: Any) -> Arrays:
        """As `each`, but for a few things that are not the birds, and so without the flock."""

    def look(
        self, function: Callable[..., Any], results: Arrays, extra: Any, ids: range | None = None
    ) -> Arrays:
        """The function also gets an `Around`. With `ids`, other birds' results may be left unset."""

    def pairs(self, function: Callable[..., Near], extra: Any, ids: range, most: int) -> NDArray[np.int64]:
        """Sorted, id << 32 | the other's id, for the others that are near these birds; `most` at most."""
