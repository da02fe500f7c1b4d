"""Progress bars for a terminal or a notebook."""

import html
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import timedelta
from typing import Any

Progress = Callable[[int, int], None]
"""A callback that takes the work done and the total."""

_QUIET_SECONDS, _REDRAW_SECONDS = 0.5, 0.2
_bar_lock = threading.Lock()


def no_progress(done: int, total: int) -> None:
    """The `Progress` of work that nobody watches."""


def progress_bar(description: str) -> AbstractContextManager[Progress]:
    """A bar with the time left, which is gone once the block ends."""
    in_terminal = sys.stderr and sys.stderr.isatty()
    return _terminal_bar(description) if in_terminal else notebook_bar(description)


@contextmanager
def notebook_bar(description: str) -> Iterator[Progress]:
    """A bar that shows only in a notebook, and only after half a second. It is HTML, with no widgets."""
    ipython: Any = sys.modules.get("IPython")
    in_notebook = ipython and hasattr(ipython.get_ipython(), "kernel")
    # Nested work, and that of other threads, gets no bar of its own.
    if not (in_notebook and threading.current_thread() is threading.main_thread()) or _bar_lock.locked():
        yield no_progress
        return
    bar = _NotebookBar(description, ipython.display.DisplayHandle())
    try:
        with _bar_lock:
            yield bar.update
    finally:
        bar.remove()


class _NotebookBar:
    def __init__(self, description: str, handle: Any) -> None:
        self._description, self._handle, self._shown = description, handle, False
        self._due = time.monotonic() + _QUIET_SECONDS
        self._first: tuple[float, int] | None = None

    def update(self, done: int, total: int) -> None:
        now = time.monotonic()
        since, done_then = self._first = self._first or (now, done)
        if now < self._due:
            return
        self._due, text = now + _REDRAW_SECONDS, f"{self._description}: {done:,} of {total:,}"
        if done > done_then:
            text += f", {timedelta(seconds=round((now - since) * (total - done) / (done - done_then)))} left"
        page = f'<progress value="{done}" max="{total}"></progress> {html.escape(text)}'
        show = self._handle.update if self._shown else self._handle.display
        show({"text/html": page, "text/plain": text}, raw=True)
        self._shown = True

    def remove(self) -> None:
        if self._shown:
            self._handle.update({"text/html": "", "text/plain": ""}, raw=True)


@contextmanager
def _terminal_bar(description: str) -> Iterator[Progress]:
    import rich.progress
    from rich.console import Console
    from rich.markup import escape

    with rich.progress.Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(escape(description), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
