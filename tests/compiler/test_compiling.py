"""Traced code against NumPy, and the cache of compiled code."""

import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

from vicsek_gui.compiler import native, threads
from vicsek_gui.compiler.arguments import Packed
from vicsek_gui.compiler.buffers import load, store
from vicsek_gui.compiler.control import cond, for_loop
from vicsek_gui.compiler.jit import Kernel
from vicsek_gui.compiler.sorting import radix_sort
from vicsek_gui.compiler.stages import Schedule, Stages, run_stages
from vicsek_gui.compiler.vectors import f32, f64, round_to_int, where

TRACES = []


def conversions(integers, reals):
    return f32(integers), f64(integers), round_to_int(reals)


def convert_all(inputs, results):
    TRACES.append(1)
    n = inputs[0].shape[0]
    for start in for_loop(0, n, 8):
        store(results, start, n, 8, conversions(*load(inputs, start, n, 8)))


def test_the_conversions_that_avx2_lacks_round_as_numpy_does():
    random = np.random.default_rng(1)
    integers = random.integers(-(2**63), 2**63, 5001) >> random.integers(0, 63, 5001)
    integers[:4] = np.array([1, -1, 1, -1]) * (2**60 + 2**36 + np.array([1, 1, 0, -1]))  # Near a tie.
    reals = np.concatenate([np.arange(-4, 4) + 0.5, [2**31 - 0.5, -(2**31) - 0.5], integers[10:] / 7])
    expected = conversions(integers, reals)
    results = tuple(map(np.empty_like, expected))
    Kernel(convert_all)((integers, reals), results)
    assert all((ours == theirs).all() for ours, theirs in zip(results, expected, strict=True))


def twice(number):
    TRACES.append(1)
    return number + number


def compiled_anew():
    TRACES.clear()
    assert Kernel(twice)(21) == 42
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
    (file,) = cache.rglob("*.o")
    file.write_bytes(damage(file.read_bytes()))
    assert [compiled_anew(), compiled_anew()] == [True, False]


def test_a_full_disk_only_costs_the_time_to_compile(cache, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert [compiled_anew(), compiled_anew()] == [True, True]


def test_code_can_be_compiled_while_its_caller_goes_on(cache):
    code, started, release = Kernel(twice), threading.Event(), threading.Event()
    assert not code.ready_within(0, 21)
    assert code.ready_within(60, 21)

    def slow(number):
        started.set()
        release.wait(20)

    other = Kernel(slow)
    assert not other.ready_within(0, 1) and started.wait(20)
    assert code(4) == 8 and not other.ready_within(0, 1)
    release.set()


def test_arguments_of_another_type_get_code_of_their_own():
    def first(array):
        return round_to_int(array[0] * 2.0)

    code = Kernel(first)
    assert [code(np.array([3], dtype)) for dtype in (np.int32, np.float32, np.float64, np.uint8)] == [6] * 4
    with pytest.raises(TypeError, match="contiguous"):
        code(np.arange(4)[::2])


def test_a_python_if_on_a_run_time_value_says_what_to_write():
    with pytest.raises(TypeError, match="`where` or `cond`"):
        Kernel(lambda number: 1 if number > 0 else 2)(1)


@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        (lambda array: np.sqrt(array[0]), "use compiler/vectors.py"),
        (lambda array: array[0] ** 2, "use compiler/vectors.py"),
        (lambda array: array[0] % 2, "only integers"),
        (lambda array: cond(array.load(0, 8) > 0, lambda: 1, lambda: 2), "Use `where`"),
    ],
)
def test_what_cannot_be_traced_says_what_to_write(mistake, advice):
    with pytest.raises(TypeError, match=advice):
        Kernel(mistake).llvm_ir(np.zeros(8))


def test_any_number_but_zero_is_true():
    def truths(number):
        return cond(number, lambda: 1, lambda: 0) + where(number, 2, 0)

    assert [Kernel(truths)(number) for number in (0, 2, 0.5)] == [0, 3, 3]


def sort(keys, out):
    result = radix_sort(keys, out.shape[0], 4, 37)
    for k in for_loop(0, out.shape[0]):
        out[k] = result[k]


@pytest.mark.parametrize("n", [1, 2, 100, 5000])
def test_the_radix_sort_is_stable(n):
    random = np.random.default_rng(n)
    keys, out = (
        random.choice(random.integers(0, 2**37, 50), n) << 4 | random.integers(0, 16, n),
        np.empty(n, int),
    )
    Kernel(sort)(np.array([keys, keys]), out)
    assert (out == keys[np.argsort(keys >> 4, kind="stable")]).all()


def staged(schedule, numbers):
    stages, n = Stages(schedule), numbers.shape[0]
    for start, stop in stages.parallel(n):
        for k in for_loop(start, stop):
            numbers[k] += k
    stages.callback()
    with stages.serial():
        for k in for_loop(1, n):
            numbers[k] += numbers[k - 1]
    return stages.result(7)


@pytest.mark.parametrize("workers", [1, 3])
def test_each_stage_runs_once_on_any_number_of_threads(workers):
    numbers, pool, code = np.zeros(100_001, int), threads.WorkerPool(workers), Kernel(staged)
    start = Packed(Schedule.start(workers, callbacks=True))
    result = run_stages(lambda schedule, _: code(schedule, numbers), start, pool, lambda: numbers.__imul__(2))
    pool.close()
    assert result == 7 and (numbers == np.cumsum(2 * np.arange(100_001))).all()


def test_the_drawing_compiles_for_a_snapdragon():
    """With its own name, oryon-1, LLVM aborts the process."""
    program = """
import llvmlite.binding as llvm, numpy as np
from vicsek_gui.compiler import native
from vicsek_gui.drawing.flock.raster import draw_strokes
llvm.initialize_all_targets(), llvm.initialize_all_asmprinters()
triple = "aarch64-unknown-linux-gnu"
text = draw_strokes.llvm_ir(np.zeros((1, 1), "u4"), np.zeros((1, 4), "f4"), np.zeros(1, "u4"), 1.0, 1.0)
print(native.compile_for(native.Target(triple, native.usable_cpu(triple, "oryon-1"), ""), text)[:4])
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "ELF" in result.stdout, result.stderr
    assert native.usable_cpu("x86_64-pc-windows-msvc", "znver3") == "znver3"


def test_a_flock_is_stepped_drawn_and_measured_without_numba(tmp_path):
    program = f"""
import sys
sys.modules["numba"] = None
from vicsek_gui import Simulation, picture
sim = Simulation()
sim.run(1), sim.measure("clusters"), sim.curve("correlation"), picture(sim, {str(tmp_path / "a.png")!r})
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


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
    assert threads._quota(tmp_path, tmp_path / "membership") == cores
