import math
from dataclasses import replace
from functools import reduce

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF

from tests.drawing.pixels import centre_of, flock, in_space, picture, rgb
from vicsek_gui.drawing.film.frame import VideoFrame
from vicsek_gui.drawing.overlays.chart import Chart
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.scenarios.files.reading import parse_scenario
from vicsek_gui.scenarios.files.writing import scenario_text
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.playback.orders import OrderHistory
from vicsek_gui.scenarios.scenario import Scenario

pytestmark = pytest.mark.usefixtures("qapp")
AREA = QRectF(0, 0, 400, 400)


def seen(*snapshots, **look):
    """Looking along y unless told otherwise, so that a small y is near."""
    return reduce(Scene.with_snapshot, snapshots, Scene(look=Look(**{"azimuth": 0, "elevation": 0} | look)))


def birds_in(scene, **options):
    """The ink of the flock alone, without the box."""
    arrays = ("ids", "x", "y", "z", "hx", "hy", "hz")
    nobody = replace(scene.snapshot, **{name: getattr(scene.snapshot, name)[:0] for name in arrays})
    empty = picture(replace(scene, snapshot=nobody, trails=()), **options)
    return np.abs(picture(scene, **options) - empty).max(axis=2) / 255


def test_from_above_space_looks_like_the_plane():
    view = seen(in_space([5, 5, 5]), elevation=math.pi / 2).view(AREA)
    offset = (view.images(7, 8, 5)[0] - view.images(5, 5, 5)[0]) / view.scale
    assert (offset.x(), offset.y()) == pytest.approx((2, -3), abs=1e-4)
    level = picture(seen(in_space([5, 5, 8], (0, 1, 0), n=50), elevation=math.pi / 2, zoom=2))[200, 200]
    assert level == pytest.approx(picture(seen(flock([5, 5], math.pi / 2, n=50)))[200, 200], abs=6)


@pytest.mark.parametrize("elevation", [-1.5, 0, 0.35, math.pi / 2])
def test_the_box_fits_however_it_is_turned(elevation):
    corners = np.indices((2, 2, 2)).reshape(3, -1) * 10
    reaches = []
    for azimuth in np.linspace(0, math.pi / 2, 13):
        view = seen(in_space([5, 5, 5], boundary="walls"), azimuth=azimuth, elevation=elevation).view(AREA)
        reaches.append(np.abs(view.project(view.offsets(corners))[:2] - 200).max())
    assert 185 < max(reaches) < 201


def test_near_birds_are_larger_and_far_ones_fade():
    near, far = (birds_in(seen(in_space([5, y, 5], n=50), arrow_size=2)) for y in (0.5, 9.5))
    assert (near > near.max() / 2).sum() > 1.8 * (far > far.max() / 2).sum()
    assert near.max() > 1.8 * far.max() > 0.2


@pytest.mark.parametrize("vector", [False, True])
@pytest.mark.parametrize("order", [1, -1])
def test_the_nearer_bird_is_in_front_and_is_picked(order, vector):
    pair = in_space([[5, 0.2, 5], [5, 3, 5]][::order], [(1, 0, 0), (-1, 0, 0)][::order], n=50)
    alone = picture(seen(in_space([5, 0.2, 5], n=50)), vector=vector)
    assert picture(seen(pair), vector=vector)[200, 200] == pytest.approx(alone[200, 200], abs=3)
    assert seen(pair).bird_at(QPointF(201, 200), AREA) == (0 if order == 1 else 1)
    assert seen(pair).bird_at(QPointF(300, 200), AREA) is None


def test_an_arrow_points_along_its_heading_and_foreshortens():
    def extent(direction):
        rows, columns = np.nonzero(birds_in(seen(in_space([5, 5, 5], direction), arrow_size=4)) > 0.15)
        return np.ptp(columns), np.ptp(rows), np.ptp(columns[rows == rows.min()])

    (long, wide, _), (short, still_wide, _) = extent((1, 0, 0)), extent((0.3, 0.954, 0))
    assert short == pytest.approx(0.58 * long, rel=0.15) and still_wide == pytest.approx(wide, rel=0.15)
    assert extent((0, 0, 1)) == pytest.approx((wide, long, 0), abs=3)
    assert extent((0, -1, 0))[0] > 10


def test_climbing_birds_are_lighter_than_diving_ones():
    up, level, down = (
        picture(seen(in_space([5, 1, 5], (x, 0, z))))[200, 200].sum() for x, z in ((0, 1), (1, 0), (0, -1))
    )
    assert up > level > down


def test_a_pillar_hides_what_is_behind_it_alone():
    def share_seen(*place):
        free, blocked = (birds_in(seen(in_space(place, obstacles=each))).sum() for each in ([], [(5, 5, 1)]))
        return blocked / free

    assert share_seen(5, 8, 5) < 0.3
    assert share_seen(5, 2, 5) > 0.7 and share_seen(8, 8, 5) == 1


