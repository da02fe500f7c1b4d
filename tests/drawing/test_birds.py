from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QTransform

from tests.drawing.pixels import centre_of, flock, ink, picture
from vicsek_gui.drawing import birds, layer, raster
from vicsek_gui.drawing.camera import Camera
from vicsek_gui.drawing.colours import palette
from vicsek_gui.drawing.scene import Scene, prepare_drawing
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.scenarios.look import Look

pytestmark = pytest.mark.usefixtures("qapp")
OUTLINE, SPRITE, DOT = 1, 3000, 200_000  # Values of n that give each kind of arrow in 400 pixels.


def drawn(snapshot, look=None, **options):
    return picture(Scene(look=look or Look()).showing(snapshot), **options)


@pytest.mark.parametrize("n", [OUTLINE, SPRITE, DOT])
def test_a_slow_bird_glides(n):
    xs = 2.5 + np.arange(12) / 400  # A tenth of a pixel a step.
    seen = np.array([centre_of(ink(drawn(flock([x, 7.5], n=n)))) for x in xs])
    assert seen[0] == pytest.approx([100, 100], abs=2)
    assert np.abs(seen[:, 0] - seen[0, 0] - (xs - xs[0]) * 40).max() < 0.26


@pytest.mark.parametrize("n", [OUTLINE, SPRITE])
@pytest.mark.parametrize("heading", [0, 0.7, np.pi / 2, 3, 4.4])
def test_pixels_and_polygons_give_the_same_arrow(n, heading):
    bird = flock([5, 5], heading, n=n)
    pixels, polygons = ink(drawn(bird)), ink(drawn(bird, vector=True))
    assert np.abs(pixels - polygons).sum() < 0.3 * polygons.sum()


def test_an_arrow_points_along_its_heading_with_y_upward():
    rows, columns = np.nonzero(ink(drawn(flock([5, 5], np.pi / 2), Look(arrow_size=4))) > 0.3)
    assert np.ptp(columns[rows == rows.min()]) < 3 < 30 < np.ptp(columns[rows > rows.max() - 3])


@pytest.mark.parametrize("n", [OUTLINE, SPRITE])
def test_a_bird_on_a_periodic_corner_shows_in_all_four(n):
    whole, split = (ink(drawn(flock(place, 0.8, n=n))) for place in ([5, 5], [0, 0]))
    assert np.roll(split, 200, (0, 1)) == pytest.approx(whole, abs=0.01)
    walled = ink(drawn(flock([0, 5], n=n, boundary="walls")))
    assert walled[:, :200].any() and not walled[:, 200:].any()


@pytest.mark.parametrize("n", [OUTLINE, SPRITE])
def test_each_bird_has_its_own_size(n):
    pixels = ink(drawn(flock([[2.5, 5], [7.5, 5]], n=n, sizes=[0.8, 1.6], radius_spread=0.7)))
    assert pixels[:, 200:].sum() / pixels[:, :200].sum() == pytest.approx(4, rel=0.2)


def test_arrows_shrink_with_n_and_grow_with_zoom():
    areas = [ink(drawn(flock([5, 5], n=n))).sum() for n in (OUTLINE, SPRITE, DOT)]
    zoomed = ink(picture(Scene(camera=Camera(zoom=8)).showing(flock([5, 5], n=SPRITE)))).sum()
    assert areas[0] > 3 * areas[1] > 9 * areas[2] > 0
    assert zoomed > 10 * areas[1]


@pytest.mark.parametrize(
    ("colour", "heading", "neighbours", "shade"),
    [("heading", np.pi / 2, 1, 64), ("heading_safe", np.pi, 1, 128), ("neighbours", 1, 9999, 255)],
)
def test_colour_shows_what_was_chosen(colour, heading, neighbours, shade):
    pixel = drawn(flock([5, 5], heading, neighbours=neighbours, n=50), Look(colour=colour))[200, 200]
    assert pixel == pytest.approx(QColor(int(palette(colour, "dark")[shade])).getRgb()[:3], abs=4)


def test_a_rectangle_keeps_its_shape():
    scene = Scene().showing(flock([15, 1], box=20, box_height=5, n=SPRITE))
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
    scene = Scene(look=Look(arrow_size=4), camera=Camera(zoom=5)).showing(flock(places, n=1))
    pixels = ink(picture(scene))
    assert 0 < (pixels[150:250, 150:250] > 0).sum() < 150
    assert pixels[90:110, 290:310].any()


def test_a_flock_with_too_many_birds_is_thinned_evenly(monkeypatch):
    for module in (layer, birds):
        monkeypatch.setattr(module, "MOST_BIRDS", 10_000)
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
def test_sprites_never_reach_outside_the_image(size, box, camera, boundary, density):
    places = np.random.default_rng(1).integers(0, 9, (200, 2)) / 8 * box
    snapshot = flock(places, box=box[0], box_height=box[1], boundary=boundary)
    view = Scene(camera=camera).showing(snapshot).view(QRectF(3, 5, *size))
    image = layer.Layer(view, QTransform.fromScale(density, density))
    reach = raster.REACH * 2 * birds._LONGEST_SPRITE + 2
    x, y, _ = image.birds(snapshot, reach)
    height, width = image.pixels.shape
    assert ((x > reach) & (x < width - reach - raster.SPAN) & (y > reach) & (y < height - reach)).all()


def test_a_sprite_blends_with_what_lies_under_it():
    under = np.random.default_rng(1).integers(0, 256, (40, 40, 4), np.uint8)
    pixels, covered = under.copy(), np.zeros_like(under)
    bird = (*np.full((2, 1), 20.3, np.float32), *np.array([[37], [0], [0]], np.uint8))
    for image, colour in ((pixels, 0xFF10F080), (covered, 0xFFFFFFFF)):
        sprites = birds._sprites(13.0, (1.0,), 40)
        raster.stamp_sprites(image.view(np.uint32)[..., 0], bird, np.array([colour], np.uint32), sprites)
    share = covered / 255
    assert share[..., 0].sum() == pytest.approx(raster.WING * (raster.TIP - raster.NOTCH) * 13**2, rel=0.1)
    assert pixels == pytest.approx(under * (1 - share) + share * [0x80, 0xF0, 0x10, 0xFF], abs=2)


def test_prepared_kernels_are_not_compiled_again():
    prepare_drawing()
    kernels = [k for module in (raster, layer) for k in vars(module).values() if hasattr(k, "signatures")]
    simulation, scene = Simulation(Parameters(n=9000, box=60, radius_spread=0.5)), Scene(look=Look(trails=3))
    for zoom in (1, 30):
        simulation.run(1)
        scene = replace(scene, camera=Camera(zoom=zoom)).showing(simulation.snapshot())
        picture(scene)
    assert [len(k.signatures) for k in kernels] == [1] * 7
