"""Memory that is used again step after step. Fresh pages from the system would cost a quarter of a step."""

import weakref
from collections import deque
from typing import Any

import numpy as np

_MOST_LENT = 3


class BufferPool:
    """Arrays of int32, all of one size."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._lent: deque[tuple[Any, weakref.ref[Any]]] = deque(maxlen=_MOST_LENT)

    def take(self) -> Any:
        """An array to keep. Its memory is used again only once it and all views of it are gone."""
        free = next((index for index, (_, user) in enumerate(self._lent) if user() is None), None)
        if free is None:
            memory = np.empty(self._size, np.int32)
        else:
            memory = self._lent[free][0]
            del self._lent[free]
        array = np.asarray(memory.data)  # Through a buffer, so that views keep this very array alive.
        self._lent.append((memory, weakref.ref(array)))
        return array
