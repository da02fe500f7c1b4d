from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QTransform

from tests.drawing.pixels import centre_of, flock, in_space, ink, picture
from vicsek_gui.drawing.camera import Camera
from vicsek_gui.drawing.colours import GROUP_COLOURS, palette
from vicsek_gui.drawing.flock import birds, layer, raster
from vicsek_gui.drawing.scene import Scene, prepare_drawing
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.scenarios.look import Look

pytestmark = pytest.mark.usefixtures("qapp")
LARGE, SMALL, DOT = 1, 3000, 200_000  # Values of n that give each kind of arrow in 400 pixels.


def drawn(snapshot, look=None, **options):
    return picture(Scene(look=look or Look()).with_snapshot(snapshot), **options)


@pytest.mark.parametrize("n", [LARGE, SMALL, 20_000, DOT])
def test_a_slow_bird_glides(n):
    xs = 2.5 + np.arange(12) / 400  # A tenth of a pixel a step.
    seen = np.array([centre_of(ink(drawn(flock([x, 7.5], n=n)))) for x in xs])
    assert seen[0] == pytest.approx([100, 100], abs=2)
    assert np.abs(seen[:, 0] - seen[0, 0] - (xs - xs[0]) * 40).max() < 0.26


@pytest.mark.parametrize("n", [LARGE, SMALL])
@pytest.mark.parametrize("heading", [0, 0.7, np.pi / 2, 3, 4.4])
def test_pixels_and_polygons_give_the_same_arrow(n, heading):
    bird = flock([5, 5], heading, n=n)
    pixels, polygons = ink(drawn(bird)), ink(drawn(bird, vector=True))
    assert np.abs(pixels - polygons).sum() < 0.3 * polygons.sum()


def test_an_arrow_points_along_its_heading_with_y_upward():
    rows, columns = np.nonzero(ink(drawn(flock([5, 5], np.pi / 2), Look(arrow_size=4))) > 0.3)
    assert np.ptp(columns[rows == rows.min()]) < 3 < 30 < np.ptp(columns[rows > rows.max() - 3])


@pytest.mark.parametrize("n", [LARGE, SMALL])
def test_a_bird_on_a_periodic_corner_shows_in_all_four(n):
    whole, split = (ink(drawn(flock(place, 0.8, n=n))) for place in ([5, 5], [0, 0]))
    assert np.roll(split, 200, (0, 1)) == pytest.approx(whole, abs=0.01)
    walled = ink(drawn(flock([0, 5], n=n, boundary="walls")))
    assert walled[:, :200].any() and not walled[:, 200:].any()


@pytest.mark.parametrize("n", [LARGE, SMALL])
def test_each_bird_has_its_own_size(n):
    pixels = ink(drawn(flock([[2.5, 5], [7.5, 5]], n=n, sizes=[0.8, 1.6], radius_spread=0.7)))
    assert pixels[:, 200:].sum() / pixels[:, :200].sum() == pytest.approx(4, rel=0.2)


def test_arrows_shrink_with_n_and_grow_with_zoom():
    areas = [ink(drawn(flock([5, 5], n=n))).sum() for n in (LARGE, SMALL, DOT)]
    zoomed = ink(picture(Scene(camera=Camera(zoom=8)).with_snapshot(flock([5, 5], n=SMALL)))).sum()
    assert areas[0] > 3 * areas[1] > 9 * areas[2] > 0
    assert zoomed > 10 * areas[1]


@pytest.mark.parametrize(
    ("colour", "heading", "neighbours", "shade"),
    [("heading", np.pi / 2, 1, 64), ("heading_safe", np.pi, 1, 128), ("neighbours", 1, 9999, 255)],
)
def test_colour_shows_what_was_chosen(colour, heading, neighbours, shade):
    pixel = drawn(flock([5, 5], heading, neighbours=neighbours, n=50), Look(colour=colour))[200, 200]
    assert pixel == pytest.approx(QColor(int(palette(colour, "dark")[shade])).getRgb()[:3], abs=4)


@pytest.mark.parametrize("colour", ["heading", "heading_safe"])
def test_groups_take_the_place_of_headings(colour):
    pair = replace(flock([[2.5, 5], [7.5, 5]], n=50), groups=np.array([1, 8 + 2], np.uint8))
    pixels = drawn(pair, Look(colour=colour))
    assert [QColor(*pixels[200, x]).name() for x in (100, 300)] == list(GROUP_COLOURS["dark"][1:3])


def test_a_rectangle_keeps_its_shape():
    scene = Scene().with_snapshot(flock([15, 1], box=20, box_height=5, n=SMALL))
    assert scene.view(QRectF(0, 0, 400, 400)).drawn == QRectF(0, 150, 400, 100)
    assert centre_of(ink(picture(scene)[152:248])) == pytest.approx([300, 78], abs=1)


@pytest.mark.parametrize("density", [1.25, 1.5, 2])
def test_a_finer_screen_gives_the_same_picture_sharper(density):
    bird = flock([3, 4], 1.0)
    plain, fine = ink(drawn(bird)), ink(drawn(bird, density=density))
    assert centre_of(fine) / density == pytest.approx(centre_of(plain), abs=0.2)
    assert fine.sum() / density**2 == pytest.approx(plain.sum(), rel=0.06)
    blurred = [((image > 0.1) & (image < 0.7 * image.max())).sum() for image in (plain, fine)]
    assert blurred[1] < 1.25 * density * blurred[0]  # An outline one pixel wide; enlarging would square it.


