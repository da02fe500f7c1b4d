"""Memory that serves step after step. Fresh pages from the system would cost a quarter of a step."""

import weakref
from collections import deque
from typing import Any

import numpy as np

_MOST_LENT = 3


class Room:
    def __init__(self) -> None:
        self._arrays: dict[Any, Any] = {}
        self._lent: dict[Any, deque[tuple[Any, weakref.ref[Any]]]] = {}

    def array(self, name: Any, shape: tuple[int, ...], dtype: Any = np.int32) -> Any:
        """Scratch space: the next call with this name gets the same array."""
        array = self._arrays.get(name)
        if array is None or array.shape != shape:
            array = self._arrays[name] = np.empty(shape, dtype)
        return array

    def fresh(self, name: str, size: int) -> Any:
        """An int32 array to keep. Its memory is used again only once it and all views of it are gone."""
        lent = self._lent.setdefault(name, deque(maxlen=_MOST_LENT))
        if lent and len(lent[0][0]) != size:
            lent.clear()
        free = next((index for index, (_, user) in enumerate(lent) if user() is None), None)
        if free is None:
            memory = np.empty(size, np.int32)
        else:
            memory = lent[free][0]
            del lent[free]
        array = np.asarray(memory.data)  # Through a buffer, so that views keep this very array alive.
        lent.append((memory, weakref.ref(array)))
        return array
