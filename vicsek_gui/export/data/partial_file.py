"""Long exports go to a partial file first, so that a failure loses no finished step."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from vicsek_gui.export.data.replay import ExportCancelled
from vicsek_gui.storage.files import partial_name, reason_for


@contextmanager
def partial_file(path: Path, suffix: str, last_step_in: Callable[[Path], int | None]) -> Iterator[Path]:
    """Yield NAME.partial.SUFFIX to write to. The caller moves it to `path` when it is complete.

    It is kept after a full disk, Ctrl+C or a kill, and the error then says which steps it holds.
    Only `ExportCancelled` deletes it.
    """
    partial = partial_name(path.with_suffix(suffix))

    def describe_partial() -> str:
        if (step := last_step_in(partial)) is not None:
            return f"The steps up to {step:,} are in {partial}."
        partial.unlink(missing_ok=True)
        return "Nothing was written."

    try:
        yield partial
    except ExportCancelled:
        partial.unlink(missing_ok=True)
        raise
    except OSError as error:
        raise OSError(f"Cannot finish {path}: {reason_for(error)}. {describe_partial()}") from None
    except ValueError as error:
        raise ValueError(f"{error} {describe_partial()}") from error
    except KeyboardInterrupt:
        raise KeyboardInterrupt(describe_partial()) from None


def each_second(flush: Callable[[], None]) -> Callable[[], None]:
    """`flush`, throttled to once a second."""
    due = -math.inf

    def flush_if_due() -> None:
        nonlocal due
        if time.monotonic() > due:
            flush()
            due = time.monotonic() + 1

    return flush_if_due
