"""The real window at 1920 × 1080, while the model steps."""

import gc
import math
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtTest import QTest

from tests.benchmarks.timing import Row, alone, best_seconds, flock, spelt
from tests.window.driving import LEFT, along, control, fly, go_to, press, settle, wait_until
from vicsek_gui import show
from vicsek_gui.window.documents import dialogs


def idle(seconds):
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


@contextmanager
def watched(p, preset=None):
    """A window, and a list that gets the time and snapshot of each paint of a new state."""
    window, paints = show(p), []
    if preset:
        window.open_preset(preset)
    window.resize(1920, 1080)
    canvas = window.canvases[0]
    paint = canvas.drawBackground

    def paint_and_note(*arguments):
        paint(*arguments)
        if snapshot := canvas.flock.snapshot:
            paints.append((time.perf_counter(), snapshot.step, snapshot.parameters.noise))

    canvas.drawBackground = paint_and_note
    go_to(window, 300)
    window.engine.set_playing(True)
    gc.freeze()  # As the program does.
    idle(1)
    paints.clear()
    yield window, paints
    window.close()


def frame_rate(name, p, target, preset=None):
    with watched(p, preset) as (_, paints):
        idle(6)
    seconds, steps = paints[-1][0] - paints[0][0], paints[-1][1] - paints[0][1]
    rate = (len({step for _, step, _ in paints}) - 1) / seconds
    ours = f"{rate:.1f} frames/s, {steps / seconds:.1f} steps/s"
    return alone(f"window, {name}", ours, rate, at_least=target)


def with_rules():
    for name, changes, target in (
        ("walls", {"boundary": "walls"}, 55),
        ("a field of view", {"view_angle": math.pi}, 55),
        ("three predators", {"predators": 3}, 55),
        ("`nearest` 7", {"nearest": 7}, 28),
    ):
        yield frame_rate(f"N = 10⁵, {name}", flock(10**5, **changes), target)


def in_space():
    yield frame_rate("N = 10⁵ in space", flock(10**5).replace(dimensions=3, box=40.5), 50)
    yield frame_rate("the murmuration", flock(10), 55, "murmuration")


def slider_delay():
    """From the mouse to the end of the first paint of a flock that has the new value."""
    delays, dice = [], np.random.default_rng(1)
    with watched(flock(10**5)) as (window, paints):
        slider = control(window, "noise").slider
        QTest.mousePress(slider, LEFT, pos=along(slider, 0.4))
        for move in range(100):
            idle(dice.uniform(0.1, 0.15))
            old, start = paints[-1][2], time.perf_counter()
            QTest.mouseMove(slider, along(slider, (0.38, 0.42)[move % 2]))
            while paints[-1][2] == old:
                idle(0.002)
            delays.append(next(when for when, _, noise in paints if when > start and noise != old) - start)
        QTest.mouseRelease(slider, LEFT)
    delay = np.percentile(delays, 95)
    return alone(
        "slider to screen, N = 10⁵", f"{delay * 1e3:.0f} ms, 95th percentile", 1e3 * delay, at_most=50
    )


@contextmanager
def heartbeats():
    """A list that gets the times at which the GUI thread was free."""
    beats, pulse = [time.perf_counter()], QTimer(interval=5)
    pulse.timeout.connect(lambda: beats.append(time.perf_counter()))
    pulse.start()
    yield beats
    pulse.stop()


def longest_stall():
    """N from end to end of its slider and on to the limit, and then the slowest step there is."""
    with watched(flock(1000)) as (window, _), heartbeats() as beats:
        sizes = [{"n": 10**power, "box": (10**power / 2) ** 0.5} for power in (4, 5, 6, 7)]
        for values in (*sizes, {"n": 10**5, "box": 1, "radius": 10, "view_angle": 3}, {"n": 10}):
            window.change(values)
            idle(3)
    stall = np.diff(beats).max()
    return alone("longest stall, N up to 10⁷", f"{stall * 1e3:.0f} ms", stall, at_most=0.2)


def stall_for_a_pdf():
    with (
        watched(flock(40_000)) as (window, _),
        tempfile.TemporaryDirectory() as folder,
        patch.object(dialogs, "ask_save_path", return_value=Path(folder, "flock.pdf")),
        heartbeats() as beats,
    ):
        window.commands["save_picture"].trigger()
        wait_until(Path(folder, "flock.pdf").exists)
        idle(0.1)
    stall = np.diff(beats).max()
    return alone("longest stall, saving 40,000 arrows as a PDF", f"{stall * 1e3:.0f} ms", stall, at_most=0.2)


def presenting():
    def whole_frame():
        window.workspace.chart.plot.viewport().repaint()
        window.canvases[0].viewport().repaint()

    with watched(flock(1000)) as (window, _):
        window.change({"noise": 0.55})
        window.engine.set_pace(math.inf)
        fly(window, 5000)
        window.engine.set_pace(60)
        window.engine.pause()
        idle(0.5)
        (normal,) = best_seconds(whole_frame, rounds=50)
        press(window, "F11")
        idle(1)
        (large,) = best_seconds(whole_frame, rounds=50)
        press(window, "F11")
    ours, baseline = f"{large * 1e3:.1f} ms", f"{normal * 1e3:.1f} ms, not presenting"
    return Row("presenting with a full chart", ours, baseline, large / normal, at_most=1.5)


def paused_load(seconds=5):
    with watched(flock(10**5)) as (window, _):
        window.engine.pause()
        settle(window)
        idle(1)
        before = time.process_time()
        idle(seconds)
        share = (time.process_time() - before) / seconds
    return alone("paused window", f"{share:.2%} of a core", 100 * share, at_most=2)


def rows():
    for n, target in ((10**4, 60), (10**5, 60), (10**6, 28)):
        yield frame_rate(f"N = {spelt(n)}", flock(n), target)
    yield from with_rules()
    yield from in_space()
    yield from (
        measure() for measure in (slider_delay, longest_stall, stall_for_a_pdf, presenting, paused_load)
    )
