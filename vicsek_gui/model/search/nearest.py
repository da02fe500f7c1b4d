"""The k nearest of a block's candidates. Of birds equally far, those with the lower ids come first."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from vicsek_gui.model.compute.buffers import Buffer
from vicsek_gui.model.compute.control import Variable, loop, when
from vicsek_gui.model.compute.lanes import spread
from vicsek_gui.model.compute.vectors import Values, anyone, f32, i32, i64, maximum, minimum, where
from vicsek_gui.model.search.candidates import WIDTH, Candidate, Candidates, NearCandidates
from vicsek_gui.model.search.neighbours import Near


def nearest_among(found: Candidates, k: Any, best: Buffer, search_within: Callable[[Values], None]) -> Near:
    """`found` starts with any k + 1 birds or more; `search_within` refills it with all up to a limit."""

    def smallest(value: Callable[[Candidate], Values]) -> tuple[Values, Values]:
        """The value in place k, counting from 0, and the next."""
        for slot in loop(0, k + 2):
            best[slot * WIDTH] = spread(math.inf, np.float32, WIDTH)
        for pair in found.pairs():
            larger = Variable(value(pair))
            for slot in loop(0, (k + 2) * WIDTH, WIDTH):
                kept = best.lanes(slot, WIDTH)
                best[slot] = minimum(kept, larger.value)
                larger.value = maximum(kept, larger.value)
        return best.lanes(k * WIDTH, WIDTH), best.lanes((k + 1) * WIDTH, WIDTH)

    def keep_within(limit: Values) -> None:
        kept = Variable(0)
        for pair in found.pairs():
            found.columns[kept.value] = pair.column
            kept.value += i64(anyone(pair.squared <= limit))
        found.count.value = kept.value

    def precedence(pair: Candidate, limit: Values) -> Values:
        """Lowest for the bird itself and for those nearer than the limit; then come those at it, by id."""
        surely = (pair.squared < limit) | (pair.id == found.block.own.ids)
        return where(surely, -1.0, where(pair.squared == limit, f32(i32(pair.id)), math.inf))

    bound = smallest(lambda pair: pair.squared)[0]
    search_within(bound)
    keep_within(bound)
    limit, following = smallest(lambda pair: pair.squared)
    keep_within(limit)
    tied = anyone(limit == following)
    last = minimum(
        when(tied, lambda: smallest(lambda pair: precedence(pair, limit))[0], lambda: 2.0**24), 2.0**24
    )
    return NearCandidates(
        (),
        found,
        lambda pair: when(tied, lambda: precedence(pair, limit) <= last, lambda: pair.squared <= limit),
    )
