from dataclasses import replace
from functools import reduce

import numpy as np
import pytest
from PySide6.QtCore import QLineF, QRectF

from tests.drawing.pixels import centre_of, colourful, flock, ink, picture, rgb
from vicsek_gui.drawing.camera import Camera
from vicsek_gui.drawing.film.frame import VideoFrame
from vicsek_gui.drawing.overlays.chart import Chart
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.drawing.sheet import differences
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.playback.orders import OrderHistory

pytestmark = pytest.mark.usefixtures("qapp")
AREA = QRectF(0, 0, 400, 400)


def played(snapshots, **look):
    return reduce(Scene.with_snapshot, snapshots, Scene(look=Look(**look)))


def flight(start, steps, **values):
    return [flock([(start + 0.2 * k) % 10, 5], step=k, speed=0.2, n=3000, **values) for k in range(steps)]


def test_a_trail_goes_through_the_edge_and_fades():
    row = ink(picture(played(flight(8.5, 16), trails=20)))[196:204].sum(axis=0)
    assert row[345:].all() and row[:55].all() and not row[70:335].any()
    assert row[40] > row[395] > row[350]


def test_trails_end_at_a_rewind_and_stay_bounded():
    frames = flight(1, 30)
    assert len(played(frames, trails=5).trails) == 6
    assert not ink(picture(played([*frames, frames[20]], trails=20)))[:, :190].any()
    many = played([flock(np.zeros((50_000, 2)), step=k) for k in range(2)], trails=100)
    assert len(many.trails[0].shades) == 1500


def test_a_jump_leaves_no_trail():
    scene = played([flock([2, 5], speed=4), flock([6, 5], step=1, speed=4)], trails=5)
    assert not ink(picture(scene))[:, :220].any()


@pytest.mark.parametrize("boundary", ["periodic", "open"])
def test_the_camera_follows(boundary):
    for steps in (1, 9, 16):
        scene = played(flight(8.5, steps, boundary=boundary), follow=boundary == "periodic")
        assert centre_of(colourful(picture(scene))) == pytest.approx([200, 200], abs=2)


def test_in_open_space_the_camera_takes_in_a_flock_that_has_spread():
    pixels = colourful(picture(played([flock([[-300, 40], [500, 40]], boundary="open")])))
    assert pixels[:, :200].any() and pixels[:, 200:].any()


def test_a_camera_cannot_leave_the_walls():
    scene = Scene(camera=Camera(5, -5, zoom=2)).with_snapshot(flock([5, 5], boundary="walls"))
    assert scene.view(AREA).to_model(AREA.bottomRight()) == pytest.approx((10, 0))


@pytest.mark.parametrize(
    "thing",
    [
        {"obstacles": [(7.5, 2.5, 1)]},
        {"stir": (7.5, 2.5)},
        {"pointer_predator": (7.5, 2.5)},
        {"predators": [7.5, 2.5, 1, 0]},
    ],
)
def test_things_are_drawn_where_they_are(thing):
    plain, changed = (picture(played([flock([1, 9], fear_radius=1, **values)])) for values in ({}, thing))
    difference = np.abs(changed - plain).max(axis=2)
    assert centre_of(difference) == pytest.approx([300, 300], abs=3)
    assert difference.max() > 100


def test_an_obstacle_has_its_true_size_across_the_edge():
    pixels = ink(picture(played([flock([5, 9], obstacles=[(0, 4, 2)])])))[100:] > 0.1
    assert pixels.sum() == pytest.approx(np.pi * 80**2, rel=0.02)
    assert pixels[:, :200].sum() == pytest.approx(pixels[:, 200:].sum(), rel=0.02)


@pytest.mark.parametrize(("angle", "along"), [(0, 1), (np.pi / 2, 0)])
def test_wind_is_drawn_along_its_direction(angle, along):
    pixels = ink(picture(played([flock([5, 5], n=10**6, wind=0.1, wind_angle=angle)])))
    changes = [np.abs(np.diff(pixels, axis=axis)).sum() for axis in (0, 1)]
    assert changes[1 - along] > 2 * changes[along]


def test_the_circle_has_radius_r_and_goes_with_nearest():
    def corner(**values):
        scene = played([flock([5, 9], **values)])
        return np.nonzero(ink(picture(scene, keys=True))[200:, 200:] > 0.25)[1]

    assert np.ptp(corner(radius=1.25)) == pytest.approx(100, abs=2)
    assert not len(corner(nearest=7))


def test_in_presenting_the_keys_never_cover_the_flock():
    scene = replace(played([flock([5, 9])]), presenting=True)
    assert (picture(scene, keys=True) == picture(scene)).all()
    assert (picture(scene, width=700, keys=True) != picture(scene, width=700)).any()


