"""RGB to the YUV of video codecs. It is compiled, since FFmpeg's scaler takes as long as drawing a frame."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.buffers import Buffer, load, store
from vicsek_gui.compiler.control import for_loop
from vicsek_gui.compiler.jit import jit
from vicsek_gui.compiler.vectors import Vector, dot

_LUMA = np.array([0.2126, 0.7152, 0.0722])
_BLUE, _RED = (np.eye(3)[2] - _LUMA) / (1 - _LUMA[2]), (np.eye(3)[0] - _LUMA) / (1 - _LUMA[0])
# In 16-bit fixed point. A chroma sample is of the sum of four pixels.
_Y, _U, _V = (
    Vector(np.rint(weights * steps / 255 * 65536).astype(int).tolist())
    for weights, steps in ((_LUMA, 219), (_BLUE, 112 / 4), (_RED, 112 / 4))
)
_WIDTH = 16


def to_yuv420(pixels: NDArray[np.int32]) -> NDArray[np.uint8]:
    """ARGB pixels of even shape (h, w) as BT.709 in limited range: the three planes, of shape (1.5 h, w)."""
    height, width = pixels.shape
    planes = np.empty((height * 3 // 2, width), np.uint8)
    _convert(pixels, planes[:height], *planes[height:].reshape(2, height // 2, width // 2))
    return planes


@jit
def _convert(pixels: Buffer, y: Buffer, u: Buffer, v: Buffer) -> None:
    width = pixels.shape[1]
    for row in for_loop(0, u.shape[0]):
        for x in for_loop(0, width, _WIDTH):
            total: Any = 0
            for line in (2 * row, 2 * row + 1):
                argb = load(pixels[line], x, width, _WIDTH)
                rgb = Vector(argb >> shift & 255 for shift in (16, 8, 0))
                store(y[line], x, width, _WIDTH, dot(rgb, _Y) + (33 << 15) >> 16)
                total = rgb + total
            total = Vector(part.take(range(0, _WIDTH, 2)) + part.take(range(1, _WIDTH, 2)) for part in total)
            chroma = tuple(dot(total, weights) + (257 << 15) >> 16 for weights in (_U, _V))
            store((u[row], v[row]), x >> 1, width >> 1, _WIDTH // 2, chroma)
