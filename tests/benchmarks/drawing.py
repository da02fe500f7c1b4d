"""One paint of the canvas against a blitted Matplotlib quiver, and the slowest that a user can cause."""

import time
from dataclasses import replace
from statistics import median

import numpy as np

from vicsek_gui.drawing.camera import Camera
from vicsek_gui.export.headless import start_qt
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.scenarios.look import Look
from vicsek_gui.window.canvas import FlockCanvas

CANVAS = (1560, 850)
"""About what is left for the flock in a window of 1920 × 1080."""


def settled(n, steps=300):
    simulation = Simulation(Parameters(n=n, box=(n / 2) ** 0.5, speed=0.5, noise=0.4))
    simulation.run(steps)
    return simulation


def seconds(action, repeats):
    action()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return median(times)


def paint_seconds(canvas, snapshot, repeats=15):
    def paint():
        canvas.show_snapshot(snapshot)
        canvas.viewport().repaint()

    return seconds(paint, repeats)


def quiver_seconds(snapshot):
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    figure = Figure(figsize=(CANVAS[1] / 100,) * 2, dpi=100)
    agg, axes = FigureCanvasAgg(figure), figure.add_axes((0, 0, 1, 1))
    places, angles = np.column_stack([snapshot.x, snapshot.y]), np.arctan2(snapshot.hy, snapshot.hx)
    arrows = axes.quiver(*places.T, snapshot.hx, snapshot.hy, angles, cmap="hsv", animated=True)
    axes.set(xlim=(0, snapshot.parameters.box), ylim=(0, snapshot.parameters.box))
    agg.draw()
    background = agg.copy_from_bbox(axes.bbox)

    def blit():
        agg.restore_region(background)
        arrows.set_offsets(places)
        arrows.set_UVC(snapshot.hx, snapshot.hy, angles)
        axes.draw_artist(arrows)
        agg.blit(axes.bbox)

    return seconds(blit, 3)


def slowest_paint_seconds(canvas, snapshot):
    """The largest arrows in the dearest colouring, at several zooms, spread out and in one clump."""
    middle = np.float32(snapshot.parameters.box / 2)
    clump = replace(snapshot, x=middle + snapshot.x / 10_000, y=middle + snapshot.y / 10_000)
    canvas.set_look(Look(colour="neighbours", arrow_size=4))
    times = []
    for flock in (snapshot, clump):
        for zoom in (1, 3, 12, 100):
            canvas.camera = Camera(zoom=zoom)
            times.append(paint_seconds(canvas, flock, repeats=3))
    return max(times)


def rows():
    application, canvas = start_qt(), FlockCanvas()
    canvas.resize(*CANVAS)
    canvas.show()
    while not canvas.windowHandle().isExposed():
        application.processEvents()

    snapshot = settled(100_000).snapshot()
    ours, quiver = paint_seconds(canvas, snapshot), quiver_seconds(snapshot)
    yield (
        "drawing, N = 10⁵",
        f"{ours * 1e3:.1f} ms",
        f"{quiver * 1e3:.0f} ms, blitted quiver",
        quiver / ours,
        "30",
    )
    ours = paint_seconds(canvas, settled(1_000_000, 50).snapshot())
    yield "drawing, N = 10⁶", f"{ours * 1e3:.1f} ms", "66.7 ms, 15 frames a second", 1 / 15 / ours, "1"
    ours = slowest_paint_seconds(canvas, settled(10_000_000, 1).snapshot())
    yield "slowest paint, N = 10⁷", f"{ours * 1e3:.0f} ms", "200 ms, a stall", 0.2 / ours, "1"
    canvas.hide()
