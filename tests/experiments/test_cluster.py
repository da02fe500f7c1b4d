"""A real scheduler and real workers, each a process of its own that listens on the loopback address only."""

import json
import socket
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest

from vicsek_gui import Parameters, sweep
from vicsek_gui.experiments import workers

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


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

    out = tmp_path / "lost.csv"
    with pytest.raises(OSError, match="Finished runs are kept"):
        run(scheduler=address, out=out, progress=lambda done, total: done and scheduler.kill())
    run(out=out)
    pd.testing.assert_frame_equal(pd.read_csv(out), pd.DataFrame(result.table))


def test_a_scheduler_that_is_not_there_gets_a_message(monkeypatch):
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(OSError, match="Cannot reach a Dask scheduler"):
            run(scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


def test_without_dask_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ValueError, match="pip install"):
        run(scheduler="tcp://127.0.0.1")
