"""Filming 10,000 birds at 1080p, against the encoder alone on the same frames; and a long film's memory."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

import psutil

from tests.benchmarks.timing import Row, flock, settled
from vicsek_gui.drawing.scene import prepare_drawing
from vicsek_gui.export.video.encoding import Encoder
from vicsek_gui.export.video.film import film_frames
from vicsek_gui.export.video.settings import VideoSettings
from vicsek_gui.export.video.writer import open_video
from vicsek_gui.runtime.progress import no_progress
from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.playback.loaded import scenario_of
from vicsek_gui.scenarios.storyboard import shots_of

SETTINGS = VideoSettings(1920, 1080, 60)


def lesson(repeats=1):
    """Three seconds: a title, a ramp with a caption, and a move to one bird in slow motion."""
    start = scenario_of(settled(10_000))
    calm = replace(start, parameters=flock(10_000, noise=0.3))
    pages = (
        Page("Order from noise", "", "", start, card=True, seconds=0.5, glide=True),
        Page("", "", "", calm, caption="Less noise, and they agree.", seconds=1.5, glide=True),
        Page("", "", "", replace(calm, look=Look(zoom=3, bird=17), pace=10), seconds=1, glide=True),
    )
    return Lesson("", pages * repeats)


def export_film(film, path, progress=no_progress):
    with open_video(path, SETTINGS, [film], overwrite=True) as video:
        for frame in film_frames(shots_of(film), SETTINGS.fps, progress):
            video.add(frame.image(SETTINGS.width, SETTINGS.height))
    return video


def export_rate(path):
    """Stepping, drawing, converting the colours, encoding and finishing the file."""
    film, start = lesson(), time.perf_counter()
    return export_film(film, path).frames / (time.perf_counter() - start)


def encoder_rate(path):
    """The frames are in memory beforehand, already in the encoder's own pixel format."""
    encoder, size = Encoder(path, SETTINGS, {}), (SETTINGS.width, SETTINGS.height)
    frames = [encoder.converted(each.image(*size)) for each in film_frames(shots_of(lesson()), SETTINGS.fps)]
    start = time.perf_counter()
    for frame in frames:
        encoder.encode(frame)
    encoder.close()
    return len(frames) / (time.perf_counter() - start)


def memory_row(path):
    process, used = psutil.Process(), []
    export_film(lesson(5), path, lambda *_: used.append(process.memory_info().rss / 1e6))
    early, late = max(used[: 2 * len(used) // 5]), max(used)
    what = "peak memory of a 15 s film at 1080p"
    return Row(what, f"{late:.0f} MB", f"{early:.0f} MB after 6 s", late / early, at_most=1.05)


def rows():
    prepare_drawing()
    with tempfile.TemporaryDirectory() as folder:
        yield memory_row(Path(folder, "long.mp4"))
        pairs = [(export_rate(Path(folder, "a.mp4")), encoder_rate(Path(folder, "b.mp4"))) for _ in range(2)]
    ours, alone = map(max, zip(*pairs, strict=True))
    baseline = f"{alone:.0f} frames/s, encoder alone"
    yield Row("1080p film, N = 10⁴", f"{ours:.0f} frames/s", baseline, ours / alone, at_least=0.8)
