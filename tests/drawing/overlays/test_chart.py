"""Further measures on the chart of a video."""

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from tests.drawing.pixels import flock, ink, rgb
from vicsek_gui.drawing.overlays.chart import Chart, change_markers
from vicsek_gui.drawing.overlays.measure_lines import latest_values_text
from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.scenarios.playback.orders import OrderHistory
from vicsek_gui.scenarios.timeline import Change

THEME = THEMES["dark"]


def heights(name, values):
    """Where the measure's colour is found at each column, from 0 at the plot's bottom to 1 at its top."""
    snapshots = [flock([(1, 1)], step=100)] * len(values)
    rows = np.array([[step, *values, np.nan][:3] for step in range(0, 101, 10)])
    image = QImage(446, 296, QImage.Format.Format_RGB32)
    image.fill(QColor(THEME.window))
    with QPainter(image) as painter:
        orders = [OrderHistory.starting_at(1, 100)] * len(values)
        Chart(orders, (0, 100), (), {name: rows}).paint(painter, QRectF(image.rect()), snapshots, THEME)
    plot = ink(rgb(image), THEME.curves[2])[68:268, 30:430] < 0.01
    return 1 - (np.nonzero(plot)[0] + 0.5) / 200


@pytest.mark.parametrize(
    ("name", "value", "height"), [("rotation", 0.3, 0.3), ("clusters", 15, 0.75), ("upwash", -0.14, 0.03)]
)
def test_a_measure_is_drawn_on_a_scale_that_fits_it(qapp, name, value, height):
    found = heights(name, [value])
    assert len(found) > 390
    assert found == pytest.approx(height, abs=0.01)


def test_the_right_flocks_line_is_dotted_on_the_same_scale(qapp):
    found = heights("clusters", [4, 15])
    left, right = found[found < 0.5], found[found > 0.5]
    assert (left.mean(), right.mean()) == pytest.approx((0.2, 0.75), abs=0.01)
    assert 50 < len(right) < 0.7 * len(left)


@pytest.mark.parametrize(
    ("value", "text"), [(-182.3, "−182"), (1234.4, "1,234"), (-0.5, "−0.500"), (np.nan, "none")]
)
def test_the_key_gives_the_latest_value_briefly(value, text):
    rows = np.array([[0, 1, np.nan], [5, value, np.nan], [9, 2, np.nan]])
    assert latest_values_text("upwash", rows, 8, 1) == text


def test_a_glide_gets_one_full_line_however_short_the_chart():
    def lines(marks, first, timeline=()):
        steps, begins = change_markers(marks, first, first + 100, 100, timeline)
        return steps[begins].tolist()

    live = [*range(10, 60, 4), 90]
    assert (lines(live, 0), lines(live, 20)) == ([10, 90], [90])
    ramps = [Change(step, {"noise": step / 100}, step + 20) for step in (10, 30, 50)]
    assert lines([10, 30, 50, 90], 0, [*ramps, Change(90, {"noise": 0})]) == [10, 90]
