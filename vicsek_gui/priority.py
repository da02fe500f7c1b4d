"""Keep background work from starving the window."""

import os
import sys


def stand_back() -> None:
    """Lower the priority of this thread and of those that it starts. Only Linux keeps one for each thread."""
    if sys.platform == "linux":
        os.nice(10)
