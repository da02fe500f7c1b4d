"""Exporting 10,000 birds at 1080p, against the encoder alone on the same frames."""

import tempfile
import time
from pathlib import Path

from tests.benchmarks.timing import Row, flock
from vicsek_gui.drawing.scene import Scene, prepare_drawing
from vicsek_gui.export.video.encoding import Encoder
from vicsek_gui.export.video.run_frames import run_frames
from vicsek_gui.export.video.settings import VideoSettings
from vicsek_gui.export.video.writer import open_video
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario

SCENARIO = Scenario(flock(10_000))
SETTINGS, STEPS = VideoSettings(1920, 1080, 60), range(300, 480)


def images():
    run = Run(SCENARIO, budget=0)
    run.advance(STEPS.start)
    return (
        frame.image(SETTINGS.width, SETTINGS.height)
        for frame in run_frames([run], [Scene()], STEPS, chart=False)
    )


def export_seconds(path):
    """Stepping, drawing, converting the colours, encoding and finishing the file."""
    frames, start = images(), time.perf_counter()
    with open_video(path, SETTINGS, [SCENARIO], overwrite=True) as video:
        for image in frames:
            video.add(image)
    return time.perf_counter() - start


def encoder_seconds(path):
    """The frames are in memory beforehand, already in the encoder's own pixel format."""
    encoder = Encoder(path, SETTINGS, {})
    frames, start = [encoder.converted(image) for image in images()], time.perf_counter()
    for frame in frames:
        encoder.encode(frame)
    encoder.close()
    return time.perf_counter() - start


def rows():
    prepare_drawing()
    with tempfile.TemporaryDirectory() as folder:
        pairs = [
            (export_seconds(Path(folder, "a.mp4")), encoder_seconds(Path(folder, "b.mp4"))) for _ in range(2)
        ]
    ours, alone = (len(STEPS) / min(times) for times in zip(*pairs, strict=True))
    yield Row(
        "1080p export, N = 10⁴",
        f"{ours:.0f} frames/s",
        f"{alone:.0f} frames/s, encoder alone",
        ours / alone,
        at_least=0.7,
    )
