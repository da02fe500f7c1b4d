"""Compiled lanes against NumPy, and the cache of compiled code."""

import threading
from pathlib import Path

import numpy as np
import pytest
from numba.core.compiler_lock import global_compiler_lock

from vicsek_gui.model.compute import team
from vicsek_gui.model.compute.buffers import load, store
from vicsek_gui.model.compute.compiling import Traced
from vicsek_gui.model.compute.control import loop
from vicsek_gui.model.compute.vectors import f32, f64, whole

TRACES = []


def conversions(integers, reals):
    return f32(integers), f64(integers), whole(reals)


def convert_all(inputs, results):
    TRACES.append(1)
    n = inputs[0].shape[0]
    for start in loop(0, n, 8):
        store(results, start, n, 8, conversions(*load(inputs, start, n, 8)))


def test_the_conversions_that_avx2_lacks_round_as_numpy_does():
    random = np.random.default_rng(1)
    integers = random.integers(-(2**63), 2**63, 5001) >> random.integers(0, 63, 5001)
    integers[:4] = np.array([1, -1, 1, -1]) * (2**60 + 2**36 + np.array([1, 1, 0, -1]))  # Near a tie.
    reals = np.concatenate([np.arange(-4, 4) + 0.5, [2**31 - 0.5, -(2**31) - 0.5], integers[10:] / 7])
    expected = conversions(integers, reals)
    results = tuple(map(np.empty_like, expected))
    Traced(convert_all, ())((integers, reals), results)
    assert all((ours == theirs).all() for ours, theirs in zip(results, expected, strict=True))


def twice(number):
    TRACES.append(1)
    return number + number


def compiled_anew():
    TRACES.clear()
    assert Traced(twice, ())(21) == 42
    return bool(TRACES)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("platformdirs.user_cache_dir", lambda *_: str(tmp_path / "user"))
    return tmp_path


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda data: data[:-9], lambda data: data[:900] + bytes(50) + data[950:]],
    ids=["emptied", "cut short", "garbled"],
)
def test_damaged_code_is_compiled_again_and_mended(cache, damage):
    assert [compiled_anew(), compiled_anew()] == [True, False]
    (file,) = cache.rglob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    assert [compiled_anew(), compiled_anew()] == [True, False]


def test_a_full_disk_only_costs_the_time_to_compile(cache, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert [compiled_anew(), compiled_anew()] == [True, True]


def test_code_can_be_compiled_while_its_caller_goes_on(cache):
    code = Traced(twice, ())
    assert not code.ready_within(0, (21,))
    assert code.ready_within(60, (21,))
    answers = []
    with global_compiler_lock:  # As while something else is compiled.
        caller = threading.Thread(target=lambda: answers.append(code(4)))
        caller.start()
        caller.join(20)
        assert answers == [8]


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "150000 100000"}, 1.5),
        ({"cpu.max": "max 100000", "jobs/cpu.max": "200000 100000", "jobs/7/cpu.max": "max 100000"}, 2),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 0.5),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, np.inf),
    ],
)
def test_a_containers_quota_of_cores_is_read(tmp_path, files, cores):
    for name, text in (files | {"membership": "0::/jobs/7\n"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert team._quota(tmp_path, tmp_path / "membership") == cores
