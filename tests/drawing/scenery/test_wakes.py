import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF

from tests.drawing.pixels import flock, ink, picture
from vicsek_gui.drawing.overlays import legend
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.drawing.scenery import wakes
from vicsek_gui.drawing.text import text_width
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.wakes import PEAK, upwash
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.scenarios.look import Look

pytestmark = pytest.mark.usefixtures("qapp")
AREA = QRectF(0, 0, 400, 400)


def geese(places, headings=0.0, theme="dark", **values):
    snapshot = flock(places, headings, **{"clear_view": 0.2, "radius": 6} | values)
    return Scene(look=Look(theme, "plain")).with_snapshot(snapshot)


def warmth(scene, *places):
    """Above 0 where the air is amber, and below where it is blue."""
    pixels, view = picture(scene), scene.view(AREA)
    points = [view.images(place.real, place.imag)[0].toPoint() for place in places]
    return [pixels[point.y(), point.x()] @ [1, 0, -1] for point in points]


@pytest.mark.parametrize("theme", ["dark", "light"])
@pytest.mark.parametrize("heading", [0, 0.8, 2, 4.5])
def test_air_sinks_behind_a_bird_and_rises_beside_its_wake(heading, theme):
    offsets = np.array([-1, -1 + 0.9j, -1 - 0.9j, 1, -1 + 3j, -3.5]) * np.exp(1j * heading)
    behind, left, right, ahead, aside, beyond = warmth(
        geese([5, 5], heading, theme, radius=3), *(offsets + 5 + 5j)
    )
    assert behind < -50 and left > 30 and right == pytest.approx(left, abs=12)
    assert ahead == aside == beyond and abs(ahead) < 10


def test_the_tint_is_the_sum_of_the_models_wakes():
    x, y, angles = np.array([[60.3, 55, 38], [40.2, 49, 60], [0.3, 0.1, 1.9]], np.float32)
    air = wakes._summed((x, y, np.cos(angles), np.sin(angles)), 10, 200, (90, 80))
    rows, columns = np.indices(air.shape)
    offsets = ((columns + 1j * rows)[..., None] - (x + 1j * y)) * np.exp(-1j * angles) / 10
    wakes_ahead = (
        upwash(offsets.imag.astype(np.float32)) / PEAK * (offsets.real < 0) * (1 + offsets.real / 20) ** 2
    )
    past_the_wings = (np.abs(offsets.real) > 0.4).all(axis=2)
    assert air[past_the_wings] == pytest.approx(wakes_ahead.sum(axis=2)[past_the_wings], abs=0.35)
    assert air.min() < -2 and air.max() > 0.9


def test_a_wake_goes_on_across_a_periodic_edge():
    (periodic,), (walled,) = (warmth(geese([0.5, 5], boundary=b), 9 + 5j) for b in ("periodic", "walls"))
    assert periodic < -50 < -10 < walled


@pytest.mark.parametrize("wingspan", [0.25, 1, 3])
def test_a_bird_is_a_wingspan_wide(wingspan):
    rows = np.nonzero(ink(picture(geese([5, 5], radius=0, wingspan=wingspan)))[5:-5, 5:-5] > 0.15)[0]
    assert np.ptp(rows) + 1 == pytest.approx(40 * wingspan, abs=2.5)


def test_the_camera_loses_no_bird_of_a_formation():
    places = [[0, 0]] * 24 + [[-30, 10]]
    view = geese(places, boundary="open").view(AREA)
    assert all(AREA.contains(view.images(x, y)[0] - QPointF(view.scale / 2, 0)) for x, y in places)


@pytest.mark.parametrize(("aside", "sign"), [(0.9, 1), (0, -1)])
def test_a_picked_bird_shows_the_air_across_its_path(aside, sign):
    p = Parameters(n=2, box=10, radius=4, clear_view=0.2)
    simulation = Simulation(p, positions=[[7, 2], [6, 2 + aside]], headings=[0, 0], search="kdtree")
    scene = replace(
        Scene(look=Look(colour="plain")).with_snapshot(simulation.snapshot()),
        explanation=simulation.explain(1),
    )
    at_the_bird = picture(scene)[40:115, 124:128] @ [1, 0, -1]
    assert (sign * at_the_bird).max() > 100 > (-sign * at_the_bird).max()


@pytest.mark.parametrize(
    "extreme", [{"wingspan": 1e-3}, {"wingspan": 900}, {"radius": 1e308}, {"nearest": 1}]
)
def test_extreme_wakes_can_be_drawn(extreme):
    places = np.random.default_rng(1).uniform(0, 10, (500, 2))
    assert ink(picture(geese(places, places[:, 0], **extreme), keys=True)).max() > 0.3


@pytest.mark.parametrize(
    ("n", "values"), [(1, {"wingspan": 100, "radius": 0.5}), (200_000, {"wingspan": 3, "radius": 10})]
)
def test_neither_huge_wings_nor_a_crowd_make_the_wakes_dear(n, values):
    places = np.random.default_rng(1).uniform(0, 10, (n, 2))
    scene = geese(places, places[:, 0], **values)
    picture(scene)
    tracemalloc.start()
    picture(scene)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 25e6


def test_a_long_caption_is_written_whole_and_leaves_the_figure_of_the_air_free(monkeypatch):
    written = {}
    for module in (wakes, legend):
        monkeypatch.setattr(
            module, "write", lambda _, area, text, face, *__: written.update({text: (QRectF(area), face)})
        )
    sim = Simulation(Parameters(n=1, clear_view=0.2, boundary="open"))
    scene = Scene(caption="Seek upwash = 0, Clear view = 0.2", presenting=True).with_snapshot(sim.snapshot())
    picture(scene.with_explanation(sim.explain(0)), 300, 340)
    for line in scene.caption.split(", "):
        area, face = written[line]
        assert text_width(line, face) <= area.width() < 300
        assert not area.intersects(written["Still air"][0])
