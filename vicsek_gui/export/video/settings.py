"""What a user chooses about a video. Checking it loads neither Qt nor FFmpeg."""

import math
import re
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

FORMATS = {".mp4": "MP4 video", ".webm": "WebM video", ".gif": "Animated GIF", ".png": "PNG frames"}
SIDES = (64, 4096)
MAX_FPS = 240
_MAX_PIXELS = 4096 * 2160
_MAX_GIF_FPS = 50
"""Browsers play a GIF slowly if its delays are under 20 ms."""
_MAX_MACROBLOCKS_A_SECOND = 983_040
"""At H.264's level 5.1, the highest that Windows documents for its decoder. One is 16 × 16 pixels."""


@dataclass(frozen=True)
class VideoSettings:
    width: int = 1920
    height: int = 1080
    fps: float = 60

    def __post_init__(self) -> None:
        low, high = SIDES
        sides = self.width, self.height
        if min(sides) < low or max(sides) > high or self.width * self.height > _MAX_PIXELS:
            raise ValueError(
                f"size must be {low} to {high} pixels a side and at most 4K (4096x2160), "
                f"not {self.width}x{self.height}."
            )
        if not 1 <= self.fps <= MAX_FPS:
            raise ValueError(f"fps must be from 1 to {MAX_FPS}, not {self.fps:g}.")

    @property
    def rate(self) -> Fraction:
        """`fps` as a video states it: 29.97 is 2997/100, and television's 30000/1001 stays just that."""
        return Fraction(self.fps).limit_denominator(1001)

    def suited_to(self, path: Path) -> "VideoSettings":
        """The nearest settings that play everywhere in this file's format."""
        suffix = path.suffix.lower()
        if suffix not in FORMATS:
            raise ValueError(f"A video's name must end in one of {', '.join(FORMATS)}, not {path.name!r}.")
        if suffix == ".gif":
            return replace(self, fps=min(self.fps, _MAX_GIF_FPS))
        if suffix == ".png":
            return self
        return replace(self, width=self.width // 2 * 2, height=self.height // 2 * 2)  # 4:2:0 has pairs.

    def caveat(self, path: Path) -> str:
        """A warning if some players may not take such a file; else empty."""
        most_fps = _MAX_MACROBLOCKS_A_SECOND / (math.ceil(self.width / 16) * math.ceil(self.height / 16))
        if path.suffix.lower() != ".mp4" or self.fps <= most_fps:
            return ""
        return f"Windows may not play an MP4 of this size at over {int(most_fps)} frames a second."


def size_from(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*(\d{1,9})\s*[xX×*,]\s*(\d{1,9})\s*", text)
    if match is None:
        raise ValueError(f"size must be a width and a height in pixels, such as 1920x1080, not {text!r:.80}.")
    return int(match[1]), int(match[2])


def steps_per_frame(pace: float) -> int:
    """The steps per frame that match the window at this pace and 60 frames a second; 20 at top speed."""
    return 20 if pace == float("inf") else max(1, round(pace / 60))
