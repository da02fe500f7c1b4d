import numpy as np
import pytest
from PySide6.QtGui import QColor
from scipy.spatial.distance import pdist

from vicsek_gui.drawing.colours import GROUP_COLOURS, palette
from vicsek_gui.drawing.theme import THEMES


def linear(colours):
    values = np.array([QColor(colour).getRgbF()[:3] for colour in colours])
    return np.where(values < 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)


def contrast(colours, background):
    front, back = (linear(c) @ [0.2126, 0.7152, 0.0722] + 0.05 for c in (colours, [background]))
    return np.maximum(front / back, back / front).min()


@pytest.mark.parametrize("theme", [*THEMES.values(), *(theme.high_contrast() for theme in THEMES.values())])
def test_text_and_curves_are_readable(theme):
    for background in (theme.canvas, theme.window, theme.panel):
        assert contrast([theme.text, theme.muted, theme.accent, theme.warning], background) >= 4.5
        assert contrast(theme.curves, background) >= 3


@pytest.mark.parametrize("theme", THEMES)
@pytest.mark.parametrize("colour", ["heading", "heading_safe", "neighbours", "plain", "group"])
def test_no_bird_fades_into_the_background(colour, theme):
    assert contrast(palette(colour, theme).tolist(), THEMES[theme].canvas) >= 3


@pytest.mark.parametrize("theme", THEMES)
@pytest.mark.parametrize("colour", ["heading", "heading_safe"])
def test_heading_maps_have_no_seam(colour, theme):
    colours = linear(palette(colour, theme).tolist())
    assert np.abs(colours - np.roll(colours, 1, axis=0)).max() < 0.05


@pytest.mark.parametrize("theme", THEMES)
def test_the_safe_map_needs_no_sense_of_red_against_green(theme):
    red, green, blue = linear(palette("heading_safe", theme).tolist()).T
    for red_share in (0.11, 0.29):  # Roughly what is left without L cones, and without M cones.
        seen = np.cbrt([red_share * red + (1 - red_share) * green, blue])
        for apart in (64, 96, 128):
            assert np.hypot(*(seen - np.roll(seen, apart, axis=1))).min() > 0.12


@pytest.mark.parametrize("theme", THEMES)
def test_the_first_groups_differ_for_the_colour_blind(theme):
    red, green, blue = linear(GROUP_COLOURS[theme][:4]).T
    for red_share in (0.11, 0.29):
        seen = np.cbrt([red_share * red + (1 - red_share) * green, blue]).T
        assert pdist(seen).min() > 0.12
