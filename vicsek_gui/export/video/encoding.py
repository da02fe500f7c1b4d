"""Images into an MP4, WebM or GIF that is playable at every moment while it grows."""

import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import av
import av.filter
import numpy as np
from PySide6.QtGui import QImage

from vicsek_gui.export.video.deferred_file import DeferredFile
from vicsek_gui.export.video.settings import VideoSettings
from vicsek_gui.export.video.yuv import to_yuv420
from vicsek_gui.runtime.priority import lower_thread_priority, yield_to_gui


@dataclass(frozen=True)
class Codec:
    name: str
    options: dict[str, str] = field(default_factory=dict)
    container_options: dict[str, str] = field(default_factory=dict)


_BT709 = {"colorspace": "bt709", "color_primaries": "bt709", "color_trc": "bt709", "color_range": "tv"}
CODECS = {
    ".mp4": Codec(
        "libx264",
        {"preset": "veryfast", "crf": "19", **_BT709},
        # Each fragment has its own index. `delay_moov` lets the first frame start at time 0.
        {"movflags": "empty_moov+delay_moov+default_base_moof", "frag_duration": "200000"},
    ),
    ".webm": Codec(
        "libvpx-vp9",
        {"deadline": "realtime", "cpu-used": "6", "row-mt": "1", "crf": "26", "b": "0", "lag-in-frames": "0"}
        | _BT709,
        {"cluster_time_limit": "200"},
    ),
    ".gif": Codec("gif"),
}


class Encoder:
    def __init__(self, path: Path, settings: VideoSettings, metadata: dict[str, str]) -> None:
        suffix = path.suffix.lower()
        codec = CODECS[suffix]
        self._time_base, self._count = 1 / settings.rate, 0
        self.output = DeferredFile(path)
        self._graph = _palette_graph(settings) if suffix == ".gif" else None
        self._file = av.open(
            self.output, "w", suffix[1:], container_options=codec.container_options | {"flush_packets": "1"}
        )
        self._file.metadata.update(metadata)
        options = codec.options | (_rate_limit(settings) if suffix == ".mp4" else {})
        stream = self._file.add_stream(codec.name, settings.rate, options)
        assert isinstance(stream, av.VideoStream)
        context = stream.codec_context
        context.width, context.height = settings.width, settings.height
        context.pix_fmt = "pal8" if suffix == ".gif" else "yuv420p"
        # Frame threads encode in the background while the next frame is drawn. More would only hold
        # more frames in memory, where a kill loses them.
        context.thread_type, context.thread_count = "FRAME", min(2 + (os.cpu_count() or 1), 12)
        self._stream = stream

    def add(self, image: QImage, times: int = 1) -> None:
        self.encode(self.converted(image), times)

    def converted(self, image: QImage) -> av.VideoFrame:
        yield_to_gui()
        pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)
        if not self._graph:
            return av.VideoFrame.from_numpy_buffer(to_yuv420(pixels.view(np.int32)[..., 0]), "yuv420p")
        frame = av.VideoFrame.from_numpy_buffer(pixels, "bgra")
        frame.pts, frame.time_base = self._count, self._time_base
        self._graph.vpush(frame)
        return self._graph.vpull()

    def encode(self, frame: av.VideoFrame, times: int = 1) -> None:
        if not self._count:
            # The encoder's own threads inherit the priority of the thread that opens it.
            with ThreadPoolExecutor(1, initializer=lower_thread_priority) as opener:
                opener.submit(self._file.start_encoding).result()
            self.output.header_written = True
        for _ in range(times):
            yield_to_gui()
            frame.pts, frame.time_base = self._count, self._time_base
            self._file.mux(self._stream.encode(frame))
            self._count += 1

    def close(self) -> None:
        try:
            self._file.mux(self._stream.encode(None))
            self._file.close()
        finally:
            with suppress(OSError, av.FFmpegError):
                self._file.close()
            self.output.finish()


def _rate_limit(settings: VideoSettings) -> dict[str, str]:
    """A huge flock is all noise, and would take more bits than players are built for: 62 Mbit/s at 1080p."""
    bits = max(settings.width * settings.height * 30, 20_000_000)
    return {"maxrate": str(bits), "bufsize": str(bits)}


def _palette_graph(settings: VideoSettings) -> av.filter.Graph:
    """A palette for each frame: one for the whole clip would have to wait, in memory, for its end."""
    graph = av.filter.Graph()
    source = graph.add_buffer(
        width=settings.width, height=settings.height, format="bgra", time_base=1 / settings.rate
    )
    split, fit = graph.add("split"), graph.add("palettegen", "stats_mode=single:max_colors=128")
    use = graph.add("paletteuse", "new=1:dither=none")
    graph.link_nodes(source, split, use, graph.add("buffersink"))
    split.link_to(fit, 1, 0)
    fit.link_to(use, 0, 1)
    graph.configure()
    return graph
