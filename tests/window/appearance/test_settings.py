from pathlib import Path

import pytest

from tests.window.driving import control, press
from vicsek_gui.window.appearance.settings import Settings

SAMPLES = Path(__file__).parents[2] / "samples"


def test_the_layout_and_theme_are_remembered(open_window):
    first = open_window()
    press(first, "T")
    control(first, "colour").setCurrentText("Colour-blind safe")
    first.workspace.panel.folds["World"].button.click()
    first.close()
    second = open_window()
    second.open_preset("angular")
    assert (second.look.theme, second.look.colour) == ("light", "heading_safe")
    assert control(second, "wind").isVisible()
    assert Settings.load().geometry


def test_the_first_format_of_the_settings_still_opens(private_folders):
    (private_folders / "settings.json").write_bytes((SAMPLES / "settings.json").read_bytes())
    assert Settings.load() == Settings(True, True, "", ["World"], True, ["flock.toml"])


def test_settings_with_the_welcome_dismissed_still_open(private_folders):
    (private_folders / "settings.json").write_bytes((SAMPLES / "settings-with-welcome.json").read_bytes())
    assert Settings.load() == Settings(light=True, open_folds=["World"], welcome_dismissed=True)


@pytest.mark.parametrize(
    "damage", [b"", b"\xff\x00{", b"[]", b"[" * 100_000, b'{"light": 3, "recent": [1]}'], ids=range(5)
)
def test_damaged_settings_are_ignored(private_folders, damage):
    (private_folders / "settings.json").write_bytes(damage)
    assert Settings.load() == Settings()
