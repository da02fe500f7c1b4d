"""A real scheduler and real workers, each a process of its own that listens on the loopback address only."""

import ctypes
import json
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from unittest.mock import Mock

import pandas as pd
import psutil
import pytest

from vicsek_gui import Parameters, RuleError, sweep
from vicsek_gui.experiments import workers
from vicsek_gui.scenarios.user_rules import rules_from

not_under_wine = pytest.mark.skipif(
    sys.platform == "win32" and hasattr(ctypes.CDLL("ntdll"), "wine_get_version"),
    reason="Dask waits for Windows' coarse clock to repeat itself, which Wine's never does",
)
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
A_CELL = """
from vicsek_gui import rule

def luck(birds):
    return birds.random()

@rule(sets="speed", share=(0, 1))
def dawdle(birds, share=0.5):
    return luck(birds) / share
"""
CACHED = """
from functools import lru_cache
from vicsek_gui import rule

@lru_cache
def pull():
    return 1.0

@rule
def east(birds):
    return birds.wish + [pull(), 0]
"""


def run(**options):
    return sweep(Parameters(n=100, box=5), {"noise": "0:1:20"}, repeats=2, steps=3000, discard=0, **options)


@pytest.fixture
def dask(tmp_path):
    started = []

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        started.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


@not_under_wine
def test_a_cluster_gives_the_same_table_though_a_worker_is_killed(dask, tmp_path):
    note = tmp_path / "scheduler.json"
    scheduler = dask("scheduler", "--port", "0", "--scheduler-file", note)
    while not (note.exists() and note.read_text().endswith("}")):
        assert scheduler.poll() is None
        time.sleep(0.05)
    address = json.loads(note.read_text())["address"]
    worker = ("worker", address, "--nthreads", "1", "--no-nanny")
    victim, killed_at = dask(*worker), []

    def kill_midway(done, total):
        if done >= 5 and not killed_at:
            for process in (scheduler, victim):
                assert {each.laddr.ip for each in psutil.Process(process.pid).net_connections()} == {
                    "127.0.0.1"
                }
            victim.kill()
            killed_at.append(done)
            dask(*worker)

    result = run(scheduler=address, progress=kill_midway)
    assert victim.poll() is not None
    assert killed_at[0] < 40
    pd.testing.assert_frame_equal(pd.DataFrame(result.runs), pd.DataFrame(run().runs), check_exact=True)

    names = {"__name__": "__main__"}  # As in a notebook, of which the workers know nothing.
    exec(A_CELL, names)
    ruled = partial(sweep, Parameters(n=30, rules=[names["dawdle"]]), steps=8, discard=0)
    there, here = (ruled({"share": [0.5, 1]}, scheduler=each).table["order"] for each in (address, None))
    assert there.tolist() == here.tolist()
    with pytest.raises(RuleError, match="The rule dawdle failed at step 0"):
        ruled({"share": [0]}, scheduler=address)

    file = tmp_path / "rules" / "cached.py"
    file.parent.mkdir()
    file.write_text(CACHED)
    with pytest.raises(ValueError, match="cannot be sent to a worker"):
        sweep(Parameters(n=30, rules=rules_from(file)), steps=8, scheduler=address)

    out = tmp_path / "lost.csv"
    with pytest.raises(OSError, match="Finished runs are kept"):
        run(scheduler=address, out=out, progress=lambda done, total: done and scheduler.kill())
    run(out=out)
    pd.testing.assert_frame_equal(pd.read_csv(out), pd.DataFrame(result.table))


@not_under_wine
def test_a_scheduler_that_is_not_there_gets_a_message(monkeypatch):
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(OSError, match="Cannot reach a Dask scheduler"):
            run(scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


@pytest.fixture
def stand_in(monkeypatch):
    """A cluster whose workers do whatever the test sets as `work`."""
    client = Mock()
    pool = ThreadPoolExecutor(1)
    client.get_executor().submit = lambda *task: pool.submit(client.work, *task)
    monkeypatch.setattr("distributed.Client", lambda *arguments, **options: client)
    yield client
    pool.shutdown(cancel_futures=True)


def test_a_worker_of_another_version_is_refused(stand_in, monkeypatch, tmp_path):
    def work(function, *arguments):
        monkeypatch.setattr(workers, "__version__", "0.9")
        return function(*arguments)

    stand_in.work = work
    with pytest.raises(ValueError, match=r"A worker of the cluster has vicsek-gui 0\.9"):
        run(scheduler="tcp://127.0.0.1:1", out=tmp_path / "a.csv")
    assert not list(tmp_path.iterdir())


def test_a_run_that_kills_its_workers_is_blamed_on_memory(stand_in):
    from distributed import KilledWorker

    stand_in.work.side_effect = KilledWorker("run", Mock(), 3)
    with pytest.raises(OSError, match="--memory-limit"):
        run(scheduler="tcp://127.0.0.1:1")


def test_without_dask_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ValueError, match="pip install"):
        run(scheduler="tcp://127.0.0.1")