@pytest.mark.parametrize("size", [(400, 400), (440, 400), (400, 450), (800, 215), (600, 400), (400, 600)])
@pytest.mark.parametrize("height", [10, 2.5, 11])
def test_a_box_makes_room_for_the_keys_and_no_more(size, height):
    scene, page = played([flock([5, 1], box_height=height)]), QRectF(0, 0, *size)
    box, whole = (scene.view(area).drawn for area in (scene.stage(page, 8), page.adjusted(8, 8, -8, -8)))
    assert max(box.left(), page.bottom() - box.bottom()) >= 48
    assert box.height() >= whole.height() - 50
    if max(whole.left(), whole.top()) >= 58:
        assert box == whole


@pytest.mark.parametrize("colour", ["heading", "neighbours"])
@pytest.mark.parametrize("size", [(500, 400), (600, 400), (400, 500)])
@pytest.mark.parametrize("radius", [0.3, 1, 3])
def test_the_keys_stand_in_the_margin(size, radius, colour):
    scene = played([flock([5, 9], radius=radius)], colour=colour)
    keys = (picture(scene, *size, keys=True) != picture(scene, *size)).any(axis=2)
    box = scene.view(QRectF(0, 0, *size)).drawn.toRect()
    assert not keys[box.top() : box.bottom() + 1, box.left() : box.right() + 1].any()
    assert keys[:, : size[0] // 2].any() and keys[:, size[0] // 2 :].any()


def test_the_chart_marks_the_changes_so_far():
    scenes, orders = (
        (played([flock([5, 5], step=60)]),),
        (OrderHistory.starting_at(0.5).extended(np.ones(60)),),
    )
    frames = (VideoFrame(scenes, (), Chart(orders, (0, 100), marks)) for marks in ((), (0, 25, 80)))
    plain, marked = (rgb(frame.image(1280, 720)) for frame in frames)
    rows, columns = np.nonzero((plain != marked).any(axis=2))
    assert np.ptp(columns) <= 2 and np.ptp(rows) > 60
    assert columns.mean() == pytest.approx(986 + 0.25 * 254, abs=2)


def test_a_birds_rule_is_drawn_and_the_camera_stays_with_it():
    simulation = Simulation(Parameters(n=200, box=12, speed=0.5), search="kdtree")
    scene = Scene().with_snapshot(simulation.snapshot()).zoomed_to(simulation.explain(7))
    assert scene.view(AREA).scale == pytest.approx(100)
    for _ in range(30):
        simulation.run(1)
        scene = scene.with_snapshot(simulation.snapshot()).with_explanation(simulation.explain(7))
        place = scene.view(AREA).images(*simulation.positions[7])[0]
        assert QLineF(place, AREA.center()).length() < 0.081 * 400
    assert scene.bird_at(place, AREA) == 7
    assert ink(picture(scene), scene.theme.curves[0]).min() == 0
    assert ink(picture(scene))[:30].sum() < 0.5 * ink(picture(scene.with_explanation(None)))[:30].sum()


def test_the_needle_shows_the_mean_heading():
    def needle(heading):
        wheel = picture(played([flock([5, 9], heading)]), keys=True)[336:380, 20:64]
        return centre_of(wheel.min(axis=2) > 200) - 22

    assert needle(0)[0] > 5 and needle(np.pi)[0] < -5 and needle(np.pi / 2)[1] < -5


@pytest.mark.parametrize("size", [(1280, 720), (720, 1280), (64, 64)])
@pytest.mark.parametrize(
    "extreme",
    [
        {"radius": 1e308, "speed": 1e308},
        {"box": 0.001, "box_height": 10_000},
        {"wind": 1e308, "gusts": 1e308},
    ],
)
def test_extreme_values_can_be_drawn(size, extreme):
    frames = [flock([0.0005, 5], step=step, stir=(0, 0), **extreme) for step in (0, 10**12)]
    scene = played(frames, follow=True, trails=3, colour="neighbours")
    chart = Chart((OrderHistory.starting_at(1.0),), (0, 10**12))
    image = VideoFrame((scene,), (), chart, ("radius", "box_height"), "<b>x</b>\n" * 50).image(*size)
    assert np.ptp(rgb(image)) > 50


def test_a_comparison_has_two_flocks_and_both_curves():
    scenes = tuple(replace(played([flock([5, 5], step=99, noise=n)]), caption="") for n in (0.1, 0.9))
    orders = tuple(OrderHistory.starting_at(value).extended(np.full(99, value)) for value in (0.8, 0.3))
    pixels = rgb(VideoFrame(scenes, (), Chart(orders, (0, 99))).image(1280, 720))
    heights = [
        centre_of(ink(pixels[60:140, 1000:1220], curve) < 0.05)[1] for curve in scenes[0].theme.curves[:2]
    ]
    assert heights == pytest.approx([74 - 64 * 0.8, 74 - 64 * 0.3], abs=1)
    assert colourful(pixels[330:390, 300:350]).any() and colourful(pixels[330:390, 930:980]).any()
    assert differences([Parameters(noise=0.1), Parameters(noise=0.9)]) == ["Noise η = 0.1", "Noise η = 0.9"]
