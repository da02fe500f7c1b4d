"""Where runs are done: on this machine's threads, or on a Dask cluster."""

import logging
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

from vicsek_gui.compiler.threads import available_cores
from vicsek_gui.experiments.measuring.one_run import Job, Reading, run_job
from vicsek_gui.model.user_rules.defining.errors import RuleError
from vicsek_gui.model.user_rules.running.checks import RuleWarning, warnings_about
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.version import __version__

WORKERS = Spec("", "", kind="integer", limits=(1, 1024), optional=True)
_CONNECT_SECONDS = 10


class Workers(NamedTuple):
    submit: Callable[[Job], "Future[list[Reading] | None]"]
    queue_length: int
    """How many runs to hand out at a time, so that no worker waits."""


@contextmanager
def local_workers(count: int, runs: int, stop: Stop) -> Iterator[Workers]:
    """Threads suffice because the model releases the GIL, and unlike processes they need no main guard."""
    threads_each = max(1, min(count, available_cores()) // runs)
    pool = ThreadPoolExecutor(count, thread_name_prefix="sweep")
    try:
        yield Workers(lambda job: pool.submit(run_job, job, threads_each, stop), 8 * count)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    """Dask gives the runs of a worker that dies to another, and waits if there is none."""
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import get_address_host_port
    except ImportError:
        raise ValueError("A scheduler needs Dask. Install it with: pip install 'dask[distributed]'") from None
    try:
        # A client that is given a malformed address hangs on its way out, and prints a traceback.
        if not 0 < get_address_host_port(address)[1] < 2**16:
            raise ValueError
    except (ValueError, TypeError):
        raise ValueError(
            f"A scheduler's address looks like tcp://127.0.0.1:8786, unlike {address!r:.80}."
        ) from None
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # Failures are reported below.
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OSError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    executor = client.get_executor(pure=False)
    try:
        yield Workers(lambda job: executor.submit(_run_pickled_job, __version__, pickle.dumps(job)), 1000)
    except KilledWorker:
        raise OSError(
            f"Several workers of the cluster at {address} died, one after another, in the same run. Most "
            "likely it needs more memory than a worker may use: raise --memory-limit, or use fewer birds or "
            "threads for each worker. A time limit on workers can do it too. Finished runs are kept."
        ) from None
    except Exception as error:
        if type(error) in (ValueError, OSError, RuleError):
            raise
        raise OSError(
            f"The cluster at {address} failed ({type(error).__name__}: {error}). Is it still up, with "
            f"vicsek-gui {__version__} installed for the scheduler and every worker? Finished runs are kept."
        ) from None
    finally:
        client.close()


def _run_pickled_job(version: str, job: bytes) -> list[Reading] | None:
    """Run a job on a Dask worker. Each job checks the version, since workers may join at any time.

    The job comes as bytes, so that the scheduler never unpickles a rule, and a failure to do so is ours.
    """
    if version != __version__:
        raise ValueError(
            f"A worker of the cluster has vicsek-gui {__version__}, and this sweep runs {version}. "
            "Install the same version everywhere. Finished runs are kept."
        )
    from distributed import warn

    readings = run_job(run := pickle.loads(job))
    for warning in warnings_about(run.segments[0].parameters.rules):
        warn(warning, RuleWarning)  # Python's own would reach only the worker's log.
    return readings
