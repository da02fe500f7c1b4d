"""Cancelling long work from another thread."""

import numpy as np


class Cancelled(Exception):
    """Raised inside a step or a measure whose Stop is set."""


class Stop:
    """Like `threading.Event`, but compiled code can read it too."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, np.uint8)

    def set(self) -> None:
        self.flag[0] = 1

    def clear(self) -> None:
        self.flag[0] = 0

    def is_set(self) -> bool:
        return bool(self.flag[0])

    def check(self) -> None:
        if self.flag[0]:
            raise Cancelled


NEVER = Stop()
"""For work that nobody can stop. It must not be set."""
