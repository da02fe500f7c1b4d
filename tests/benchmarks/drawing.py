"""One paint of the canvas against a blitted Matplotlib quiver, and the slowest that a user can cause."""

from dataclasses import replace

import numpy as np
from PySide6.QtTest import QTest

from tests.benchmarks.timing import Row, alone, best_seconds, settled
from vicsek_gui.drawing.camera import Camera
from vicsek_gui.scenarios.look import Look
from vicsek_gui.window.flock_view.canvas import FlockCanvas

CANVAS = (1560, 850)
"""About what is left for the flock in a window of 1920 × 1080."""


def paint_seconds(canvas, snapshot, repeats=15):
    def paint():
        canvas.show_snapshot(snapshot)
        canvas.viewport().repaint()

    return best_seconds(paint, rounds=repeats)[0]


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

    return best_seconds(blit, rounds=3)[0]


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
    canvas = FlockCanvas()
    canvas.resize(*CANVAS)
    canvas.show()
    QTest.qWaitForWindowExposed(canvas)
    snapshot = settled(10**5).snapshot()
    ours, quiver = paint_seconds(canvas, snapshot), quiver_seconds(snapshot)
    baseline = f"{quiver * 1e3:.0f} ms, blitted quiver"
    yield Row("drawing, N = 10⁵", f"{ours * 1e3:.1f} ms", baseline, quiver / ours, at_least=30)
    ours = slowest_paint_seconds(canvas, settled(10**7, steps=1).snapshot())
    yield alone("slowest paint, N = 10⁷", f"{ours * 1e3:.0f} ms", ours, at_most=0.2)
    canvas.hide()