def test_a_trail_lies_where_the_bird_flew_and_not_across_the_box():
    frames = [in_space([5, 5, (8 + 0.2 * k) % 10], (0, 0, 1), step=k, speed=0.2) for k in range(16)]
    scene = seen(*frames, trails=20)
    column = birds_in(scene)[:, 198:202].sum(axis=1)
    at = {z: column[round(scene.view(AREA).images(5, 5, z)[0].y())] for z in (9, 0.3, 5)}
    assert at[0.3] > at[9] > at[5] == 0


def test_a_predator_is_drawn_where_it_is():
    plain, hunted = (
        seen(in_space([1, 1, 1], predators=rows, fear_radius=1)) for rows in ([], [8, 2, 7, 1, 0, 0])
    )
    place = plain.view(AREA).images(8, 2, 7)[0]
    difference = np.abs(picture(hunted) - picture(plain)).max(axis=2)
    assert centre_of(difference) == pytest.approx([place.x(), place.y()], abs=3)


def test_in_open_space_the_camera_keeps_the_flock_in_view():
    places = np.random.default_rng(1).uniform(-1, 1, (500, 3)) * (300, 80, 40) + (4000, -900, 70)
    view = seen(in_space(places, boundary="open"), azimuth=1, elevation=0.3).view(AREA)
    x, y, nearness = view.project(view.offsets(places.T))
    assert nearness.all() and 100 < np.abs(np.r_[x, y] - 200).max() < 200


def test_following_in_a_periodic_box_keeps_a_climbing_flock_in_the_middle():
    frames = [in_space([2, 7, (8 + 0.2 * k) % 10], (0, 0, 1), step=k, speed=0.2) for k in range(16)]
    assert centre_of(birds_in(seen(*frames, follow=True))) == pytest.approx([200, 200], abs=3)


def test_circling_goes_by_the_step_and_starts_without_a_jump():
    bird, look = in_space([8, 2, 5], step=900), Look(azimuth=0.2)
    assert replace(look, circling=True).azimuth_at(900) == pytest.approx(0.2 + math.pi / 2)
    started = look.with_circling(True, 900)
    assert (
        np.abs(
            picture(Scene(look=started).with_snapshot(bird)) - picture(Scene(look=look).with_snapshot(bird))
        ).max()
        < 3
    )
    assert started.with_circling(False, 1800).azimuth == pytest.approx(0.2 + math.pi / 2)


def test_dragging_takes_the_near_side_along():
    def near_side(look):
        view = Scene(look=look).with_snapshot(in_space([5, 5, 5])).view(AREA)
        return view.images(5, 1, 5)[0] - view.centre

    look = Look(azimuth=0, elevation=0)
    moved = near_side(look.turned(0.2, 0.2)) - near_side(look)
    assert moved.x() > 10 and moved.y() > 5
    assert look.turned(100, 100).zoomed(1e9) == Look(
        azimuth=math.remainder(-100, math.tau), elevation=math.pi / 2, zoom=100
    )


def test_the_camera_is_saved_only_once_it_has_moved():
    look = Look().turned(0.3, -0.7).zoomed(2).with_circling(True, 77)
    assert parse_scenario(scenario_text(Scenario(look=look))).look == look
    assert list(Look().saved()) == ["theme", "colour", "arrow_size", "trails", "follow"]
    with pytest.raises(ValueError, match="elevation must be"):
        parse_scenario("[look]\nelevation = 2")


@pytest.mark.parametrize("elevation", [-1.5, -0.2, 1.5])
def test_at_dusk_birds_are_dark_against_sky_and_water(elevation):
    pixels = picture(seen(in_space([5, 5, 5], boundary="open"), colour="dusk", elevation=elevation)).mean(
        axis=2
    )
    assert pixels[200, 200] < 0.5 * np.percentile(pixels, 10)


@pytest.mark.parametrize("zoom", [0.1, 100])
@pytest.mark.parametrize(
    "extreme",
    [
        {"radius": 1e308, "speed": 1e308, "wind": 1e308, "obstacles": [(5, 5, 4.9)]},
        {"box": 0.001, "box_height": 10_000, "boundary": "walls", "obstacles": [(0, 5, 1e-9)]},
        {"boundary": "open", "gusts": 1, "obstacles": [(1e9, 0, 1), (0, 5, 1)]},
    ],
)
def test_extreme_values_can_be_drawn(zoom, extreme):
    frames = [in_space([0.0005, 5, 0], step=k, predators=[0, 0, 0, 0, 1, 0], **extreme) for k in (0, 10**12)]
    scene = seen(*frames, follow=True, trails=3, zoom=zoom, circling=True)
    assert (
        np.ptp(
            rgb(
                VideoFrame((scene,), (), Chart((OrderHistory.starting_at(1.0),), (0, 10**12))).image(640, 360)
            )
        )
        > 50
    )


def test_a_crowd_has_its_near_side_in_front():
    places = np.random.default_rng(1).uniform(4, 6, (60_000, 3))
    near = places[:, 1] < 5
    crowd = in_space(places, np.outer(np.where(near, 1, -1), (1, 0, 0)))
    east = picture(seen(in_space(places[near], n=60_000)))
    assert picture(seen(crowd))[185:215, 185:215] == pytest.approx(east[185:215, 185:215], abs=12)
    assert birds_in(seen(crowd))[185:215, 185:215].min() > 0.5
