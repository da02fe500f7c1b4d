import numpy as np
import pytest
from PySide6.QtWidgets import QSlider

from tests.window.driving import click, go_to, notice, pixels, press, settle, type_in
from tests.window.workspace.test_layout import in_full_view, place, resize
from vicsek_gui import Parameters
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.shipped.catalogue import lessons


@pytest.mark.parametrize(("size", "keys"), [((960, 540), "C"), ((960, 540), "CE"), ((1100, 1000), "C")])
def test_a_notice_covers_no_caption_and_no_slider(paused, size, keys):
    for key in (*keys, "Space"):
        press(paused, key)
    resize(paused, *size)
    card = paused.workspace.notice
    card.show_message("A notice of some length, with a button. " * 2, ("Keep it 22 wide", print))
    sliders = [each for each in paused.findChildren(QSlider) if not each.visibleRegion().isEmpty()]
    assert in_full_view(card) and not any(place(card).intersects(place(each)) for each in sliders)
    for canvas in paused.canvases:
        with_caption = pixels(canvas)
        canvas.set_caption("")
        caption_rows = np.flatnonzero((pixels(canvas) != with_caption).any(axis=(1, 2)))
        assert place(canvas).top() + caption_rows.max() < place(card).top()


def test_too_soon_goes_once_a_point_is_added(paused):
    name, number = next(
        (name, k) for name, each in lessons().items() for k, page in enumerate(each.pages) if page.collect
    )
    paused.open_preset(name)
    paused.lessons.turn_to(number)
    paused.engine.pause()
    go_to(paused, 0)
    click(paused, "add_point")
    assert "too soon" in notice(paused)
    go_to(paused, 50)
    click(paused, "add_point")
    assert len(paused.workspace.collector.points) == 1 and notice(paused) == ""


def test_a_notice_goes_when_it_is_no_longer_true(paused):
    type_in(paused, "seed", "many")
    assert notice(paused)
    type_in(paused, "seed", "2")
    assert notice(paused) == ""
    press(paused, "C")
    press(paused, "Space")
    assert "Two flocks" in notice(paused)
    press(paused, "C")
    assert notice(paused) == ""
    paused.workspace.notice.show_message("Press Space to play on.")
    press(paused, "Space")
    assert notice(paused) == ""


def test_opening_a_document_puts_the_tool_back_and_changes_nothing(paused):
    press(paused, "4")
    paused.open(Scenario(Parameters(n=10, stir=(1, 1))))
    assert settle(paused).parameters.stir == (1, 1)
    press(paused, "3")
    paused.open_preset("lesson-noise")
    assert paused.commands["look_tool"].isChecked() and not paused.canvases[0].tool_active


@pytest.mark.parametrize("size", [(1366, 768), (960, 540)])
def test_every_group_unfolds_into_view(paused, size):
    resize(paused, *size)
    panel, viewport = paused.workspace.panel, paused.workspace._side.viewport()
    for fold in (panel.look, *panel.folds.values()):
        if fold.isVisible():
            fold.button.click()
            settle(paused)
            assert in_full_view(fold.button)
            assert fold.visibleRegion().boundingRect().height() >= min(fold.height(), viewport.height()) - 1
