"""A data file that takes long to write, and of which no finished part may be lost."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from vicsek_gui.export.data.replay import ExportCancelled
from vicsek_gui.storage.files import partial_name, reason_for


@contextmanager
def partial_file(path: Path, suffix: str, last_step_in: Callable[[Path], int | None]) -> Iterator[Path]:
    """Give NAME.partial.SUFFIX to write to. The block ends by putting it in place of `path`.

    It outlasts a full disk, Ctrl+C or a kill, and the error then says what it holds. Only `ExportCancelled`
    throws it away.
    """
    partial = partial_name(path.with_suffix(suffix))

    def kept() -> str:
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
        raise OSError(f"Cannot finish {path}: {reason_for(error)}. {kept()}") from None
    except ValueError as error:
        raise ValueError(f"{error} {kept()}") from error
    except KeyboardInterrupt:
        raise KeyboardInterrupt(kept()) from None


def each_second(flush: Callable[[], None]) -> Callable[[], None]:
    """A `flush` that may be called after every step, and that leaves a kill a second's work to take."""
    due = -math.inf

    def flush_if_due() -> None:
        nonlocal due
        if time.monotonic() > due:
            flush()
            due = time.monotonic() + 1

    return flush_if_due
