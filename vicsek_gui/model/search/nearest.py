"""The k nearest of a block's candidates. Of birds equally far, those with the lower ids come first."""

from collections.abc import Callable
from typing import Any

import numpy as np

from vicsek_gui.model.compute.buffers import Buffer
from vicsek_gui.model.compute.control import Variable, loop, provided
from vicsek_gui.model.compute.lanes import spread
from vicsek_gui.model.compute.vectors import Values, anyone, i32, maximum, minimum, where
from vicsek_gui.model.search.candidates import WIDTH, Candidate, Candidates, NearCandidates
from vicsek_gui.model.search.neighbours import Near

_LAST = 0x7F800000  # The bits of infinity. Squares are ranked by their bits, which is quicker.


def _distance(pair: Any) -> Values:
    return pair.squared.view(np.int32)


def nearest_among(found: Candidates, k: Any, best: Buffer, search_within: Callable[[Values], None]) -> Near:
    """`found` starts with any k + 1 birds or more; `search_within` refills it with all up to a limit."""

    def smallest(value: Callable[[Candidate], Values]) -> tuple[Values, Values]:
        """The value in place k, counting from 0, and the next."""
        for slot in loop(0, k + 2):
            best[slot * WIDTH] = spread(_LAST, np.int32, WIDTH)
        for pair in found.pairs():
            larger = Variable(value(pair))
            for slot in loop(0, (k + 2) * WIDTH, WIDTH):
                kept = best.lanes(slot, WIDTH)
                best[slot] = minimum(kept, larger.value)
                larger.value = maximum(kept, larger.value)
        return best.lanes(k * WIDTH, WIDTH), best.lanes((k + 1) * WIDTH, WIDTH)

    def precedence(pair: Any) -> Values:
        """Lowest for the bird itself and for those nearer than the limit; then come those at it, by id."""
        surely = (_distance(pair) < limit) | (pair.id == found.block.own.ids)
        return where(surely, -1, where(_distance(pair) == limit, i32(pair.id), _LAST))

    bound = smallest(_distance)[0]
    search_within(bound.view(np.float32))
    limit, following = smallest(_distance)
    found.sift(lambda pair: _distance(pair) <= limit)
    with provided(anyone(limit == following)):
        last = smallest(precedence)[0]
        found.sift(lambda pair: precedence(pair) <= last)
    found.complete_within.value = limit.view(np.float32)
    return NearCandidates((), found, None)
