"""The k nearest of a block's candidates. Of birds equally far, those with the lower ids come first."""

from collections.abc import Callable
from typing import Any

import numpy as np

from vicsek_gui.compiler.buffers import Buffer
from vicsek_gui.compiler.control import Variable, for_loop, if_then
from vicsek_gui.compiler.tracing import broadcast
from vicsek_gui.compiler.vectors import Values, any_lane, i32, maximum, minimum, where
from vicsek_gui.model.parameters import SPECS
from vicsek_gui.model.search.candidates import WIDTH, Candidate, Candidates

_LAST = 0x7F800000  # The bits of infinity. Squares are ranked by their bits, which is quicker.


def _distance(pair: Any) -> Values:
    return pair.squared.view(np.int32)


def keep_nearest(found: Candidates, k: Any, search_within: Callable[[Values], None]) -> None:
    """`found` starts with any k + 1 birds or more; `search_within` refills it with all up to a limit."""
    best = Buffer.on_stack((int(SPECS["nearest"].limits[1]) + 2) * WIDTH, np.int32)

    def smallest(value: Callable[[Candidate], Values]) -> tuple[Values, Values]:
        """The value in place k, counting from 0, and the next."""
        for slot in for_loop(0, k + 2):
            best[slot * WIDTH] = broadcast(_LAST, np.int32, WIDTH)
        for pair in found.pairs():
            larger = Variable(value(pair))
            for slot in for_loop(0, (k + 2) * WIDTH, WIDTH):
                kept = best.load(slot, WIDTH)
                best[slot] = minimum(kept, larger.value)
                larger.value = maximum(kept, larger.value)
        return best.load(k * WIDTH, WIDTH), best.load((k + 1) * WIDTH, WIDTH)

    def precedence(pair: Any) -> Values:
        """Lowest for the bird itself and for those nearer than the limit; then come those at it, by id."""
        surely = (_distance(pair) < limit) | (pair.id == found.block.own.ids)
        return where(surely, -1, where(_distance(pair) == limit, i32(pair.id), _LAST))

    bound = smallest(_distance)[0]
    search_within(bound.view(np.float32))
    limit, following = smallest(_distance)
    found.keep(lambda pair: _distance(pair) <= limit)
    with if_then(any_lane(limit == following)):
        last = smallest(precedence)[0]
        found.keep(lambda pair: precedence(pair) <= last)
    found.complete_within.value = limit.view(np.float32)
