import numpy as np
import pytest

from tests.drawing.pixels import colourful
from tests.window.driving import pixels
from vicsek_gui.window.widgets.fitted_label import FittedLabel

END = "<span style='color: red'>0.12</span>"


@pytest.mark.parametrize(
    "text",
    [
        f"The order of the right flock {END}",
        f"<table width='100%'><tr><td>speed, to keep station</td><td align='right'>{END}</td></tr></table>",
    ],
)
def test_the_end_of_a_long_text_is_still_drawn(qtbot, text):
    def end_at(share):
        label.resize(round(share * label.sizeHint().width()), 40)
        columns = np.flatnonzero(colourful(pixels(label)).any(axis=0))
        return np.ptp(columns) + 1

    label = FittedLabel("figures", "Figures")
    qtbot.addWidget(label)
    label.setStyleSheet("font-size: 24px")
    label.setText(text)
    assert end_at(0.7) == pytest.approx(0.7 * end_at(1.2), abs=3)