def test_a_crowd_shrinks_the_arrows_but_loses_no_lone_bird():
    places = np.vstack([np.full((100_000, 2), 5.0), [[5.5, 5.5]]])
    scene = Scene(look=Look(arrow_size=4), camera=Camera(zoom=5)).with_snapshot(flock(places, n=1))
    pixels = ink(picture(scene))
    assert 0 < (pixels[150:250, 150:250] > 0).sum() < 150
    assert pixels[90:110, 290:310].any()


def test_a_flock_with_too_many_birds_is_thinned_evenly(monkeypatch):
    for module in (layer, birds):
        monkeypatch.setattr(module, "MAX_BIRDS", 10_000)
    places = np.random.default_rng(1).uniform(0, 10, (100_000, 2))
    pixels = ink(drawn(flock(places[np.argsort(places[:, 1])], n=10**6), width=900, height=900)) > 0
    assert 25_000 < pixels.sum() <= 40_000  # A dot touches up to four pixels.
    assert pixels[:450].sum() == pytest.approx(pixels[450:].sum(), rel=0.15)


@given(
    size=st.tuples(st.floats(1, 300), st.floats(1, 300)),
    box=st.tuples(st.floats(0.001, 10_000), st.floats(0.001, 10_000)),
    camera=st.builds(Camera, st.floats(-3, 3), st.floats(-3, 3), st.floats(1, 2000)),
    boundary=st.sampled_from(["periodic", "walls", "open"]),
    density=st.floats(1, 3),
)
def test_birds_land_on_the_image_or_within_reach_of_it(size, box, camera, boundary, density):
    places = np.random.default_rng(1).integers(0, 9, (200, 2)) / 8 * box
    snapshot = flock(places, box=box[0], box_height=box[1], boundary=boundary)
    view = Scene(camera=camera).with_snapshot(snapshot).view(QRectF(3, 5, *size))
    image = layer.Layer(view, QTransform.fromScale(density, density))
    x, y, _ = image.birds(snapshot, layer.MARGIN - 0.5)
    height, width = image.pixels.shape
    assert ((x > 0) & (x < width) & (y > 0) & (y < height)).all()


def test_nothing_is_written_outside_the_image():
    rng, memory = np.random.default_rng(1), np.zeros((60, 40), np.uint32)
    x, y, lengths = rng.uniform(-30, 70, (3, 3000)).astype(np.float32)
    x[:6] = y[3:9] = np.nan, np.inf, -np.inf, 1e30, -1e30, 39.99
    cos, sin = np.float32([np.cos(lengths), np.sin(lengths)])
    shades, white, lengths = np.zeros(3000, np.uint16), np.array([0xFFFFFFFF], np.uint32), abs(lengths)
    wings, axes = lengths / 3, (birds._IN_PIXELS, birds._IN_PIXELS)
    raster.draw_dots(memory[20:40], (x, y, lengths), axes, shades, white, raster.DOT_WEIGHTS)
    raster.draw_arrows(memory[20:40], (x, y, cos, sin, lengths, wings), shades, white, 1.5, 0)
    assert memory[20:40, : -raster.SPAN].all() and not memory[:20].any() and not memory[40:].any()


@pytest.mark.parametrize("alpha", [255, 100])
def test_an_arrow_blends_with_what_lies_under_it(alpha):
    under = np.random.default_rng(1).integers(0, 256, (40, 40, 4), np.uint8)
    pixels, covered = under.copy(), np.zeros_like(under)
    bird = tuple(np.float32([[20.3], [20.3], [0.6], [0.8], [13], [13 * raster.WING]]))
    for image, rgb in ((pixels, 0x10F080), (covered, 0xFFFFFF)):
        colours = np.array([alpha << 24 | rgb], np.uint32)
        raster.draw_arrows(image.view(np.uint32)[..., 0], bird, np.zeros(1, np.uint16), colours, 0.0, 0)
    share = covered / 255
    assert share[..., 0].sum() * 255 / alpha == pytest.approx(
        raster.WING * (raster.TIP - raster.NOTCH) * 13**2, rel=0.1
    )
    assert pixels == pytest.approx(under * (1 - share) + share * [0x80, 0xF0, 0x10, 0xFF], abs=2)


def test_prepared_kernels_are_not_compiled_again():
    prepare_drawing()
    kernels = [k for module in (raster, layer) for k in vars(module).values() if hasattr(k, "variants")]
    simulation, scene = Simulation(Parameters(n=9000, box=60, radius_spread=0.5)), Scene(look=Look(trails=3))
    for zoom in (1, 30):
        simulation.run(1)
        scene = replace(scene, camera=Camera(zoom=zoom)).with_snapshot(simulation.snapshot())
        picture(scene)
    places = np.random.default_rng(1).uniform(0, 10, (50, 3))
    for step in (0, 1):
        scene = scene.with_snapshot(in_space(places, step=step, obstacles=[(5, 5, 1)]))
        picture(scene)
    assert [len(k.variants) for k in kernels] == [1] * 5
