import numpy as np
import pytest

from vicsek_gui.export.video.yuv import to_yuv420


@pytest.mark.parametrize("width", [2, 34])
@pytest.mark.parametrize(
    ("rgb", "yuv"),
    [
        (0x000000, [16, 128, 128]),
        (0xFFFFFF, [235, 128, 128]),
        (0xFF0000, [63, 102, 240]),
        (0x00FF00, [173, 42, 26]),
        (0x0000FF, [32, 240, 118]),
    ],
)
def test_the_colour_bars_have_the_values_of_bt709(rgb, yuv, width):
    pixels = np.full((4, width), 0xFF000000, np.uint32)
    pixels[2:, -2:] |= rgb
    planes = to_yuv420(pixels.view(np.int32))
    y, (u, v) = planes[:4], planes[4:].reshape(2, 2, -1)
    assert [y[-1, -1], u[-1, -1], v[-1, -1]] == yuv and [y[0, 0], u[0, 0], v[0, 0]] == [16, 128, 128]
