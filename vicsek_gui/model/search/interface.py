"""What every search offers the step and its rules. Sums are of integers, so their order changes no bit."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

import numpy as np

from vicsek_gui.compiler.tracing import result_type
from vicsek_gui.compiler.vectors import Values, Vector
from vicsek_gui.model.flock import Flock


class Pair(Protocol):
    """For each bird of a block, one that is near it. That may be the bird itself."""

    @property
    def count(self) -> Values:
        """1, so that its total is the number of pairs."""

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
        """The square of the distance, as float32."""

    @property
    def heading(self) -> Vector:
        """The other's unit heading times 2²³, as int32."""

    @property
    def angle(self) -> Values:
        """The other's item of `Search.angles`."""

    def own(self, values: Any) -> Any:
        """The birds' own values or vectors, lined up with the pairs."""


Terms = Callable[[Pair], Any]
"""Gives a value, a vector or a tuple of them for each pair."""
Filters = Sequence[tuple[Any, Terms]]
"""Each is whether it is on, and a test that a pair must then pass."""


class NeighbourList(Protocol):
    """For each bird of a block, a set of others."""

    def total(self, terms: Terms) -> Any:
        """Exact sums: float64 for int32 terms, which must lie within ±2²³, and int64 for int64 terms."""

    def linear_total(self, *names: str) -> Any:
        """`total` of some of "count", "heading" and "ticks", which the BVH adds up for a crowd at once."""

    def least(self, terms: Terms) -> Any:
        """The minimum of float32 terms; infinite where there is no pair."""


def total_type(term: Values) -> Any:
    """The type of a term's `total`. It refuses a term whose sum would depend on the search."""
    if (dtype := result_type(term)[0]) not in (np.int32, np.int64):
        raise TypeError(
            f"A term of a sum over pairs must be int32 or int64, not {dtype}, to add up alike in any order. "
            "Scale it to within ±2**23, write i32(rint(term * scale)), and divide the total by the scale."
        )
    return np.float64 if dtype == np.int32 else np.int64


class NeighbourQuery(Protocol):
    """Finds the others near a block of birds."""

    angle: Values
    """These birds' items of `Search.angles`."""
    in_block: Values
    """False for lanes that only fill up the block. Their results are wrong, and are dropped."""

    def within(
        self, limit: Values, offsets: Any = True, nearest: Any = 0, filters: Filters = ()
    ) -> NeighbourList:
        """All whose `squared` is below the limit. A rule must finish with one list before it asks again.

        The other arguments are for `neighbours_of`, whose list comes first and lasts. Without `offsets`,
        `linear_total` cannot add up ticks. With `nearest` above 0, it lists the bird and so many nearest
        others instead; of others equally far, those with the lower ids.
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
